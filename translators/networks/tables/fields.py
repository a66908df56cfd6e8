"""Splitting the lines of a text table into fields."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Ints
from idol.arrays.spans import LENGTH_BITS, Interner, line_chunks, text_kernel
from idol.support.errors import LimitError
from idol.support.jit import Kernel, helper
from idol.support.output import without_guard
from idol.support.source import Source

WHITESPACE = " "
SEPARATORS = ("\t", ";", ",", "|")
MAX_LINE_BYTES = 100_000

_NEWLINE, _SPACE, _TAB, _QUOTE, _HASH, _PERCENT, _SLASH = b'\n \t"#%/'
_COMMENT, _TOO_LONG = -1, -2
_QUOTED_CELL = re.compile(rb'(?<![^\n,;\t])"[^"]{0,5000}+(?:""[^"]{0,5000}+){0,100}+"(?=[\n,;\t])')
_QUOTED = re.compile(r'"((?:[^"]|"")*)"')


class Rows(NamedTuple):
    """The lines that have content. A row's width leaves out empty fields at its end."""

    lines: Ints
    widths: Ints
    fields: Column[str]
    comment_lines: Ints


class Line(NamedTuple):
    number: int
    start: int
    text: str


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


def is_comment(line: str, marks: bool = True) -> bool:
    """Without ``marks``, only a # that stands alone or is doubled starts a comment."""
    return (line.lstrip(" \t") + " ").startswith(("#", "%", "//") if marks else ("# ", "##"))


def line_too_long(line: int) -> LimitError:
    return LimitError(f"the line is past the limit of {MAX_LINE_BYTES:,} bytes for a table", line=line)


def split_rows(
    data: bytes, start: int, first_line: int, separator: str, stop: int | None = None, marks: bool = True
) -> Rows:
    chunks = list(line_chunks(data, start, len(data) if stop is None else stop))
    most = max((stop - start for start, stop in chunks), default=0)
    widths, spans = np.empty(most, np.int32), np.empty(most, np.int64)
    interner = Interner(data)
    all_widths: list[Ints] = [widths[:0]]
    all_fields: list[Ints] = [widths[:0]]
    for begin, end in chunks:
        line_count, size = text_kernel(_split_lines, data)(
            data, begin, end, ord(separator), marks, widths, spans
        )
        all_widths.append(widths[:line_count].copy())
        all_fields.append(interner.numbers(spans[:size]))
    found = np.concatenate(all_widths)
    if (found == _TOO_LONG).any():
        raise line_too_long(first_line + int((found == _TOO_LONG).argmax()))
    fields = Column([_unquoted(text) for text in interner.texts()], np.concatenate(all_fields))
    lines = np.flatnonzero(found > 0)
    return Rows(lines + first_line, found[lines], fields, np.flatnonzero(found == _COMMENT) + first_line)


def split_lines(lines: Sequence[str], separator: str, marks: bool = True) -> list[list[str]]:
    """The cells of each line; none for a line without content."""
    rows = split_rows("\n".join([*lines, ""]).encode(), 0, 0, separator, marks=marks)
    cells = iter(rows.fields.tolist())
    found: list[list[str]] = [[] for _ in lines]
    for line, width in zip(rows.lines.tolist(), rows.widths.tolist(), strict=True):
        found[line] = list(islice(cells, width))
    return found


def split_line(line: str, separator: str) -> list[str]:
    return split_lines([line], separator)[0]


def _unquoted(text: str) -> str:
    if not text.startswith(('"', "'")):
        return text
    match = _QUOTED.fullmatch(text)
    return without_guard(match[1].replace('""', '"').strip() if match else text)


def with_one_line_per_row(source: Source) -> Source:
    """The source with blanks for line breaks inside quoted cells. Later rows keep their line numbers."""
    if b'"' not in source.data:
        return source
    marked = _QUOTED_CELL.sub(lambda cell: cell[0].replace(b"\n", b"\0"), source.data)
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
    if data[at] == _QUOTE:  # a doubled quote closes the field and opens it again
        while data[at] == _QUOTE:
            at += 1
            while data[at] != _QUOTE and data[at] != _NEWLINE:
                at += 1
            at += data[at] == _QUOTE
    while data[at] != separator and data[at] != _NEWLINE and not (separator == _SPACE and data[at] == _TAB):
        at += 1
    return at


@Kernel
def _split_lines(
    data: bytes, at: int, stop: int, separator: int, marks: bool, widths: Ints, spans: Ints
) -> tuple[int, int]:
    """Gives every line its width, _COMMENT or _TOO_LONG; returns the numbers of lines and of fields."""
    line = size = 0
    while at < stop:
        line_start, width, count = at, 0, 0
        while data[at] != _NEWLINE:
            while _is_padding(data[at], separator):
                at += 1
            byte = data[at]
            if count == 0 and _starts_comment(data, at, marks):
                width = _COMMENT
                break
            if byte == _HASH and separator == _SPACE and data[at + 1] == _SPACE:
                break
            start = at
            end = at = _field_end(data, at, separator)
            while end > start and _is_padding(data[end - 1], separator):
                end -= 1
            spans[size + count] = start << LENGTH_BITS | end - start
            count += 1
            if end > start and not (end == start + 2 and byte == _QUOTE):
                width = count
            at += data[at] != _NEWLINE
        while data[at] != _NEWLINE:
            at += 1
        widths[line] = _TOO_LONG if width != _COMMENT and at - line_start > MAX_LINE_BYTES else width
        size += max(widths[line], 0)
        line += 1
        at += 1
    return line, size
