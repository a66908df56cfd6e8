"""The diagonal of f(A) by each method, split into pieces that do not depend on who computes them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Floats, Ints
from idol.support.errors import LimitError
from lumpkit.backends.centrality.linear.arnoldi import ShiftedArnoldi
from lumpkit.backends.centrality.linear.functions import MatrixFunction
from lumpkit.backends.centrality.linear.operator import Operator
from lumpkit.backends.centrality.linear.probing import Probing
from lumpkit.backends.centrality.linear.quadrature import Quadrature
from lumpkit.backends.centrality.linear.twins import Merged
from lumpkit.backends.centrality.workers import Map

DENSE_UP_TO = 300
MAX_DENSE = 5_000
_PIECE_ENTRIES = 150_000  # a piece's vectors stay in the processor's cache


class Diagonal(NamedTuple):
    """The diagonal of f(A), with a row for each function f."""

    values: Floats
    is_exact: bool
    rules: Floats | None = None  # of quadrature, by function and rule
    standard_errors: Floats | None = None


def _pieces(count: int, size: int) -> list[Ints]:
    width = min(max(_PIECE_ENTRIES // size, 16), 256) if size < 1_000_000 else 2
    return np.split(np.arange(count), range(width, count, width))


def by_quadrature(job: Quadrature, map_: Map) -> Diagonal:
    matrix = job.matrix
    rules = np.concatenate(list(map_(job.solved, _pieces(len(matrix.sizes), matrix.operator.size))), axis=2)[
        :, :, matrix.classes
    ]
    if job.steps is None:
        return Diagonal(rules[:, 0], True)
    return Diagonal((rules[:, :2].max(axis=1) + rules[:, 2:].min(axis=1)) / 2, False, rules)


def by_components(
    matrix: Merged, functions: Sequence[MatrixFunction], method: str, steps: int | None, map_: Map
) -> Diagonal:
    """The diagonal by dense, krylov or arnoldi on each strong component, which no closed walk leaves."""
    operator, is_exact = matrix.operator, steps is None
    largest = int(np.bincount(operator.components).max())
    if method == "dense" and largest > MAX_DENSE:
        raise LimitError(f"a component of {largest:,} rows is past the limit of {MAX_DENSE:,} for dense work")
    values = np.zeros((len(functions), operator.size))
    for members, stack in operator.blocks({"dense": MAX_DENSE, "krylov": DENSE_UP_TO}.get(method, 1)):
        if stack is not None:
            with np.errstate(all="ignore"):
                values[:, members] = [
                    np.diagonal(function.of_stack(stack), axis1=1, axis2=2) for function in functions
                ]
            continue
        part, wanted = operator.restricted(members), members[members < len(matrix.sizes)]
        pieces = _pieces(len(wanted), part.size)
        if method == "krylov":
            values[:, wanted] = np.hstack(list(map_(Probing(part, functions).units, pieces)))
        else:
            found = np.concatenate(list(map_(ShiftedArnoldi(part, functions, steps).solved, pieces)), axis=2)
            values[:, wanted] = found[:, 0]
            is_exact &= bool((found[:, 1] < 1e5 * found[:, 0]).all())
    rest, shares = (
        np.array([function.of_stack(matrix.rest)[0, 0] for function in functions]),
        1 / matrix.sizes,
    )
    values = values[:, : len(shares)] * shares + np.outer(rest, 1 - shares)
    return Diagonal(values[:, matrix.classes], is_exact)


def by_probing(
    operator: Operator, functions: Sequence[MatrixFunction], method: str, vectors: int, seed: int, map_: Map
) -> Diagonal:
    job = Probing(operator, functions, vectors, seed)
    count = vectors if method == "hutchinson" else min(vectors, operator.size)
    sums = np.asarray(sum(map_(getattr(job, method), _pieces(count, operator.size))))
    if method == "hadamard":
        return Diagonal(sums[:, 0], vectors >= operator.size)
    spread = np.sqrt(np.maximum(sums[:, 1] - sums[:, 0] ** 2, 0) / (vectors - 1)) if vectors > 1 else None
    return Diagonal(sums[:, 0], False, standard_errors=spread)
