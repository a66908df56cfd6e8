"""What only ERODE's line reader takes, respelled for the grammar, with every line in its place."""

import re
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

from crn.scanner.scan import without_block_comments
from idol.language.names import claimed_name, is_plain_name, is_sink, safe_name
from idol.support.errors import quoted
from idol.support.numbers import is_number
from idol.support.source import Source

LEGACY_START = rb"begin[ \t]+(?:CRN|crn)\b"

_MARK = re.compile(r"^[ \t]*(begin|end)[ \t]+(\w+)[^\n]*", re.MULTILINE)
_WITHOUT_EQUALS = re.compile(r"^([ \t]*[^\s=#/+*^()-]+)[ \t]+(?=[\w.(+-])", re.MULTILINE)
_SPECIES = r"""(?:[^\s*+,;=^"'#/{}()\[\]>-]|-(?!>)|\([^\s()"'#/]*\))++"""
_ENTRY = re.compile(rf"""^([ \t]*)({_SPECIES})(?=[ \t]*(?:=|\([ \t]*["']|//|#|$))""", re.MULTILINE)
_MEMBER = re.compile(rf"([{{,][ \t]*)({_SPECIES})(?=[ \t]*[,}}])")
_TERM = rf"[ \t]*+(?:[0-9]+\*)?{_SPECIES}[ \t]*+"
_SIDE = rf"(?:{_TERM}(?:\+{_TERM})*|[ \t]*)"
_SIDES = re.compile(rf"^{_SIDE}->{_SIDE}(?=,)", re.MULTILINE)
_IN_SIDES = re.compile(rf"((?:^|\+|->)[ \t]*(?:[0-9]+\*)?)({_SPECIES})")
_ODD_IN_SIDES = re.compile(r"[^A-Za-z0-9_ \t+*>-]|-(?!>)|(?<!\w)[0-9]++(?!\*)")
_VIEW = re.compile(r"""([ \t]*)((?:\([^\s()="'#/]*\)|[^\s=,"'#/])++)(?=[ \t]*=)""")
_IN_FORMULA = re.compile(r"(?:[\w.@:$]|\([^\s()]*\))++")  # such as A(b!1).B(a!1), or any plain name
_COMMENT = re.compile(r"(?://|#)[^\n]*")
_ERODES_REMARK = "Each species in the reduced model has"  # its writer forgets the '#'


class Respelled(NamedTuple):
    data: bytes
    stand_ins: dict[str, str]  # the names given to species and views, and their true text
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
            piece = _by_entry(piece, names.view if kind == "views" else _with_equals)
        pieces.append(names.renamed(kind, piece, start))
    stand_ins = {name: odd for odd, name in [*names.given.items(), *names.views.items()] if not is_sink(name)}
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


def _by_entry(piece: str, change: Callable[[str], str]) -> str:
    """The piece with each line changed, but for those that continue an expression."""
    lines, is_continued = [], False
    for line in piece.split("\n"):
        lines.append(line if is_continued else change(line))
        is_continued = _goes_on(line) if _COMMENT.sub("", line).strip() else is_continued
    return "\n".join(lines)


def _with_equals(line: str) -> str:
    return line if "=" in _COMMENT.sub("", line) else _WITHOUT_EQUALS.sub(r"\1 = ", line)


class _StandIns:
    """Names for the species and views that only ERODE's line reader takes, such as ``a.b``."""

    def __init__(self, source: Source, text: str) -> None:
        self._source, self._text = source, text
        self.views: dict[str, str] = {}
        self.given: dict[str, str] = {}
        self.remarks: list[tuple[int, str]] = []

    def renamed(self, kind: str, piece: str, start: int) -> str:
        def entry(match: re.Match[str]) -> str:
            if is_plain_name(match[2]):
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
        if kind == "reactions":
            return _SIDES.sub(sides, piece)
        return _IN_FORMULA.sub(self._in_formula, piece) if kind in ("views", "ODE") and self.given else piece

    def _in_formula(self, match: re.Match[str]) -> str:
        return match[0] if is_number(match[0]) else self.given.get(match[0], match[0])

    def view(self, line: str) -> str:
        """The line that starts a view, under a stand-in if its name is like ``Rho-kinase``."""
        match = _VIEW.match(line := _with_equals(line))
        if match is None or not match[2][0].isalnum() or is_plain_name(match[2]):
            return line
        return match[1] + self.views.setdefault(match[2], self._stand_in(match[2])) + line[match.end() :]

    @cached_property
    def _taken(self) -> set[str]:
        return set(re.findall(r"\w+", self._text))

    def _stand_in(self, odd: str) -> str:
        stem = safe_name(odd)
        return claimed_name(
            f"{stem}_{len(self.given) + len(self.views)}" if stem in self._taken else stem, self._taken
        )

    def _name(self, odd: str, position: int) -> str:
        if is_plain_name(odd):
            return odd
        if is_sink(plain := odd.removeprefix("$").removesuffix("()")):
            self.given[odd] = plain
        if odd not in self.given:
            if not self.given or odd[0].isdigit():
                self._remark(odd, self._text.count("\n", 0, position) + 1)
            self.given[odd] = self._stand_in(odd)
        return self.given[odd]

    def _remark(self, odd: str, line: int) -> None:
        if (multiple := re.fullmatch(r"([0-9]+)([A-Za-z_]\w*)", odd)) and multiple[2] in self._taken:
            message = f"ERODE's loader reads {quoted(odd)} as a new species; for a multiple, write '*'"
            raise self._source.error(message, line)
        if len(self.remarks) < 3:
            meaning = "an ordinary species, not nothing" if odd == "0" else "the name of a species"
            remark = (
                f"{quoted(odd)} is {meaning}, as in ERODE's loader; such names are kept as original names"
            )
            self.remarks.append((line, remark))
