"""Working out a table's separator, title and header from its first lines."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from idol.support.errors import InputError
from idol.support.numbers import is_number
from idol.support.reporting import note, warn
from idol.support.source import Source
from translators.networks.options import NetworkOptions
from translators.networks.tables.columns import assignments
from translators.networks.tables.comments import Comments, commented_headings, read_comments
from translators.networks.tables.fields import (
    MAX_LINE_BYTES,
    SEPARATORS,
    WHITESPACE,
    is_comment,
    line_too_long,
    split_line,
    split_lines,
)
from translators.networks.tables.header import paired_ends, role_of
from translators.networks.tables.sample import SAMPLE_ROWS, Sample, is_counting, is_missing, looks_numeric

_SAMPLE_BYTES, _FEWEST_ROWS = 10_000, 12
_MOST_COMMENTS = 40
_MOST_TITLE_LINES = 4
_COMMA_NUMBER = re.compile(r"[+-]?[0-9]*,[0-9]+(?:[eE][+-]?[0-9]+)?")
_Rows = Sequence[Sequence[str]]


class Line(NamedTuple):
    number: int
    start: int
    text: str


class Layout(NamedTuple):
    lines: Sequence[Line]  # the first ones, from the header on
    rows: _Rows  # their cells
    separator: str
    has_header: bool
    sample: Sample
    comments: Comments
    marks: bool  # whether a word that starts with #, % or // starts a comment, rather than being an id

    @property
    def first(self) -> Line:
        """The first line below the header."""
        return self.lines[self.has_header]

    @property
    def headings(self) -> Sequence[str]:
        return self.sample.headings


def content_lines(source: Source, start: int = 0, number: int = 0) -> Iterator[Line]:
    """The lines that are neither blank nor a spreadsheet's empty rows."""
    while start < len(source.data):
        stop = source.data.index(b"\n", start)
        number += 1
        text = source.data[start:stop].decode()
        if text.strip(' \t,;|"') and not re.fullmatch(r'"?sep=."?', text):
            if stop - start > MAX_LINE_BYTES and not is_comment(text):
                raise line_too_long(number)
            yield Line(number, start, text)
        start = stop + 1


def starts_with_numbers(source: Source) -> bool:
    return re.match(rb"(?>(?:\s++|(?:[#%]|//)[^\n]*+)*)[0-9]++[ \t,;|]++[0-9]", source.data) is not None


def count_rows(source: Source, layout: Layout, width: int) -> int:
    """The number of rows with the header: exact if the table may be square, and else roughly."""
    count = source.data.count(b"\n", layout.lines[0].start, layout.lines[0].start + 100 * (width + 10) ** 2)
    if count > 10 * width + 100:
        return count
    lines = content_lines(source, layout.lines[0].start, layout.lines[0].number - 1)
    return sum(not is_comment(line.text, layout.marks) for line in lines)


def find_layout(source: Source, options: NetworkOptions) -> Layout:
    marks = options.get("comments")
    if marks is None:
        marks = not _has_marked_ids(source)
    comments, lines = _first_lines(source, marks)
    if not lines:
        remedy = "; with --no-comments, a line may start with #" if marks else ""
        raise InputError(f"the file has no edges{remedy}", line=1)
    header, wanted = options.get("header"), _wanted_headings(options)
    separator = _separator([line.text for line in lines[1:] or lines][:40])
    rows = split_lines([line.text for line in lines], separator, marks)
    lines, rows = [line for line, row in zip(lines, rows, strict=True) if row], list(filter(None, rows))
    if not lines:
        raise InputError("the file has no edges", line=1)
    place, headings = (None, []) if header is False else _header(lines, rows, separator, header, wanted)
    if place is not None and place + 1 == len(lines):
        remedy = "--no-header reads it as an edge"
        raise InputError(f"the file has a header and no edges; {remedy}", line=lines[place].number)
    if place:
        note(f"skipped the title above the header on line {lines[place].number}", source.path)
    skipped = place or 0
    if place is None and header is None and _states_sizes(source, lines, rows):
        skipped = 1
    lines, rows, has_header = lines[skipped:], rows[skipped:], place is not None
    body = rows[has_header:]
    width = _usual_width(lines[has_header:], body, separator)
    if has_header and _has_row_names(headings, body):
        headings = ["", *headings]
    elif has_header and len(headings) < 2:
        headings = []  # it is a title
    elif not has_header and comments:
        headings = commented_headings(comments[-1], separator, width, wanted)
    sample = Sample(source.path, headings, body, len(headings) or width)
    return Layout(lines, rows, separator, has_header, sample, read_comments(comments), marks)


def _has_marked_ids(source: Source) -> bool:
    """Whether hashtags are ids here, since one stands in the second field of a row."""
    return b"#" in source.data and (
        re.search(rb'\n[^\n#%/\t,;| ][^\n\t,;| ]*+[\t,;| ]"?#[^\s#]', b"\n" + source.data[:1_000_000])
        is not None
    )


def _first_lines(source: Source, marks: bool) -> tuple[list[str], list[Line]]:
    """The comments at the top, and the first other lines."""
    comments: list[str] = []
    lines: list[Line] = []
    for line in content_lines(source):
        if not is_comment(line.text, marks):
            lines.append(line)
            is_long = line.start > lines[0].start + _SAMPLE_BYTES and len(lines) >= _FEWEST_ROWS
            if is_long or len(lines) == SAMPLE_ROWS:
                break
        elif not lines:
            comments[_MOST_COMMENTS:] = [line.text[: MAX_LINE_BYTES // 4]]
    return comments, lines


def _wanted_headings(options: NetworkOptions) -> list[str]:
    return [column.casefold() for _, column in assignments(options.get("columns")) if not column.isdigit()]


def _separator(texts: Sequence[str]) -> str:
    def most(votes: Iterator[object]) -> bool:
        return 2 * sum(map(bool, votes)) > len(texts)

    bare = [re.sub(r'"[^"]*"', "0", text).partition(" # ")[0] for text in texts]
    bare = texts = [text for text in bare if re.search(r"[\s,;|]", text.strip())]  # a lone node tells nothing
    if most(map(_is_spaced, bare)) and not any(
        re.search(r"^\t|\t\t", text) for text in bare if " " not in text
    ):
        return WHITESPACE
    return next((each for each in SEPARATORS if most(each in text.strip() for text in bare)), WHITESPACE)


def _is_spaced(text: str) -> bool:
    """Whether it has numbers between blanks or tabs, or any words before a weight with a decimal comma."""
    *ids, last = text.split()
    has_comma = bool(_COMMA_NUMBER.fullmatch(last))
    if ids and all(map(is_number, ids)) and (has_comma or is_number(last)):
        return True
    return len(ids) > 1 and has_comma and not re.search("[\t;,|]", text[: text.rfind(last)])


def _usual_width(lines: Sequence[Line], rows: _Rows, separator: str) -> int:
    widths = Counter(map(len, rows))
    if separator != WHITESPACE and all(line.text.count(separator) + 1 >= max(widths) for line in lines):
        return max(widths)  # the shorter rows end in empty cells
    return widths.most_common(1)[0][0]


def _header(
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
    if len(top) < width - 1 or len(top) < 2 or any(map(looks_numeric, top)):
        return False
    shift = max(width - len(top), 0)
    columns = [
        [cell for row in below for cell in row[at : at + 1] if not is_missing(cell)]
        for at in range(shift, width)
    ]
    numeric = [
        len(cells)
        for heading, cells in zip(top, columns, strict=False)
        if not is_missing(heading) and all(map(looks_numeric, cells))
    ]
    if shift and not _has_row_names(top, below):
        return False
    return (
        (len(numeric) == len(top) and all(numeric))
        or (width > 2 and is_new and sum(numeric) > 1)
        or not top[0]
    )


def _has_row_names(headings: Sequence[str], rows: _Rows) -> bool:
    """Whether each row starts with a number of its own that has no heading, as R's ``write.table`` writes."""
    firsts = [row[0] for row in rows if row]
    return (
        len(headings) > 1
        and all(len(row) == len(headings) + 1 for row in rows)
        and len(set(firsts)) == len(firsts)
        and all(map(str.isdigit, firsts))
    )


def _states_sizes(source: Source, lines: Sequence[Line], rows: _Rows) -> bool:
    """Whether the first line gives the numbers of nodes and edges. If it may, the user is told."""
    top, below = rows[0], rows[1:]
    if len(below) < 3 or not 0 < len(top) < 4 or not all(re.fullmatch("[0-9]{1,9}", cell) for cell in top):
        return False
    ids = [cell for row in below for cell in row[:2]]
    nodes, edges, is_short = int(top[0]), int(top[-1]), all(len(top) < len(row) for row in below)
    if not all(re.fullmatch("[0-9]{1,9}", id_) for id_ in ids) or (
        len(top) == 1 and len(set(map(len, below))) > 1
    ):
        return False
    holds_ids = nodes >= max(map(int, ids), default=0)
    if len(top) == 1 and len(below[0]) < 4 and holds_ids and nodes != len(below[0]):
        note("skipped this line, which gives the number of nodes or edges", source.path, lines[0].number)
        return is_short
    if (
        not holds_ids
        or edges != len(re.findall(rb"\n[ \t]*[0-9]", source.data[lines[0].start :]))
        or len(top) == 1
    ):
        return False
    if is_short:
        note("skipped this line, which gives the numbers of nodes and edges", source.path, lines[0].number)
    elif edges > nodes + 1 or edges > 5:
        choice = "skipped" if edges > nodes + 1 else "kept"
        problem = f"{choice} this line, which may give the numbers of nodes and edges"
        warn(f"{problem}; --header skips it and --no-header keeps it", source.path, lines[0].number)
    return is_short or edges > nodes + 1
