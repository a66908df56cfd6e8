"""The fast path: takes the plain lines of the bulk sections out of a file, and leaves the rest to Lark."""

import re
from collections.abc import Iterator
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from crn.scanner.sections import scan_declarations, scan_equations, scan_reactions
from idol.arrays.column import Column
from idol.arrays.integers import Bytes, Ints
from idol.arrays.spans import LENGTH_BITS, MAX_LENGTH, Interner, find
from idol.language.draft import Definition, DraftBlock, Section
from idol.language.quick_parse import QuickParser

_Lines = list[tuple[int, bytes]]  # with their numbers, counted from the section's first

_BEGIN = re.compile(
    rb"[ \t]*begin[ \t]+(init|inits|species|ODE|reactions|partition|parameters|views|initialConcentrations)"
    rb"[ \t]*(?:(?://|#)[^\n]*)?\n"
)
_END = re.compile(rb"[ \t]*end\s")
_NEXT_MODEL = re.compile(rb"begin\s+(?:model|CRN|crn)")
_SCANNED = "\0"  # a bare file needs an equation, or this in its place
_KEYWORD_TAIL = re.compile(rb"\s|\Z")
_NAME = rb"[A-Za-z_][A-Za-z0-9_]*+"
_PLAIN_BLOCKS = re.compile(rb"(?:\s*+\{ ?%b(?:, ?%b)*+ ?\} ?+,?)*+\s*+" % (_NAME, _NAME))
_COMMENT = re.compile(rb"(?://|#).*")
# Comments, and the original names and labels in which nothing starts a comment.
_COMMENT_OR_TEXT = re.compile(
    rb"""/\*.*?(?:\*/|\Z)|(?://|#)[^\n]*|"[^"\n]*"|\( *'[^'\n]*'|\[[^\]\n]*\]""", re.DOTALL
)

# How a definition starts, in each section that has them. The one group that matches is its name.
_NAME_EQUALS = re.compile(rb"[ \t]*(%b)[ \t]*=" % _NAME)
_HEADS = {
    "parameters": _NAME_EQUALS,
    "views": _NAME_EQUALS,
    "initialConcentrations": _NAME_EQUALS,
    "ODE": re.compile(rb"[ \t]*(?:d[ \t]*\([ \t]*(%b)[ \t]*\)|(%b)')[ \t]*=" % (_NAME, _NAME)),
}


class Remainder(NamedTuple):
    text: str  # with every line in its place, so that Lark's line numbers hold
    sections: dict[tuple[str, int], Section]  # what was taken, by the section's kind and first line


def scan(data: bytes, is_bare: bool) -> Remainder:
    """Take what is plain out of each section, and leave blank lines in its place.

    A section goes through up to two sieves. Compiled kernels take the lines of the simplest shape into
    arrays. Of those that are left, ``QuickParser`` takes the definitions that fill just one line.
    """
    data = without_block_comments(data)
    pieces: list[bytes] = []
    sections: dict[tuple[str, int], Section] = {}
    names = Interner(data)  # shared by the sections of one model
    done = 0
    line = 1
    for kind, start, stop in _bodies(data, is_bare):
        between = data[done:start]
        pieces.append(between)
        line += between.count(b"\n")
        if _NEXT_MODEL.search(between):
            names = Interner(data)
        heading_line = max(line - 1, 1)  # the equations of a bare file have no heading
        section = Section(kind, heading_line, [])
        sections[kind, heading_line] = section
        left, line_count = _take_batches(section, data, start, stop, line, names, is_bare)
        if kind in _HEADS:
            left = _take_definitions(section, left, line)
        pieces += _in_place(left, line_count)
        line += line_count
        done = stop
    text = b"".join([*pieces, data[done:]]).decode()
    if is_bare and text.startswith("\n") and ("ODE", 1) in sections:
        text = _SCANNED + text
    return Remainder(text, sections)


def without_block_comments(data: bytes) -> bytes:
    """The data with blanks in place of each ``/* ... */``, so that lines and columns hold."""
    if find(data, b"/*") < 0:
        return data
    return _COMMENT_OR_TEXT.sub(_blank_if_block_comment, data)


def _blank_if_block_comment(match: re.Match[bytes]) -> bytes:
    text = match[0]
    is_closed_comment = text.startswith(b"/*") and text[2:].endswith(b"*/")
    if is_closed_comment:
        return re.sub(rb"[^\n]", b" ", text)
    return text


def _bodies(data: bytes, is_bare: bool) -> Iterator[tuple[str, int, int]]:
    """Ranges of whole lines that lie inside one section for certain, each after the section's kind."""
    at = _keyword_line(data, b"begin", 0)
    if is_bare and at > 0:
        yield "ODE", 0, at
    while at < len(data):
        heading = _BEGIN.match(data, at)
        if heading is None:
            at = data.index(b"\n", at) + 1
        else:
            at = _keyword_line(data, b"end", heading.end())
            if heading.end() < at and _END.match(data, at):
                yield _kind_of(heading[1]), heading.end(), at
        at = _keyword_line(data, b"begin", at)


def _kind_of(word: bytes) -> str:
    if word in (b"inits", b"species"):
        return "init"
    return word.decode()


def _keyword_line(data: bytes, keyword: bytes, start: int) -> int:
    """The start of the next line that has the keyword outside a comment, or the end of the data."""
    at = start
    while (found := find(data, keyword, at)) >= 0:
        at = found + len(keyword)
        before = data[found - 1 : found]
        if before.isalpha() or before == b"_" or not _KEYWORD_TAIL.match(data, at):
            continue  # it is part of a longer word
        line_start = data.rfind(b"\n", 0, at) + 1
        line_end = data.index(b"\n", at)
        if keyword in _COMMENT_OR_TEXT.sub(b"", data[line_start : line_end + 1]):
            return line_start
        at = line_end
    return len(data)


def _take_batches(
    section: Section, data: bytes, start: int, stop: int, first_line: int, names: Interner, is_bare: bool
) -> tuple[_Lines, int]:
    """Takes what fits in arrays. Returns the other lines of code, and how many lines the section has."""
    if section.kind == "init":
        scanned = scan_declarations(data, start, stop, first_line, names)
    elif section.kind == "ODE":
        scanned = scan_equations(data, start, stop, first_line, names, is_bare)
    elif section.kind == "reactions":
        scanned = scan_reactions(data, start, stop, first_line, names)
    elif section.kind == "partition":
        return _take_blocks(section, data, start, stop, first_line, names)
    else:
        return _code_lines(data[start:stop])
    section.batches.append(scanned.batch)
    starts = zip(scanned.left_lines.tolist(), scanned.left_starts.tolist(), strict=True)
    left = [(row, data[at : data.index(b"\n", at)]) for row, at in starts]
    return left, scanned.line_count


def _code_lines(body: bytes) -> tuple[_Lines, int]:
    """The lines that hold more than blanks and a comment, and the number of all lines."""
    lines = body.split(b"\n")[:-1]
    with_code = [(row, text) for row, text in enumerate(lines) if _COMMENT.sub(b"", text).strip()]
    return with_code, len(lines)


def _take_blocks(
    section: Section, data: bytes, start: int, stop: int, first_line: int, names: Interner
) -> tuple[_Lines, int]:
    """Takes the blocks if all are plain. Their names share their strings with those of the init section."""
    if not _PLAIN_BLOCKS.fullmatch(data, start, stop):
        return _code_lines(data[start:stop])
    codes = np.frombuffer(data, np.uint8, stop - start, start)
    name_starts, name_lengths = _find_names(codes)
    if name_lengths.max(initial=0) > MAX_LENGTH:
        return _code_lines(data[start:stop])
    numbers = names.numbers(((name_starts + start) << LENGTH_BITS) | name_lengths)
    members = Column(names.texts(), numbers).tolist()
    block_starts = np.flatnonzero(codes == ord("{"))
    line_ends = np.flatnonzero(codes == ord("\n"))
    rows = np.searchsorted(line_ends, block_starts).tolist()
    first_members = np.searchsorted(name_starts, block_starts).tolist()
    for row, (first, end) in zip(rows, pairwise([*first_members, len(members)]), strict=True):
        section.batches.append(DraftBlock(first_line + row, members[first:end]))
    return [], len(line_ends)


def _find_names(codes: Bytes) -> tuple[Ints, Ints]:
    """Where each name in plain blocks starts, and its length."""
    is_in_name = (codes > ord(",")) & (codes < ord("{"))  # blanks, commas and braces lie outside
    borders = np.flatnonzero(is_in_name[1:] != is_in_name[:-1]) + 1
    starts, stops = borders.reshape(-1, 2).T
    return starts, stops - starts


def _take_definitions(section: Section, lines: _Lines, first_line: int) -> _Lines:
    """Takes each whole definition whose neighbours are whole too, and returns the other lines."""
    parser = QuickParser()
    head = _HEADS[section.kind]
    definitions = [_definition(text, first_line + row, head, parser) for row, text in lines]
    is_taken = []
    for place in range(len(definitions)):
        with_neighbours = definitions[max(place - 1, 0) : place + 2]
        is_taken.append(None not in with_neighbours)
    section.items += compress(definitions, is_taken)
    return [line for line, taken in zip(lines, is_taken, strict=True) if not taken]


def _definition(text: bytes, line: int, head: re.Pattern[bytes], parser: QuickParser) -> Definition | None:
    """The definition, if the text is one whole definition."""
    match = head.match(text)
    if match is None:
        return None
    value = parser.parse(_COMMENT.sub(b"", text[match.end() :]).decode())
    if value is None:
        return None
    name = match[match.lastindex or 0].decode()
    return Definition(line, name, value)


def _in_place(lines: _Lines, line_count: int) -> Iterator[bytes]:
    """The text of so many lines, all blank but for the given ones."""
    written = 0
    for row, text in lines:
        yield b"\n" * (row - written) + text
        written = row
    yield b"\n" * (line_count - written)
