"""The strong components of a matrix. Small ones of one size are stacked, for numpy to work on all at once."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from idol.arrays.integers import Floats, Ints, offsets_of
from lumpkit.backends.centrality.linear.operator import Operator

_STACK_ENTRIES = 4_000_000


def components_by_size(operator: Operator, largest_dense: int) -> Iterator[tuple[Ints, Floats | None]]:
    """Small components of one size, as rows of members and a stack of matrices; then each large one."""
    labels = operator.components
    sizes = np.bincount(labels)[labels]
    order = np.lexsort((labels, sizes))
    small = np.sort(order[: np.count_nonzero(sizes <= largest_dense)])
    matrix = sparse.csr_array(operator.restricted(small).explicit()) if len(small) else None
    distinct, counts = np.unique(sizes, return_counts=True)
    for size, group in zip(distinct.tolist(), np.split(order, offsets_of(counts)[1:-1]), strict=True):
        if matrix is None or size > largest_dense:
            yield from ((members, None) for members in group.reshape(-1, size))
            continue
        step = size * max(_STACK_ENTRIES // size**2, 1)
        for members in np.split(group, range(step, len(group), step)):
            places = np.searchsorted(small, members)
            part = matrix[places][:, places].tocoo()
            inside = part.row // size == part.col // size
            stack = np.zeros((len(members), size))
            stack[part.row[inside], part.col[inside] % size] = part.data[inside]
            yield members.reshape(-1, size), stack.reshape(-1, size, size)
