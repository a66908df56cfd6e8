"""What only ERODE's line reader takes, respelled for the grammar, with every line in its place."""

import re
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import NamedTuple

from crn.scanner.scan import without_block_comments
from idol.language.names import claimed_name, is_plain_name, is_sink, safe_name
from idol.support.errors import quoted
from idol.support.numbers import is_number
from idol.support.source import Source

LEGACY_START = rb"begin[ \t]+(?:CRN|crn)\b"

# A line that begins or ends a model or a section.
_MARK = re.compile(r"^[ \t]*(?P<keyword>begin|end)[ \t]+(?P<kind>\w+)[^\n]*", re.MULTILINE)
_MARK_KIND = "mark"
_LEGACY_MARK = re.compile(r"(begin|end)([ \t]+)(?:CRN|crn)\b")
_ERODES_REMARK = re.compile(r"(?m)^[ \t]*Each species in the reduced model has.*")  # it forgets the '#'
_COMMENT = re.compile(r"(?://|#)[^\n]*")
_OPEN_ENDS = tuple("=+-*/^%(,")  # after these, an expression goes on in the next line

# The name in a definition such as ``k 0.5``.
_WITHOUT_EQUALS = re.compile(r"^([ \t]*[^\s=#/+*^()-]+)[ \t]+(?=[\w.(+-])", re.MULTILINE)

# The line reader takes nearly anything as a species. The next patterns find one in each section.
_SPECIES = r"""(?:[^\s*+,;=^"'#/{}()\[\]>-]|-(?!>)|\([^\s()"'#/]*\))++"""
_DECLARED = re.compile(
    rf"""^(?P<lead>[ \t]*)(?P<name>{_SPECIES})(?=[ \t]*(?:=|\([ \t]*["']|//|#|$))""", re.MULTILINE
)
_IN_BLOCK = re.compile(rf"(?P<lead>[{{,][ \t]*)(?P<name>{_SPECIES})(?=[ \t]*[,}}])")
_IN_SIDES = re.compile(rf"(?P<lead>(?:^|\+|->)[ \t]*(?:[0-9]+\*)?)(?P<name>{_SPECIES})")
_IN_FORMULA = re.compile(r"(?:[\w.@:$]|\([^\s()]*\))++")  # such as A(b!1).B(a!1), or any plain name

_TERM = rf"[ \t]*+(?:[0-9]+\*)?{_SPECIES}[ \t]*+"
_SIDE = rf"(?:{_TERM}(?:\+{_TERM})*|[ \t]*)"
_SIDES = re.compile(rf"^{_SIDE}->{_SIDE}(?=,)", re.MULTILINE)
_ODD_IN_SIDES = re.compile(r"[^A-Za-z0-9_ \t+*>-]|-(?!>)|(?<!\w)[0-9]++(?!\*)")
_MULTIPLE = re.compile(r"[0-9]+(?P<name>[A-Za-z_]\w*)")  # such as 2A
_VIEW = re.compile(r"""(?P<lead>[ \t]*)(?P<name>(?:\([^\s()="'#/]*\)|[^\s=,"'#/])++)(?=[ \t]*=)""")

_MOST_REMARKS = 3


class Respelled(NamedTuple):
    data: bytes
    stand_ins: dict[str, str]  # the names given to species and views, and their true text
    remarks: list[tuple[int, str]]  # for the user, with their lines


def respelled(source: Source) -> Respelled:
    """The file with ``model`` for ``CRN``, an ``=`` in each definition, and plain names for odd ones."""
    text = without_block_comments(source.data).decode()
    stand_ins = _StandIns(source, text)
    pieces = []
    for kind, start, stop in _pieces(text):
        piece = text[start:stop]
        if kind == _MARK_KIND:
            piece = _LEGACY_MARK.sub(r"\1\2model", piece)
        elif kind in ("CRN", "crn"):
            piece = _ERODES_REMARK.sub("", piece)
        elif kind in ("parameters", "initialConcentrations"):
            piece = _by_definition(piece, _with_equals)
        elif kind == "views":
            piece = _by_definition(piece, stand_ins.with_plain_view)
        pieces.append(stand_ins.with_plain_species(kind, piece, start))
    return Respelled("".join(pieces).encode(), stand_ins.true_texts(), stand_ins.remarks)


def _pieces(text: str) -> Iterator[tuple[str, int, int]]:
    """The lines that begin or end something, and the text between them with the kind that it lies in."""
    at = 0
    open_kinds = [""]
    for mark in _MARK.finditer(text):
        yield open_kinds[-1], at, mark.start()
        yield _MARK_KIND, mark.start(), mark.end()
        at = mark.end()
        if mark["keyword"] == "begin":
            ends_on_its_line = re.search(rf"\bend\s+{mark['kind']}\b", mark[0])
            if not ends_on_its_line:
                open_kinds.append(mark["kind"])
        elif len(open_kinds) > 1:
            open_kinds.pop()
    yield "", at, len(text)


def _code_of(line: str) -> str:
    return _COMMENT.sub("", line).strip()


def _by_definition(piece: str, change: Callable[[str], str]) -> str:
    """The piece with each line changed, but for those that continue an expression."""
    lines = []
    is_continuation = False
    for line in piece.split("\n"):
        if is_continuation:
            lines.append(line)
        else:
            lines.append(change(line))
        if code := _code_of(line):
            is_continuation = code.endswith(_OPEN_ENDS)
    return "\n".join(lines)


def _continues_expression(piece: str, line_start: int) -> bool:
    """Whether the last line of code before this one leaves an expression open."""
    stop = line_start
    while stop:
        start = piece.rfind("\n", 0, stop - 1) + 1
        if code := _code_of(piece[start:stop]):
            return code.endswith(_OPEN_ENDS)
        stop = start
    return False


def _with_equals(line: str) -> str:
    if "=" in _code_of(line):
        return line
    return _WITHOUT_EQUALS.sub(r"\1 = ", line)


class _StandIns:
    """Names for the species and views that only ERODE's line reader takes, such as ``a.b``."""

    def __init__(self, source: Source, text: str) -> None:
        self._source = source
        self._text = text
        self._of_species: dict[str, str] = {}  # by the odd name
        self._of_views: dict[str, str] = {}
        self.remarks: list[tuple[int, str]] = []

    def true_texts(self) -> dict[str, str]:
        """The odd name behind each stand-in. A sink needs none."""
        pairs = [*self._of_species.items(), *self._of_views.items()]
        return {stand_in: odd for odd, stand_in in pairs if not is_sink(stand_in)}

    def with_plain_species(self, kind: str, piece: str, start: int) -> str:
        """The piece, which starts there in the text, with stand-ins for its odd species.

        Declarations and reactions may bring new species. The other sections only refer to known ones.
        """
        if kind in ("init", "inits", "species", "initialConcentrations"):
            return _DECLARED.sub(partial(self._in_declaration, start), piece)
        if kind == "reactions":
            return _SIDES.sub(partial(self._in_sides, start), piece)
        if kind == "partition":
            return _IN_BLOCK.sub(self._in_block, piece)
        if kind in ("views", "ODE") and self._of_species:
            return _IN_FORMULA.sub(self._in_formula, piece)
        return piece

    def with_plain_view(self, line: str) -> str:
        """The line that starts a view, under a stand-in if its name is like ``Rho-kinase``."""
        line = _with_equals(line)
        match = _VIEW.match(line)
        if match is None:
            return line
        name = match["name"]
        if is_plain_name(name) or not name[0].isalnum():
            return line
        stand_in = self._of_views.setdefault(name, self._new_stand_in(name))
        return match["lead"] + stand_in + line[match.end() :]

    def _in_declaration(self, piece_start: int, match: re.Match[str]) -> str:
        if is_plain_name(match["name"]) or _continues_expression(match.string, match.start()):
            return match[0]
        return match["lead"] + self._species_name(match["name"], piece_start + match.start())

    def _in_sides(self, piece_start: int, match: re.Match[str]) -> str:
        sides = match[0]
        if not _ODD_IN_SIDES.search(sides):
            return sides
        position = piece_start + match.start()
        return _IN_SIDES.sub(lambda term: term["lead"] + self._species_name(term["name"], position), sides)

    def _in_block(self, match: re.Match[str]) -> str:
        name = match["name"]
        return match["lead"] + self._of_species.get(name, name)

    def _in_formula(self, match: re.Match[str]) -> str:
        word = match[0]
        if is_number(word):
            return word
        return self._of_species.get(word, word)

    def _species_name(self, name: str, position: int) -> str:
        """The name if it is plain, and else its stand-in."""
        if is_plain_name(name):
            return name
        undecorated = name.removeprefix("$").removesuffix("()")  # as BioNetGen writes a sink
        if is_sink(undecorated):
            self._of_species[name] = undecorated
        if name not in self._of_species:
            if not self._of_species or name[0].isdigit():
                self._remark_on(name, line=self._text.count("\n", 0, position) + 1)
            self._of_species[name] = self._new_stand_in(name)
        return self._of_species[name]

    @cached_property
    def _taken(self) -> set[str]:
        return set(re.findall(r"\w+", self._text))

    def _new_stand_in(self, odd: str) -> str:
        name = safe_name(odd)
        if name in self._taken:
            name = f"{name}_{len(self._of_species) + len(self._of_views)}"
        return claimed_name(name, self._taken)

    def _remark_on(self, odd: str, line: int) -> None:
        """Tell the user how the name is read, or refuse it if it looks like a multiple of a known one."""
        multiple = _MULTIPLE.fullmatch(odd)
        if multiple and multiple["name"] in self._taken:
            message = f"ERODE's loader reads {quoted(odd)} as a new species; for a multiple, write '*'"
            raise self._source.error(message, line)
        if len(self.remarks) >= _MOST_REMARKS:
            return
        meaning = "the name of a species"
        if odd == "0":
            meaning = "an ordinary species, not nothing"
        remark = f"{quoted(odd)} is {meaning}, as in ERODE's loader; such names are kept as original names"
        self.remarks.append((line, remark))
