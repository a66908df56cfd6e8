"""Splitting the lines of a text table into fields."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Ints, offsets_of
from idol.arrays.spans import LENGTH_BITS, Interner, line_chunks, text_kernel
from idol.support.errors import LimitError
from idol.support.jit import Kernel, helper
from idol.support.output import without_guard
from idol.support.source import Source

WHITESPACE = " "  # as a separator: any run of blanks and tabs
SEPARATORS = ("\t", ";", ",", "|")
MAX_LINE_BYTES = 100_000

_NEWLINE, _SPACE, _TAB, _QUOTE, _HASH, _PERCENT, _SLASH = b'\n \t"#%/'
# The kernel gives these in place of a line's width.
_COMMENT = -1
_TOO_LONG = -2
# A whole cell between quotes. The bounds keep a stray quote from swallowing the file.
_QUOTED_CELL = re.compile(rb'(?<![^\n,;\t])"[^"]{0,5000}+(?:""[^"]{0,5000}+){0,100}+"(?=[\n,;\t])')
_QUOTED = re.compile(r'"(?P<content>(?:[^"]|"")*)"')
_SEPARATOR_HINT = re.compile(r'"?sep=."?')  # a line for Excel


class Rows(NamedTuple):
    """The lines that have content. A row's width leaves out empty fields at its end."""

    lines: Ints
    widths: Ints
    fields: Column[str]  # of all rows, end to end
    comment_lines: Ints

    def starts(self) -> Ints:
        """The place among the fields of each row's first."""
        return offsets_of(self.widths)[:-1]


class Line(NamedTuple):
    number: int
    start: int  # in bytes
    text: str


def content_lines(source: Source, start: int = 0, number: int = 0) -> Iterator[Line]:
    """The lines that are neither blank nor a spreadsheet's empty rows. ``number`` lines precede ``start``."""
    while start < len(source.data):
        stop = source.data.index(b"\n", start)
        number += 1
        text = source.data[start:stop].decode()
        if text.strip(' \t,;|"') and not _SEPARATOR_HINT.fullmatch(text):
            if stop - start > MAX_LINE_BYTES and not is_comment(text):
                raise line_too_long(number)
            yield Line(number, start, text)
        start = stop + 1


def is_comment(line: str, marks: bool = True) -> bool:
    """Whether the line is a comment. Without ``marks``, only a # that is alone or doubled starts one."""
    text = line.lstrip(" \t")
    if marks:
        return text.startswith(("#", "%", "//"))
    return text == "#" or text.startswith(("# ", "##"))


def line_too_long(line: int) -> LimitError:
    return LimitError(f"the line is past the limit of {MAX_LINE_BYTES:,} bytes for a table", line=line)


def split_rows(
    data: bytes, start: int, first_line: int, separator: str, stop: int | None = None, marks: bool = True
) -> Rows:
    """The rows between two offsets of the text.

    A kernel finds the fields of one chunk of lines at a time, and equal fields get the same number.
    So only the distinct fields ever become Python strings.
    """
    if stop is None:
        stop = len(data)
    chunks = list(line_chunks(data, start, stop))
    longest_chunk = max((end - begin for begin, end in chunks), default=0)
    chunk_widths = np.empty(longest_chunk, np.int32)
    chunk_spans = np.empty(longest_chunk, np.int64)
    split_chunk = text_kernel(_split_lines, data)
    interner = Interner(data)
    width_parts: list[Ints] = [np.empty(0, np.int32)]
    field_parts: list[Ints] = [np.empty(0, np.int32)]
    for begin, end in chunks:
        line_count, field_count = split_chunk(
            data, begin, end, ord(separator), marks, chunk_widths, chunk_spans
        )
        width_parts.append(chunk_widths[:line_count].copy())
        field_parts.append(interner.numbers(chunk_spans[:field_count]))

    widths = np.concatenate(width_parts)
    if (widths == _TOO_LONG).any():
        raise line_too_long(first_line + int((widths == _TOO_LONG).argmax()))
    fields = Column([_unquoted(text) for text in interner.texts()], np.concatenate(field_parts))
    with_content = np.flatnonzero(widths > 0)
    comment_lines = np.flatnonzero(widths == _COMMENT) + first_line
    return Rows(with_content + first_line, widths[with_content], fields, comment_lines)


def split_lines(lines: Sequence[str], separator: str, marks: bool = True) -> list[list[str]]:
    """The cells of each line; none for a line without content."""
    data = "\n".join([*lines, ""]).encode()
    rows = split_rows(data, 0, 0, separator, marks=marks)
    fields = iter(rows.fields.tolist())
    cells: list[list[str]] = [[] for _ in lines]
    for line, width in zip(rows.lines.tolist(), rows.widths.tolist(), strict=True):
        cells[line] = list(islice(fields, width))
    return cells


def split_line(line: str, separator: str) -> list[str]:
    [cells] = split_lines([line], separator)
    return cells


def _unquoted(text: str) -> str:
    if not text.startswith(('"', "'")):
        return text
    if match := _QUOTED.fullmatch(text):
        text = match["content"].replace('""', '"').strip()
    return without_guard(text)


def with_one_line_per_row(source: Source) -> Source:
    """The source with blanks for line breaks inside quoted cells. Later rows keep their line numbers."""
    if b'"' not in source.data:
        return source
    # Each such break is marked by a zero byte, and then moved to the end of its row.
    marked = _QUOTED_CELL.sub(lambda cell: cell.group().replace(b"\n", b"\0"), source.data)
    if b"\0" not in marked:
        return source
    rows = (row.replace(b"\0", b" ") + b"\n" * row.count(b"\0") for row in marked.split(b"\n"))
    return Source(source.path, b"\n".join(rows))


@helper
def _is_padding(byte: int, separator: int) -> bool:
    return byte == _SPACE or (byte == _TAB and separator != _TAB)


@helper
def _starts_comment(data: bytes, at: int, marks: bool) -> bool:
    if marks:
        return data[at] in (_HASH, _PERCENT) or (data[at] == _SLASH and data[at + 1] == _SLASH)
    return data[at] == _HASH and data[at + 1] in (_SPACE, _NEWLINE, _HASH)


@helper
def _field_end(data: bytes, at: int, separator: int) -> int:
    """The offset of the separator or line end after the field that starts at ``at``."""
    while data[at] == _QUOTE:  # a doubled quote closes the field and opens it again
        at += 1
        while data[at] != _QUOTE and data[at] != _NEWLINE:
            at += 1
        if data[at] == _QUOTE:
            at += 1
    while data[at] != separator and data[at] != _NEWLINE and not (separator == _SPACE and data[at] == _TAB):
        at += 1
    return at


@Kernel
def _split_lines(
    data: bytes, at: int, stop: int, separator: int, marks: bool, widths: Ints, spans: Ints
) -> tuple[int, int]:
    """Gives every line its width, _COMMENT or _TOO_LONG; returns the numbers of lines and of fields.

    Every field's span is written, but only those up to a line's last filled field are counted.
    The next line overwrites the others.
    """
    line_count = 0
    field_count = 0
    while at < stop:
        line_start = at
        fields_seen = 0
        width = 0
        while data[at] != _NEWLINE:
            while _is_padding(data[at], separator):
                at += 1
            first_byte = data[at]
            if fields_seen == 0 and _starts_comment(data, at, marks):
                width = _COMMENT
                break
            if first_byte == _HASH and separator == _SPACE and data[at + 1] == _SPACE:
                break  # a remark after the fields
            start = at
            at = _field_end(data, at, separator)
            end = at
            while end > start and _is_padding(data[end - 1], separator):
                end -= 1
            length = end - start
            spans[field_count + fields_seen] = (start << LENGTH_BITS) | length
            fields_seen += 1
            if length > 0 and not (length == 2 and first_byte == _QUOTE):  # "" is empty too
                width = fields_seen
            if data[at] != _NEWLINE:
                at += 1
        while data[at] != _NEWLINE:
            at += 1
        if width != _COMMENT and at - line_start > MAX_LINE_BYTES:
            width = _TOO_LONG
        widths[line_count] = width
        field_count += max(width, 0)
        line_count += 1
        at += 1
    return line_count, field_count
