"""The spectral radius and its positive eigenvector, each with a bound on its error.

If A x is within t of r x in every entry, and x is positive, the radius is within t of r (Collatz and
Wielandt). The vector is then within about t times h, where h is the longest mean time that the walk
D^-1 A D / r takes to reach a fixed row, the anchor. h is large when two parts barely touch.
"""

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
RESTARTS = 100  # of ARPACK
BASIS_SIZE = 30  # of ARPACK
_EQUAL_SUMS = 1e-15  # if the row sums differ by no more, relatively, all ones are the vector
_SMALL = 1e-3  # entries below this have lost digits in an eigensolver
_SURELY_POSITIVE = FLOOR / _SMALL  # for entries above this, adding the floor changes little
_GOOD_START = 1e-6  # the spread below which Newton's method starts from a vector, and not from ones
_WORTH_CHECKING = 1e-3  # the spread below which a vector's error is bounded
_POWER_STEPS = 10_000
_CHECK_EVERY = 10
_MOST_PATIENCE = 200  # power steps, before factors take over where they are cheap
_PROGRESS = 0.95  # a spread that does not shrink by this factor between checks is stuck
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


class _Polished(NamedTuple):
    radius: float
    vector: Floats
    spread: float  # the largest relative residual of an entry


def guessed(operator: Operator) -> Guess | None:
    """The largest eigenvalue by ARPACK, if that converges."""
    ones = np.ones(operator.size)
    row_sums = operator @ ones
    if np.ptp(row_sums) <= _EQUAL_SUMS * row_sums.max():
        return Guess(float(row_sums.max()), ones)
    if operator.size <= 2:  # too small for ARPACK
        return None
    options: dict[str, Any] = {"k": 1, "v0": ones, "ncv": BASIS_SIZE, "maxiter": RESTARTS}
    values: Any
    vectors: Any
    try:
        if operator.is_symmetric:
            values, vectors = eigsh(operator.for_scipy(), which="LA", **options)
        else:
            values, vectors = eigs(operator.for_scipy(), which="LR", **options)
    except ArpackError:
        return None
    return Guess(float(values[0].real), np.abs(vectors[:, 0]))


@np.errstate(all="ignore")
def perron_root(operator: Operator, guess: Guess | None) -> Perron:
    """The radius of a strongly connected matrix. The vector balances it, but is not checked."""
    one_group = np.zeros(operator.size, np.int32)
    if guess is not None:
        polished = _polished(operator, guess, one_group)
        if polished.spread <= TIGHT and polished.vector.min() > _SURELY_POSITIVE:
            return Perron(polished.radius, WideVector.of(polished.vector), polished.spread + NOISE, np.inf)
        if not operator.has_cheap_factors:
            found = _checked(operator, polished, one_group, is_core=np.ones(operator.size, np.bool_))
            return found._replace(vector=WideVector.of(polished.vector + FLOOR))  # a scaling must be positive
    balance, _ = balanced(operator.explicit(), np.ones(operator.size), one_group)
    return Perron(balance.radius, balance.vector, balance.spread + NOISE, np.inf)


@np.errstate(all="ignore")
def perron_vector(operator: Operator, guess: Guess, groups: Ints, is_core: Bools) -> Perron:
    """The vector of each group: a block in which all rows lead to one core, a component with the radius.

    Polishing the guess is quick. Where that fails its check, balancing is safe, but it needs factors.
    """
    polished = _polished(operator, guess, groups)
    quick = _checked(operator, polished, groups, is_core)
    if quick.error <= EXACT_WITHIN and polished.vector.min() > FLOOR:
        return quick
    if not operator.has_cheap_factors:
        return quick
    safe = _by_balancing(operator, polished, groups, is_core)
    if safe.error <= EXACT_WITHIN:
        return safe
    return min(quick, safe, key=_badness)


def _by_balancing(operator: Operator, polished: _Polished, groups: Ints, is_core: Bools) -> Perron:
    if polished.spread < _GOOD_START:
        start = polished.vector + FLOOR
    else:
        start = np.ones(operator.size)
    balance, visits = balanced(operator.explicit(), start, groups)
    walk = Operator(balance.walk, is_symmetric=False)  # its radius is 1, and its vector is all ones
    spread = balance.spread + NOISE
    error = _vector_error(walk, 1.0, np.ones(operator.size), spread, _anchors(visits, groups, is_core))
    return Perron(balance.radius, balance.vector, spread, error)


def _badness(found: Perron) -> tuple[float, float]:
    """The vector's error decides. From 1 up it says nothing, and then that of the radius does."""
    return min(found.error, 1), max(found.radius_error, TIGHT)


def balanced_component(operator: Operator) -> Operator:
    """A matrix with the same closed walks, whose row sums are all near the spectral radius."""
    vector = perron_root(operator, guessed(operator)).vector
    return Operator(vector.similar(sparse.csr_array(operator.explicit())), is_symmetric=False)


def _polished(operator: Operator, guess: Guess, groups: Ints) -> _Polished:
    """The guess after power steps, in which nothing cancels, so that small entries gain digits too."""
    vector = guess.vector / group_maxima(guess.vector, groups)
    _solve_for_small_entries(operator, guess.radius, vector)
    patience = min(operator.size // 10, _MOST_PATIENCE)
    spread_before = np.inf
    for step in range(0, _POWER_STEPS, _CHECK_EVERY):
        found = _with_residual(operator, vector)
        is_settled_or_lost = not 4 * ROUNDING < found.spread < np.inf
        is_stuck = _PROGRESS * spread_before < found.spread <= TIGHT
        if is_settled_or_lost or is_stuck or (step > patience and operator.has_cheap_factors):
            break
        for _ in range(_CHECK_EVERY):
            # Keeping a part of the vector damps the periods of the matrix.
            vector = np.maximum(0.6 / found.radius * (operator @ vector) + 0.4 * vector, 0)
            vector /= vector.max()
        vector = vector / group_maxima(vector, groups)
        spread_before = found.spread
    return found


def _solve_for_small_entries(operator: Operator, radius: float, vector: Floats) -> None:
    """Replaces the small entries by the values that the large ones imply, if those can be found."""
    small = np.flatnonzero(vector < _SMALL)
    if len(small) and radius > 0:
        inflow = (operator @ (vector * (vector >= _SMALL)))[small] / radius
        among_small = operator.restricted(small)
        solution, _ = solved(among_small, 1 / radius, inflow, SETTLED * FLOOR, may_give_up=True)
        if is_finite(solution) and solution.min() > -FLOOR:
            vector[small] = np.maximum(solution, 0)


def _with_residual(operator: Operator, vector: Floats) -> _Polished:
    """The vector, with its Rayleigh quotient as the radius."""
    image = operator @ vector
    radius = float((vector * image).sum() / (vector * vector).sum())
    spread = largest(np.abs(image / radius - vector) / (vector + FLOOR))
    return _Polished(radius, vector, spread)


def _checked(operator: Operator, polished: _Polished, groups: Ints, is_core: Bools) -> Perron:
    radius, vector = polished.radius, polished.vector
    spread = polished.spread + NOISE
    error = np.inf
    if spread < _WORTH_CHECKING:
        scale = np.nan_to_num(vector) + FLOOR
        anchors = _anchors(_visits(operator, radius, scale), groups, is_core)
        error = _vector_error(operator, radius, scale, spread, anchors)
    if vector.min() > _SURELY_POSITIVE:
        radius_error = spread
    else:  # then only the vector's bound covers the radius
        radius_error = error
    return Perron(radius, WideVector.of(vector), radius_error, error)


def _visits(operator: Operator, radius: float, scale: Floats) -> Floats:
    """Roughly how often the walk visits each row."""
    if operator.is_symmetric:
        return scale
    backward = operator.transposed()
    visits = np.ones(operator.size)
    for _ in range(_VISIT_STEPS):
        moved = scale * (backward @ (visits / scale / radius))
        visits = (visits + moved) / 2
    return visits


def _anchors(visits: Floats, groups: Ints, is_core: Bools) -> Ints:
    """The most visited row of each core."""
    order = np.lexsort((-visits, ~is_core))
    _, first_of_each_group = np.unique(groups[order], return_index=True)
    return order[first_of_each_group]


def _vector_error(operator: Operator, radius: float, scale: Floats, spread: float, anchors: Ints) -> float:
    others = np.delete(np.arange(operator.size), anchors)
    time_to_anchor = 0.0
    if len(others):
        time_to_anchor = amplification(operator.restricted(others), 1 / radius, scale[others])
    return 4 * spread * (1 + time_to_anchor)  # twice for the radius' own error, and twice for normalising
