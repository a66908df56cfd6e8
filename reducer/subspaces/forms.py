"""The matrix L of a reduction: each reduced variable is a linear form in the original ones."""

import operator
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

import numpy as np

from idol.algebra import arithmetic
from idol.algebra.arithmetic import Polynomial
from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.column import Column
from idol.arrays.integers import Bools, Ints, joint_keys, offsets_of, ranges, sorted_runs
from idol.arrays.sums import sum_runs
from idol.support.errors import LimitError
from idol.support.numbers import ONE
from reducer.partition import Partition

MAX_PRODUCTS = 20_000_000  # of a coefficient of L and a term of the model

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
        term_offsets = system.term_offsets()
        counts = np.diff(term_offsets)[self.variables]
        if counts.sum() > MAX_PRODUCTS + len(system):
            raise LimitError(f"the lumped equations are past the limit of {MAX_PRODUCTS:,} products")
        terms = ranges(term_offsets[self.variables], counts)
        entries = np.repeat(np.arange(len(counts)), counts)
        rows = np.repeat(np.arange(len(self), dtype=np.int32), self.lengths)[entries]
        order, starts = sorted_runs(joint_keys(rows, system.monomials.keys()[terms]))
        products = self.coefficients.take(entries).combine(system.coefficients.take(terms), operator.mul)
        sums = sum_runs(products.take(order), starts)
        nonzero = sums.where(bool)
        firsts = order[starts[nonzero]]
        return PolynomialSystem(
            system.size, rows[firsts], system.monomials.take(terms[firsts]), sums.take(nonzero)
        )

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
