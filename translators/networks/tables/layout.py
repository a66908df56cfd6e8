"""Working out a table's separator, title and header from its first lines."""

import re
from collections.abc import Iterable, Sequence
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
from translators.networks.tables.first_row import (
    commonest_width,
    find_header,
    has_row_names,
    is_line_of_sizes,
)
from translators.networks.tables.sample import FEWEST_SAMPLE_ROWS, SAMPLE_ROWS, Sample, TextRows

_SAMPLE_BYTES = 10_000
_MOST_COMMENTS = 40
_LONGEST_COMMENT = MAX_LINE_BYTES // 4  # in characters, each of up to four bytes
_LINES_FOR_SEPARATOR = 40
_COMMA_NUMBER = re.compile(r"[+-]?[0-9]*,[0-9]+(?:[eE][+-]?[0-9]+)?")


class Layout(NamedTuple):
    """How a table is written, whatever it holds."""

    lines: Sequence[Line]  # the first ones, from the header on
    rows: TextRows  # their cells
    separator: str
    has_header: bool
    sample: Sample
    comments: Comments
    marks: bool  # whether a word that starts with #, % or // starts a comment, rather than being an id

    @property
    def first(self) -> Line:
        """The first line below the header."""
        if self.has_header:
            return self.lines[1]
        return self.lines[0]

    @property
    def headings(self) -> Sequence[str]:
        """The cells of the header, or those of a comment that stands for one."""
        return self.sample.headings


def starts_with_numbers(source: Source) -> bool:
    """Whether the first line that is no comment starts with two numbers."""
    return re.match(rb"(?>(?:\s++|(?:[#%]|//)[^\n]*+)*)[0-9]++[ \t,;|]++[0-9]", source.data) is not None


def count_rows(source: Source, layout: Layout, width: int) -> int:
    """The number of rows with the header: exact if the table may be square, and else roughly."""
    top = layout.lines[0]
    bytes_for_a_square = 100 * (width + 10) ** 2
    far_from_square = 10 * width + 100
    line_count = source.data.count(b"\n", top.start, top.start + bytes_for_a_square)
    if line_count > far_from_square:
        return line_count
    lines = islice(content_lines(source, top.start, top.number - 1), 2 * far_from_square)
    return sum(not is_comment(line.text, layout.marks) for line in lines)


def find_layout(source: Source, options: NetworkOptions) -> Layout:
    marks = options.get("comments")
    if marks is None:
        marks = not has_hashtags(source.data)
    comments, lines = _first_lines(source, marks)
    wanted = _wanted_headings(options)
    separator = _find_separator(lines)
    lines, rows = _lines_with_cells(lines, separator, marks)
    if not lines:
        problem = "the file has no edges"
        if marks and comments:
            problem += "; with --no-comments, a line may start with #"
        raise InputError(problem, line=1)

    top, headings = _find_top(source, lines, rows, separator, options.get("header"), wanted)
    lines = lines[top:]
    rows = rows[top:]
    has_header = headings is not None
    if headings is None:
        body = rows
        width = _usual_width(lines, body, separator)
        headings = []
        if comments:
            headings = commented_headings(comments[-1], separator, width, wanted)
    else:
        body = rows[1:]
        width = _usual_width(lines[1:], body, separator)
        headings = _fitted_headings(source, lines[0], headings, body, options)
    sample = Sample(source.path, headings, body, len(headings) or width)
    return Layout(lines, rows, separator, has_header, sample, read_comments(comments), marks)


def _first_lines(source: Source, marks: bool) -> tuple[list[str], list[Line]]:
    """The comments at the top, and the first other lines."""
    comments: list[str] = []
    lines: list[Line] = []
    for line in content_lines(source):
        if not is_comment(line.text, marks):
            lines.append(line)
            is_long = line.start > lines[0].start + _SAMPLE_BYTES and len(lines) >= FEWEST_SAMPLE_ROWS
            if is_long or len(lines) == SAMPLE_ROWS:
                break
        elif not lines:
            del comments[_MOST_COMMENTS:]  # of the later ones only the last is kept, which may be a header
            comments.append(line.text[:_LONGEST_COMMENT])
    return comments, lines


def _wanted_headings(options: NetworkOptions) -> list[str]:
    """The headings that ``--columns`` names."""
    return [column.casefold() for _, column in assignments(options.get("columns")) if not column.isdigit()]


def _lines_with_cells(lines: Sequence[Line], separator: str, marks: bool) -> tuple[list[Line], TextRows]:
    """The lines that have a cell, and their cells."""
    rows = split_lines([line.text for line in lines], separator, marks)
    kept_lines = [line for line, row in zip(lines, rows, strict=True) if row]
    return kept_lines, [row for row in rows if row]


def _find_top(
    source: Source,
    lines: Sequence[Line],
    rows: TextRows,
    separator: str,
    header: bool | None,
    wanted: Sequence[str],
) -> tuple[int, list[str] | None]:
    """The place of the table's first line, below any title or sizes; and its headings if it is a header."""
    if header is False:
        return 0, None
    place, headings = find_header(lines, rows, separator, header, wanted)
    if place is None:
        if header is None and is_line_of_sizes(source, lines[0], rows[0], rows[1:]):
            return 1, None
        return 0, None
    if place == len(lines) - 1:
        remedy = "--no-header reads it as an edge, and --no-comments reads lines that start with #"
        raise InputError(f"the file has a header and no edges; {remedy}", line=lines[place].number)
    if place > 0:
        note(f"skipped the title above the header on line {lines[place].number}", source.path)
    return place, headings


def _fitted_headings(
    source: Source, header: Line, headings: list[str], body: TextRows, options: NetworkOptions
) -> list[str]:
    """The headings with a blank above R's row names; none if the header is only a title."""
    if has_row_names(headings, body):
        is_from_r = header.text.startswith('"')
        if not is_from_r and options.get("columns") is None:
            problem = "the rows have one field more than the header, and the first is skipped as R's row name"
            warn(f"{problem}; --columns settles it, as in --columns source=2,target=3", source.path)
        return ["", *headings]
    if len(headings) < 2:
        return []
    return headings


def _find_separator(lines: Sequence[Line]) -> str:
    """The separator that most lines have. The first line has no vote, since it may be a title."""
    voters = (lines[1:] or lines)[:_LINES_FOR_SEPARATOR]
    texts = [_without_quotes_and_remark(line.text) for line in voters]
    texts = [text for text in texts if re.search(r"[\s,;|]", text.strip())]  # a lone node tells nothing

    def most(votes: Iterable[bool]) -> bool:
        return 2 * sum(votes) > len(texts)

    has_empty_cells = any(re.search(r"^\t|\t\t", text) for text in texts if " " not in text)
    if most(map(_is_spaced, texts)) and not has_empty_cells:
        return WHITESPACE
    for separator in SEPARATORS:
        if most(separator in text.strip() for text in texts):
            return separator
    return WHITESPACE


def _without_quotes_and_remark(text: str) -> str:
    """The line with 0 for each quoted cell, and without a remark at its end."""
    fields, _, _ = re.sub(r'"[^"]*"', "0", text).partition(" # ")
    return fields


def _is_spaced(text: str) -> bool:
    """Whether it has numbers between blanks or tabs, or any words before a weight with a decimal comma."""
    *ids, last = text.split()
    has_decimal_comma = bool(_COMMA_NUMBER.fullmatch(last))
    if ids and all(map(is_number, ids)) and (has_decimal_comma or is_number(last)):
        return True
    before_last = text[: text.rfind(last)]
    return len(ids) > 1 and has_decimal_comma and not re.search("[\t;,|]", before_last)


def _usual_width(lines: Sequence[Line], rows: TextRows, separator: str) -> int:
    widest = max(map(len, rows))
    if separator != WHITESPACE and all(line.text.count(separator) + 1 >= widest for line in lines):
        return widest  # the shorter rows end in empty cells
    return commonest_width(rows)
