"""The diagonal of f(A) by each method, split into pieces that do not depend on who computes them."""

from collections.abc import Callable, Sequence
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
from lumpkit.backends.centrality.linear.quadrature import Quadrature, best_bounds
from lumpkit.backends.centrality.linear.twins import Merged
from lumpkit.backends.centrality.workers import Map

DENSE_UP_TO = 300
MAX_DENSE = 5_000
_PIECE_ENTRIES = 150_000  # a piece's vectors stay in the processor's cache
_LEAST_WIDTH = 16  # vectors in a piece
_MOST_WIDTH = 256
_PAIRED_FROM = 1_000_000  # rows, from which a piece has only two vectors, to spare memory
_REDONE_FROM = EXACT_WITHIN / 10  # an entry with this error is computed again, by its series


class Diagonal(NamedTuple):
    """The diagonal of f(A), with a row for each function f."""

    values: Floats
    error: float | None  # relative, of the values or else of the rules; None if an estimate was asked for
    rules: Floats | None = None  # of quadrature, by function and rule
    standard_errors: Floats | None = None


def _pieces(count: int, size: int) -> list[Ints]:
    """The numbers of ``count`` vectors of that size, in pieces."""
    if size < _PAIRED_FROM:
        width = min(max(_PIECE_ENTRIES // size, _LEAST_WIDTH), _MOST_WIDTH)
    else:
        width = 2
    return np.split(np.arange(count), range(width, count, width))


def _in_pieces(solve: Callable[[Ints], Floats], count: int, size: int, map_: Map) -> Floats:
    """The results for the first ``count`` rows of a matrix of that size, joined along their last axis."""
    return np.concatenate(list(map_(solve, _pieces(count, size))), axis=-1)


def _doubtful(errors: Floats) -> Ints:
    """The entries to compute again. The comparison is negated so that NaN counts."""
    return np.flatnonzero(~(errors <= _REDONE_FROM))


def by_quadrature(job: Quadrature, map_: Map) -> Diagonal:
    """The middle between the bounds. Unless the bounds were asked for, doubtful entries are redone."""
    matrix, functions = job.matrix, job.functions
    rules = _in_pieces(job.solved, len(matrix.sizes), matrix.operator.size, map_)
    lower, upper = best_bounds(rules)
    values = (lower + upper) / 2
    rounding = np.array([each.lanczos_errors(row) for each, row in zip(functions, values, strict=True)])
    if job.steps is not None:
        return Diagonal(values[:, matrix.classes], largest(rounding), rules[:, :, matrix.classes])
    errors = (rounding + np.abs(upper - lower) / values).max(axis=0)
    doubtful = _doubtful(errors)
    if len(doubtful):
        redone = _by_units(matrix.operator, functions, doubtful, map_)
        values[:, doubtful] = _of_members(matrix, functions, redone.values, doubtful)
        errors[doubtful] = redone.error
    return Diagonal(values[:, matrix.classes], largest(errors))


def by_components(
    matrix: Merged, functions: Sequence[MatrixFunction], method: str, steps: int | None, map_: Map
) -> Diagonal:
    """The diagonal by dense, krylov or arnoldi on each strong component, which no closed walk leaves."""
    operator = matrix.operator
    class_count = len(matrix.sizes)  # with a role, the operator has more rows than are wanted
    widest = int(np.bincount(operator.components).max())
    if method == "dense" and widest > MAX_DENSE:
        raise LimitError(f"a component of {widest:,} rows is past the limit of {MAX_DENSE:,} for dense work")
    largest_dense = {"dense": MAX_DENSE, "krylov": DENSE_UP_TO, "arnoldi": 1}[method]

    values = np.zeros((len(functions), operator.size))
    errors = [NOISE * max(function.sensitivity for function in functions)]
    for members, stack in components_by_size(operator, largest_dense):
        if stack is not None:
            values[:, members] = [_of_stack(function, stack, operator.is_symmetric) for function in functions]
            continue
        wanted = members[members < class_count]
        if len(wanted):
            component = operator.restricted(members)
            values[:, wanted], error = _of_component(component, functions, len(wanted), method, steps, map_)
            errors.append(error)

    values = _of_members(matrix, functions, values[:, :class_count], np.arange(class_count))
    if steps:
        return Diagonal(values[:, matrix.classes], None)
    return Diagonal(values[:, matrix.classes], max(errors))


@np.errstate(all="ignore")
def _of_stack(function: MatrixFunction, stack: Floats, is_symmetric: bool) -> Floats:
    """The diagonals of dense components. One whose other entries overflow is balanced first."""
    images = function.of_stack(stack)
    if not is_symmetric and not is_finite(images):
        for place, image in enumerate(images):
            if not is_finite(image):
                component = Operator(sparse.csr_array(stack[place]), is_symmetric=False)
                balanced = balanced_component(component).entries.toarray()
                images[place : place + 1] = function.of_stack(balanced[np.newaxis])
    return np.diagonal(images, axis1=1, axis2=2)


def _of_component(
    component: Operator,
    functions: Sequence[MatrixFunction],
    count: int,
    method: str,
    steps: int | None,
    map_: Map,
) -> Checked:
    """The first ``count`` diagonal entries of a sparse component."""
    errors_hold = component.is_symmetric  # they do for a matrix that is symmetric or balanced
    if not component.is_symmetric and not steps:
        component = balanced_component(component)
        row_sums = component @ np.ones(component.size)
        errors_hold = row_sums.max() <= functions[0].radius * (1 + EXACT_WITHIN)

    if method == "arnoldi":
        found = _in_pieces(ShiftedArnoldi(component, functions, steps).solved, count, component.size, map_)
        values = found[:, 0]
        errors = found[:, 1].max(axis=0)
    else:  # nothing is known yet, so all are in doubt
        values = np.empty((len(functions), count))
        errors = np.full(count, np.inf)
    doubtful = _doubtful(errors)
    if len(doubtful) and not steps:
        values[:, doubtful], errors[doubtful] = _by_units(component, functions, doubtful, map_)

    if not errors_hold:
        return Checked(values, np.inf)
    return Checked(values, largest(errors))


def _by_units(operator: Operator, functions: Sequence[MatrixFunction], rows: Ints, map_: Map) -> Checked:
    """The entries in those rows, each from f(A) times its unit vector."""
    pieces = [rows[piece] for piece in _pieces(len(rows), operator.size)]
    found = list(map_(Probing(operator, functions).units, pieces))
    return Checked(np.hstack([each.values for each in found]), max(each.error for each in found))


def _of_members(matrix: Merged, functions: Sequence[MatrixFunction], values: Floats, classes: Ints) -> Floats:
    """The diagonal entry of one member of each class, from the class's own."""
    shares = 1 / matrix.sizes[classes]
    rest = [function.of_signed(matrix.rest)[0, 0] for function in functions]
    return np.asarray(values * shares + np.outer(rest, 1 - shares))


def by_hutchinson(
    operator: Operator, functions: Sequence[MatrixFunction], vectors: int, seed: int, map_: Map
) -> Diagonal:
    """An estimate: the mean of v * f(A)v over vectors v of random signs."""
    job = Probing(operator, functions, vectors, seed)
    moments = np.asarray(sum(map_(job.hutchinson, _pieces(vectors, operator.size))))
    means, mean_squares = moments[:, 0], moments[:, 1]
    if vectors == 1:
        return Diagonal(means, None)
    variances = np.maximum(mean_squares - means**2, 0)
    return Diagonal(means, None, standard_errors=np.sqrt(variances / (vectors - 1)))


def by_hadamard(operator: Operator, functions: Sequence[MatrixFunction], vectors: int, map_: Map) -> Diagonal:
    """An estimate, which adds to each diagonal entry those at multiples of ``vectors`` from it in its row."""
    if vectors >= operator.size:  # then they are the unit vectors
        return by_components(Merged.whole(operator), functions, "krylov", None, map_)
    job = Probing(operator, functions, vectors)
    return Diagonal(np.asarray(sum(map_(job.hadamard, _pieces(vectors, operator.size)))), None)
