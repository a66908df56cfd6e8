"""A system of polynomial ODEs in flat arrays, with no Python object per term."""

import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from idol.algebra.arithmetic import Polynomial
from idol.arrays.column import Column
from idol.arrays.integers import (
    Bools,
    Ints,
    first_rows,
    int32s,
    joint_keys,
    offsets_of,
    ranks_of,
    sorted_runs,
)
from idol.arrays.multisets import Multisets
from idol.arrays.sums import sum_runs
from idol.support.numbers import ONE, exact_power, within_limit


@dataclass(frozen=True, eq=False)
class PolynomialSystem:
    """Term k adds ``coefficients[k] * monomials[k]`` to the derivative of variable ``targets[k]``.

    Terms are sorted by target and monomial, like terms are collected, and no coefficient is 0.
    So two systems are the same ODEs exactly when they are equal. Build one with ``collected``.
    """

    size: int
    targets: Ints
    monomials: Multisets
    coefficients: Column[Fraction]

    @staticmethod
    def collected(
        size: int, targets: Ints, monomials: Multisets, coefficients: Column[Fraction]
    ) -> "PolynomialSystem":
        """The system of these terms, which may come in any order, and whose monomials are in normal form."""
        keys = monomials.keys()
        targets = targets.astype(np.int32, copy=False)
        if _ascend(targets, keys) and coefficients.nonzero().all():
            return PolynomialSystem(size, targets, monomials, coefficients)
        keys = joint_keys(targets, keys)  # under the same name, which frees the monomials' keys
        order, starts = sorted_runs(keys)
        sums = sum_runs(coefficients.take(order), starts)
        nonzero = sums.nonzero()
        terms = order[starts[nonzero]]
        return PolynomialSystem(size, targets[terms], monomials.take(terms), sums.take(nonzero))

    @staticmethod
    def of(size: int, polynomials: Mapping[int, Polynomial]) -> "PolynomialSystem":
        return PolynomialSystem.collected(
            size,
            int32s(target for target, polynomial in polynomials.items() for _ in polynomial),
            Multisets.of(monomial for polynomial in polynomials.values() for monomial in polynomial),
            Column.of(value for polynomial in polynomials.values() for value in polynomial.values()),
        )

    @staticmethod
    def sum(systems: "Sequence[PolynomialSystem]") -> "PolynomialSystem":
        filled = [system for system in systems if len(system)]
        if not filled:
            return systems[0]
        if len(filled) == 1:
            return filled[0]
        return PolynomialSystem.collected(
            filled[0].size,
            np.concatenate([system.targets for system in filled]),
            Multisets.concatenated([system.monomials for system in filled]),
            Column.concatenated([system.coefficients for system in filled]),
        )

    def __len__(self) -> int:
        return len(self.targets)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, PolynomialSystem)
            and self.size == other.size
            and np.array_equal(self.targets, other.targets)
            and self.monomials == other.monomials
            and self.coefficients == other.coefficients
        )

    @property
    def degree(self) -> int:
        return int(self.monomials.totals().max(initial=0))

    def resized(self, size: int) -> "PolynomialSystem":
        if size == self.size:
            return self
        return replace(self, size=size)

    def polynomials(self) -> dict[int, Polynomial]:
        """The right-hand sides that are not 0."""
        found: dict[int, Polynomial] = {}
        terms = zip(self.targets.tolist(), self.monomials.tolist(), self.coefficients.tolist(), strict=True)
        for target, monomial, value in terms:
            found.setdefault(target, {})[monomial] = value
        return found

    def term_offsets(self) -> Ints:
        """Where each variable's terms start, and last their total."""
        return offsets_of(np.bincount(self.targets, minlength=self.size))

    def equations_of(self, chosen: Bools) -> "PolynomialSystem":
        """The system with the derivative 0 for every variable that is not chosen."""
        return self.take(np.flatnonzero(chosen[self.targets]))

    def take(self, terms: Ints) -> "PolynomialSystem":
        """The system of these terms alone, whose numbers ascend."""
        return PolynomialSystem(
            self.size, self.targets[terms], self.monomials.take(terms), self.coefficients.take(terms)
        )

    def renumbered(self, size: int, targets: Ints, factors: Ints) -> "PolynomialSystem":
        """Variable v becomes ``targets[v]`` on the left and ``factors[v]`` on the right."""
        return PolynomialSystem.collected(
            size, targets[self.targets], self.monomials.relabelled(factors), self.coefficients
        )

    def divided(self, scales: Column[Fraction]) -> "PolynomialSystem":
        """The system with ``x[v] / scales[v]`` in place of each variable on the right; no scale is 0."""
        divisors = monomial_values(self.monomials, scales)
        return replace(self, coefficients=self.coefficients.combine(divisors, operator.truediv))

    def rescaled(self, scales: Column[Fraction]) -> "PolynomialSystem":
        """The system for the variables ``scales[v] * x[v]``."""
        coefficients = self.divided(scales).coefficients.combine(scales.take(self.targets), operator.mul)
        return replace(self, coefficients=coefficients)


def _ascend(targets: Ints, keys: Ints) -> bool:
    """Whether the pairs of a target and a key strictly ascend."""
    is_same_target = targets[1:] == targets[:-1]
    return bool(np.where(is_same_target, keys[1:] > keys[:-1], targets[1:] > targets[:-1]).all())


def monomial_values(monomials: Multisets, point: Column[Fraction]) -> Column[Fraction]:
    """Each monomial evaluated at a point.

    A monomial's *shape* has the point's distinct values in place of its variables. Few shapes occur, and each
    is evaluated once.
    """
    point = point.distinct()
    shapes = monomials.relabelled(point.index)
    index = ranks_of(shapes.keys())
    values = []
    for shape in shapes.take(first_rows(index)).tolist():
        value = ONE
        for place, count in shape:
            value = within_limit(value * exact_power(point.table[place], count))
        values.append(value)
    return Column(values, index)
