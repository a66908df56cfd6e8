"""Reading a table as an adjacency matrix, or as the matrix between two kinds of node."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Ints, int32s
from idol.support.errors import InputError, quoted
from idol.support.reporting import note, warn
from idol.support.source import Source
from translators.networks.edges import EDGE, ENTRY, Edges
from translators.networks.names import Names
from translators.networks.options import NetworkOptions
from translators.networks.tables.fields import WHITESPACE, Rows
from translators.networks.tables.numbering import two_modes
from translators.networks.tables.sample import is_counting, is_missing, is_zero, looks_numeric
from translators.networks.tables.shape import WIDEST_EDGE_LIST, Margins
from translators.networks.tables.weights import parse_weights
from translators.networks.tensor import Tensor

_GENERATED = re.compile(r"^(?:V|X|Var)")  # by R and MATLAB, before a column's number
_TOTALS = ("total", "totals", "sum", "grand total")
_STANDS_FOR_NONE = 99  # from here on, in a matrix of distances
_OTHERWISE = "--format edges reads it as an edge list"


class _Modes(NamedTuple):
    """Whether the rows and columns of a matrix are one kind of node or two, and what they are called."""

    rows: Sequence[str]
    columns: Sequence[str]
    are_two: bool
    is_sure: bool


def read_matrix(
    source: Source, rows: Rows, separator: str, margins: Margins, options: NetworkOptions
) -> Edges:
    # These describe the rows below the names of the columns.
    starts = rows.starts()[margins.first_row :]
    widths = rows.widths[margins.first_row :]
    lines = rows.lines[margins.first_row :]

    top = margins.with_corner(rows.fields.take(slice(int(rows.widths[0]))).tolist())
    if margins.has_column_names:
        width = len(top)
    else:
        width = int(rows.widths.max())
    if not len(lines) or width <= margins.first_column:
        raise source.error(f"the matrix has no entries; {_OTHERWISE}", int(rows.lines[0]))
    _check_widths(source, widths, lines, width, separator)
    entries = _read_entries(source, rows.fields, starts, lines, margins, options)

    row_names: Sequence[str]
    if margins.has_row_names:
        row_names = rows.fields.take(starts).tolist()
    else:
        row_names = Names.numbered(len(lines)).ids
    column_names: Sequence[str]
    if margins.has_column_names:
        column_names = top[margins.first_column :]
    else:
        column_names = Names.numbered(width - margins.first_column).ids
    edges = named_matrix(entries, row_names, column_names, source.path, options)
    return replace(edges, files=(source.path,))


def _check_widths(source: Source, widths: Ints, lines: Ints, width: int, separator: str) -> None:
    """Refuses rows that are too long. Between separators, a short row only ends in empty cells."""
    if separator == WHITESPACE:
        faulty = np.flatnonzero(widths != width)
    else:
        faulty = np.flatnonzero(widths > width)
    if len(faulty):
        problem = f"expected a matrix's row of {width:,} fields, found {widths[faulty[0]]:,}"
        raise source.error(f"{problem}; {_OTHERWISE}", int(lines[faulty[0]]))


def _read_entries(
    source: Source, fields: Column[str], starts: Ints, lines: Ints, margins: Margins, options: NetworkOptions
) -> Tensor:
    """The entries that are not 0, in the rows that have these starts among the fields."""
    is_stored = ~fields.where(is_zero)
    is_stored[: starts[0]] = False
    if margins.has_row_names:
        is_stored[starts] = False
    stored = np.flatnonzero(is_stored)
    in_row = np.searchsorted(starts, stored, "right") - 1

    texts = fields.take(stored).map(_with_one_for_true)
    faulty = np.flatnonzero(~texts.where(looks_numeric))
    if len(faulty):
        problem = f"the matrix's entry {quoted(texts[faulty[0]])} is not a number"
        raise source.error(f"{problem}; {_OTHERWISE}", int(lines[in_row[faulty[0]]]))
    if any(text and is_missing(text) for text in fields.table):
        note("missing entries of the matrix give no edge", source.path)
    weights = parse_weights(source, texts, lines[in_row], bool(options.get("unweighted")))
    in_column = stored - starts[in_row] - margins.first_column
    return matrix_entries(in_row.astype(np.int32), in_column.astype(np.int32), weights)


def _with_one_for_true(text: str) -> str:
    if text.lower() == "true":
        return "1"
    return text


def matrix_entries(rows: Ints, columns: Ints, weights: Column[Fraction]) -> Tensor:
    """The entries of one layer, before it is known which nodes the rows and the columns are."""
    return Tensor.of_one_layer(node_count=0, sources=rows, targets=columns, weights=weights)


def named_matrix(
    entries: Tensor, rows: Sequence[str], columns: Sequence[str], path: str | None, options: NetworkOptions
) -> Edges:
    """The edges of entries whose sources are places among the rows, and targets among the columns."""
    _check_names(rows, "row")
    _check_names(columns, "column")
    stated = options.get("format")
    size = f"{len(rows):,} x {len(columns):,}"
    modes = _find_modes(entries, rows, columns, stated)
    if modes.are_two:
        row_ids, column_ids = two_modes(modes.rows, modes.columns, path)
        reading = f"a {size} two-mode matrix, whose rows and columns are different nodes"
    else:
        row_ids = modes.rows
        column_ids = modes.columns
        reading = f"a {size} adjacency matrix, whose rows hold the arcs from each node"
    if modes.is_sure or stated:
        note(f"read as {reading}", path)
    else:
        warn(f"read as {reading}; --format matrix, two-mode or edges settles what it is", path)

    # The rows come first among the nodes, so only the targets need new numbers.
    ids = list(dict.fromkeys([*row_ids, *column_ids]))
    places = {id_: place for place, id_ in enumerate(ids)}
    node_of_column = int32s(places[id_] for id_ in column_ids)
    entries = replace(entries, node_count=len(ids), targets=node_of_column[entries.targets])
    if not stated:
        _warn_of_other_entries(entries, ids, path)
        if not modes.are_two and options.get("directed") is None and not options.get("symmetrize"):
            _warn_of_triangle(entries, path)
    if modes.are_two:
        return Edges("two-mode matrix", Names.of(ids), Names.numbered(1), entries, EDGE)
    return Edges("matrix", Names.of(ids), Names.numbered(1), entries, ENTRY)


def _check_names(names: Sequence[str], side: str) -> None:
    remedy = f"name each once, or {_OTHERWISE}"
    [(commonest, count)] = Counter(names).most_common(1)
    if count > 1:
        raise InputError(f"in the matrix, {count:,} {side}s are called {quoted(commonest)}; {remedy}")
    if "" in names:
        raise InputError(f"in the matrix, a {side} has no name; {remedy}")


def _find_modes(entries: Tensor, rows: Sequence[str], columns: Sequence[str], stated: str | None) -> _Modes:
    """Decides by the names if they tell, and else by whether the entries look like those of a graph."""
    if stated == "two-mode":
        return _Modes(rows, columns, are_two=True, is_sure=True)
    are_rows_numbered = _are_numbered(rows)
    are_columns_numbered = _are_numbered(columns)
    if set(rows) == set(columns):
        is_bare = are_rows_numbered and are_columns_numbered
        may_be_edge_list = is_bare and len(rows) <= WIDEST_EDGE_LIST and entries.is_loop().any()
        return _Modes(rows, columns, are_two=False, is_sure=not may_be_edge_list)
    is_square = len(rows) == len(columns)
    if is_square and list(map(_as_r_writes, rows)) == list(map(_as_r_writes, columns)):
        return _Modes(rows, rows, are_two=False, is_sure=True)
    is_numbered = are_rows_numbered or are_columns_numbered
    if not is_numbered and not set(rows).isdisjoint(columns):
        return _Modes(rows, columns, are_two=False, is_sure=False)
    if not is_square:
        return _Modes(rows, columns, are_two=True, is_sure=not is_numbered and not entries.is_weighted())

    square = replace(entries, node_count=len(rows)).collected()
    signs_of_graph = [square.is_symmetric(), not square.is_loop().any(), is_numbered]
    if not stated and signs_of_graph.count(True) < 2:
        return _Modes(rows, columns, are_two=True, is_sure=False)
    names = rows
    if are_rows_numbered and not are_columns_numbered:
        names = columns
    return _Modes(names, names, are_two=False, is_sure=is_numbered)


def _are_numbered(names: Sequence[str]) -> bool:
    return is_counting([_GENERATED.sub("", name) for name in names])


def _as_r_writes(name: str) -> str:
    """What is left of a name that R has made fit to head a column."""
    return re.sub(r"^X(?=[0-9])|[\W_]", "", name).casefold()


def _warn_of_other_entries(entries: Tensor, ids: Sequence[str], path: str | None) -> None:
    """Warns of the signs that some entries stand for something else than edges."""
    if totals := [id_ for id_ in ids if id_.lower() in _TOTALS]:
        remedy = "delete it if it holds sums, or confirm with --format"
        warn(f"{quoted(totals[0])} is read as a node; {remedy}", path)
    diagonal = entries.weights.take(entries.is_loop()).distinct()
    is_constant = len(diagonal) == len(ids) and len(diagonal.table) == 1
    if is_constant and diagonal[0] >= _STANDS_FOR_NONE:
        warn(f"the diagonal's {diagonal[0]} is read as a weight; write 0 for no edge, or give --format", path)


def _warn_of_triangle(entries: Tensor, path: str | None) -> None:
    above = (entries.sources < entries.targets).sum()
    below = (entries.sources > entries.targets).sum()
    if above + below > 2 and min(above, below) == 0:
        remedy = "--undirected or --directed settles it"
        warn(f"only one triangle is filled, so the edges are arcs; {remedy}", path)
