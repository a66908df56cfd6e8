"""The scaling D for which the rows of D^-1 A D have equal sums. Its diagonal is the Perron vector.

This is the safe way to that vector: it works on logarithms, so no scaling of A can mislead it.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from idol.arrays.integers import Floats, Ints
from lumpkit.backends.centrality.accuracy import ROUNDING
from lumpkit.backends.centrality.linear.resolvent import lu_factors

_NEWTON_STEPS = 300
_LEAST_DISCOUNT = 1e-14
_PROGRESS = 0.9  # a step that does not shrink the spread by this factor is idle
_MOST_IDLE_STEPS = 2  # in a row, once the spread is small
_SMALL_SPREAD = 1e-12
_PAST_UNDERFLOW = 1100  # halvings


class WideVector(NamedTuple):
    """Positive numbers as fractions times powers of two, so that their range has no limit."""

    fractions: Floats
    exponents: Ints

    @staticmethod
    def of(values: Floats) -> "WideVector":
        fractions, exponents = np.frexp(values)
        return WideVector(fractions, exponents.astype(np.int64))

    def times_exp(self, logs: Floats) -> "WideVector":
        doublings = np.round(logs / np.log(2))
        rest = logs - doublings * np.log(2)
        fractions, exponents = np.frexp(self.fractions * np.exp(rest))
        return WideVector(fractions, self.exponents + exponents + doublings.astype(np.int64))

    def floats(self, groups: Ints) -> Floats:
        """The numbers, with the largest of each group near 1."""
        return _scaled(self.fractions, self.exponents - group_maxima(self.exponents, groups))

    def similar(self, matrix: Any) -> Any:
        """D^-1 A D, with these numbers on the diagonal of D."""
        return _with_entries(matrix, _scaled(*self.entries_of(matrix)))

    def entries_of(self, matrix: Any) -> "WideVector":
        """The stored entries of D^-1 A D."""
        rows = _rows(matrix)
        columns = matrix.indices
        fractions, exponents = np.frexp(matrix.data)
        return WideVector(
            fractions * self.fractions[columns] / self.fractions[rows],
            exponents + self.exponents[columns] - self.exponents[rows],
        )


class Balance(NamedTuple):
    """A scaling. By Collatz and Wielandt, the spectral radius lies between the least and largest row sum."""

    vector: WideVector
    walk: Any  # D^-1 A D with each row divided by its sum
    logs: Floats  # of the row sums, divided by ``radius``
    radius: float

    @staticmethod
    def of(matrix: Any, vector: WideVector) -> "Balance":
        entries = vector.entries_of(matrix)
        rows = _rows(matrix)
        starts = matrix.indptr[:-1]

        # Each row is summed in units of its largest entry, so that nothing overflows.
        row_exponents = np.maximum.reduceat(entries.exponents, starts)
        terms = _scaled(entries.fractions, entries.exponents - row_exponents[rows])
        sums = np.add.reduceat(terms, starts)
        walk = _with_entries(matrix, terms / sums[rows])

        fractions, exponents = np.frexp(sums)
        exponents = exponents + row_exponents
        top = int(np.argmax(exponents + fractions))  # the row with the largest sum
        logs = np.log(fractions / fractions[top]) + (exponents - exponents[top]) * np.log(2)
        radius = float(_scaled(fractions, exponents)[top])
        return Balance(vector, walk, logs, radius)

    @property
    def spread(self) -> float:
        """How far the row sums differ, relatively."""
        return float(np.ptp(self.logs))


def balanced(matrix: Any, start: Floats, groups: Ints) -> tuple[Balance, Floats]:
    """The best balance that Newton's method reaches, and in what shares its walk visits the rows.

    Each group is a block of the matrix, in which every row leads to one component with the radius.
    Changing the logarithms of the scaling by s changes those of the row sums by about (walk - I) s. So a step
    solves (I - walk) s = logs - gain, where the gain is the level at which the group's sums will meet.
    """
    matrix = sparse.csr_array(matrix.multiply(matrix > 0))
    best = current = Balance.of(matrix, WideVector.of(start))
    longest_step = 1000 + 100 * len(start)
    idle_steps = 0
    for _ in range(_NEWTON_STEPS):
        # The walk's own matrix is singular. A discount mends that, and limits the step.
        discount = max(current.spread / longest_step, _LEAST_DISCOUNT)
        solve = lu_factors(1 + discount, current.walk).solve
        has_stalled = best.spread < _SMALL_SPREAD and idle_steps > _MOST_IDLE_STEPS
        if best.spread <= 4 * ROUNDING or has_stalled:
            break
        gain = group_maxima(discount * solve(current.logs), groups)
        step = solve(current.logs - gain)
        current = Balance.of(matrix, current.vector.times_exp(step))
        if current.spread < _PROGRESS * best.spread:
            idle_steps = 0
        else:
            idle_steps += 1
        if current.spread < best.spread:
            best = current
    visits = np.abs(solve(np.ones(len(start)), trans="T"))
    return best, visits


def group_maxima(values: Any, groups: Ints) -> Any:
    """For each row, the largest value in its group."""
    maxima = np.full(int(groups.max()) + 1, values.min())
    np.maximum.at(maxima, groups, values)
    return maxima[groups]


def _scaled(fractions: Floats, exponents: Ints) -> Floats:
    """The fractions times two to the exponents."""
    return np.ldexp(fractions, np.clip(exponents, -_PAST_UNDERFLOW, _PAST_UNDERFLOW).astype(np.int32))


def _rows(matrix: Any) -> Ints:
    """The row of each stored entry."""
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))


def _with_entries(matrix: Any, entries: Floats) -> Any:
    return sparse.csr_array((entries, matrix.indices, matrix.indptr), matrix.shape)
