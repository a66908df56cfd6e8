"""The ends of the spectrum. Arnoldi fails on a reducible matrix, so each strong component goes by itself."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.sparse.linalg import ArpackError, eigsh

from idol.arrays.integers import Bools, Floats, Ints
from idol.support.errors import ConvergenceError
from lumpkit.backends.centrality.accuracy import EXACT_WITHIN, NOISE
from lumpkit.backends.centrality.linear.dense_stacks import components_by_size
from lumpkit.backends.centrality.linear.operator import Operator
from lumpkit.backends.centrality.linear.perron import RESTARTS, TIGHT, Guess, guessed, perron_root

TIE = 1e-11  # radii this close, relatively, count as equal
_DENSE_UP_TO = 60
_PROOF_STEPS = 10


class Dominant(NamedTuple):
    """The spectral radius, the rows of the components that have it, and a guess at their Perron vectors."""

    radius: float
    vector: Floats
    is_member: Bools
    error: float  # of the radius, relatively


def dominant(operator: Operator) -> Dominant:
    """The checked radius. Components are worked out in the order of their upper bounds, while they matter."""
    radii, vector, errors = np.zeros((3, operator.size))
    row_sums, unsettled = operator @ np.ones(operator.size), list[tuple[float, Ints]]()
    for members, stack in components_by_size(operator, _DENSE_UP_TO):
        if stack is None:
            unsettled.append((float(row_sums[members].max()), members))
            continue
        low, high, vector[members] = _enclosed(stack, operator.is_symmetric)
        radii[members] = low[:, None]
        errors[members] = np.divide(high - low, high, out=np.zeros(len(low)), where=high > 0)[:, None]
        is_open = errors[members[:, 0]] > TIGHT
        unsettled += zip(high[is_open].tolist(), members[is_open], strict=True)
    radius = max(float(radii.max()), 0.0)
    for bound, members in sorted(unsettled, key=lambda each: -each[0]):
        if bound >= radius * (1 - 2 * TIE):
            found, vector[members], error = _of_component(operator.restricted(members))
            if not error <= EXACT_WITHIN:
                raise ConvergenceError(
                    "the largest eigenvalue did not converge; degree and pagerank do not need it, "
                    "nor does total-communicability with --beta"
                )
            radii[members], errors[members], radius = found, error, max(radius, found)
    is_member = radii >= radius * (1 - TIE)
    return Dominant(radius, vector * is_member, is_member, float(errors[is_member].max()) + NOISE)


@np.errstate(all="ignore")
def _enclosed(stack: Floats, is_symmetric: bool) -> tuple[Floats, Floats, Floats]:
    """For each dense matrix, bounds on its radius from below and above, and a guess at its vector."""
    values, vectors = np.linalg.eigh(stack) if is_symmetric else np.linalg.eig(stack)
    best, each = values.real.argmax(axis=1), np.arange(len(stack))
    guesses = np.abs(vectors[each, :, best])
    if is_symmetric:  # then eigenvalues are as accurate as the entries
        return values[each, best], values[each, best], guesses
    positive = np.maximum(guesses, 1e-150)
    ratios = np.einsum("kij,kj->ki", stack, positive) / positive
    return ratios.min(axis=1), np.minimum(ratios.max(axis=1), stack.sum(axis=2).max(axis=1)), guesses


def _of_component(operator: Operator) -> tuple[float, Floats, float]:
    """The radius, the vector and the radius' error. A small residual is a proof only under symmetry."""
    guess = guessed(operator)
    if guess is not None and operator.is_symmetric and (error := _residual(operator, guess)) <= TIGHT:
        return *guess, error
    found = perron_root(operator, guess)
    return found.radius, found.vector.floats(np.zeros(operator.size, np.int32)), found.radius_error


def _residual(operator: Operator, guess: Guess) -> float:
    radius, vector = guess
    return float(np.linalg.norm(operator @ vector / radius - vector) / np.linalg.norm(vector))


def spectral_radius(operator: Operator) -> tuple[float, float]:
    """The radius, and its relative error."""
    if operator.layer_order is not None:  # then the coupling lies on no cycle
        if not len(active := np.flatnonzero(np.diff(operator.entries.indptr))):
            return 0.0, 0.0
        operator = Operator(operator.entries, False).restricted(active)
    found = dominant(operator)
    return found.radius, found.error


def is_contraction(operator: Operator, factor: float) -> bool:
    """True if a few products prove that the factor times the radius is below 1."""
    vector = np.ones(operator.size)
    for _ in range(_PROOF_STEPS):
        image = factor * (operator @ vector)
        if (image < 0.999 * vector).all():
            return True
        vector = np.add(image, 1, out=image)
    return False


def lowest(operator: Operator, radius: float) -> float:
    """The lowest eigenvalue of a symmetric matrix; or minus the radius, if it does not converge."""
    if operator.size <= _DENSE_UP_TO:
        return float(np.linalg.eigvalsh(operator.explicit().toarray())[0])
    start = np.random.default_rng(0).normal(size=operator.size)
    with suppress(ArpackError):
        return float(eigsh(operator.for_scipy(), 1, which="SA", v0=start, ncv=30, maxiter=RESTARTS)[0][0])
    return -radius
