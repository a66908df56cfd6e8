"""Reading a table as an adjacency matrix, or as the matrix between two kinds of node."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from idol.arrays.integers import int32s, offsets_of
from idol.support.errors import InputError, counted, quoted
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
    texts = rows.fields.take(stored).compact()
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
    if is_sure or stated == "two-mode" or (stated and (same or len(rows) != len(columns))):
        note(f"read as {reading}", path)
    else:
        warn(f"read as {reading}; --format matrix, two-mode or edges settles what it is", path)
    ids = list(dict.fromkeys([*rows, *columns]))
    places = dict(zip(ids, range(len(ids)), strict=True))
    entries = replace(entries, node_count=len(ids), targets=int32s(map(places.get, columns))[entries.targets])
    if same and options.get("directed") is None and not options.get("symmetrize"):
        _warn_of_triangle(entries, path)
    name = "matrix" if same else "two-mode matrix"
    return Edges(name, Names.of(ids), Names.numbered(1), entries, ENTRY if same else EDGE)


def _one_mode(
    entries: Tensor, rows: Sequence[str], columns: Sequence[str], stated: str | None
) -> tuple[tuple[Sequence[str], Sequence[str]] | None, bool]:
    """The names of rows and columns as one set of nodes, or None; and whether that is beyond doubt."""
    if set(rows) == set(columns):
        return (rows, columns), len(rows) > 5 or not (
            is_counting(rows) and is_counting(columns) and entries.is_loop().any()
        )
    is_numbered = [
        is_counting([re.sub(r"^(?:V|X|Var)", "", name) for name in each]) for each in (rows, columns)
    ]
    if len(rows) == len(columns):
        if list(map(_as_r_writes, rows)) == list(map(_as_r_writes, columns)):
            return (rows, rows), True
        square = replace(entries, node_count=len(rows)).collected()
        signs = int(square.is_symmetric()) + (not square.is_loop().any())
        if set(rows).isdisjoint(columns) or all(is_numbered):
            if stated or signs + any(is_numbered) > 1:
                names = columns if is_numbered[0] and not is_numbered[1] else rows
                return (names, names), any(is_numbered)
            return None, False
    if set(rows).isdisjoint(columns) or any(is_numbered):
        return None, not any(is_numbered) and not entries.is_weighted()
    return (rows, columns), False


def _as_r_writes(name: str) -> str:
    """What is left of a name that R has made fit to head a column."""
    return re.sub(r"^X(?=[0-9])|[\W_]", "", name).casefold()


def _warn_of_triangle(entries: Tensor, path: str | None) -> None:
    above, below = (
        int(each.sum()) for each in (entries.sources < entries.targets, entries.sources > entries.targets)
    )
    if above + below > 2 and not (above and below):
        arcs = counted(above + below, "arc")
        warn(f"only one triangle is filled, which gives {arcs}; --undirected or --directed settles it", path)
