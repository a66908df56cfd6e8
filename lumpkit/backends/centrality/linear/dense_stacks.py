"""The strong components of a matrix. Small ones of one size are stacked, for numpy to work on all at once."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from idol.arrays.integers import Floats, Ints, offsets_of
from lumpkit.backends.centrality.linear.operator import Operator

_STACK_ENTRIES = 4_000_000


def components_by_size(operator: Operator, largest_dense: int) -> Iterator[tuple[Ints, Floats | None]]:
    """Small components of one size, as rows of members and a stack of matrices; then each large one alone."""
    components = operator.components
    sizes = np.bincount(components)[components]  # of each row's component
    order = np.lexsort((components, sizes))
    small_rows = np.sort(order[: np.count_nonzero(sizes <= largest_dense)])
    among_small = None
    if len(small_rows):
        among_small = sparse.csr_array(operator.restricted(small_rows).explicit())

    distinct_sizes, row_counts = np.unique(sizes, return_counts=True)
    rows_by_size = np.split(order, offsets_of(row_counts)[1:-1])
    for size, rows in zip(distinct_sizes.tolist(), rows_by_size, strict=True):
        if size > largest_dense:
            for members in rows.reshape(-1, size):
                yield members, None
            continue
        stack_rows = size * max(_STACK_ENTRIES // size**2, 1)
        for members in np.split(rows, range(stack_rows, len(rows), stack_rows)):
            places = np.searchsorted(small_rows, members)
            yield members.reshape(-1, size), _stacked(among_small, places, size)


def _stacked(matrix: Any, rows: Ints, size: int) -> Floats:
    """The dense submatrix of each ``size`` of these rows in turn."""
    arcs = matrix[rows][:, rows].tocoo()
    is_inside = arcs.row // size == arcs.col // size
    stack = np.zeros((len(rows), size))
    stack[arcs.row[is_inside], arcs.col[is_inside] % size] = arcs.data[is_inside]
    return stack.reshape(-1, size, size)
