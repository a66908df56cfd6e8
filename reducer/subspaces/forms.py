"""The matrix L of a reduction: each reduced variable is a linear form in the original ones."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from operator import mul, neg
from typing import NamedTuple

import numpy as np

from idol.algebra import arithmetic
from idol.algebra.arithmetic import Polynomial
from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.column import Column
from idol.arrays.integers import Bools, Ints, joint_keys, offsets_of, ranges, ranked, sorted_runs
from idol.arrays.multisets import Multisets
from idol.arrays.sums import sum_runs
from idol.support.errors import LimitError
from idol.support.numbers import ONE
from reducer.partition import Partition

MAX_PRODUCTS = 20_000_000  # of two coefficients, in one product of matrices

Gradient = Mapping[int, Polynomial]  # the derivative by each variable that occurs


@dataclass(frozen=True, eq=False)
class Forms:
    """Row r has ``coefficients[k]`` at ``variables[k]``, for k from ``offsets[r]`` up to ``offsets[r + 1]``.

    A row's variables ascend, and the first is its pivot, which no other row has.
    """

    size: int
    offsets: Ints
    variables: Ints
    coefficients: Column[Fraction]

    @staticmethod
    def of_sums(partition: Partition) -> "Forms":
        size = len(partition.labels)
        return Forms(size, offsets_of(partition.sizes), partition.members, Column.filled(ONE, size))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @property
    def lengths(self) -> Ints:
        return np.diff(self.offsets)

    @property
    def pivots(self) -> Ints:
        return self.variables[self.offsets[:-1]]

    def is_alone(self) -> Bools:
        """For each variable, whether a row holds it and nothing else."""
        marks = np.zeros(self.size, np.bool_)
        marks[self.pivots[self.lengths == 1]] = True
        return marks

    def named_rows(self, names: Sequence[str]) -> list[dict[str, Fraction]]:
        entries = [
            *zip(map(names.__getitem__, self.variables.tolist()), self.coefficients.tolist(), strict=True)
        ]
        return [dict(entries[start:stop]) for start, stop in pairwise(self.offsets.tolist())]

    def applied(self, system: PolynomialSystem) -> PolynomialSystem:
        """L f: the derivative of each form, in the original's variables."""
        rows = np.repeat(np.arange(len(self), dtype=np.int32), self.lengths)
        ours = _Entries(rows, self.variables, self.coefficients)
        theirs = _Entries(system.targets, system.monomials.keys(), system.coefficients)
        entries, terms, sums = _product(ours, theirs, self.size)
        return PolynomialSystem(system.size, rows[entries], system.monomials.take(terms), sums)

    def flat_remainders(self, system: PolynomialSystem) -> Iterable[Polynomial]:
        """The ``remainders`` of all right-hand sides, whose atoms hold only variables that are alone."""
        monomials, is_mixed = system.monomials, np.zeros(system.size, np.bool_)
        is_mixed[: self.size] = ~self.is_alone()
        factors = np.flatnonzero(is_mixed[monomials.items])
        terms, variables = (
            np.repeat(np.arange(len(system)), monomials.lengths)[factors],
            monomials.items[factors],
        )
        lowered = monomials.take(terms).minus(Multisets.of_columns(variables))
        slopes = system.coefficients.take(terms).combine(Column.of_integers(monomials.counts[factors]), mul)
        gradients = _Entries(joint_keys(system.targets[terms], lowered.keys()), variables, slopes)
        complement = self._complement()
        entries, places, sums = _product(gradients, complement, self.size)
        targets = ranked(joint_keys(system.targets[terms[entries]], complement.columns[places]))[1]
        return (
            PolynomialSystem.collected(len(targets), targets, lowered.take(entries), sums)
            .polynomials()
            .values()
        )

    def _complement(self) -> "_Entries":
        """The matrix that takes the rows out of a vector: a pivot goes to minus the rest of its row."""
        pivots = np.repeat(self.pivots, self.lengths)
        tails, others = (
            np.flatnonzero(pivots != self.variables),
            np.delete(np.arange(self.size), self.pivots),
        )
        rows, columns = np.append(pivots[tails], others), np.append(self.variables[tails], others)
        values = Column.concatenated(
            [self.coefficients.take(tails).map(neg), Column.filled(ONE, len(others))]
        )
        order = np.argsort(rows, kind="stable")
        return _Entries(rows[order], columns[order], values.take(order))

    def remainders(self, gradient: Gradient) -> Iterator[Polynomial]:
        """What is left of a gradient once the rows are taken out; the pivots' coefficients must be 1.

        A function can be computed from the forms exactly when nothing is left of its gradient.
        """
        parts: dict[int, list[Polynomial]] = {}
        for variable, slope in gradient.items():
            if variable not in self._tails:
                parts.setdefault(variable, []).append(slope)
                continue
            multiples: dict[int, Polynomial] = {}
            for other, place in self._tails[variable]:
                if place not in multiples:
                    multiples[place] = arithmetic.scaled(slope, -self.coefficients.table[place])
                parts.setdefault(other, []).append(multiples[place])
        return filter(None, map(arithmetic.total, parts.values()))

    @cached_property
    def _tails(self) -> dict[int, list[tuple[int, int]]]:
        """For each pivot, its row's other variables, with their coefficients' places in the table."""
        entries = list(zip(self.variables.tolist(), self.coefficients.index.tolist(), strict=True))
        return {
            entries[start][0]: entries[start + 1 : stop] for start, stop in pairwise(self.offsets.tolist())
        }


class _Entries(NamedTuple):
    """An exact sparse matrix."""

    rows: Ints
    columns: Ints
    values: Column[Fraction]


def _product(left: _Entries, right: _Entries, size: int) -> tuple[Ints, Ints, Column[Fraction]]:
    """For each entry of the product that is not 0, in order: one of ``left`` in its row, one of ``right`` in
    its column, and its value. The rows of ``right`` must ascend."""
    offsets = offsets_of(np.bincount(right.rows, minlength=size))
    counts = np.diff(offsets)[left.columns]
    if counts.sum() > MAX_PRODUCTS + len(left.rows) + len(right.rows):
        raise LimitError(f"the lumped equations are past the limit of {MAX_PRODUCTS:,} products")
    lefts, rights = np.repeat(np.arange(len(counts)), counts), ranges(offsets[left.columns], counts)
    order, starts = sorted_runs(joint_keys(left.rows[lefts], right.columns[rights]))
    lefts, rights = lefts[order], rights[order]
    sums = sum_runs(left.values.take(lefts).combine(right.values.take(rights), mul), starts)
    nonzero = sums.where(bool)
    return lefts[starts[nonzero]], rights[starts[nonzero]], sums.take(nonzero)
