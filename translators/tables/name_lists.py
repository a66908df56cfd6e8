"""The node and layer lists beside an edge list, as CoMuNe publishes them."""

import csv
import os
import re
from collections.abc import Sequence

from idol.errors import InputError, located, quoted
from idol.output import without_guard
from idol.source import Source, plain_path
from translators.network import Names
from translators.tables.fields import SEPARATORS, WHITESPACE, is_comment, with_one_line_per_row
from translators.tables.layout import Line, content_lines, looks_numeric

_EDGE_FILE_ENDING = re.compile(
    r"[_.-](multiplex|multilayer|edges|edgelist|edge_list|weighted)$", re.IGNORECASE
)
_ID_HEADING = re.compile(r"#?\s*((node|layer|actor|vertex)[ _.]?(id|index)?|id|index)", re.IGNORECASE)
_LABEL_HEADINGS = ("label", "name")
_WORD = re.compile(r'"(?:[^"]|"")*"(?!\S)|\S+')


def find_name_list(edge_path: str, kind: str) -> str | None:
    """``X_nodes.txt`` or ``X_layers.txt`` for ``X_multiplex.edges``; ``kind`` is "node" or "layer"."""
    stem, previous = os.path.splitext(plain_path(edge_path))[0], None
    endings = [
        f"{kind}s.txt",
        f"{kind}s.csv",
        f"{kind}s.tsv",
        f"{kind}_mapping.txt",
        *["layout.txt"] * (kind == "node"),
    ]
    endings.sort(key=lambda ending: not ending.endswith(plain_path(edge_path).suffix))
    while stem != previous:
        for path in (f"{stem}_{ending}{packing}" for ending in endings for packing in ("", ".gz")):
            if os.path.isfile(path):
                return path
        stem, previous = _EDGE_FILE_ENDING.sub("", stem), stem
    return None


def read_name_list(source: Source) -> Names:
    """An id and a label per line, under a header if there are more columns."""
    with located(source.path):
        lines = list(content_lines(with_one_line_per_row(source)))
        header, lines = _split_header(lines)
        if not lines:
            raise InputError("the list has no entries", line=1)
        separator = _separator(lines, header)
        headings = _headings(header) if header else ["id", "label"]
        label_at = _label_column(headings)
        first_lines: dict[str, int] = {}
        labels = []
        for line in lines:
            cells = _cells(line, separator, len(headings), label_at)
            if not cells[0] or first_lines.setdefault(cells[0], line.number) != line.number:
                earlier = (
                    f"{quoted(cells[0])} is already on line {first_lines[cells[0]]}"
                    if cells[0]
                    else "is missing"
                )
                raise source.error(f"the id {earlier}", line.number)
            labels.append(cells[label_at] if label_at and label_at < len(cells) else "")
    return Names(list(first_lines), labels)


def _headings(header: Line) -> list[str]:
    separator = next((each for each in SEPARATORS if each in header.text.strip()), None)
    return [cell.strip(' "#%').lower() for cell in header.text.strip(" \t#%,;|").split(separator)]


def _split_header(lines: Sequence[Line]) -> tuple[Line | None, list[Line]]:
    """Lines above the header are a title."""
    starts = [re.split(r"[\s,;|]", line.text.strip(' \t"'), maxsplit=1)[0].rstrip('"') for line in lines[:8]]
    place = next(
        (at for at, line in enumerate(lines[:5]) if _ID_HEADING.fullmatch((_headings(line) or [""])[0])), None
    )
    if place is not None and any(map(looks_numeric, starts[:place])):
        place = None
    if place is None and len(starts) > 1 and not is_comment(lines[0].text):
        place = 0 if not looks_numeric(starts[0]) and all(map(looks_numeric, starts[1:])) else None
    rows = [line for line in lines[0 if place is None else place + 1 :] if not is_comment(line.text)]
    return None if place is None else lines[place], rows


def _label_column(headings: Sequence[str]) -> int | None:
    for ending in _LABEL_HEADINGS:
        for at, heading in enumerate(headings[1:], 1):
            if heading.endswith(ending):
                return at
    return 1 if len(headings) == 2 else None


def _separator(lines: Sequence[Line], header: Line | None) -> str:
    """Labels hold commas and semicolons too, so a separator must follow the id, or be in the header."""
    texts = [line.text.strip() for line in lines[:20]]
    for separator in SEPARATORS:
        if header and separator in header.text.strip() and all(separator in line.text for line in lines[:20]):
            return separator
    for separator in SEPARATORS:
        follows_id = re.compile(rf'(?:"[^"]*"|[^\s{separator}]+) *[{separator}]')
        if any(map(follows_id.match, texts)) and all(
            follows_id.match(text) or " " not in text for text in texts
        ):
            return separator
    return WHITESPACE


def _cells(line: Line, separator: str, width: int, label_at: int | None) -> list[str]:
    """Fields beyond the header's belong to the label, which may hold the separator."""
    if separator == WHITESPACE:
        cells = [
            word[1:-1].replace('""', '"') if _is_quoted(word) else word for word in _WORD.findall(line.text)
        ]
    else:
        cells = next(csv.reader([line.text.strip(" ")], delimiter=separator, skipinitialspace=True))
        while len(cells) > 1 and not cells[-1].strip():
            cells.pop()
    if label_at and (surplus := len(cells) - width) > 0:
        cells[label_at : label_at + surplus + 1] = [separator.join(cells[label_at : label_at + surplus + 1])]
    return [without_guard(cell.strip()) for cell in cells]


def _is_quoted(word: str) -> bool:
    return len(word) > 1 and word[0] == word[-1] == '"'
