"""The spectral radius and its positive eigenvector, each with a bound on its error.

If A x is within t of r x in every entry, and x is positive, the radius is within t of r (Collatz and
Wielandt). The vector is then within about t times h, where h is the longest mean time that the walk
D^-1 A D / r takes to reach a fixed row, the anchor. h is large when two parts barely touch.
"""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import ArpackError, eigs, eigsh

from idol.arrays.integers import Bools, Floats, Ints
from lumpkit.backends.centrality.accuracy import EXACT_WITHIN, FLOOR, NOISE, ROUNDING, is_finite, largest
from lumpkit.backends.centrality.linear.balancing import WideVector, balanced, group_maxima
from lumpkit.backends.centrality.linear.operator import Operator
from lumpkit.backends.centrality.linear.resolvent import SETTLED, amplification, solved

TIGHT = 1e-12  # an error of the radius that needs no more work
RESTARTS = 100
_SMALL = 1e-3  # entries below this have lost digits in an eigensolver
_POWER_STEPS = 10_000
_CHECK_EVERY = 10
_VISIT_STEPS = 20


class Guess(NamedTuple):
    """What an eigensolver gave. For a matrix far from normal it may be far off."""

    radius: float
    vector: Floats


class Perron(NamedTuple):
    """The radius and the vector, with their relative errors."""

    radius: float
    vector: WideVector
    radius_error: float
    error: float


def guessed(operator: Operator) -> Guess | None:
    """The largest eigenvalue by ARPACK, if that converges."""
    start = np.ones(operator.size)
    if np.ptp(row_sums := operator @ start) <= 1e-15 * row_sums.max():
        return Guess(float(row_sums.max()), start)
    if operator.size > 2:
        with suppress(ArpackError):
            solver, end = (eigsh, "LA") if operator.is_symmetric else (eigs, "LR")
            options: dict[str, Any] = {"which": end, "v0": start, "ncv": 30, "maxiter": RESTARTS}
            values, vectors = solver(operator.for_scipy(), 1, **options)
            return Guess(float(values[0].real), np.abs(vectors[:, 0]))
    return None


@np.errstate(all="ignore")
def perron_root(operator: Operator, guess: Guess | None) -> Perron:
    """The radius of a strongly connected matrix. The vector balances it, but is not checked."""
    groups, is_core = np.zeros(operator.size, np.int32), np.ones(operator.size, np.bool_)
    if guess is not None:
        radius, vector, spread = _polished(operator, guess, groups)
        if spread <= TIGHT and vector.min() > FLOOR / _SMALL:
            return Perron(radius, WideVector.of(vector), spread + NOISE, np.inf)
        if not operator.has_cheap_factors:
            found = _checked(operator, radius, vector, spread, groups, is_core)
            return found._replace(vector=WideVector.of(vector + FLOOR))  # a scaling must be positive
    balance = balanced(operator.explicit(), np.ones(operator.size), groups)[0]
    return Perron(balance.radius, balance.vector, balance.spread + NOISE, np.inf)


@np.errstate(all="ignore")
def perron_vector(operator: Operator, guess: Guess, groups: Ints, is_core: Bools) -> Perron:
    """The vector of each group: a block in which all rows lead to one core, a component with the radius."""
    radius, vector, spread = _polished(operator, guess, groups)
    quick = _checked(operator, radius, vector, spread, groups, is_core)
    if (quick.error <= EXACT_WITHIN and vector.min() > FLOOR) or not operator.has_cheap_factors:
        return quick
    start = vector + FLOOR if spread < 1e-6 else np.ones(operator.size)
    balance, visits = balanced(operator.explicit(), start, groups)
    walk, spread = Operator(balance.walk, False), balance.spread + NOISE
    error = _vector_error(walk, 1.0, np.ones(operator.size), spread, _anchors(visits, groups, is_core))
    safe = Perron(balance.radius, balance.vector, spread, error)
    if error <= EXACT_WITHIN:
        return safe
    return min(quick, safe, key=lambda each: (min(each.error, 1), max(each.radius_error, TIGHT)))


def balanced_component(operator: Operator) -> Operator:
    """A matrix with the same closed walks, whose row sums are all near the spectral radius."""
    vector = perron_root(operator, guessed(operator)).vector
    return Operator(vector.similar(sparse.csr_array(operator.explicit())), False)


def _polished(operator: Operator, guess: Guess, groups: Ints) -> tuple[float, Floats, float]:
    """The radius and vector after steps in which nothing cancels, and the largest relative residual."""
    vector = guess.vector / group_maxima(guess.vector, groups)
    if len(small := np.flatnonzero(vector < _SMALL)) and guess.radius > 0:
        inflow = (operator @ (vector * (vector >= _SMALL)))[small] / guess.radius
        rest = solved(operator.restricted(small), 1 / guess.radius, inflow, SETTLED * FLOOR, True)[0]
        if is_finite(rest) and rest.min() > -FLOOR:
            vector[small] = np.maximum(rest, 0)
    before, patience = np.inf, min(operator.size // 10, 200)
    for step in range(0, _POWER_STEPS, _CHECK_EVERY):
        image = operator @ vector
        radius = float((vector * image).sum() / (vector * vector).sum())
        found = radius, vector, (spread := largest(np.abs(image / radius - vector) / (vector + FLOOR)))
        is_stuck = 0.95 * before < spread <= TIGHT
        if not 4 * ROUNDING < spread < np.inf or is_stuck or (step > patience and operator.has_cheap_factors):
            break
        for _ in range(_CHECK_EVERY):
            vector = np.maximum(
                0.6 / radius * (operator @ vector) + 0.4 * vector, 0
            )  # the shift damps periods
            vector /= vector.max()
        vector, before = vector / group_maxima(vector, groups), spread
    return found


def _checked(
    operator: Operator, radius: float, vector: Floats, spread: float, groups: Ints, is_core: Bools
) -> Perron:
    scale, spread, error = np.nan_to_num(vector) + FLOOR, spread + NOISE, np.inf
    if spread < 1e-3:
        anchors = _anchors(_visits(operator, radius, scale), groups, is_core)
        error = _vector_error(operator, radius, scale, spread, anchors)
    is_positive = vector.min() > FLOOR / _SMALL  # else only the vector's bound covers the radius
    return Perron(radius, WideVector.of(vector), spread if is_positive else error, error)


def _visits(operator: Operator, radius: float, scale: Floats) -> Floats:
    """Roughly how often the walk visits each row."""
    if operator.is_symmetric:
        return scale
    backward, visits = operator.transposed(), np.ones(operator.size)
    for _ in range(_VISIT_STEPS):
        visits = (visits + scale * (backward @ (visits / scale / radius))) / 2
    return visits


def _anchors(visits: Floats, groups: Ints, is_core: Bools) -> Ints:
    """The most visited row of each core."""
    order = np.lexsort((-visits, ~is_core))
    return order[np.unique(groups[order], return_index=True)[1]]


def _vector_error(operator: Operator, radius: float, scale: Floats, spread: float, anchors: Ints) -> float:
    others = np.delete(np.arange(operator.size), anchors)
    time = amplification(operator.restricted(others), 1 / radius, scale[others]) if len(others) else 0
    return 4 * spread * (1 + time)  # twice for the radius' own error, and twice for normalising
