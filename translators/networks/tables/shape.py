"""Deciding what a table is: a matrix, an adjacency list, Cytoscape's SIF, or else an edge list."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from translators.networks.options import NetworkOptions
from translators.networks.tables.headings import VAGUE_PAIR, paired_ends
from translators.networks.tables.sample import (
    TextRows,
    is_counting,
    is_missing,
    is_zero,
    kind_of,
    looks_numeric,
)

WIDEST_EDGE_LIST = 5  # that is read by the number of its columns

_CELLS_PER_SLIP = 9
_ONE = re.compile(r"(?i)true|1(?:\.0+(?:e\+0+)?)?")
_CYTOSCAPE_RELATIONS = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp"}
_ROWS_PER_RELATION = 4
_SIF_ROWS_EXAMINED = 20


class Margins(NamedTuple):
    """Where a matrix has its names."""

    has_row_names: bool
    has_column_names: bool
    lacks_corner: bool = False  # R writes no heading above the names of the rows

    @property
    def first_row(self) -> int:
        """The place of the first row of entries."""
        return int(self.has_column_names)

    @property
    def first_column(self) -> int:
        """The place of the first column of entries."""
        return int(self.has_row_names)

    def with_corner(self, top: Sequence[str]) -> list[str]:
        """The cells of the table's first row, each in the column that it belongs to."""
        if self.lacks_corner:
            return ["", *top]
        return list(top)


def stated_format(options: NetworkOptions) -> str | None:
    """What the user says the table is. Roles for its columns make it an edge list."""
    if options.get("format"):
        return options["format"]
    if options.get("columns") is not None:
        return "edges"
    return None


def matrix_margins(rows: TextRows, count: int, header: bool | None, is_stated: bool) -> Margins | None:
    """The margins if these rows, the first of ``count`` with any header, are those of a matrix."""
    if len(rows) < 2:
        if is_stated:
            return Margins(has_row_names=False, has_column_names=False)
        return None
    margins = _likely_margins(rows, count, header)
    if is_stated or _is_matrix(rows, count, margins):
        return margins
    return None


def _likely_margins(rows: TextRows, count: int, header: bool | None) -> Margins:
    """Where the names would be if this were a matrix.

    Words are names. Numbers are names if the first column repeats the first row, if they count up,
    or if the rest is square without them.
    """
    top, *body = rows
    if header is not False and top[0] and all(len(row) == len(top) + 1 for row in body):
        return Margins(has_row_names=True, has_column_names=True, lacks_corner=True)

    corner, *first_row = top
    first_column = [row[0] for row in body]
    width = max(map(len, rows))
    is_wide = width > WIDEST_EDGE_LIST
    is_square = count == width
    is_square_below_top = count == width + 1
    is_corner_no_entry = not corner or not _is_entry(corner)
    starts_with_words = not all(map(_is_entry, first_column))
    starts_with_keys = _are_distinct(first_column)
    repeats_names = is_square and starts_with_keys and set(first_column) <= set(first_row)

    has_column_names = header
    if has_column_names is None:
        has_column_names = (
            not corner
            or not all(map(_is_entry, first_row))
            or (is_corner_no_entry and not starts_with_words)
            or (repeats_names and (is_corner_no_entry or is_wide))
            or (is_counting(top) and is_square_below_top and width > 2)
            or (is_counting(first_row) and is_corner_no_entry and width > 3)
        )
    if has_column_names:
        keys_are_names = starts_with_keys and not is_square_below_top and (is_wide or is_square)
        has_row_names = not corner or starts_with_words or repeats_names or keys_are_names
        return Margins(has_row_names, has_column_names=True)
    are_rows_numbered = is_wide and is_counting([corner, *first_column]) and count == width - 1
    return Margins(starts_with_words or are_rows_numbered, has_column_names=False)


def _is_matrix(rows: TextRows, count: int, margins: Margins) -> bool:
    """Whether the cells within the margins are entries, and the table is unlike an edge list."""
    top = margins.with_corner(rows[0])
    has_blank_corner = not top[0]
    body = rows[margins.first_row :]
    cells = [row[margins.first_column :] for row in body]
    height = count - margins.first_row
    width = max(len(top), *map(len, body)) - margins.first_column
    row_names = []
    if margins.has_row_names:
        row_names = [row[0] for row in body]

    # A few slips do not make it another kind of table: reading it then names them.
    if len(set(row_names)) < 0.9 * len(row_names):
        return False
    slips = sum(not _is_entry(cell) for cell in _flattened(cells))
    if slips and (not has_blank_corner or slips > len(cells) * width / _CELLS_PER_SLIP):
        return False

    is_square = height == width
    is_wide = width > WIDEST_EDGE_LIST
    if margins.has_column_names:
        if margins.has_row_names and is_square and width > 1 and set(row_names) <= set(top[1:]):
            return True
        ranks = paired_ends(top).values()
        if any(rank < VAGUE_PAIR for rank in ranks):
            return False
        # Headings like e1, e2 are the ends of edges, unless something else speaks for a matrix.
        if ranks and not (has_blank_corner or is_wide or _is_binary(cells)):
            return False
    elif len(set(map(len, body))) > 1:
        return False
    if is_square and (is_wide or _is_small_matrix(cells)):
        return True
    return _is_two_mode(cells, row_names, width, margins, has_blank_corner)


def _is_entry(cell: str) -> bool:
    return looks_numeric(cell) or is_missing(cell) or cell.lower() in ("true", "false")


def _flattened(rows: TextRows) -> list[str]:
    return [cell for row in rows for cell in row]


def _are_distinct(texts: Sequence[str]) -> bool:
    return len(set(texts)) == len(texts)


def _is_small_matrix(cells: TextRows) -> bool:
    """Whether a square as narrow as an edge list is none, for weights of 0 or ids with decimals."""
    size = len(cells)
    padded = [list(row) + [""] * (size - len(row)) for row in cells]
    if all(is_zero(padded[at][at]) for at in range(size)):
        return size > 2 or any("." in cell for cell in _flattened(padded))
    has_decimal_ids = any(kind_of(cell) == "decimal" for row in padded for cell in row[:2])
    transposed = [list(column) for column in zip(*padded, strict=True)]
    is_symmetric = padded == transposed
    has_zero_weights = size > 2 and any(is_zero(row[-1]) for row in padded)
    if has_zero_weights:
        return is_symmetric or has_decimal_ids or _is_binary(padded)
    return has_decimal_ids and is_symmetric


def _is_binary(cells: TextRows) -> bool:
    return all(is_zero(cell) or _ONE.fullmatch(cell) for cell in _flattened(cells))


def _is_two_mode(
    cells: TextRows, row_names: Sequence[str], width: int, margins: Margins, has_blank_corner: bool
) -> bool:
    """Whether named rows, or many zeros and ones, show a matrix that is not square."""
    entry_count = sum(not is_zero(cell) for cell in _flattened(cells))
    is_sparse = entry_count <= 0.75 * width * len(cells)
    is_wide = width > WIDEST_EDGE_LIST
    if not margins.has_row_names:
        return is_wide and is_sparse and _is_binary(cells)
    are_words = not any(map(looks_numeric, row_names))
    if margins.has_column_names and is_sparse and _is_binary(cells):
        return width > 1 and (has_blank_corner or len(cells) > 2)
    if is_wide:
        return are_words or is_sparse
    return margins.has_column_names and are_words and has_blank_corner and width > 1


def may_be_lists(rows: TextRows) -> bool:
    """Whether rows may be nodes and their neighbours: without repeats, and of unlike length or mutual."""
    heads = [row[0] for row in rows]
    if all(head.endswith(":") for head in heads):
        return True
    if not _are_distinct(heads) or not all(_are_distinct(row[1:]) for row in rows):
        return False
    if len(set(map(len, rows))) > 1:
        return True
    arcs = {(row[0], neighbour) for row in rows for neighbour in row[1:]}
    are_mutual = all(source != target and (target, source) in arcs for source, target in arcs)
    return len(rows[0]) > 2 and are_mutual


def is_sif(rows: TextRows) -> bool:
    """Whether rows of several lengths are a node, one of a few relations, and other nodes."""
    widths = set(map(len, rows))
    if len(widths) < 2 or 2 in widths:
        return False
    relations = {row[1] for row in rows if len(row) > 2}
    are_few = _ROWS_PER_RELATION * len(relations) <= len(rows)
    if not are_few and not relations <= _CYTOSCAPE_RELATIONS:
        return False
    nodes = {cell for row in rows for cell in (row[0], *row[2:])}
    if not relations.isdisjoint(nodes) or any(map(looks_numeric, relations)):
        return False
    for row in rows[:_SIF_ROWS_EXAMINED]:
        has_loop = row[0] in row[2:]
        has_unlike_ends = looks_numeric(row[-1]) != looks_numeric(row[0])  # as with a weight after names
        if has_loop or has_unlike_ends:
            return False
    return True
