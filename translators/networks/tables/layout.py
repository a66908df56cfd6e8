"""Working out a table's separator, title and header from its first lines."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from idol.support.errors import InputError
from idol.support.numbers import is_number
from idol.support.reporting import note, warn
from idol.support.source import Source
from translators.networks.options import NetworkOptions
from translators.networks.tables.columns import assignments
from translators.networks.tables.comments import Comments, commented_headings, has_hashtags, read_comments
from translators.networks.tables.fields import (
    MAX_LINE_BYTES,
    SEPARATORS,
    WHITESPACE,
    Line,
    content_lines,
    is_comment,
    split_lines,
)
from translators.networks.tables.first_row import find_header, has_row_names, is_line_of_sizes
from translators.networks.tables.sample import SAMPLE_ROWS, Sample

_SAMPLE_BYTES, _FEWEST_ROWS = 10_000, 12
_MOST_COMMENTS = 40
_COMMA_NUMBER = re.compile(r"[+-]?[0-9]*,[0-9]+(?:[eE][+-]?[0-9]+)?")
_Rows = Sequence[Sequence[str]]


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


def starts_with_numbers(source: Source) -> bool:
    return re.match(rb"(?>(?:\s++|(?:[#%]|//)[^\n]*+)*)[0-9]++[ \t,;|]++[0-9]", source.data) is not None


def count_rows(source: Source, layout: Layout, width: int) -> int:
    """The number of rows with the header: exact if the table may be square, and else roughly."""
    count = source.data.count(b"\n", layout.lines[0].start, layout.lines[0].start + 100 * (width + 10) ** 2)
    if count > 10 * width + 100:
        return count
    lines = content_lines(source, layout.lines[0].start, layout.lines[0].number - 1)
    return sum(not is_comment(line.text, layout.marks) for line in islice(lines, 20 * width + 200))


def find_layout(source: Source, options: NetworkOptions) -> Layout:
    marks = options.get("comments")
    if marks is None:
        marks = not has_hashtags(source.data)
    comments, lines = _first_lines(source, marks)
    header, wanted = options.get("header"), _wanted_headings(options)
    separator = _separator([line.text for line in lines[1:] or lines][:40])
    rows = split_lines([line.text for line in lines], separator, marks)
    lines, rows = [line for line, row in zip(lines, rows, strict=True) if row], list(filter(None, rows))
    if not lines:
        remedy = "; with --no-comments, a line may start with #" if marks and comments else ""
        raise InputError(f"the file has no edges{remedy}", line=1)
    place, headings = (None, []) if header is False else find_header(lines, rows, separator, header, wanted)
    if place is not None and place + 1 == len(lines):
        remedy = "--no-header reads it as an edge, and --no-comments reads lines that start with #"
        raise InputError(f"the file has a header and no edges; {remedy}", line=lines[place].number)
    if place:
        note(f"skipped the title above the header on line {lines[place].number}", source.path)
    skipped = place or 0
    if place is None and header is None and is_line_of_sizes(source, lines[0], rows[0], rows[1:]):
        skipped = 1
    lines, rows, has_header = lines[skipped:], rows[skipped:], place is not None
    body = rows[has_header:]
    width = _usual_width(lines[has_header:], body, separator)
    if has_header and has_row_names(headings, body):
        if not lines[0].text.startswith('"') and options.get("columns") is None:
            problem = "the rows have one field more than the header, and the first is skipped as R's row name"
            warn(f"{problem}; --columns settles it, as in --columns source=2,target=3", source.path)
        headings = ["", *headings]
    elif has_header and len(headings) < 2:
        headings = []  # it is a title
    elif not has_header and comments:
        headings = commented_headings(comments[-1], separator, width, wanted)
    sample = Sample(source.path, headings, body, len(headings) or width)
    return Layout(lines, rows, separator, has_header, sample, read_comments(comments), marks)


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
