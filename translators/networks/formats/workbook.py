"""Excel's workbooks. A sheet is read like the same table saved as text."""

import csv
import io
import zipfile
import zlib
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from idol.support.errors import InputError, LimitError, listed, quoted
from idol.support.limits import FREELY_UNPACKED, MAX_COMPRESSION
from idol.support.optional import required
from idol.support.reporting import note, warn
from idol.support.source import Source
from translators.networks.edges import Edges
from translators.networks.names import text_of
from translators.networks.options import NetworkOptions
from translators.networks.tables.table import read_table

_EDGE_WORDS = ("edge", "link", "connection", "ties", "adjacency", "matrix")
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    OSError,
    EOFError,
    ValueError,
    TypeError,
    LookupError,
    SyntaxError,
    RuntimeError,
)


def read_workbook(path: str, data: bytes, options: NetworkOptions) -> Edges:
    try:
        room = _checked_room(data)
        book = required("openpyxl", "'lumpkit[excel]'").load_workbook(
            io.BytesIO(data), read_only=True, data_only=True
        )
        sheet = _chosen(book.worksheets, options.get("sheet"), path)
        text = _as_text(_rows(sheet), room)
    except _DAMAGE as error:
        raise InputError(f"the workbook is damaged: {quoted(str(error), 100)}") from None
    stated = options.get("format")
    edges = read_table(Source(path, text), {**options, "format": None if stated == "excel" else stated})
    return replace(edges, format=f"Excel {edges.format}")


def _checked_room(data: bytes) -> int:
    """The bytes that the workbook may unpack to."""
    parts, room = zipfile.ZipFile(io.BytesIO(data)).infolist(), FREELY_UNPACKED + MAX_COMPRESSION * len(data)
    if not any(part.filename.startswith("xl/workbook") and part.filename.endswith(".xml") for part in parts):
        raise InputError("this is a ZIP archive and no .xlsx workbook; unpack it, or save it as .xlsx or CSV")
    _check_room(room - sum(part.file_size for part in parts))
    return room


def _check_room(room: int) -> None:
    if room < 0:
        raise LimitError(f"it unpacks to more than the limit of {MAX_COMPRESSION} times its size")


def _rows(sheet: Any) -> Any:
    sheet.reset_dimensions()  # some programs state them wrongly
    return sheet.iter_rows(values_only=True)


def _chosen(sheets: list[Any], asked: str | int | None, path: str) -> Any:
    """The sheet that is asked for by name or number, else one that is named for edges, else the first."""
    if asked is not None:
        by_key = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
        by_key |= {sheet.title.casefold(): sheet for sheet in sheets}
        if str(asked).casefold() not in by_key:
            names = listed([sheet.title for sheet in sheets], 12)
            raise InputError(f"it has no sheet {quoted(str(asked))}; --sheet takes one of {names}")
        return by_key[str(asked).casefold()]
    filled = [sheet for sheet in sheets if any(cell is not None for row in _rows(sheet) for cell in row)]
    if not filled:
        raise InputError("the workbook is empty")
    named = [sheet for sheet in filled if any(word in sheet.title.lower() for word in _EDGE_WORDS)]
    chosen = (named or filled)[0]
    if others := [sheet.title for sheet in filled if sheet is not chosen]:
        tell = note if len(named) == 1 else warn
        tell(f"read the sheet {quoted(chosen.title)} and not {listed(others)}; --sheet chooses", path)
    return chosen


def _as_text(rows: Iterable[Any], room: int) -> bytes:
    """The rows as quoted CSV, each on the line of its number, less any empty columns at the left."""
    table = []
    for row in rows:
        table.append(cells := list(map(text_of, row)))
        _check_room(room := room - 8 * len(cells) - sum(map(len, cells)))
    firsts = [next(at for at, cell in enumerate(row) if cell) for row in table if any(row)]
    if not firsts:
        raise InputError("the sheet is empty; --sheet chooses another")
    margin, text = min(firsts), io.StringIO()
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL)
    for row in table:
        writer.writerow(row[margin:] + [""] * 2 if any(row) else [])
    return text.getvalue().replace("\0", "").encode(errors="replace")
