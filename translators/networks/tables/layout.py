"""Working out an edge list's separator, header and columns from its first lines."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from idol.support.errors import InputError, located
from idol.support.numbers import is_number
from idol.support.reporting import note
from idol.support.source import Source
from translators.networks.edges import ARC, EDGE, ENTRY, UNSTATED
from translators.networks.options import NetworkOptions
from translators.networks.tables.fields import (
    MAX_LINE_BYTES,
    SEPARATORS,
    WHITESPACE,
    is_comment,
    line_too_long,
    split_line,
)
from translators.networks.tables.header import SKIP, header_roles, parse_columns, role_of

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
    headings: Sequence[str]  # of the header, or of a comment in its place
    kind: int  # the direction that a comment states


def content_lines(source: Source) -> Iterator[Line]:
    """The lines that are neither blank nor a spreadsheet's empty rows."""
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


def find_layout(source: Source, options: NetworkOptions) -> Layout:
    lines: list[Line] = []
    comments: list[Line] = []
    for line in content_lines(source):
        if not is_comment(line.text):
            lines.append(line)
        elif not lines:
            comments = [*comments[:1], line]  # the first and the last
        if len(lines) == _SAMPLE_LINES:
            break
    if not lines:
        raise InputError("the file has no edges", line=1)
    stated, header = options.get("columns"), options.get("header")
    roles: Sequence[str] | None = None if stated is None else parse_columns(stated)
    separator = _separator([line.text for line in lines[1:] or lines])
    kind, is_konect = _stated_direction(source, comments)
    place, headings = (None, []) if header is False else _header(lines, separator, header is True)
    if place is None:
        width = len(split_line(lines[0].text, separator))
        headings = [] if roles else _commented_headings(comments, width)
        if is_konect and width == 4:
            roles = roles or ("source", "target", "weight", SKIP)
    elif place + 1 == len(lines):
        raise InputError("the file has a header and no edges", line=lines[place].number)
    elif place:
        note(f"skipped the title above the header on line {lines[place].number}", source.path)
    if not headings and (options.get("layer_attribute") or options.get("weight_attribute")):
        raise InputError("it has no header that names attributes; say what each column holds with --columns")
    if headings and not roles:
        with located(line=comments[-1].number if place is None else lines[place].number):
            _refuse_name_list(headings)
            roles = header_roles(headings, options)
    return Layout(
        lines[0 if place is None else place + 1], separator, roles, place is not None, headings, kind
    )


def _refuse_name_list(headings: Sequence[str]) -> None:
    has_names = re.match(r"(node|layer|)_?id (node|layer|)_?(label|name)\b", " ".join(headings).lower())
    if has_names and not {"source", "target"} <= set(map(role_of, headings)):
        raise InputError("this is a list of nodes or layers; give the file of edges that it belongs to")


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


def _known_words(cells: Sequence[str]) -> int:
    """Single letters do not count: u and v may be nodes."""
    return (
        0 if any(map(looks_numeric, cells)) else sum(len(cell) > 1 and bool(role_of(cell)) for cell in cells)
    )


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
    ends_in_weights = width > 2 and len(rows) > 2 and all(looks_numeric(row[-1]) for row in rows[1:] if row)
    is_words = len(rows[0]) == width and not any(map(looks_numeric, rows[0]))
    recurs = any(cell in row for cell in rows[0] for row in rows[1:])
    is_name_list = bool(rows[0]) and rows[0][0].lower() in ("nodeid", "layerid", "id") and not recurs
    if is_stated or is_name_list or (is_words and (are_numbers or (ends_in_weights and not recurs))):
        return 0, rows[0]
    return None, []


def _stated_direction(source: Source, comments: Sequence[Line]) -> tuple[int, bool]:
    """What a first comment says, as in SNAP's and KONECT's files; and whether it is KONECT's."""
    text = comments[0].text if comments else ""
    if konect := re.match(r"%\s*(sym|asym|bip)\s+\w+", text):
        if konect[1] == "bip":
            raise source.error(
                "a bipartite KONECT file numbers its two sides alike; give them different ids",
                comments[0].number,
            )
        return EDGE if konect[1] == "sym" else ARC, True
    if stated := re.match(r"#\s*(un)?directed\b[\w ]{0,20}\b(graph|(network))", text, re.IGNORECASE):
        # SNAP calls a graph directed even when it lists each edge both ways.
        return EDGE if stated[1] else ARC if stated[3] else ENTRY, False
    return UNSTATED, False


def _commented_headings(comments: Sequence[Line], width: int) -> list[str]:
    """From a last comment like ``# source target layer``."""
    cells = re.split(r"[\s,;|]+", comments[-1].text.strip(" \t#%/")) if comments else []
    return cells if len(cells) == width and all(map(role_of, cells)) else []
