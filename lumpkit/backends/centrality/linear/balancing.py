"""The scaling D for which the rows of D^-1 A D have equal sums. Its diagonal is the Perron vector.

This is the safe way to that vector: it works on logarithms, so no scaling of A can mislead it.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from idol.arrays.integers import Floats, Ints
from lumpkit.backends.centrality.accuracy import ROUNDING
from lumpkit.backends.centrality.linear.resolvent import factors

_NEWTON_STEPS = 300
_LEAST_DISCOUNT = 1e-14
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
        whole = np.round(logs / np.log(2))
        fractions, exponents = np.frexp(self.fractions * np.exp(logs - whole * np.log(2)))
        return WideVector(fractions, self.exponents + exponents + whole.astype(np.int64))

    def floats(self, groups: Ints) -> Floats:
        """The numbers, with the largest of each group near 1."""
        return _scaled(self.fractions, self.exponents - group_maxima(self.exponents, groups))

    def similar(self, matrix: Any) -> Any:
        """D^-1 A D, with these numbers on the diagonal of D."""
        return _with_entries(matrix, _scaled(*self.entries_of(matrix)))

    def entries_of(self, matrix: Any) -> "WideVector":
        """The stored entries of D^-1 A D."""
        rows, columns, (fractions, exponents) = _rows(matrix), matrix.indices, np.frexp(matrix.data)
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
        entries, rows, starts = vector.entries_of(matrix), _rows(matrix), matrix.indptr[:-1]
        tops = np.maximum.reduceat(entries.exponents, starts)
        terms = _scaled(entries.fractions, entries.exponents - tops[rows])
        sums = np.add.reduceat(terms, starts)
        fractions, exponents = np.frexp(sums)
        exponents = exponents + tops
        first = int(np.argmax(exponents + fractions))
        logs = np.log(fractions / fractions[first]) + (exponents - exponents[first]) * np.log(2)
        radius = float(_scaled(fractions, exponents)[first])
        return Balance(vector, _with_entries(matrix, terms / sums[rows]), logs, radius)

    @property
    def spread(self) -> float:
        return float(np.ptp(self.logs))


def balanced(matrix: Any, start: Floats, groups: Ints) -> tuple[Balance, Floats]:
    """The best balance that Newton's method reaches, and in what shares its walk visits the rows.

    Each group is a block of the matrix, in which every row leads to one component with the radius.
    """
    matrix = sparse.csr_array(matrix.multiply(matrix > 0))
    best = current = Balance.of(matrix, WideVector.of(start))
    longest_step, idle = 1000 + 100 * len(start), 0
    for _ in range(_NEWTON_STEPS):
        # The walk's own matrix is singular. A discount mends that, and limits the step.
        discount = max(current.spread / longest_step, _LEAST_DISCOUNT)
        solve = factors(1 + discount, current.walk).solve
        if best.spread <= 4 * ROUNDING or (best.spread < 1e-12 and idle > 2):
            break
        gain = group_maxima(discount * solve(current.logs), groups)
        current = Balance.of(matrix, current.vector.times_exp(solve(current.logs - gain)))
        idle = 0 if current.spread < 0.9 * best.spread else idle + 1
        best = min(best, current, key=lambda each: each.spread)
    return best, np.abs(solve(np.ones(len(start)), "T"))


def group_maxima(values: Any, groups: Ints) -> Any:
    """For each row, the largest value in its group."""
    maxima = np.full(int(groups.max()) + 1, values.min())
    np.maximum.at(maxima, groups, values)
    return maxima[groups]


def _scaled(fractions: Floats, exponents: Ints) -> Floats:
    return np.ldexp(fractions, np.clip(exponents, -_PAST_UNDERFLOW, _PAST_UNDERFLOW).astype(np.int32))


def _rows(matrix: Any) -> Ints:
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))


def _with_entries(matrix: Any, entries: Floats) -> Any:
    return sparse.csr_array((entries, matrix.indices, matrix.indptr), matrix.shape)
