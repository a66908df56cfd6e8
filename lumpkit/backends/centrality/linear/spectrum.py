"""The ends of the spectrum. Arnoldi fails on a reducible matrix, so each strong component goes by itself."""

from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse.linalg import ArpackError, eigsh

from idol.arrays.integers import Bools, Floats, Ints
from idol.support.errors import ConvergenceError
from lumpkit.backends.centrality.accuracy import EXACT_WITHIN, NOISE
from lumpkit.backends.centrality.linear.dense_stacks import components_by_size
from lumpkit.backends.centrality.linear.operator import Operator
from lumpkit.backends.centrality.linear.perron import BASIS_SIZE, RESTARTS, TIGHT, Guess, guessed, perron_root

TIE = 1e-11  # radii this close, relatively, count as equal
_DENSE_UP_TO = 60
_LEAST_GUESS = 1e-150  # the bounds of Collatz and Wielandt need a positive vector
_PROOF_STEPS = 10
_PROOF_FACTOR = 0.999  # far enough below 1 that rounding cannot fake the proof


class Dominant(NamedTuple):
    """The spectral radius, the rows of the components that have it, and a guess at their Perron vectors."""

    radius: float
    vector: Floats
    is_member: Bools
    error: float  # of the radius, relatively


def dominant(operator: Operator) -> Dominant:
    """The checked radius. Components are worked out in the order of their upper bounds, while they matter."""
    radii, vector, errors = np.zeros((3, operator.size))  # each row has those of its component
    row_sums = operator @ np.ones(operator.size)
    unsettled: list[tuple[float, Ints]] = []  # an upper bound on a component's radius, and its rows
    for members, stack in components_by_size(operator, _DENSE_UP_TO):
        if stack is None:
            unsettled.append((float(row_sums[members].max()), members))
            continue
        low, high, vector[members] = _enclosed(stack, operator.is_symmetric)
        widths = np.divide(high - low, high, out=np.zeros(len(low)), where=high > 0)
        radii[members] = low[:, None]
        errors[members] = widths[:, None]
        is_loose = widths > TIGHT
        unsettled += zip(high[is_loose].tolist(), members[is_loose], strict=True)

    radius = max(float(radii.max()), 0.0)
    for bound, members in sorted(unsettled, key=itemgetter(0), reverse=True):
        if bound >= radius * (1 - 2 * TIE):
            own_radius, vector[members], error = _of_component(operator.restricted(members))
            if not error <= EXACT_WITHIN:
                raise ConvergenceError(
                    "the largest eigenvalue did not converge; degree and pagerank do not need it, "
                    "nor does total-communicability with --beta"
                )
            radii[members] = own_radius
            errors[members] = error
            radius = max(radius, own_radius)
    is_member = radii >= radius * (1 - TIE)
    return Dominant(radius, vector * is_member, is_member, float(errors[is_member].max()) + NOISE)


@np.errstate(all="ignore")
def _enclosed(stack: Floats, is_symmetric: bool) -> tuple[Floats, Floats, Floats]:
    """For each dense matrix, bounds on its radius from below and above, and a guess at its vector."""
    if is_symmetric:  # then eigenvalues are as accurate as the entries
        radii, guesses = _rightmost(*np.linalg.eigh(stack))
        return radii, radii, guesses
    _, guesses = _rightmost(*np.linalg.eig(stack))
    positive = np.maximum(guesses, _LEAST_GUESS)
    ratios = np.einsum("kij,kj->ki", stack, positive) / positive
    largest_row_sums = stack.sum(axis=2).max(axis=1)
    return ratios.min(axis=1), np.minimum(ratios.max(axis=1), largest_row_sums), guesses


def _rightmost(values: Any, vectors: Any) -> tuple[Floats, Floats]:
    """For each matrix, the largest real part of an eigenvalue, and the sizes of its vector's entries."""
    matrices = np.arange(len(values))
    best = values.real.argmax(axis=1)
    return values.real[matrices, best], np.abs(vectors[matrices, :, best])


def _of_component(operator: Operator) -> tuple[float, Floats, float]:
    """The radius, the vector and the radius' error. A small residual is a proof only under symmetry."""
    guess = guessed(operator)
    if guess is not None and operator.is_symmetric:
        error = _residual(operator, guess)
        if error <= TIGHT:
            return guess.radius, guess.vector, error
    found = perron_root(operator, guess)
    one_group = np.zeros(operator.size, np.int32)
    return found.radius, found.vector.floats(one_group), found.radius_error


def _residual(operator: Operator, guess: Guess) -> float:
    radius, vector = guess
    return float(np.linalg.norm(operator @ vector / radius - vector) / np.linalg.norm(vector))


def spectral_radius(operator: Operator) -> tuple[float, float]:
    """The radius, and its relative error."""
    if operator.layer_order is not None:  # then the coupling lies on no cycle
        rows_with_edges = np.flatnonzero(np.diff(operator.entries.indptr))
        if not len(rows_with_edges):
            return 0.0, 0.0
        operator = Operator(operator.entries, is_symmetric=False).restricted(rows_with_edges)
    found = dominant(operator)
    return found.radius, found.error


def is_contraction(operator: Operator, factor: float) -> bool:
    """True if a few products prove that the factor times the radius is below 1.

    Any positive vector that shrinks in every entry proves it. The partial sums of Katz's series are tried.
    """
    vector = np.ones(operator.size)
    for _ in range(_PROOF_STEPS):
        image = factor * (operator @ vector)
        if (image < _PROOF_FACTOR * vector).all():
            return True
        vector = np.add(image, 1, out=image)
    return False


def lowest(operator: Operator, radius: float) -> float:
    """The lowest eigenvalue of a symmetric matrix; or minus the radius, if it does not converge."""
    if operator.size <= _DENSE_UP_TO:
        return float(np.linalg.eigvalsh(operator.explicit().toarray()).min())
    start = np.random.default_rng(0).normal(size=operator.size)
    try:
        (value,), _ = eigsh(operator.for_scipy(), 1, which="SA", v0=start, ncv=BASIS_SIZE, maxiter=RESTARTS)
    except ArpackError:
        return -radius
    return float(value)
