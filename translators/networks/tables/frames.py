"""Reading a pandas data frame, which is judged like a table of text."""

from dataclasses import replace
from typing import Any

import numpy as np

from idol.arrays.column import Column
from idol.support.errors import InputError
from idol.support.numbers import ONE
from translators.networks.edges import Edges
from translators.networks.names import text_of
from translators.networks.options import NetworkOptions
from translators.networks.tables.columns import SKIP
from translators.networks.tables.edge_list import Cells, ids_by_role, table_edges, with_columns
from translators.networks.tables.guess_checks import Keys, check_guess
from translators.networks.tables.matrix import matrix_entries, named_matrix
from translators.networks.tables.roles import plan_columns
from translators.networks.tables.sample import FEWEST_SAMPLE_ROWS, SAMPLE_ROWS, Sample
from translators.networks.tables.shape import matrix_margins, stated_format
from translators.networks.tables.weights import number_weights
from translators.networks.tensor import Tensor

_SAMPLE_CELLS = 20_000


def read_frame(frame: Any, options: NetworkOptions) -> Edges:
    if not frame.size:
        raise InputError(f"the frame is empty: it has the shape {frame.shape}")
    stated = stated_format(options)
    if stated not in (None, "edges", "matrix", "two-mode"):
        raise InputError("the format of a data frame is edges, matrix or two-mode")
    sample = _sample_of(frame)
    edges = None
    if stated != "edges":
        edges = _as_matrix(frame, sample, stated is not None, options)
    if edges is None:
        edges = _as_edge_list(frame, sample, options)
    return replace(edges, format="pandas")


def _sample_of(frame: Any) -> Sample:
    width = len(frame.columns)
    height = min(SAMPLE_ROWS, FEWEST_SAMPLE_ROWS + _SAMPLE_CELLS // width)
    head = frame.iloc[:height]
    values = head.astype(object).where(head.notna(), None).to_numpy()
    rows = [_texts(row) for row in values]
    headings = []
    if _has_names(frame.columns):
        headings = _texts(frame.columns)
    return Sample(None, headings, rows, width)


def _texts(values: Any) -> list[str]:
    return list(map(text_of, values))


def _has_names(axis: Any) -> bool:
    return type(axis).__name__ != "RangeIndex"


def _index_names_rows(frame: Any) -> bool:
    """Whether the index has names. Integers, as a filter leaves them, count only if they name the columns."""
    if not _has_names(frame.index):
        return False
    return frame.index.dtype.kind not in "iu" or set(frame.index) == set(frame.columns)


def _as_matrix(frame: Any, sample: Sample, is_stated: bool, options: NetworkOptions) -> Edges | None:
    """The edges if the frame is a matrix. Its rows are named by the index, or else by a first column."""
    has_index = _index_names_rows(frame)
    has_top = has_index or bool(sample.headings)
    # The first rows as they would stand in a file.
    rows = list(sample.rows)
    if has_index:
        names = _texts(frame.index[: len(rows)])
        rows = [[name, *row] for name, row in zip(names, rows, strict=True)]
        rows.insert(0, ["", *_texts(frame.columns)])
    elif sample.headings:
        rows.insert(0, sample.headings)
    margins = matrix_margins(rows, len(frame) + int(has_top), has_top, is_stated)
    if margins is None:
        return None

    if margins.has_row_names and not has_index and len(frame.columns) > 1:
        frame = frame.set_index(frame.columns[0])
    entries = _entries_of(frame, options)
    if has_index or margins.has_row_names:
        row_names = _texts(frame.index)
    else:
        row_names = _texts(range(len(frame)))
    return named_matrix(entries, row_names, _texts(frame.columns), None, options)


def _entries_of(frame: Any, options: NetworkOptions) -> Tensor:
    values = frame.fillna(0).to_numpy()
    rows, columns = (places.astype(np.int32) for places in np.nonzero(values != 0))

    def place(entry: int) -> str:
        return f"row {rows[entry]}, column {columns[entry]}"

    weights = number_weights(values[rows, columns], place, bool(options.get("unweighted")))
    return matrix_entries(rows, columns, weights)


def _as_edge_list(frame: Any, sample: Sample, options: NetworkOptions) -> Edges:
    plan = plan_columns(sample, options)
    roles = plan.roles
    if len(roles) > sample.width:
        raise InputError(f"expected rows of {len(roles)} columns, and the frame has the shape {frame.shape}")
    unweighted = bool(options.get("unweighted"))
    texts = {}
    weights = Column.filled(ONE, len(frame))
    for at, role in enumerate(roles):
        series = frame.iloc[:, at]
        if role == "weight":
            weights = number_weights(series.to_numpy(), lambda row: f"row {row}", unweighted)
            if plan.is_guess and sample.may_be_ids(at):  # the check of the guess tries it as an end
                texts[at] = _text_column(series, role)
        elif role != SKIP:
            texts[at] = _text_column(series, role)
    cells = Cells(ids_by_role(texts, roles), weights, np.zeros(len(frame), np.int32))
    edges = table_edges(None, cells, options)
    if plan.is_guess:
        check_guess(sample, roles, _keys_of(texts))
    return with_columns(edges, sample, roles, options)


def _text_column(series: Any, role: str) -> Column[str]:
    index, values = series.factorize()
    if (index < 0).any():
        raise InputError(f"row {int(index.argmin())} has no {role.replace('_', ' ')}")
    return Column(_texts(values), index)


def _keys_of(texts: dict[int, Column[str]]) -> Keys:
    """Numbers the cells of all columns together, so that equal cells have equal numbers."""
    joined = Column.concatenated(list(texts.values())).distinct()
    return dict(zip(texts, np.split(joined.index, len(texts)), strict=True))
