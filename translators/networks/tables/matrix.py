"""Reading a table as an adjacency matrix, or as the matrix between two kinds of node."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from idol.arrays.integers import int32s, offsets_of
from idol.support.errors import InputError, quoted
from idol.support.reporting import note, warn
from idol.support.source import Source
from translators.networks.edges import EDGE, ENTRY, Edges
from translators.networks.names import Names
from translators.networks.options import NetworkOptions
from translators.networks.tables.fields import WHITESPACE, Rows
from translators.networks.tables.numbering import two_modes
from translators.networks.tables.sample import is_counting, is_missing, is_zero, looks_numeric
from translators.networks.tables.shape import Margins
from translators.networks.tables.weights import parse_weights
from translators.networks.tensor import Tensor

_GENERATED = re.compile(r"^(?:V|X|Var)")  # by R and MATLAB, before a column's number
_STANDS_FOR_NONE = 99  # from here on, in a matrix of distances
_OTHERWISE = "--format edges reads it as an edge list"


def read_matrix(
    source: Source, rows: Rows, separator: str, margins: Margins, options: NetworkOptions
) -> Edges:
    has_rows, has_columns, lacks_corner = margins
    starts, widths, lines = (
        each[has_columns:] for each in (offsets_of(rows.widths)[:-1], rows.widths, rows.lines)
    )
    top = [""] * lacks_corner + rows.fields.take(slice(int(rows.widths[0]))).tolist()
    width = len(top) if has_columns else int(rows.widths.max())
    if not len(lines) or width <= has_rows:
        raise source.error(f"the matrix has no entries; {_OTHERWISE}", int(rows.lines[0]))
    if len(faulty := np.flatnonzero(widths != width if separator == WHITESPACE else widths > width)):
        found = f"expected a matrix's row of {width:,} fields, found {widths[faulty[0]]:,}"
        raise source.error(f"{found}; {_OTHERWISE}", int(lines[faulty[0]]))
    is_stored = ~rows.fields.where(is_zero)
    is_stored[: starts[0]] = False
    is_stored[starts] &= not has_rows
    stored = np.flatnonzero(is_stored)
    in_row = np.searchsorted(starts, stored, "right") - 1
    texts = rows.fields.take(stored).map(lambda text: "1" if text.lower() == "true" else text)
    if len(faulty := np.flatnonzero(~texts.where(looks_numeric))):
        problem = f"the matrix's entry {quoted(texts[faulty[0]])} is not a number"
        raise source.error(f"{problem}; {_OTHERWISE}", int(lines[in_row[faulty[0]]]))
    if any(text and is_missing(text) for text in rows.fields.table):
        note("missing entries of the matrix give no edge", source.path)
    weights = parse_weights(source, texts, lines[in_row], bool(options.get("unweighted")))
    in_column = stored - starts[in_row] - has_rows
    entries = Tensor(
        0, 1, in_row.astype(np.int32), in_column.astype(np.int32), np.zeros(len(stored), np.int32), weights
    )
    row_names = rows.fields.take(starts).tolist() if has_rows else Names.numbered(len(lines)).ids
    column_names = top[has_rows:] if has_columns else Names.numbered(width - has_rows).ids
    edges = named_matrix(entries, row_names, column_names, source.path, options)
    return replace(edges, files=(source.path,))


def named_matrix(
    entries: Tensor, rows: Sequence[str], columns: Sequence[str], path: str | None, options: NetworkOptions
) -> Edges:
    """The edges of entries whose sources are places among the rows, and targets among the columns."""
    for side, names in (("row", rows), ("column", columns)):
        name, count = Counter(names).most_common(1)[0]
        if count > 1 or "" in names:
            problem = f"{count:,} {side}s are called {quoted(name)}" if count > 1 else f"a {side} has no name"
            raise InputError(f"in the matrix, {problem}; name each once, or {_OTHERWISE}")
    stated, size = options.get("format"), f"{len(rows):,} x {len(columns):,}"
    same, is_sure = (None, True) if stated == "two-mode" else _one_mode(entries, rows, columns, stated)
    if same is None:
        rows, columns = two_modes(rows, columns, path)
        reading = f"a {size} two-mode matrix, whose rows and columns are different nodes"
    else:
        rows, columns = same
        reading = f"a {size} adjacency matrix, whose rows hold the arcs from each node"
    if is_sure or stated:
        note(f"read as {reading}", path)
    else:
        warn(f"read as {reading}; --format matrix, two-mode or edges settles what it is", path)
    ids = list(dict.fromkeys([*rows, *columns]))
    places = dict(zip(ids, range(len(ids)), strict=True))
    entries = replace(
        entries, node_count=len(ids), targets=int32s(map(places.__getitem__, columns))[entries.targets]
    )
    for doubt in () if stated else _doubts(entries, ids, options if same else {"directed": False}):
        warn(doubt, path)
    name = "matrix" if same else "two-mode matrix"
    return Edges(name, Names.of(ids), Names.numbered(1), entries, ENTRY if same else EDGE)


def _one_mode(
    entries: Tensor, rows: Sequence[str], columns: Sequence[str], stated: str | None
) -> tuple[tuple[Sequence[str], Sequence[str]] | None, bool]:
    """The names of rows and columns as one set of nodes, or None; and whether that is beyond doubt."""
    rows_count, columns_count = (
        is_counting([_GENERATED.sub("", n) for n in each]) for each in (rows, columns)
    )
    is_numbered = rows_count or columns_count
    if set(rows) == set(columns):
        may_be_edges = len(rows) <= 5 and rows_count and columns_count and entries.is_loop().any()
        return (rows, columns), not may_be_edges
    are_apart = is_numbered or set(rows).isdisjoint(columns)
    if len(rows) == len(columns) and list(map(_as_r_writes, rows)) == list(map(_as_r_writes, columns)):
        return (rows, rows), True
    if len(rows) == len(columns) and are_apart:
        square = replace(entries, node_count=len(rows)).collected()
        signs = [square.is_symmetric(), not square.is_loop().any(), is_numbered]
        names = columns if rows_count and not columns_count else rows
        return ((names, names), is_numbered) if stated or sum(map(int, signs)) > 1 else (None, False)
    if are_apart:
        return None, not is_numbered and not entries.is_weighted()
    return (rows, columns), False


def _as_r_writes(name: str) -> str:
    """What is left of a name that R has made fit to head a column."""
    return re.sub(r"^X(?=[0-9])|[\W_]", "", name).casefold()


def _doubts(entries: Tensor, ids: Sequence[str], options: NetworkOptions) -> Iterator[str]:
    """The signs that some entries stand for something else than edges."""
    if totals := [id_ for id_ in ids if id_.lower() in ("total", "totals", "sum", "grand total")]:
        yield f"{quoted(totals[0])} is read as a node; delete it if it holds sums, or confirm with --format"
    diagonal = entries.weights.take(entries.is_loop()).distinct()
    if len(diagonal) == len(ids) and len(diagonal.table) == 1 and diagonal[0] >= _STANDS_FOR_NONE:
        yield f"the diagonal's {diagonal[0]} is read as a weight; write 0 for no edge, or give --format"
    above, below = (entries.sources < entries.targets).sum(), (entries.sources > entries.targets).sum()
    is_settled = options.get("directed") is not None or options.get("symmetrize")
    if above + below > 2 and not (above and below) and not is_settled:
        yield "only one triangle is filled, so the edges are arcs; --undirected or --directed settles it"
