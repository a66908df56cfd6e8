"""Deciding what a table is: a matrix, an adjacency list, Cytoscape's SIF, or else an edge list."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from translators.networks.tables.headings import paired_ends
from translators.networks.tables.sample import is_counting, is_missing, is_zero, kind_of, looks_numeric

_WIDEST_EDGE_LIST = 5  # that is read by the number of its columns
_Rows = Sequence[Sequence[str]]


class Margins(NamedTuple):
    """Where a matrix has its names."""

    has_row_names: bool
    has_column_names: bool
    lacks_corner: bool = False  # R writes no heading above the names of the rows


def matrix_margins(rows: _Rows, count: int, header: bool | None, is_stated: bool) -> Margins | None:
    """The margins if these rows, the first of ``count`` with any header, are those of a matrix."""
    margins = _margins(rows, count, header) if len(rows) > 1 else Margins(False, False)
    if is_stated or len(rows) < 2:
        return margins if is_stated else None
    has_rows, has_columns, lacks_corner = margins
    top, body = [""] * lacks_corner + list(rows[0]), rows[has_columns:]
    cells, row_names = [row[has_rows:] for row in body], [row[0] for row in body if has_rows]
    height, width = count - has_columns, max(len(top), *map(len, body)) - has_rows
    # A few slips do not make it another kind of table: reading it then names them.
    slips = sum(not _is_entry(cell) for row in cells for cell in row)
    if len(set(row_names)) < 0.9 * len(row_names) or slips > (0 if top[0] else len(cells) * width / 9):
        return None
    if has_rows and has_columns and height == width > 1 and set(row_names) <= set(top[1:]):
        return margins
    ranks = paired_ends(top).values() if has_columns else ()
    may_be_names = not top[0] or width > _WIDEST_EDGE_LIST or _is_binary(cells)  # of headings like e1, e2
    if any(rank < 3 or not may_be_names for rank in ranks):
        return None
    if not has_columns and len(set(map(len, body))) > 1:
        return None
    if height == width and (width > _WIDEST_EDGE_LIST or _is_small_matrix(cells)):
        return margins
    return margins if _is_two_mode(cells, row_names, width, margins, not top[0]) else None


def _margins(rows: _Rows, count: int, header: bool | None) -> Margins:
    """Where the names would be if this were a matrix."""
    top, body = rows[0], rows[1:]
    firsts, width = [row[0] for row in body], max(map(len, rows))
    if header is not False and all(len(row) == len(top) + 1 for row in body) and top[0]:
        return Margins(True, True, True)
    is_wide = width > _WIDEST_EDGE_LIST
    has_corner = not top[0] or not _is_entry(top[0])
    repeats_names = count == width and len(set(firsts)) == len(firsts) and set(firsts) <= set(top[1:])
    has_words = not all(map(_is_entry, firsts))
    has_columns = header
    if has_columns is None:
        has_columns = (
            not top[0]
            or not all(map(_is_entry, top[1:]))
            or (has_corner and not has_words)
            or (repeats_names and (has_corner or is_wide))
            or (is_counting(top) and count == width + 1 and width > 2)
            or (is_counting(top[1:]) and has_corner and width > 3)
        )
    if has_columns:
        are_keys = len(set(firsts)) == len(firsts) and count != width + 1
        return Margins(
            not top[0] or has_words or repeats_names or (are_keys and (is_wide or count == width)), True
        )
    return Margins(has_words or (is_wide and is_counting([top[0], *firsts]) and count == width - 1), False)


def _is_entry(cell: str) -> bool:
    return looks_numeric(cell) or is_missing(cell) or cell.lower() in ("true", "false")


def _is_small_matrix(cells: _Rows) -> bool:
    """Whether a square as narrow as an edge list is none, for weights of 0 or ids with decimals."""
    size = len(cells)
    full = [[*row, *[""] * (size - len(row))] for row in cells]
    has_decimals = any(kind_of(cell) == "decimal" for row in full for cell in row[:2])
    if all(is_zero(full[at][at]) for at in range(size)):
        return size > 2 or any("." in cell for row in full for cell in row)
    is_symmetric = full == list(map(list, zip(*full, strict=True)))
    if size > 2 and any(is_zero(row[-1]) for row in full):
        return is_symmetric or has_decimals or _is_binary(full)
    return has_decimals and is_symmetric


def _is_binary(cells: _Rows) -> bool:
    return all(
        is_zero(cell) or re.fullmatch(r"(?i)true|1(?:\.0+(?:e\+0+)?)?", cell) for row in cells for cell in row
    )


def _is_two_mode(
    cells: _Rows, row_names: Sequence[str], width: int, margins: Margins, has_corner: bool
) -> bool:
    """Whether named rows, or many zeros and ones, show a matrix that is not square."""
    entries = sum(not is_zero(cell) for row in cells for cell in row)
    is_sparse, is_wide = entries <= 0.75 * width * len(cells), width > _WIDEST_EDGE_LIST
    if not margins.has_row_names:
        return is_wide and is_sparse and _is_binary(cells)
    are_words = not any(map(looks_numeric, row_names))
    if not margins.has_column_names:
        return is_wide and (are_words or is_sparse)
    if is_sparse and _is_binary(cells):
        return width > 1 and (has_corner or len(cells) > 2)
    return (are_words and (is_wide or (has_corner and width > 1))) or (is_wide and is_sparse)


def may_be_lists(rows: _Rows) -> bool:
    """Whether rows may be nodes and their neighbours: without repeats, and of unlike length or mutual."""
    heads = [row[0] for row in rows]
    if all(head.endswith(":") for head in heads):
        return True
    pairs = {(row[0], cell) for row in rows for cell in row[1:]}
    is_mutual = len(rows[0]) > 2 and all(pair[::-1] in pairs and pair[0] != pair[1] for pair in pairs)
    return (
        (len(set(map(len, rows))) > 1 or is_mutual)
        and len(set(heads)) == len(heads)
        and all(len(set(row[1:])) == len(row) - 1 for row in rows)
    )


def is_sif(rows: _Rows) -> bool:
    """Whether rows of several lengths are a node, one of a few relations, and other nodes."""
    relations = {row[1] for row in rows if len(row) > 2}
    nodes = {cell for row in rows for cell in (row[0], *row[2:])}
    widths = set(map(len, rows))
    return (
        len(widths) > 1
        and 2 not in widths
        and (relations <= {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp"} or 4 * len(relations) <= len(rows))
        and relations.isdisjoint(nodes)
        and not any(map(looks_numeric, relations))
        and not any(row[0] in row[2:] or looks_numeric(row[-1]) != looks_numeric(row[0]) for row in rows[:20])
    )
