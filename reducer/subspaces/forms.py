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
from idol.arrays.integers import Bools, Ints, joint_keys, offsets_of, ranges, ranks_of, sorted_runs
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
        """A row for each block, which adds up its members."""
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
        """Each row as the coefficient of each of its variables, by name."""
        entry_names = [names[variable] for variable in self.variables.tolist()]
        entries = list(zip(entry_names, self.coefficients.tolist(), strict=True))
        return [dict(entries[start:stop]) for start, stop in pairwise(self.offsets.tolist())]

    def applied(self, system: PolynomialSystem) -> PolynomialSystem:
        """L f: the derivative of each form, in the original's variables."""
        rows = np.repeat(np.arange(len(self), dtype=np.int32), self.lengths)
        forms = _Entries(rows, self.variables, self.coefficients)
        # The system is a matrix too, with a row for each equation and a column for each monomial.
        equations = _Entries(system.targets, system.monomials.keys(), system.coefficients)
        entries, terms, sums = _product(forms, equations, self.size)
        return PolynomialSystem(system.size, rows[entries], system.monomials.take(terms), sums)

    def flat_remainders(self, system: PolynomialSystem) -> Iterable[Polynomial]:
        """The ``remainders`` of all right-hand sides, whose atoms hold only variables that are alone.

        The gradients make one matrix, with a row for each equation and monomial and a column for each
        variable. One product with the ``_complement`` takes the forms out of all its rows.
        """
        # A variable that is alone leaves nothing, so only the derivatives by the others are needed.
        monomials = system.monomials
        is_mixed = np.zeros(system.size, np.bool_)
        is_mixed[: self.size] = ~self.is_alone()
        factors = np.flatnonzero(is_mixed[monomials.items])

        # The derivative of a term c m by its factor x^n is (c n) (m / x).
        terms = np.repeat(np.arange(len(system)), monomials.lengths)[factors]
        variables = monomials.items[factors]
        lowered = monomials.take(terms).minus(Multisets.of_columns(variables))
        slopes = system.coefficients.take(terms).combine(Column.of_integers(monomials.counts[factors]), mul)
        gradients = _Entries(joint_keys(system.targets[terms], lowered.keys()), variables, slopes)

        complement = self._complement()
        entries, places, sums = _product(gradients, complement, self.size)

        # What is left makes one polynomial for each equation and variable.
        targets = ranks_of(joint_keys(system.targets[terms[entries]], complement.columns[places]))
        remainders = PolynomialSystem.collected(len(targets), targets, lowered.take(entries), sums)
        return remainders.polynomials().values()

    def _complement(self) -> "_Entries":
        """The matrix that takes the rows out of a vector.

        A pivot goes to minus the rest of its row, and any other variable to itself.
        """
        pivot_of_entry = np.repeat(self.pivots, self.lengths)
        tail_entries = np.flatnonzero(pivot_of_entry != self.variables)
        non_pivots = np.delete(np.arange(self.size), self.pivots)
        rows = np.append(pivot_of_entry[tail_entries], non_pivots)
        columns = np.append(self.variables[tail_entries], non_pivots)
        values = Column.concatenated(
            [self.coefficients.take(tail_entries).map(neg), Column.filled(ONE, len(non_pivots))]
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
            multiples: dict[int, Polynomial] = {}  # a long row has few distinct coefficients
            for other, place in self._tails[variable]:
                if place not in multiples:
                    multiples[place] = arithmetic.scaled(slope, -self.coefficients.table[place])
                parts.setdefault(other, []).append(multiples[place])
        totals = map(arithmetic.total, parts.values())
        return (total for total in totals if total)

    @cached_property
    def _tails(self) -> dict[int, list[tuple[int, int]]]:
        """For each pivot, its row's other variables, with their coefficients' places in the table."""
        entries = list(zip(self.variables.tolist(), self.coefficients.index.tolist(), strict=True))
        tails = {}
        for start, stop in pairwise(self.offsets.tolist()):
            pivot, _ = entries[start]
            tails[pivot] = entries[start + 1 : stop]
        return tails


class _Entries(NamedTuple):
    """An exact sparse matrix."""

    rows: Ints
    columns: Ints
    values: Column[Fraction]


def _product(left: _Entries, right: _Entries, size: int) -> tuple[Ints, Ints, Column[Fraction]]:
    """The entries of the product that are not 0, in order. The ``size`` rows of ``right`` must ascend.

    Each comes as an entry of ``left`` in its row, an entry of ``right`` in its column, and its value.
    """
    # Pair each entry (i, k) of the left with every entry (k, j) of the right.
    row_offsets = offsets_of(np.bincount(right.rows, minlength=size))
    partners = np.diff(row_offsets)[left.columns]
    if partners.sum() > MAX_PRODUCTS + len(left.rows) + len(right.rows):
        raise LimitError(f"the lumped equations are past the limit of {MAX_PRODUCTS:,} products")
    lefts = np.repeat(np.arange(len(partners)), partners)
    rights = ranges(row_offsets[left.columns], partners)

    # Sort the pairs by (i, j), and add up the products of each run.
    order, starts = sorted_runs(joint_keys(left.rows[lefts], right.columns[rights]))
    lefts = lefts[order]
    rights = rights[order]
    sums = sum_runs(left.values.take(lefts).combine(right.values.take(rights), mul), starts)
    nonzero = sums.where(bool)
    first_pairs = starts[nonzero]
    return lefts[first_pairs], rights[first_pairs], sums.take(nonzero)
