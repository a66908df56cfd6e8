"""Telling a header, or a line of sizes, from the first edge."""

import re
from collections import Counter
from collections.abc import Sequence

from idol.support.reporting import note, warn
from idol.support.source import Source
from translators.networks.tables.fields import SEPARATORS, WHITESPACE, Line, split_line
from translators.networks.tables.headings import (
    ID_PAIR,
    PLAIN_PAIR,
    has_wanted,
    names_ids,
    paired_ends,
    role_of,
)
from translators.networks.tables.sample import TextRows, is_counting, is_missing, looks_numeric

_MOST_TITLE_LINES = 4
_FEW_EDGES = 5  # so small a number often equals the number of rows by chance
_COUNT = re.compile("[0-9]{1,9}")


def find_header(
    lines: Sequence[Line], rows: TextRows, separator: str, is_stated: bool | None, wanted: Sequence[str]
) -> tuple[int | None, list[str]]:
    """The header's place among the lines, and its cells. Its separator may differ from that of the rows.

    A header with known words may stand below a title. Any other is the first row, and unlike the rest.
    """
    width = commonest_width(rows[1:] or rows)
    for place, line in enumerate(lines[: _MOST_TITLE_LINES + 1]):
        row = rows[place]
        for candidate in (separator, *SEPARATORS, WHITESPACE):
            cells = split_line(line.text, candidate) or row
            if has_wanted(cells, wanted):
                return place, list(cells)
            is_split_well = len(cells) >= width or cells == row
            if is_split_well and _names_columns(cells, rows[place + 1 :]):
                return place, list(cells)
        if len(row) >= width or (row and looks_numeric(row[-1])):
            break  # an edge, not a title
    if is_stated or _is_unlike(rows[0], rows[1:], width):
        return 0, list(rows[0])
    return None, []


def commonest_width(rows: TextRows) -> int:
    [(width, _)] = Counter(map(len, rows)).most_common(1)
    return width


def _names_columns(cells: Sequence[str], below: TextRows) -> bool:
    """Whether known words show that this is a header. Words like node1, or single letters, may be ids."""
    known = [cell for cell in cells if role_of(cell)]
    values = {cell for row in below if row != cells for cell in row}  # but not the header's repeats
    if any(map(looks_numeric, cells)):
        return len(cells) > 3 and values.isdisjoint(known) and PLAIN_PAIR in paired_ends(cells).values()
    known_words = [cell for cell in known if len(cell) > 1]
    if len(known_words) > 1:
        numbered = [cell for cell in known if cell[-1].isdigit()]
        return values.isdisjoint(numbered)

    # Weaker signs count only if no heading occurs again as a value.
    if not below or any(cell in values for cell in cells if cell):
        return False
    if len(cells) > 1 and any(map(names_ids, cells)):
        return True
    if len(cells) > 1 and len(known) == len(cells):  # as in "u v", unless the ids are letters too
        return all(len(value) > 1 or value.isdigit() for value in values)
    return _has_pair_of_ends(cells, values)


def _has_pair_of_ends(cells: Sequence[str], values: set[str]) -> bool:
    """Whether two cells are like ``from, to``, or like ``uid1, uid2`` while no value is like ``uid7``."""
    patterns = set(map(_pattern, values))
    for (first, second), rank in paired_ends(cells).items():
        if rank == PLAIN_PAIR:
            return True
        if rank == ID_PAIR and len(cells[first]) > 2:
            if _pattern(cells[first]) not in patterns and _pattern(cells[second]) not in patterns:
                return True
    return False


def _pattern(text: str) -> str:
    """What is the same in texts that differ only in their numbers."""
    return re.sub("[0-9]+", "0", text)


def _is_unlike(top: Sequence[str], below: TextRows, width: int) -> bool:
    """Whether the first row has words where the others have numbers, or only numbers the columns."""
    if not top or not below:
        return False
    has_blank_corner = not top[0]
    names = top
    if has_blank_corner:
        names = top[1:]
    if is_counting(names) and "0" in top:  # as pandas writes columns without names
        return has_blank_corner or not any(map(looks_numeric, _first_two_columns(below)))

    is_new = set(top).isdisjoint(cell for row in below for cell in row if cell)
    if top[0].lower() in ("nodeid", "layerid", "id") and is_new:
        return True
    if len(top) < 2 or any(map(looks_numeric, top)):
        return False
    first_column = 0
    if len(top) < width:
        if not has_row_names(top, below):
            return False
        first_column = 1
    if has_blank_corner:
        return True
    counts = [_numbers_under(heading, at, below) for at, heading in enumerate(top, first_column)]
    return all(counts) or (width > 2 and is_new and sum(counts) > 1)


def _first_two_columns(rows: TextRows) -> list[str]:
    return [cell for row in rows for cell in row[:2]]


def _numbers_under(heading: str, at: int, below: TextRows) -> int:
    """How many numbers the column has; 0 if it also has a word, or has no heading."""
    cells = [row[at] for row in below if at < len(row) and not is_missing(row[at])]
    if is_missing(heading) or not all(map(looks_numeric, cells)):
        return 0
    return len(cells)


def has_row_names(headings: Sequence[str], rows: TextRows) -> bool:
    """Whether each row starts with a number of its own that has no heading, as R's ``write.table`` writes."""
    row_names = {row[0] for row in rows if len(row) == len(headings) + 1 and row[0].isdigit()}
    return len(headings) > 1 and len(row_names) == len(rows)


def is_line_of_sizes(source: Source, line: Line, top: Sequence[str], below: TextRows) -> bool:
    """Whether the first line gives the number of nodes, or that and the number of edges."""
    ids = _first_two_columns(below)
    if len(below) < 3 or len(top) > 3 or not all(map(_COUNT.fullmatch, (*top, *ids))):
        return False
    node_count = int(top[0])
    widths = set(map(len, below))
    if node_count < max(map(int, ids)) or len(widths) > 1:
        return False
    [width] = widths
    if len(top) == 1:
        if width not in (2, 3) or width == node_count:  # the second is the size of a matrix
            return False
    else:
        edge_count = int(top[-1])
        if edge_count != len(re.findall(rb"\n[ \t]*[0-9]", source.data[line.start :])):
            return False
        if len(top) >= width:
            return _is_sizes_rather_than_edge(source, line, node_count, edge_count)
    note("skipped this line, which gives the network's size", source.path, line.number)
    return True


def _is_sizes_rather_than_edge(source: Source, line: Line, node_count: int, edge_count: int) -> bool:
    """Decides on a line that may be either: it is an edge unless no node can have such an id."""
    doubt = "what may be the numbers of nodes and edges; --header skips this line and --no-header keeps it"
    if edge_count > node_count + 1:
        warn(f"skipped {doubt}", source.path, line.number)
        return True
    if edge_count > _FEW_EDGES:
        warn(f"kept {doubt}", source.path, line.number)
    return False
