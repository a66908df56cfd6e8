"""MatrixMarket. scipy's reader would round the weights."""

import re

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import offsets_of
from idol.support.errors import counted, located
from idol.support.numbers import ONE
from idol.support.source import Source
from translators.networks.edges import EDGE, ENTRY, Edges, check_node_count
from translators.networks.names import Names
from translators.networks.options import NetworkOptions
from translators.networks.tables.fields import WHITESPACE, split_rows
from translators.networks.tables.numbering import vertex_numbers
from translators.networks.tables.weights import parse_weights
from translators.networks.tensor import Tensor

_BANNER = re.compile(
    rb"\s*%%?MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|pattern)\s+(general|symmetric)\b",
    re.IGNORECASE,
)


def read_matrix_market(source: Source, options: NetworkOptions) -> Edges:
    banner = _BANNER.match(source.data)
    if banner is None:
        raise source.error("a network is a real, integer or pattern matrix, general or symmetric", 1)
    is_dense, is_pattern, is_symmetric = (
        word in banner[0].lower() for word in (b"array", b"pattern", b"symmetric")
    )
    rows = split_rows(source.data, 0, 1, WHITESPACE)
    line = int(rows.lines[0]) if len(rows.lines) else 1
    sizes = rows.fields.take(slice(int(rows.widths[:1].sum()))).tolist()
    if len(sizes) != 3 - is_dense or not all(re.fullmatch("[0-9]{1,18}", size) for size in sizes):
        raise source.error(
            "expected the numbers of rows and columns" + ", and of entries" * (not is_dense), line
        )
    count = int(sizes[0])
    if int(sizes[1]) != count:
        raise source.error(f"an adjacency matrix is square, and this is {sizes[0]} x {sizes[1]}", line)
    with located(line=line):
        check_node_count(count, len(source.data))
    lines, starts = rows.lines[1:], offsets_of(rows.widths)[1:-1]
    width = 1 if is_dense else 3 - is_pattern
    if len(faulty := np.flatnonzero(rows.widths[1:] != width)):
        raise source.error(f"expected {counted(width, 'field')}", int(lines[faulty[0]]))
    stated = int(sizes[2]) if not is_dense else count * (count + 1) // 2 if is_symmetric else count * count
    if stated != len(lines):
        raise source.error(f"the file should have {stated:,} entries, and has {len(lines):,}", line)
    weights = (
        Column.filled(ONE, stated)
        if is_pattern
        else parse_weights(
            source, rows.fields.take(starts + width - 1), lines, bool(options.get("unweighted"))
        )
    )
    if is_dense:
        targets, sources = np.triu_indices(count) if is_symmetric else np.divmod(np.arange(stated), count)
    else:
        sources, targets = (
            vertex_numbers(source, rows.fields.take(starts + end), lines, count) for end in (0, 1)
        )
    entries = Tensor(
        count, 1, sources.astype(np.int32), targets.astype(np.int32), np.zeros(stated, np.int32), weights
    )
    return Edges(
        "MatrixMarket",
        Names.numbered(count),
        Names.numbered(1),
        entries.take(weights.nonzero()) if is_dense else entries,
        EDGE if is_symmetric else ENTRY,
        files=(source.path,),
    )
