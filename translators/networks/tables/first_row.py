"""Telling a header, or a line of sizes, from the first edge."""

import re
from collections import Counter
from collections.abc import Sequence

from idol.support.reporting import note, warn
from idol.support.source import Source
from translators.networks.tables.fields import SEPARATORS, WHITESPACE, Line, split_line
from translators.networks.tables.headings import names_ids, paired_ends, role_of
from translators.networks.tables.sample import is_counting, is_missing, looks_numeric

_MOST_TITLE_LINES = 4
_COUNT = re.compile("[0-9]{1,9}")
_Rows = Sequence[Sequence[str]]


def find_header(
    lines: Sequence[Line], rows: _Rows, separator: str, is_stated: bool | None, wanted: Sequence[str]
) -> tuple[int | None, list[str]]:
    """The header's place among the lines, and its cells. Its separator may differ from that of the rows."""
    width = Counter(map(len, rows[1:] or rows)).most_common(1)[0][0]
    for place, line in enumerate(lines[: _MOST_TITLE_LINES + 1]):
        for cells in (
            split_line(line.text, each) or rows[place] for each in (separator, *SEPARATORS, WHITESPACE)
        ):
            if wanted and set(wanted) <= set(map(str.casefold, cells)):
                return place, list(cells)
            if (len(cells) >= width or cells == rows[place]) and _names_columns(cells, rows[place + 1 :]):
                return place, list(cells)
        if len(rows[place]) >= width or (rows[place] and looks_numeric(rows[place][-1])):
            break  # an edge, not a title
    return (0, list(rows[0])) if is_stated or _is_unlike(rows[0], rows[1:], width) else (None, [])


def _names_columns(cells: Sequence[str], below: _Rows) -> bool:
    """Whether known words show that this is a header. Words like node1, or single letters, may be ids."""
    known = [cell for cell in cells if role_of(cell)]
    values = {cell for row in below if row != cells for cell in row}
    is_new = values.isdisjoint(filter(None, cells))
    if any(map(looks_numeric, cells)):
        return len(cells) > 3 and values.isdisjoint(known) and 0 in paired_ends(cells).values()
    if sum(len(cell) > 1 for cell in known) > 1:
        return values.isdisjoint(cell for cell in known if cell[-1].isdigit())
    if not is_new or not below:
        return False
    if len(cells) > 1 and any(map(names_ids, cells)):
        return True
    if len(known) == len(cells) > 1:
        return all(len(value) > 1 or value.isdigit() for value in values)
    forms = set(map(_form, values))
    return any(
        rank == 0
        or (
            len(cells[first]) > 2
            and forms.isdisjoint(map(_form, (cells[first], cells[second])))
            and rank == 1
        )
        for (first, second), rank in paired_ends(cells).items()
    )


def _form(text: str) -> str:
    return re.sub("[0-9]+", "0", text)


def _is_unlike(top: Sequence[str], below: _Rows, width: int) -> bool:
    """Whether the first row has words where the others have numbers, or only numbers the columns."""
    if not top or not below:
        return False
    if is_counting(top[not top[0] :]) and "0" in top:  # as pandas writes columns without names
        return not top[0] or not any(looks_numeric(cell) for row in below for cell in row[:2])
    is_new = set(top).isdisjoint(cell for row in below for cell in row if cell)
    if top[0].lower() in ("nodeid", "layerid", "id") and is_new:
        return True
    shift = len(top) < width
    if len(top) < 2 or any(map(looks_numeric, top)) or (shift and not has_row_names(top, below)):
        return False
    numbers = []  # how many each column has, or 0 if it has a word
    for at, heading in enumerate(top, shift):
        cells = [cell for row in below for cell in row[at : at + 1] if not is_missing(cell)]
        numbers.append(len(cells) if all(map(looks_numeric, cells)) and not is_missing(heading) else 0)
    return all(numbers) or (width > 2 and is_new and sum(numbers) > 1) or not top[0]


def has_row_names(headings: Sequence[str], rows: _Rows) -> bool:
    """Whether each row starts with a number of its own that has no heading, as R's ``write.table`` writes."""
    firsts = {row[0] for row in rows if len(row) == len(headings) + 1 and row[0].isdigit()}
    return len(headings) > 1 and len(firsts) == len(rows)


def is_line_of_sizes(source: Source, line: Line, top: Sequence[str], below: _Rows) -> bool:
    """Whether the first line gives the number of nodes, or that and the number of edges."""
    ids = [cell for row in below for cell in row[:2]]
    if len(below) < 3 or len(top) > 3 or not all(map(_COUNT.fullmatch, (*top, *ids))):
        return False
    nodes, widths = int(top[0]), set(map(len, below))
    if nodes < max(map(int, ids)) or len(widths) > 1:
        return False
    if len(top) == 1:
        is_sizes = widths in ({2}, {3}) and widths != {nodes}  # and not the size of a matrix
    else:
        edges = int(top[-1])
        is_sizes = edges == len(re.findall(rb"\n[ \t]*[0-9]", source.data[line.start :]))
        if is_sizes and len(top) >= min(widths):  # it may also be an edge, unless no node has such an id
            is_sizes = edges > nodes + 1
            if is_sizes or edges > 5:
                problem = f"{'skipped' if is_sizes else 'kept'} what may be the numbers of nodes and edges"
                warn(
                    f"{problem}; --header skips this line and --no-header keeps it", source.path, line.number
                )
            return is_sizes
    if is_sizes:
        note("skipped this line, which gives the network's size", source.path, line.number)
    return is_sizes
