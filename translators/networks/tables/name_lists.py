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


def find_name_list(edge_path: str, kind: str) -> str | None:
    """``X_nodes.txt`` or ``X_layers.txt`` for ``X_multiplex.edges``; ``kind`` is "node" or "layer"."""
    if not os.path.isfile(edge_path):  # standard input, or text
        return None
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


def heads_name_list(headings: Sequence[str]) -> bool:
    return bool(re.match(r"(node|layer|)_?id (node|layer|)_?(label|name)\b", " ".join(headings).lower()))


def read_name_list(source: Source, wanted: Sequence[str] = _LABEL_HEADINGS) -> Names:
    """The ids and labels of a list. With more columns, the label's heading ends in one of ``wanted``."""
    with located(source.path):
        lines = list(content_lines(with_one_line_per_row(source)))
        header, lines = _split_header(lines, wanted)
        if not lines:
            raise InputError("the list has no entries", line=1)
        separator = _separator(lines, header)
        headings = _headings(header) if header else ["id", "label"]
        id_at = _id_column(headings, wanted) or 0
        label_at = _label_column(headings, id_at, wanted)
        if label_at is None and len(headings) > 2 and wanted is not _LABEL_HEADINGS:
            raise InputError(f"one column must be headed {wanted[0]!r}", line=header and header.number)
        first_lines: dict[str, int] = {}
        labels = []
        for line in lines:
            cells = _cells(line, separator, len(headings), label_at)
            id_, label = (cells[at] if at is not None and at < len(cells) else "" for at in (id_at, label_at))
            if not id_ or first_lines.setdefault(id_, line.number) != line.number:
                earlier = f"{quoted(id_)} is already on line {first_lines[id_]}" if id_ else "is missing"
                raise source.error(f"the id {earlier}", line.number)
            labels.append(label)
    return Names(list(first_lines), labels)


def _headings(header: Line) -> list[str]:
    separator = next((each for each in SEPARATORS if each in header.text.strip()), None)
    return [cell.strip(' "#%').lower() for cell in header.text.strip(" \t#%,;|").split(separator)]


def _split_header(lines: Sequence[Line], wanted: Sequence[str]) -> tuple[Line | None, list[Line]]:
    """The header, if there is one, and the rows below it. Lines above it are a title."""
    starts = [re.split(r"[\s,;|]", line.text.strip(' \t"'), maxsplit=1)[0].rstrip('"') for line in lines[:8]]
    place = next(
        (at for at, line in enumerate(lines[:5]) if _id_column(_headings(line), wanted) is not None), None
    )
    if place is not None and any(map(looks_numeric, starts[:place])):
        place = None
    if place is None and len(starts) > 1 and not is_comment(lines[0].text):
        place = 0 if not looks_numeric(starts[0]) and all(map(looks_numeric, starts[1:])) else None
    rows = [line for line in lines[0 if place is None else place + 1 :] if not is_comment(line.text)]
    return None if place is None else lines[place], rows


def _id_column(headings: Sequence[str], wanted: Sequence[str]) -> int | None:
    """The column of ids. A later one needs a label's beside it, since a title may hold the word "node"."""
    at = next((at for at, heading in enumerate(headings) if _ID_HEADING.fullmatch(heading)), None)
    is_header = any(each.endswith(tuple(wanted)) for each in headings) and not any(
        map(looks_numeric, headings)
    )
    return at if at == 0 or is_header else None


def _label_column(headings: Sequence[str], id_at: int, wanted: Sequence[str]) -> int | None:
    others = [at for at in range(len(headings)) if at != id_at]
    found = (at for ending in wanted for at in others if headings[at].endswith(ending))
    return next(found, others[0] if len(others) == 1 else None)


def _separator(lines: Sequence[Line], header: Line | None) -> str:
    """The separator that the header has or that follows the ids, since labels hold commas too."""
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
    """The cells of a line. Those beyond the header's belong to the label, which may hold the separator."""
    if separator == WHITESPACE:
        cells = [
            word[1:-1].replace('""', '"') if _is_quoted(word) else word for word in _WORD.findall(line.text)
        ]
    else:
        cells = next(csv.reader([line.text.strip(" ")], delimiter=separator, skipinitialspace=True))
        while len(cells) > 1 and not cells[-1].strip():
            cells.pop()
    if label_at is not None and (surplus := len(cells) - width) > 0:
        cells[label_at : label_at + surplus + 1] = [separator.join(cells[label_at : label_at + surplus + 1])]
    return [without_guard(cell.strip()) for cell in cells]


def _is_quoted(word: str) -> bool:
    return len(word) > 1 and word[0] == word[-1] == '"'
