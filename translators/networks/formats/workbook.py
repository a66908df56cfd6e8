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
_BYTES_PER_CELL = 8  # what a cell costs beside its text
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
        openpyxl = required("openpyxl", "'lumpkit[excel]'")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheet = _chosen(book.worksheets, options.get("sheet"), path)
        text = _as_csv(_cell_texts(_rows(sheet), room))
    except _DAMAGE as error:
        raise InputError(f"the workbook is damaged: {quoted(str(error), 100)}") from None
    table_format = options.get("format")
    if table_format == "excel":  # that says nothing of the table's shape
        table_format = None
    edges = read_table(Source(path, text), {**options, "format": table_format})
    return replace(edges, format=f"Excel {edges.format}")


def _checked_room(data: bytes) -> int:
    """The bytes that the workbook may unpack to."""
    parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
    if not any(part.filename.startswith("xl/workbook") and part.filename.endswith(".xml") for part in parts):
        raise InputError("this is a ZIP archive and no .xlsx workbook; unpack it, or save it as .xlsx or CSV")
    room = FREELY_UNPACKED + MAX_COMPRESSION * len(data)
    _check_fits(sum(part.file_size for part in parts), room)
    return room


def _check_fits(size: int, room: int) -> None:
    if size > room:
        raise LimitError(f"it unpacks to more than the limit of {MAX_COMPRESSION} times its size")


def _rows(sheet: Any) -> Any:
    sheet.reset_dimensions()  # some programs state them wrongly
    return sheet.iter_rows(values_only=True)


def _chosen(sheets: list[Any], asked: str | int | None, path: str) -> Any:
    """The sheet that is asked for by name or number, else one that is named for edges, else the first."""
    if asked is not None:
        return _asked_sheet(sheets, str(asked))
    filled = [sheet for sheet in sheets if _has_cells(sheet)]
    if not filled:
        raise InputError("the workbook is empty")
    named = [sheet for sheet in filled if any(word in sheet.title.lower() for word in _EDGE_WORDS)]
    candidates = named or filled
    chosen = candidates[0]
    others = [sheet.title for sheet in filled if sheet is not chosen]
    if others:
        message = f"read the sheet {quoted(chosen.title)} and not {listed(others)}; --sheet chooses"
        if len(named) == 1:
            note(message, path)
        else:
            warn(message, path)
    return chosen


def _asked_sheet(sheets: list[Any], asked: str) -> Any:
    by_key = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
    by_key |= {sheet.title.casefold(): sheet for sheet in sheets}
    if asked.casefold() not in by_key:
        names = listed([sheet.title for sheet in sheets], 12)
        raise InputError(f"it has no sheet {quoted(asked)}; --sheet takes one of {names}")
    return by_key[asked.casefold()]


def _has_cells(sheet: Any) -> bool:
    return any(cell is not None for row in _rows(sheet) for cell in row)


def _cell_texts(rows: Iterable[Any], room: int) -> list[list[str]]:
    """The text of each cell. Cells share their strings, so these may be far larger than the archive."""
    table = []
    size = 0
    for row in rows:
        cells = list(map(text_of, row))
        table.append(cells)
        size += _BYTES_PER_CELL * len(cells) + sum(map(len, cells))
        _check_fits(size, room)
    return table


def _as_csv(table: list[list[str]]) -> bytes:
    """The rows as quoted CSV, each on the line of its number, less any empty columns at the left."""
    margins = [_first_filled(row) for row in table if any(row)]
    if not margins:
        raise InputError("the sheet is empty; --sheet chooses another")
    margin = min(margins)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL)
    for row in table:
        if any(row):
            writer.writerow([*row[margin:], "", ""])  # so that even a row of one cell shows the separator
        else:
            writer.writerow([])
    return text.getvalue().replace("\0", "").encode(errors="replace")


def _first_filled(row: list[str]) -> int:
    return next(column for column, cell in enumerate(row) if cell)
