"""What only ERODE's line reader takes, respelled for the grammar, with every line in its place."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from crn.scanner.scan import without_block_comments
from idol.language.names import claimed_name, is_sink, safe_name
from idol.support.errors import quoted
from idol.support.source import Source

LEGACY_START = rb"begin[ \t]+(?:CRN|crn)\b"

_MARK = re.compile(r"^[ \t]*(begin|end)[ \t]+(\w+)[^\n]*", re.MULTILINE)
_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_WITHOUT_EQUALS = re.compile(r"^([ \t]*[^\s=#/+*^()-]+)[ \t]+(?=[\w.(+-])", re.MULTILINE)
_SPECIES = r"""(?:[^\s*+,;=^"'#/{}()\[\]>-]|-(?!>)|\([^\s()"'#/]*\))++"""
_ENTRY = re.compile(rf"""^([ \t]*)({_SPECIES})(?=[ \t]*(?:=|\([ \t]*["']|//|#|$))""", re.MULTILINE)
_MEMBER = re.compile(rf"([{{,][ \t]*)({_SPECIES})(?=[ \t]*[,}}])")
_TERM = rf"[ \t]*+(?:[0-9]+\*)?{_SPECIES}[ \t]*+"
_SIDE = rf"(?:{_TERM}(?:\+{_TERM})*|[ \t]*)"
_SIDES = re.compile(rf"^{_SIDE}->{_SIDE}(?=,)", re.MULTILINE)
_IN_SIDES = re.compile(rf"((?:^|\+|->)[ \t]*(?:[0-9]+\*)?)({_SPECIES})")
_ODD_IN_SIDES = re.compile(r"[^A-Za-z0-9_ \t+*>-]|-(?!>)|(?<!\w)[0-9]++(?!\*)")
_COMMENT = re.compile(r"(?://|#)[^\n]*")
_ERODES_REMARK = "Each species in the reduced model has"  # its writer forgets the '#'


class Respelled(NamedTuple):
    data: bytes
    stand_ins: dict[str, str]  # the names given to species, and their true text
    remarks: list[tuple[int, str]]  # for the user, with their lines


def respelled(source: Source) -> Respelled:
    text = without_block_comments(source.data).decode()
    names = _StandIns(source, text)
    pieces = []
    for kind, start, stop in _pieces(text):
        piece = text[start:stop]
        if kind == "mark":
            piece = re.sub(r"(begin|end)([ \t]+)(?:CRN|crn)\b", r"\1\2model", piece)
        elif kind in ("CRN", "crn"):
            piece = re.sub(rf"(?m)^[ \t]*{_ERODES_REMARK}.*", "", piece)
        elif kind in ("parameters", "initialConcentrations", "views"):
            piece = "\n".join(_with_equals(piece.split("\n")))
        pieces.append(names.renamed(kind, piece, start))
    stand_ins = {name: odd for odd, name in names.given.items() if not is_sink(name)}
    return Respelled("".join(pieces).encode(), stand_ins, names.remarks)


def _pieces(text: str) -> Iterator[tuple[str, int, int]]:
    """The lines that begin or end something, and the text between them with the kind that it lies in."""
    at, inside = 0, [""]
    for mark in _MARK.finditer(text):
        yield inside[-1], at, mark.start()
        yield "mark", mark.start(), mark.end()
        at = mark.end()
        if mark[1] == "begin" and not re.search(rf"\bend\s+{mark[2]}\b", mark[0]):
            inside.append(mark[2])
        elif mark[1] == "end" and len(inside) > 1:
            inside.pop()
    yield "", at, len(text)


def _goes_on(line: str) -> bool:
    return _COMMENT.sub("", line).rstrip().endswith(tuple("=+-*/^%(,"))


def _with_equals(lines: list[str]) -> Iterator[str]:
    is_continued = False
    for line in lines:
        code = _COMMENT.sub("", line)
        yield line if is_continued or "=" in code else _WITHOUT_EQUALS.sub(r"\1 = ", line)
        is_continued = _goes_on(line) if code.strip() else is_continued


class _StandIns:
    """Names for the species that only ERODE's line reader takes, such as ``a.b``."""

    def __init__(self, source: Source, text: str) -> None:
        self._source, self._text = source, text
        self._taken: set[str] | None = None
        self.given: dict[str, str] = {}
        self.remarks: list[tuple[int, str]] = []

    def renamed(self, kind: str, piece: str, start: int) -> str:
        def entry(match: re.Match[str]) -> str:
            if _NAME.fullmatch(match[2]):
                return match[0]
            end = match.start()
            while (
                end
                and not _COMMENT.sub("", piece[(begin := piece.rfind("\n", 0, end - 1) + 1) : end]).strip()
            ):
                end = begin
            is_value = end and _goes_on(piece[begin:end])
            return match[0] if is_value else match[1] + self._name(match[2], start + match.start())

        def sides(match: re.Match[str]) -> str:
            if not _ODD_IN_SIDES.search(match[0]):
                return match[0]
            return _IN_SIDES.sub(lambda each: each[1] + self._name(each[2], start + match.start()), match[0])

        if kind in ("init", "inits", "species", "initialConcentrations"):
            return _ENTRY.sub(entry, piece)
        if kind == "partition":
            return _MEMBER.sub(lambda match: match[1] + self.given.get(match[2], match[2]), piece)
        return _SIDES.sub(sides, piece) if kind == "reactions" else piece

    def _name(self, odd: str, position: int) -> str:
        if _NAME.fullmatch(odd):
            return odd
        if is_sink(plain := odd.removeprefix("$").removesuffix("()")):
            self.given[odd] = plain
        if odd not in self.given:
            self._taken = self._taken or set(re.findall(r"\w+", self._text))
            if not self.given or odd[0].isdigit():
                self._remark(odd, self._text.count("\n", 0, position) + 1, self._taken)
            stem = safe_name(odd)
            name = f"{stem}_{len(self.given)}" if stem in self._taken else stem
            self.given[odd] = claimed_name(name, self._taken)
        return self.given[odd]

    def _remark(self, odd: str, line: int, taken: set[str]) -> None:
        if (multiple := re.fullmatch(r"([0-9]+)([A-Za-z_]\w*)", odd)) and multiple[2] in taken:
            message = f"ERODE's loader reads {quoted(odd)} as a new species; for a multiple, write '*'"
            raise self._source.error(message, line)
        if len(self.remarks) < 3:
            meaning = "an ordinary species, not nothing" if odd == "0" else "the name of a species"
            remark = (
                f"{quoted(odd)} is {meaning}, as in ERODE's loader; such names are kept as original names"
            )
            self.remarks.append((line, remark))
