"""Working out an edge list's separator, header and columns from its first lines."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from idol.errors import InputError, quoted
from idol.numbers import is_number
from idol.reporting import note
from idol.source import Source
from translators.fields import MAX_LINE_BYTES, SEPARATORS, WHITESPACE, is_comment, line_too_long, split_line

SKIP = "skip"
ROLES = ("layer", "source", "target", "weight", "target_layer", SKIP)
ROLES_BY_WIDTH = {
    2: ("source", "target"),
    3: ("source", "target", "weight"),
    4: ("layer", "source", "target", "weight"),
    5: ("source", "layer", "target", "target_layer", "weight"),
}

_WORDS = {
    "source": "source src from origin sender ego node1 nodea nodei actor1 id1 fromnode nodefrom "
    "sourcenode srcn u i",
    "target": "target tgt dst dest to destination receiver alter node2 nodeb nodej actor2 id2 tonode nodeto "
    "targetnode dstn v j",
    "weight": "weight weights edgeweight value count strength w",
    "layer": "layer relation layer1 sourcelayer fromlayer layerfrom l",
    "target_layer": "layer2 targetlayer tolayer layerto",
    "node": "node actor vertex",
}
_ROLE_OF_WORD = {word: role for role, words in _WORDS.items() for word in words.split()}
_SAMPLE_LINES = 40
_MOST_TITLE_LINES = 4
_COMMA_NUMBER = re.compile(r"[+-]?[0-9]*,[0-9]+(?:[eE][+-]?[0-9]+)?")


class Line(NamedTuple):
    number: int
    start: int
    text: str


class Layout(NamedTuple):
    first: Line  # of the edges
    separator: str
    roles: Sequence[str] | None  # None if only the number of columns can tell
    has_header: bool


def content_lines(source: Source) -> Iterator[Line]:
    """All but the blank ones, which includes a spreadsheet's empty rows."""
    start = number = 0
    while start < len(source.data):
        stop = source.data.index(b"\n", start)
        number += 1
        text = source.data[start:stop].decode()
        if text.strip(' \t,;|"') and not re.fullmatch(r'"?sep=."?', text):
            if stop - start > MAX_LINE_BYTES and not is_comment(text):
                raise line_too_long(number)
            yield Line(number, start, text)
        start = stop + 1


def looks_numeric(text: str) -> bool:
    return is_number(text) or _COMMA_NUMBER.fullmatch(text) is not None


def starts_with_numbers(source: Source) -> bool:
    return re.match(rb"(?>(?:\s++|(?:[#%]|//)[^\n]*+)*)[0-9]++[ \t,;|]++[0-9]", source.data) is not None


def find_layout(source: Source, columns: Sequence[str] | None, header: bool | None) -> Layout:
    lines: list[Line] = []
    comment = None
    for line in content_lines(source):
        if not is_comment(line.text):
            lines.append(line)
        elif not lines:
            comment = line
        if len(lines) == _SAMPLE_LINES:
            break
    if not lines:
        raise InputError("the file has no edges", line=1)
    separator = _separator([line.text for line in lines[1:] or lines])
    place, cells = (None, []) if header is False else _header(lines, separator, header is True)
    if place is None:
        roles = columns or _commented_roles(comment, len(split_line(lines[0].text, separator)))
        return Layout(lines[0], separator, roles, has_header=False)
    if place + 1 == len(lines):
        raise InputError("the file has a header and no edges", line=lines[place].number)
    roles = columns or _header_roles(cells, lines[place].number)
    if place:
        note(f"skipped the title above the header on line {lines[place].number}", source.path)
    if tuple(roles) != tuple(cell.lower() for cell in cells):
        read_as = ", ".join(f"{quoted(cell)} as {role}" for cell, role in zip(cells, roles, strict=False))
        note(f"a header; read {read_as} (--columns overrides)", source.path, lines[place].number)
    return Layout(lines[place + 1], separator, roles, has_header=True)


def parse_columns(columns: str | Sequence[str]) -> list[str]:
    words = re.split(r"[,\s]+", columns.strip()) if isinstance(columns, str) else columns
    roles = [SKIP if word in ("-", "_", "ignore") else word.lower().replace("-", "_") for word in words]
    if roles.count("layer") == 2 and "target_layer" not in roles:
        roles[roles.index("layer", roles.index("layer") + 1)] = "target_layer"
    if unknown := [role for role in roles if role not in ROLES]:
        raise InputError(f"columns must be among {', '.join(ROLES)}, not {quoted(unknown[0])}")
    if problem := _flaw(roles):
        raise InputError(f"the columns {problem}")
    return roles


def _flaw(roles: Sequence[str]) -> str | None:
    if "source" not in roles or "target" not in roles or ("target_layer" in roles and "layer" not in roles):
        return "must include a source and a target, and a layer if there is a target layer"
    repeated = [role for role in ROLES if role != SKIP and roles.count(role) > 1]
    return f"name the {repeated[0]} twice" if repeated else None


def _separator(texts: Sequence[str]) -> str:
    def most(votes: Iterator[object]) -> bool:
        return 2 * sum(map(bool, votes)) > len(texts)

    bare = [re.sub(r'"[^"]*"', "0", text).partition(" # ")[0] for text in texts]
    if most(map(_is_spaced, bare)):
        return WHITESPACE
    return next((each for each in SEPARATORS if most(each in text.strip() for text in bare)), WHITESPACE)


def _is_spaced(text: str) -> bool:
    """Numbers between blanks or tabs, or any words before a weight with a decimal comma."""
    *ids, last = text.split() or [""]
    if ids and all(map(is_number, ids)) and looks_numeric(last):
        return True
    return (
        len(ids) > 1
        and bool(_COMMA_NUMBER.fullmatch(last))
        and not re.search("[\t;,|]", text[: text.rfind(last)])
    )


def _role(cell: str) -> str | None:
    word = re.sub(r"[^a-z0-9]", "", cell.lower())
    return _ROLE_OF_WORD.get(word) or _ROLE_OF_WORD.get(word.removesuffix("id"))


def _known_words(cells: Sequence[str]) -> int:
    """Single letters do not count: u and v may be nodes."""
    return 0 if any(map(looks_numeric, cells)) else sum(len(cell) > 1 and bool(_role(cell)) for cell in cells)


def _header(lines: Sequence[Line], separator: str, is_stated: bool) -> tuple[int | None, list[str]]:
    """Its place among the lines, and its cells. Its separator may differ from that of the rows."""
    rows = [split_line(line.text, separator) for line in lines]
    width = len(rows[-1])
    for place, line in enumerate(lines[: _MOST_TITLE_LINES + 1]):
        for cells in (split_line(line.text, each) for each in (separator, *SEPARATORS, WHITESPACE)):
            if _known_words(cells) >= 2 and (len(cells) >= width or cells == rows[place]):
                return place, cells
        if len(rows[place]) >= width or looks_numeric(rows[place][-1] if rows[place] else ""):
            break  # an edge, not a title
    are_numbers = len(rows) > 1 and all(looks_numeric(cell) for row in rows[1:] for cell in row)
    if is_stated or (are_numbers and len(rows[0]) == width and not any(map(looks_numeric, rows[0]))):
        return 0, rows[0]
    return None, []


def _header_roles(cells: Sequence[str], line: int) -> Sequence[str]:
    named = [_role(cell) for cell in cells]
    if not any(named) and len(cells) in ROLES_BY_WIDTH and all(cells):
        return ROLES_BY_WIDTH[len(cells)]
    if named.count("layer") == 2 and len(cells) >= 4 and "target_layer" not in named:
        named[named.index("layer", named.index("layer") + 1)] = "target_layer"
    free = [at for at, role in enumerate(named) if role == "node"]
    free += [at for at, role in enumerate(named) if role is None and cells[at]]
    for at, role in zip(free, [role for role in ("source", "target") if role not in named], strict=False):
        named[at] = role
    roles = [role if role and role != "node" else SKIP for role in named]
    if problem := _flaw(roles):
        raise InputError(f"the header's columns {problem}; say what each holds with --columns", line=line)
    return roles


def _commented_roles(comment: Line | None, width: int) -> Sequence[str] | None:
    """From a last comment like ``# source target layer``."""
    cells = re.split(r"[\s,;|]+", comment.text.strip(" \t#%/")) if comment else []
    if comment and len(cells) == width and all(map(_role, cells)):
        return _header_roles(cells, comment.number)
    return None
