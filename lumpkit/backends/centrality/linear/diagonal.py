"""The diagonal of f(A) by each method, split into pieces that do not depend on who computes them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from idol.arrays.integers import Floats, Ints
from idol.support.errors import LimitError
from lumpkit.backends.centrality.accuracy import EXACT_WITHIN, NOISE, Checked, is_finite, largest
from lumpkit.backends.centrality.linear.arnoldi import ShiftedArnoldi
from lumpkit.backends.centrality.linear.dense_stacks import components_by_size
from lumpkit.backends.centrality.linear.functions import MatrixFunction
from lumpkit.backends.centrality.linear.operator import Operator
from lumpkit.backends.centrality.linear.perron import balanced_component
from lumpkit.backends.centrality.linear.probing import Probing
from lumpkit.backends.centrality.linear.quadrature import Quadrature
from lumpkit.backends.centrality.linear.twins import Merged
from lumpkit.backends.centrality.workers import Map

DENSE_UP_TO = 300
MAX_DENSE = 5_000
_PIECE_ENTRIES = 150_000  # a piece's vectors stay in the processor's cache
_REDONE_FROM = EXACT_WITHIN / 10  # an entry with this error is computed again, by its series


class Diagonal(NamedTuple):
    """The diagonal of f(A), with a row for each function f."""

    values: Floats
    error: float | None  # relative, of the values or else of the rules; None if an estimate was asked for
    rules: Floats | None = None  # of quadrature, by function and rule
    standard_errors: Floats | None = None


def _pieces(count: int, size: int) -> list[Ints]:
    width = min(max(_PIECE_ENTRIES // size, 16), 256) if size < 1_000_000 else 2
    return np.split(np.arange(count), range(width, count, width))


def by_quadrature(job: Quadrature, map_: Map) -> Diagonal:
    matrix, functions = job.matrix, job.functions
    rules = np.concatenate(list(map_(job.solved, _pieces(len(matrix.sizes), matrix.operator.size))), axis=2)
    lower, upper = rules[:, :2].max(axis=1), rules[:, 2:].min(axis=1)
    values = (lower + upper) / 2
    errors = np.array([each.lanczos_errors(row) for each, row in zip(functions, values, strict=True)])
    if job.steps is not None:
        return Diagonal(values[:, matrix.classes], largest(errors), rules[:, :, matrix.classes])
    errors = (errors + np.abs(upper - lower) / values).max(axis=0)
    if len(doubtful := np.flatnonzero(~(errors <= _REDONE_FROM))):
        again, errors[doubtful] = _by_units(matrix.operator, functions, doubtful, map_)
        values[:, doubtful] = _of_members(matrix, functions, again, doubtful)
    return Diagonal(values[:, matrix.classes], largest(errors))


def by_components(
    matrix: Merged, functions: Sequence[MatrixFunction], method: str, steps: int | None, map_: Map
) -> Diagonal:
    """The diagonal by dense, krylov or arnoldi on each strong component, which no closed walk leaves."""
    operator, count = matrix.operator, len(matrix.sizes)
    widest = int(np.bincount(operator.components).max())
    if method == "dense" and widest > MAX_DENSE:
        raise LimitError(f"a component of {widest:,} rows is past the limit of {MAX_DENSE:,} for dense work")
    values = np.zeros((len(functions), operator.size))
    errors = [NOISE * max(function.sensitivity for function in functions)]
    for members, stack in components_by_size(
        operator, {"dense": MAX_DENSE, "krylov": DENSE_UP_TO}.get(method, 1)
    ):
        if stack is not None:
            values[:, members] = [_of_stack(function, stack, operator.is_symmetric) for function in functions]
        elif len(wanted := members[members < count]):
            part = operator.restricted(members)
            values[:, wanted], error = _of_component(part, functions, len(wanted), method, steps, map_)
            errors.append(error)
    values = _of_members(matrix, functions, values[:, :count], np.arange(count))
    return Diagonal(values[:, matrix.classes], None if steps else max(errors))


@np.errstate(all="ignore")
def _of_stack(function: MatrixFunction, stack: Floats, is_symmetric: bool) -> Floats:
    """The diagonals of dense components. One whose other entries overflow is balanced first."""
    images = function.of_stack(stack)
    if not is_symmetric and not is_finite(images):
        for place in (place for place, image in enumerate(images) if not is_finite(image)):
            balanced = balanced_component(Operator(sparse.csr_array(stack[place]), False))
            images[place] = function.of_stack(balanced.entries.toarray()[None])[0]
    return np.diagonal(images, axis1=1, axis2=2)


def _of_component(
    part: Operator, functions: Sequence[MatrixFunction], count: int, method: str, steps: int | None, map_: Map
) -> Checked:
    """The first ``count`` diagonal entries of a sparse component."""
    is_safe = part.is_symmetric
    if not is_safe and not steps:
        part = balanced_component(part)
        is_safe = (part @ np.ones(part.size)).max() <= functions[0].radius * (1 + EXACT_WITHIN)
    values, errors = np.empty((len(functions), count)), np.full(count, np.inf)
    if method == "arnoldi":
        job = ShiftedArnoldi(part, functions, steps)
        found = np.concatenate(list(map_(job.solved, _pieces(count, part.size))), axis=2)
        values, errors = found[:, 0], found[:, 1].max(axis=0)
    if not steps and len(doubtful := np.flatnonzero(~(errors <= _REDONE_FROM))):
        values[:, doubtful], errors[doubtful] = _by_units(part, functions, doubtful, map_)
    return Checked(values, largest(errors) if is_safe else np.inf)


def _by_units(operator: Operator, functions: Sequence[MatrixFunction], rows: Ints, map_: Map) -> Checked:
    pieces = [rows[piece] for piece in _pieces(len(rows), operator.size)]
    values, errors = zip(*map_(Probing(operator, functions).units, pieces), strict=True)
    return Checked(np.hstack(values), max(errors))


def _of_members(matrix: Merged, functions: Sequence[MatrixFunction], values: Floats, classes: Ints) -> Floats:
    """The diagonal entry of one member of each class, from the class's own."""
    shares = 1 / matrix.sizes[classes]
    rest = [function.of_signed(matrix.rest)[0, 0] for function in functions]
    return np.asarray(values * shares + np.outer(rest, 1 - shares))


def by_probing(
    operator: Operator, functions: Sequence[MatrixFunction], method: str, vectors: int, seed: int, map_: Map
) -> Diagonal:
    if method == "hadamard" and vectors >= operator.size:  # then they are the unit vectors
        return by_components(Merged.whole(operator), functions, "krylov", None, map_)
    job = Probing(operator, functions, vectors, seed)
    sums = np.asarray(sum(map_(getattr(job, method), _pieces(vectors, operator.size))))
    if method == "hadamard":
        return Diagonal(sums[:, 0], None)
    spread = np.sqrt(np.maximum(sums[:, 1] - sums[:, 0] ** 2, 0) / (vectors - 1)) if vectors > 1 else None
    return Diagonal(sums[:, 0], None, standard_errors=spread)
