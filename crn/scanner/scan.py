"""The fast path: takes the plain lines of the bulk sections out of a file, and leaves the rest to Lark."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from crn.scanner.sections import scan_declarations, scan_equations, scan_reactions
from idol.arrays.column import Column
from idol.arrays.spans import LENGTH_BITS, MAX_LENGTH, Interner, find
from idol.language.draft import Definition, DraftBlock, Section
from idol.language.quick_parse import QuickParser

_Lines = list[tuple[int, bytes]]  # with their numbers, counted from the section's first

_SCANNERS = {"init": scan_declarations, "ODE": scan_equations, "reactions": scan_reactions}
_BEGIN = re.compile(
    rb"[ \t]*begin[ \t]+(init|inits|species|ODE|reactions|partition|parameters|views|initialConcentrations)[ \t]*(?:(?://|#)[^\n]*)?\n"
)
_NEXT_MODEL = re.compile(rb"begin\s+(?:model|CRN|crn)")
_SCANNED = "\0"  # a bare file needs an equation, or this in its place
_KEYWORD_TAIL = re.compile(rb"\s|\Z")
_NAME = rb"[A-Za-z_][A-Za-z0-9_]*+"
_COMMENT = re.compile(rb"(?://|#).*")
_HEADS = dict.fromkeys(
    ["parameters", "views", "initialConcentrations"], re.compile(rb"[ \t]*(%b)[ \t]*=" % _NAME)
)
_HEADS["ODE"] = re.compile(rb"[ \t]*(?:d[ \t]*\([ \t]*(%b)[ \t]*\)|(%b)')[ \t]*=" % (_NAME, _NAME))
_PLAIN_BLOCKS = re.compile(rb"(?:\s*+\{ ?%b(?:, ?%b)*+ ?\} ?+,?)*+\s*+" % (_NAME, _NAME))
_COMMENT_OR_TEXT = re.compile(
    rb"""/\*.*?(?:\*/|\Z)|(?://|#)[^\n]*|"[^"\n]*"|\( *'[^'\n]*'|\[[^\]\n]*\]""", re.DOTALL
)


class Remainder(NamedTuple):
    text: str  # with every line in its place, so that Lark's line numbers hold
    sections: dict[tuple[str, int], Section]  # what was taken, by the section's kind and first line


def scan(data: bytes, is_bare: bool) -> Remainder:
    data = without_block_comments(data)
    pieces: list[bytes] = []
    sections: dict[tuple[str, int], Section] = {}
    done, line, names = 0, 1, Interner(data)
    for kind, start, stop in _bodies(data, is_bare):
        pieces.append(data[done:start])
        line += pieces[-1].count(b"\n")
        if _NEXT_MODEL.search(pieces[-1]):
            names = Interner(data)
        section = sections[kind, max(line - 1, 1)] = Section(kind, max(line - 1, 1), [])
        if kind == "partition":
            left, line_count = _scan_blocks(section, data, start, stop, line, names)
        elif kind in _SCANNERS:
            scanner = partial(scan_equations, is_bare=True) if is_bare and kind == "ODE" else _SCANNERS[kind]
            scanned = scanner(data, start, stop, line, names)
            section.batches.append(scanned.batch)
            starts = zip(scanned.left_lines.tolist(), scanned.left_starts.tolist(), strict=True)
            left = [(row, data[at : data.index(b"\n", at)]) for row, at in starts]
            line_count = scanned.line_count
        else:
            left, line_count = _code_lines(data[start:stop])
        if kind in _HEADS:
            left = _take_definitions(section, left, line)
        pieces += _in_place(left, line_count)
        line, done = line + line_count, stop
    text = b"".join([*pieces, data[done:]]).decode()
    is_emptied = is_bare and text.startswith("\n") and ("ODE", 1) in sections
    return Remainder(_SCANNED + text if is_emptied else text, sections)


def without_block_comments(data: bytes) -> bytes:
    return _COMMENT_OR_TEXT.sub(_without_block_comment, data) if find(data, b"/*") >= 0 else data


def _without_block_comment(match: re.Match[bytes]) -> bytes:
    text = match[0]
    is_closed_comment = text.startswith(b"/*") and text[2:].endswith(b"*/")
    return re.sub(rb"[^\n]", b" ", text) if is_closed_comment else text


def _bodies(data: bytes, is_bare: bool) -> Iterator[tuple[str, int, int]]:
    """Ranges of whole lines that lie inside one section for certain."""
    at = 0
    if is_bare:
        at = _keyword_line(data, b"begin", 0)
        if at:
            yield "ODE", 0, at
    while (at := _keyword_line(data, b"begin", at)) < len(data):
        match = _BEGIN.match(data, at)
        if match is None:
            at = data.index(b"\n", at) + 1
            continue
        at = _keyword_line(data, b"end", match.end())
        kind = "init" if match[1] in (b"inits", b"species") else match[1].decode()
        if match.end() < at and re.compile(rb"[ \t]*end\s").match(data, at):
            yield kind, match.end(), at


def _keyword_line(data: bytes, keyword: bytes, start: int) -> int:
    """The start of the next line that has the keyword outside a comment, or the end of the data."""
    at = start
    while (at := find(data, keyword, at)) >= 0:
        before, at = data[at - 1 : at], at + len(keyword)
        if _KEYWORD_TAIL.match(data, at) and not before.isalpha() and before != b"_":
            line_start = data.rfind(b"\n", 0, at) + 1
            code = _COMMENT_OR_TEXT.sub(b"", data[line_start : data.index(b"\n", at) + 1])
            if keyword in code:
                return line_start
            at = data.index(b"\n", at)
    return len(data)


def _code_lines(body: bytes) -> tuple[_Lines, int]:
    lines = body.split(b"\n")[:-1]
    return [(row, text) for row, text in enumerate(lines) if _COMMENT.sub(b"", text).strip()], len(lines)


def _take_definitions(section: Section, lines: _Lines, first_line: int) -> _Lines:
    """Takes each whole definition whose neighbours are whole too, and returns the other lines."""
    parser, head = QuickParser(), _HEADS[section.kind]
    read: list[Definition | None] = []
    for row, text in lines:
        match = head.match(text)
        value = match and parser.parse(_COMMENT.sub(b"", text[match.end() :]).decode())
        name = match[match.lastindex or 0].decode() if match else ""
        read.append(None if value is None else Definition(first_line + row, name, value))
    is_taken = [None not in read[max(place - 1, 0) : place + 2] for place in range(len(read))]
    section.items += compress(read, is_taken)
    return [line for line, taken in zip(lines, is_taken, strict=True) if not taken]


def _in_place(lines: _Lines, line_count: int) -> Iterator[bytes]:
    written = 0
    for row, text in lines:
        yield b"\n" * (row - written) + text
        written = row
    yield b"\n" * (line_count - written)


def _scan_blocks(
    section: Section, data: bytes, start: int, stop: int, line: int, names: Interner
) -> tuple[_Lines, int]:
    """Takes the blocks if all are plain. Their names share their strings with those of the init section."""
    if not _PLAIN_BLOCKS.fullmatch(data, start, stop):
        return _code_lines(data[start:stop])
    codes = np.frombuffer(data, np.uint8, stop - start, start)
    is_name = (codes > ord(",")) & (codes < ord("{"))
    firsts, ends = np.flatnonzero(is_name[1:] != is_name[:-1]).reshape(-1, 2).T + 1
    if (ends - firsts).max(initial=0) > MAX_LENGTH:
        return _code_lines(data[start:stop])
    numbers = names.numbers((firsts + start) << LENGTH_BITS | ends - firsts)
    members, opens = Column(names.texts(), numbers).tolist(), np.flatnonzero(codes == ord("{"))
    breaks = np.flatnonzero(codes == ord("\n"))
    bounds = pairwise([*np.searchsorted(firsts, opens).tolist(), len(members)])
    for row, (first, end) in zip(np.searchsorted(breaks, opens).tolist(), bounds, strict=True):
        section.batches.append(DraftBlock(line + row, members[first:end]))
    return [], len(breaks)
