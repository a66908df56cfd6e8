"""Reading a pandas data frame, which is judged like a table of text."""

from dataclasses import replace
from typing import Any

import numpy as np

from idol.arrays.column import Column
from idol.support.errors import InputError
from idol.support.numbers import ONE
from translators.networks.edges import Edges
from translators.networks.names import Names, text_of
from translators.networks.options import NetworkOptions
from translators.networks.tables.columns import SKIP
from translators.networks.tables.edge_list import Cells, table_edges, with_columns
from translators.networks.tables.guess_checks import check_guess
from translators.networks.tables.matrix import named_matrix
from translators.networks.tables.roles import plan_columns
from translators.networks.tables.sample import SAMPLE_ROWS, Sample
from translators.networks.tables.shape import matrix_margins
from translators.networks.tables.weights import number_weights
from translators.networks.tensor import Tensor

_SAMPLE_CELLS = 20_000


def read_frame(frame: Any, options: NetworkOptions) -> Edges:
    if not frame.size:
        raise InputError(f"the frame is empty: it has the shape {frame.shape}")
    stated = options.get("format") or ("edges" if options.get("columns") is not None else None)
    if stated not in (None, "edges", "matrix", "two-mode"):
        raise InputError("the format of a data frame is edges, matrix or two-mode")
    head = frame.iloc[: min(SAMPLE_ROWS, 12 + _SAMPLE_CELLS // frame.shape[1])]
    rows = [list(map(text_of, row)) for row in head.astype(object).where(head.notna(), None).to_numpy()]
    headings = list(map(text_of, frame.columns)) if _has_names(frame.columns) else []
    edges = None if stated == "edges" else _as_matrix(frame, headings, rows, stated is not None, options)
    return replace(
        edges or _as_edge_list(frame, Sample(None, headings, rows, frame.shape[1]), options), format="pandas"
    )


def _has_names(axis: Any) -> bool:
    return type(axis).__name__ != "RangeIndex"


def _as_matrix(
    frame: Any, headings: list[str], rows: list[list[str]], is_stated: bool, options: NetworkOptions
) -> Edges | None:
    """Rows are named by the index, unless that only numbers them; then a first column may name them."""
    has_index = _has_names(frame.index) and (
        frame.index.dtype.kind not in "iu" or set(frame.index) == set(frame.columns)
    )
    names, top = list(map(text_of, frame.index[: len(rows)])), list(map(text_of, frame.columns))
    if has_index:
        rows = [["", *top], *([name, *row] for name, row in zip(names, rows, strict=True))]
    elif headings:
        rows = [headings, *rows]
    has_top = has_index or bool(headings)
    margins = matrix_margins(rows, len(frame) + has_top, has_top, is_stated)
    if margins is None:
        return None
    if margins.has_row_names and not has_index and frame.shape[1] > 1:
        frame = frame.set_index(frame.columns[0])
    values = frame.fillna(0).to_numpy()
    sources, targets = (each.astype(np.int32) for each in np.nonzero(values != 0))
    weights = number_weights(
        values[sources, targets],
        lambda at: f"row {sources[at]}, column {targets[at]}",
        bool(options.get("unweighted")),
    )
    entries = Tensor(0, 1, sources, targets, np.zeros(len(sources), np.int32), weights)
    row_names = (
        list(map(text_of, frame.index))
        if has_index or margins.has_row_names
        else Names.numbered(len(frame), 0).ids
    )
    return named_matrix(entries, row_names, list(map(text_of, frame.columns)), None, options)


def _as_edge_list(frame: Any, sample: Sample, options: NetworkOptions) -> Edges:
    plan = plan_columns(sample, options)
    if len(plan.roles) > sample.width:
        raise InputError(
            f"expected rows of {len(plan.roles)} columns, and the frame has the shape {frame.shape}"
        )
    texts, weights = {}, Column.filled(ONE, len(frame))
    for at, role in enumerate(plan.roles):
        column = frame.iloc[:, at]
        if role == "weight":
            weights = number_weights(
                column.to_numpy(), lambda row: f"row {row}", bool(options.get("unweighted"))
            )
        if role != SKIP and (role != "weight" or (plan.is_guess and sample.may_be_ids(at))):
            index, values = column.factorize()
            if (index < 0).any():
                raise InputError(f"row {int(index.argmin())} has no {role.replace('_', ' ')}")
            texts[at] = Column(list(map(text_of, values)), index)
    ids = {plan.roles[at]: column for at, column in texts.items() if plan.roles[at] != "weight"}
    edges = table_edges(None, Cells(ids, weights, np.zeros(len(frame), np.int32)), options)
    if plan.is_guess:
        keys = np.split(Column.concatenated(list(texts.values())).distinct().index, len(texts))
        check_guess(sample, plan.roles, dict(zip(texts, keys, strict=True)))
    return with_columns(edges, sample, plan.roles, options)
