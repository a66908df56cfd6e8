"""The rows of a Pajek section as the texts of its edges. ``pajek`` finds the nodes that those name."""

import re
from typing import NamedTuple

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Bools, Ints, int32s, ranges
from idol.support.errors import counted
from idol.support.source import Source
from translators.networks.names import Names
from translators.networks.tables.fields import Rows

# The columns of source, target, layer and target layer in Infomap's sections with layers.
LAYERED_COLUMNS = {
    "intra": (1, 2, 0, 0),
    "inter": (1, 1, 0, 2),
    "multilayer": (1, 3, 0, 2),
    "multiplex": (1, 3, 0, 2),
}
_PLAIN_COLUMNS = (0, 1)
# The keys of a line's look, which may stand where its weight is left out.
_DRAWING = re.compile(r"(?i)c|w|l|p|s|a|ap|lp|lr|lphi|lc|la|fos|font|[hak][12]|\[.*")


class EdgeTexts(NamedTuple):
    """Edges as the file spells them."""

    sources: Column[str]
    targets: Column[str]
    layers: Column[str]
    target_layers: Column[str]
    weights: Column[str]
    lines: Ints


def joined(parts: list[EdgeTexts]) -> EdgeTexts:
    return EdgeTexts(
        Column.concatenated([part.sources for part in parts]).compact(),
        Column.concatenated([part.targets for part in parts]).compact(),
        Column.concatenated([part.layers for part in parts]).compact(),
        Column.concatenated([part.target_layers for part in parts]).compact(),
        Column.concatenated([part.weights for part in parts]).compact(),
        np.concatenate([int32s([]), *(part.lines for part in parts)]),
    )


def line_texts(source: Source, section_kind: str, rows: Rows, layer: str) -> EdgeTexts:
    """The edges of a section in which a line is an edge, or a source and the list of its targets."""

    def layer_of(first_field: str) -> str:
        if first_field.endswith(":"):
            return first_field.removesuffix(":")
        return layer

    # A line may start with a relation of its own, as in "2: 14 15".
    starts = rows.starts()
    first_fields = rows.fields.take(starts)
    layers = first_fields.map(layer_of)
    is_prefixed = first_fields.where(lambda text: text.endswith(":"))
    starts = starts + is_prefixed
    widths = rows.widths - is_prefixed
    if section_kind.endswith("list"):
        _check_widths(source, widths, 1, rows.lines)
        return _list_texts(rows, starts, widths - 1, layers)
    columns = LAYERED_COLUMNS.get(section_kind, _PLAIN_COLUMNS)
    weight_column = max(columns) + 1
    _check_widths(source, widths, weight_column, rows.lines)
    weights = _weight_texts(rows.fields, starts, weight_column, has_field=widths > weight_column)
    sources, targets, *own_layers = (rows.fields.take(starts + column) for column in columns)
    target_layers = layers
    if own_layers:
        layers, target_layers = own_layers
    return EdgeTexts(sources, targets, layers, target_layers, weights, rows.lines)


def _check_widths(source: Source, widths: Ints, needed: int, lines: Ints) -> None:
    is_short = widths < needed
    if is_short.any():
        raise source.error(f"expected at least {counted(needed, 'field')}", int(lines[is_short.argmax()]))


def _list_texts(rows: Rows, starts: Ints, target_counts: Ints, layers: Column[str]) -> EdgeTexts:
    row_of_edge = np.repeat(np.arange(len(starts)), target_counts)
    targets = rows.fields.take(ranges(starts + 1, target_counts))
    sources = rows.fields.take(starts[row_of_edge])
    layers = layers.take(row_of_edge)
    weights = Column.filled("1", len(row_of_edge))
    return EdgeTexts(sources, targets, layers, layers, weights, rows.lines[row_of_edge])


def _weight_texts(fields: Column[str], starts: Ints, column: int, has_field: Bools) -> Column[str]:
    """The field in that column of each row, or "1" if the row has none or it is about drawing."""
    # A short row borrows its first field, which the last step drops.
    texts = fields.take(np.where(has_field, starts + column, starts)).map(_one_if_drawing)
    place_of_one = len(texts.table)
    return Column([*texts.table, "1"], np.where(has_field, texts.index, place_of_one))


def _one_if_drawing(text: str) -> str:
    if _DRAWING.fullmatch(text):
        return "1"
    return text


def matrix_texts(source: Source, rows: Rows, layer: str, nodes: Names, first_mode_size: int) -> EdgeTexts:
    """The entries that are not 0. With two modes, the rows are the first and the columns the second."""
    height = first_mode_size or len(nodes.ids)
    width = len(nodes.ids) - first_mode_size
    if len(rows.fields) != height * width:
        raise source.error(f"the matrix should have {height:,} x {width:,} entries", int(rows.lines[0]))
    nonzero = np.flatnonzero(rows.fields.where(lambda text: text.strip("0.")))
    lines = np.repeat(rows.lines, rows.widths)[nonzero]
    sources = Column(nodes.ids, nonzero // width)
    targets = Column(nodes.ids, first_mode_size + nonzero % width)
    layers = Column.filled(layer, len(nonzero))
    return EdgeTexts(sources, targets, layers, layers, rows.fields.take(nonzero), lines)
