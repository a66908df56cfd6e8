"""The node and layer lists beside an edge list, as CoMuNe publishes them."""

import csv
import os
import re
from collections.abc import Sequence

from idol.support.errors import InputError, located, quoted
from idol.support.output import without_guard
from idol.support.source import Source, plain_path
from translators.networks.names import Names
from translators.networks.tables.fields import (
    SEPARATORS,
    WHITESPACE,
    Line,
    content_lines,
    is_comment,
    with_one_line_per_row,
)
from translators.networks.tables.sample import looks_numeric

_EDGE_FILE_ENDING = re.compile(
    r"[_.-](multiplex|multilayer|edges|edgelist|edge_list|weighted)$", re.IGNORECASE
)
_ID_HEADING = re.compile(r"#?\s*((node|layer|actor|vertex)[ _.]?(id|index)?|id|index)", re.IGNORECASE)
_LABEL_HEADINGS = ("label", "name")
_WORD = re.compile(r'"(?:[^"]|"")*"(?!\S)|\S+')
_MOST_TITLE_LINES = 4
_LINES_FOR_HEADER = 8
_LINES_FOR_SEPARATOR = 20


def find_name_list(edge_path: str, kind: str) -> str | None:
    """``X_nodes.txt`` or ``X_layers.txt`` for ``X_multiplex.edges``; ``kind`` is "node" or "layer"."""
    if not os.path.isfile(edge_path):  # standard input, or text
        return None
    unpacked = plain_path(edge_path)
    endings = [f"{kind}s.txt", f"{kind}s.csv", f"{kind}s.tsv", f"{kind}_mapping.txt"]
    if kind == "node":
        endings.append("layout.txt")
    endings.sort(key=lambda ending: not ending.endswith(unpacked.suffix))  # those like the edges' come first
    stem, _ = os.path.splitext(unpacked)
    while True:
        for ending in endings:
            for path in (f"{stem}_{ending}", f"{stem}_{ending}.gz"):
                if os.path.isfile(path):
                    return path
        shorter = _EDGE_FILE_ENDING.sub("", stem)
        if shorter == stem:
            return None
        stem = shorter


def heads_name_list(headings: Sequence[str]) -> bool:
    """Whether the headings start like ``nodeID nodeLabel``."""
    return bool(re.match(r"(node|layer|)_?id (node|layer|)_?(label|name)\b", " ".join(headings).lower()))


def read_name_list(source: Source, wanted: Sequence[str] = _LABEL_HEADINGS) -> Names:
    """The ids and labels of a list. With more columns, the label's heading ends in one of ``wanted``."""
    with located(source.path):
        lines = list(content_lines(with_one_line_per_row(source)))
        header, lines = _split_header(lines, wanted)
        if not lines:
            raise InputError("the list has no entries", line=1)
        separator = _find_separator(lines, header)
        width, id_at, label_at = _find_columns(header, wanted)
        line_of_id: dict[str, int] = {}
        labels = []
        for line in lines:
            cells = _cells(line, separator, width, label_at)
            id_ = _cell(cells, id_at)
            if not id_:
                raise source.error("the id is missing", line.number)
            if id_ in line_of_id:
                raise source.error(f"the id {quoted(id_)} is already on line {line_of_id[id_]}", line.number)
            line_of_id[id_] = line.number
            labels.append(_cell(cells, label_at))
    return Names(list(line_of_id), labels)


def _split_header(lines: Sequence[Line], wanted: Sequence[str]) -> tuple[Line | None, list[Line]]:
    """The header, if there is one, and the rows below it. Lines above it are a title."""
    header = None
    place = _header_place(lines, wanted)
    if place is not None:
        header = lines[place]
        lines = lines[place + 1 :]
    return header, [line for line in lines if not is_comment(line.text)]


def _header_place(lines: Sequence[Line], wanted: Sequence[str]) -> int | None:
    """The line with a heading for the ids, unless an id comes before; else a first word above numbers."""
    is_number = [looks_numeric(_first_word(line)) for line in lines[:_LINES_FOR_HEADER]]
    for place, line in enumerate(lines[: _MOST_TITLE_LINES + 1]):
        if _id_column(_headings(line), wanted) is not None:
            if not any(is_number[:place]):
                return place
            break
    if len(lines) > 1 and not is_comment(lines[0].text) and not is_number[0] and all(is_number[1:]):
        return 0
    return None


def _first_word(line: Line) -> str:
    word, *_ = re.split(r"[\s,;|]", line.text.strip(' \t"'), maxsplit=1)
    return word.rstrip('"')


def _headings(header: Line) -> list[str]:
    separator = next((each for each in SEPARATORS if each in header.text.strip()), None)
    cells = header.text.strip(" \t#%,;|").split(separator)
    return [cell.strip(' "#%').lower() for cell in cells]


def _find_columns(header: Line | None, wanted: Sequence[str]) -> tuple[int, int, int | None]:
    """The number of columns, the place of the ids, and that of the labels if there are any."""
    if header is None:
        return 2, 0, 1
    headings = _headings(header)
    id_at = _id_column(headings, wanted) or 0
    label_at = _label_column(headings, id_at, wanted)
    is_label_needed = wanted is not _LABEL_HEADINGS
    if label_at is None and len(headings) > 2 and is_label_needed:
        raise InputError(f"one column must be headed {wanted[0]!r}", line=header.number)
    return len(headings), id_at, label_at


def _id_column(headings: Sequence[str], wanted: Sequence[str]) -> int | None:
    """The column of ids. A later one needs a label's beside it, since a title may hold the word "node"."""
    id_at = next((at for at, heading in enumerate(headings) if _ID_HEADING.fullmatch(heading)), None)
    if id_at == 0:
        return 0
    has_label = any(heading.endswith(tuple(wanted)) for heading in headings)
    if has_label and not any(map(looks_numeric, headings)):
        return id_at
    return None


def _label_column(headings: Sequence[str], id_at: int, wanted: Sequence[str]) -> int | None:
    others = [at for at in range(len(headings)) if at != id_at]
    for ending in wanted:
        for at in others:
            if headings[at].endswith(ending):
                return at
    if len(others) == 1:
        return others[0]
    return None


def _find_separator(lines: Sequence[Line], header: Line | None) -> str:
    """The separator that the header has or that follows the ids, since labels hold commas too."""
    first_lines = lines[:_LINES_FOR_SEPARATOR]
    if header:
        for separator in SEPARATORS:
            if separator in header.text.strip() and all(separator in line.text for line in first_lines):
                return separator
    texts = [line.text.strip() for line in first_lines]
    for separator in SEPARATORS:
        id_and_separator = re.compile(rf'(?:"[^"]*"|[^\s{separator}]+) *[{separator}]')
        others = [text for text in texts if not id_and_separator.match(text)]
        are_lone_ids = all(" " not in text for text in others)
        if len(others) < len(texts) and are_lone_ids:
            return separator
    return WHITESPACE


def _cells(line: Line, separator: str, width: int, label_at: int | None) -> list[str]:
    """The cells of a line. Those beyond the header's belong to the label, which may hold the separator."""
    if separator == WHITESPACE:
        cells = [_unquoted(word) for word in _WORD.findall(line.text)]
    else:
        cells = next(csv.reader([line.text.strip(" ")], delimiter=separator, skipinitialspace=True))
        while len(cells) > 1 and not cells[-1].strip():
            cells.pop()
    surplus = len(cells) - width
    if label_at is not None and surplus > 0:
        label = slice(label_at, label_at + surplus + 1)
        cells[label] = [separator.join(cells[label])]
    return [without_guard(cell.strip()) for cell in cells]


def _cell(cells: Sequence[str], at: int | None) -> str:
    if at is None or at >= len(cells):
        return ""
    return cells[at]


def _unquoted(word: str) -> str:
    if len(word) > 1 and word[0] == word[-1] == '"':
        return word[1:-1].replace('""', '"')
    return word
