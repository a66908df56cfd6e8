"""The fast path: takes the plain lines of the bulk sections out of a file, and leaves the rest to Lark."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from crn.scan_sections import Scanned, scan_declarations, scan_equations, scan_reactions
from idol.draft import Block

_SCANNERS = {"init": scan_declarations, "ODE": scan_equations, "reactions": scan_reactions}
_BEGIN = re.compile(rb"[ \t]*begin[ \t]+(init|ODE|reactions|partition)s?[ \t]*(?:(?://|#)[^\n]*)?\n")
_SCANNED = "\0"  # a bare file needs an equation, or this in its place
_KEYWORD_TAIL = re.compile(rb"\s|\Z")
_NAME = rb"[A-Za-z_][A-Za-z0-9_]*+"
_PLAIN_BLOCKS = re.compile(rb"(?:\s*+\{ ?%b(?>(?:, ?%b)*) ?\} ?+,?)*\s*+" % (_NAME, _NAME))
_BLOCK = re.compile(rb"\{([^}]*)\}")
_COMMENT_OR_TEXT = re.compile(
    rb"""/\*.*?(?:\*/|\Z)|(?://|#)[^\n]*|"[^"\n]*"|\( *'[^'\n]*'|\[[^\]\n]*\]""", re.DOTALL
)


class Remainder(NamedTuple):
    text: str  # with every line in its place, so that Lark's line numbers hold
    batches: dict[str, list[Any]]


def scan(data: bytes, is_bare: bool) -> Remainder:
    if b"/*" in data:
        data = _COMMENT_OR_TEXT.sub(_without_block_comment, data)
    pieces: list[bytes] = []
    batches: dict[str, list[Any]] = {}
    done, line = 0, 1
    for kind, start, stop in _bodies(data, is_bare):
        pieces.append(data[done:start])
        line += pieces[-1].count(b"\n")
        done = start
        if kind != "partition":
            scanner = partial(scan_equations, is_bare=True) if is_bare and kind == "ODE" else _SCANNERS[kind]
            scanned = scanner(data, start, stop, line)
            batches.setdefault(kind, []).append(scanned.batch)
            pieces += _left_over(data, scanned)
            line, done = line + scanned.line_count, stop
        elif _PLAIN_BLOCKS.fullmatch(body := data[start:stop]):
            batches.setdefault(kind, []).extend(_blocks(body, line))
            pieces.append(b"\n" * body.count(b"\n"))
            line, done = line + len(pieces[-1]), stop
    text = b"".join([*pieces, data[done:]]).decode()
    return Remainder(_SCANNED + text if is_bare and text.startswith("\n") else text, batches)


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
        kind = match[1].decode()
        if match.end() < at and re.compile(rb"[ \t]*end\s").match(data, at):
            yield kind, match.end(), at


def _keyword_line(data: bytes, keyword: bytes, start: int) -> int:
    """The start of the next line that has the keyword outside a comment, or the end of the data."""
    at = start
    while (at := data.find(keyword, at)) >= 0:
        before, at = data[at - 1 : at], at + len(keyword)
        if _KEYWORD_TAIL.match(data, at) and not before.isalpha() and before != b"_":
            line_start = data.rfind(b"\n", 0, at) + 1
            code = _COMMENT_OR_TEXT.sub(b"", data[line_start : data.index(b"\n", at) + 1])
            if keyword in code:
                return line_start
            at = data.index(b"\n", at)
    return len(data)


def _left_over(data: bytes, scanned: Scanned) -> Iterator[bytes]:
    written = 0
    for line, start in zip(scanned.left_lines.tolist(), scanned.left_starts.tolist(), strict=True):
        yield b"\n" * (line - written) + data[start : data.index(b"\n", start)]
        written = line
    yield b"\n" * (scanned.line_count - written)


def _blocks(body: bytes, line: int) -> Iterator[Block]:
    at = 0
    for match in _BLOCK.finditer(body):
        line += body.count(b"\n", at, match.start())
        at = match.start()
        yield Block(line, match[1].decode().replace(" ", "").split(","))
