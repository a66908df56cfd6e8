"""MatrixMarket. scipy's reader would round the weights."""

import re
from typing import NamedTuple

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Ints
from idol.support.errors import counted, located
from idol.support.numbers import ONE
from idol.support.source import Source
from translators.networks.edges import EDGE, ENTRY, Edges, check_node_count
from translators.networks.names import Names
from translators.networks.options import NetworkOptions
from translators.networks.tables.fields import WHITESPACE, Rows, split_rows
from translators.networks.tables.numbering import vertex_numbers
from translators.networks.tables.weights import parse_weights
from translators.networks.tensor import Tensor

_BANNER = re.compile(
    rb"\s*%%?MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|pattern)"
    rb"\s+(general|symmetric)\b",
    re.IGNORECASE,
)


class _Banner(NamedTuple):
    """What the first line says of the others."""

    is_dense: bool  # a line is one value, and not a row, a column and a value
    is_pattern: bool  # there are no values
    is_symmetric: bool  # only one triangle is listed

    @property
    def fields_per_entry(self) -> int:
        if self.is_dense:
            return 1
        if self.is_pattern:
            return 2
        return 3


def read_matrix_market(source: Source, options: NetworkOptions) -> Edges:
    banner = _banner_of(source)
    rows = split_rows(source.data, 0, 1, WHITESPACE)
    node_count, entry_count = _checked_sizes(source, banner, rows)
    lines = rows.lines[1:]
    starts = rows.starts()[1:]  # of each entry's fields
    if banner.is_pattern:
        weights = Column.filled(ONE, entry_count)
    else:
        last_field = banner.fields_per_entry - 1
        unweighted = bool(options.get("unweighted"))
        weights = parse_weights(source, rows.fields.take(starts + last_field), lines, unweighted)
    if banner.is_dense:
        sources, targets = _dense_places(node_count, banner.is_symmetric)
    else:
        sources = vertex_numbers(source, rows.fields.take(starts), lines, node_count)
        targets = vertex_numbers(source, rows.fields.take(starts + 1), lines, node_count)
    entries = Tensor.of_one_layer(node_count, sources.astype(np.int32), targets.astype(np.int32), weights)
    if banner.is_dense:
        entries = entries.take(weights.nonzero())
    kind = EDGE if banner.is_symmetric else ENTRY
    nodes = Names.numbered(node_count)
    return Edges("MatrixMarket", nodes, Names.numbered(1), entries, kind, files=(source.path,))


def _banner_of(source: Source) -> _Banner:
    match = _BANNER.match(source.data)
    if match is None:
        raise source.error("a network is a real, integer or pattern matrix, general or symmetric", 1)
    layout, values, symmetry = (word.lower() for word in match.groups())
    return _Banner(layout == b"array", values == b"pattern", symmetry == b"symmetric")


def _checked_sizes(source: Source, banner: _Banner, rows: Rows) -> tuple[int, int]:
    """The numbers of nodes and of entries, as the first row states them and the others bear out."""
    line = 1
    sizes: list[str] = []
    if len(rows.lines):
        line = int(rows.lines[0])
        sizes = rows.fields.take(slice(int(rows.widths[0]))).tolist()
    _check_size_line(source, banner, sizes, line)
    height, width = sizes[:2]
    node_count = int(height)
    if int(width) != node_count:
        raise source.error(f"an adjacency matrix is square, and this is {height} x {width}", line)
    with located(line=line):
        check_node_count(node_count, len(source.data))
    entry_lines = rows.lines[1:]
    faulty = np.flatnonzero(rows.widths[1:] != banner.fields_per_entry)
    if len(faulty):
        expected = counted(banner.fields_per_entry, "field")
        raise source.error(f"expected {expected}", int(entry_lines[faulty[0]]))
    if not banner.is_dense:
        entry_count = int(sizes[2])
    elif banner.is_symmetric:
        entry_count = node_count * (node_count + 1) // 2
    else:
        entry_count = node_count * node_count
    if entry_count != len(entry_lines):
        message = f"the file should have {entry_count:,} entries, and has {len(entry_lines):,}"
        raise source.error(message, line)
    return node_count, entry_count


def _check_size_line(source: Source, banner: _Banner, sizes: list[str], line: int) -> None:
    expected_count = 2
    message = "expected the numbers of rows and columns"
    if not banner.is_dense:
        expected_count = 3
        message += ", and of entries"
    if len(sizes) != expected_count or not all(re.fullmatch("[0-9]{1,18}", size) for size in sizes):
        raise source.error(message, line)


def _dense_places(size: int, is_symmetric: bool) -> tuple[Ints, Ints]:
    """The row and the column of each value. They come column by column, from the diagonal if symmetric."""
    if is_symmetric:
        columns, rows = np.triu_indices(size)
    else:
        columns, rows = np.divmod(np.arange(size * size), size)
    return rows, columns
