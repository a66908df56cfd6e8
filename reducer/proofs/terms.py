"""The proofs' own exact arithmetic on many polynomials at once."""

import operator
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from idol.algebra.arithmetic import Polynomial
from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.column import Column
from idol.arrays.integers import (
    Bools,
    Ints,
    int32s,
    joint_keys,
    offsets_of,
    ranges,
    run_starts,
    sorted_runs,
    stably_sorted,
)
from idol.arrays.multisets import Multiset, Multisets
from idol.support.numbers import ONE, common_denominator, exact_power, within_limit

IS_ONE = -1  # the label of an item that is replaced by 1
_PIECE = 1 << 16  # terms of each side that are compared at a time, unless one row has more
_SURELY_IN_A_WORD = 2.0**60  # a product that is no larger in floating point fits 64 bits
_NUMERATOR_BITS = 2**28  # of all distinct coefficients together, over their common denominator
_DENOMINATOR_BITS = 8192  # of that denominator, however few they are


@dataclass(frozen=True)
class Terms:
    """Term k adds ``coefficients[k] * monomials[k]`` to the polynomial number ``rows[k]``, in any order."""

    rows: Ints
    monomials: Multisets
    coefficients: Column[Fraction]

    @staticmethod
    def of_system(system: PolynomialSystem) -> "Terms":
        return Terms(system.targets, system.monomials, system.coefficients)

    @staticmethod
    def of(polynomials: Mapping[int, Polynomial]) -> "Terms":
        return Terms(
            int32s(row for row, each in polynomials.items() for _ in each),
            Multisets.of(monomial for each in polynomials.values() for monomial in each),
            Column.of(value for each in polynomials.values() for value in each.values()),
        )

    @staticmethod
    def joined(parts: "Sequence[Terms]") -> "Terms":
        filled = [part for part in parts if len(part)]
        if not filled:
            return parts[0]
        if len(filled) == 1:
            return filled[0]
        return Terms(
            np.concatenate([part.rows for part in filled]),
            Multisets.concatenated([part.monomials for part in filled]),
            Column.concatenated([part.coefficients for part in filled]),
        )

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, terms: Ints) -> "Terms":
        return Terms(self.rows[terms], self.monomials.take(terms), self.coefficients.take(terms))

    def where(self, chosen: Bools) -> "Terms":
        if chosen.all():
            return self
        return self.take(np.flatnonzero(chosen))

    def holding(self, is_wanted: Bools) -> Bools:
        """Which terms hold one of the marked items."""
        if not is_wanted.any():
            return np.zeros(len(self), np.bool_)
        return self.monomials.filtered(is_wanted[self.monomials.items]).lengths > 0

    def times(self, factors: Column[Fraction]) -> "Terms":
        return replace(self, coefficients=self.coefficients.combine(factors, operator.mul))

    def gathered(self, sources: Ints, rows: Ints, weights: Column[Fraction] | None = None) -> "Terms":
        """A sparse matrix times these: entry k adds ``weights[k]`` times ``sources[k]`` to ``rows[k]``."""
        counts = np.bincount(self.rows, minlength=int(sources.max(initial=0)) + 1)
        lengths = counts[sources]
        terms = ranges(offsets_of(counts)[sources], lengths)  # once sorted by row
        found = replace(self._by_row().take(terms), rows=np.repeat(rows.astype(np.int32), lengths))
        if weights is None:
            return found
        return found.times(Column(weights.table, np.repeat(weights.index, lengths)))

    def picked(self, sources: Ints) -> "Terms":
        """Row k is the row ``sources[k]`` of these."""
        return self.gathered(sources, np.arange(len(sources)))

    def substituted(self, labels: Ints, sizes: Ints | None = None) -> "Terms":
        """These with ``labels[v]``, over ``sizes[v]``, in place of each item v."""
        monomials = self.monomials
        coefficients = self.coefficients
        if sizes is not None:
            divisors = _values_at(sizes, monomials)
            coefficients = coefficients.combine(divisors, operator.truediv)
        stays = labels != IS_ONE
        if not stays.all():
            monomials = monomials.filtered(stays[monomials.items])
        return Terms(self.rows, monomials.relabelled(labels), coefficients)

    def polynomials(self) -> Iterator[tuple[int, Polynomial]]:
        """The rows that do not add up to 0, in order."""
        return self.minus(Terms.of({}))

    def minus(self, other: "Terms") -> Iterator[tuple[int, Polynomial]]:
        """The rows in which the two differ, in order, each with the difference.

        Both are sorted by row and cut at the same rows. Each piece is then added up in whole numbers, so
        the memory stays small and the first difference comes early.
        """
        if not len(self) and not len(other):
            return
        left = self._by_row()
        right = other._by_row()
        numerators, denominator = _over_one_denominator(
            Column.concatenated([left.coefficients, right.coefficients])
        )
        left_numerators = numerators[: len(left)]
        right_numerators = -numerators[len(left) :]
        longer = max(left, right, key=len)
        cuts = np.unique(longer.rows[_PIECE::_PIECE])
        for left_piece, right_piece in zip(left._pieces(cuts), right._pieces(cuts), strict=True):
            rows = np.concatenate([left.rows[left_piece], right.rows[right_piece]])
            if not len(rows):
                continue
            values = np.concatenate([left_numerators[left_piece], right_numerators[right_piece]])
            left_monomials = left.monomials.part(left_piece.start, left_piece.stop)
            right_monomials = right.monomials.part(right_piece.start, right_piece.stop)
            monomials = Multisets.concatenated([left_monomials, right_monomials])
            yield from _added_up(rows, monomials, values, denominator)

    def _by_row(self) -> "Terms":
        is_sorted = (self.rows[:-1] <= self.rows[1:]).all()
        if is_sorted:
            return self
        return self.take(_sorting_order(self.rows))

    def _pieces(self, cuts: Ints) -> list[slice]:
        """Terms that are sorted by row, cut before each of those rows."""
        bounds = [0, *np.searchsorted(self.rows, cuts), len(self)]
        return [slice(start, stop) for start, stop in pairwise(bounds)]


def _sorting_order(keys: Ints) -> Ints:
    """The order alone, so that the sorted keys are freed before it is used."""
    order, _ = stably_sorted(keys)
    return order


def products_by_monomial(monomials: Multisets, point: NDArray[Any]) -> NDArray[Any]:
    """Each monomial's value at the point, in the point's type of number, which may overflow."""
    factors = np.ones(len(monomials.items) + 1, point.dtype)  # one more, at which an empty last row starts
    factors[:-1] = point[monomials.items]
    powers = np.flatnonzero(monomials.counts != 1)
    factors[powers] **= monomials.counts[powers].astype(point.dtype)
    products = np.multiply.reduceat(factors, monomials.offsets[:-1])
    products[monomials.lengths == 0] = 1
    return np.asarray(products)


def _values_at(point: Ints, monomials: Multisets) -> Column[Fraction]:
    """Each monomial's exact value at a point of positive whole numbers."""
    with np.errstate(over="ignore"):
        estimates = products_by_monomial(monomials, point.astype(np.float32))
    too_large = np.flatnonzero(estimates > _SURELY_IN_A_WORD)
    del estimates
    words = products_by_monomial(monomials, point.astype(np.int64))
    words[too_large] = 1
    values = Column.of_integers(words)
    if not len(too_large):
        return values
    # Large values are computed once for each way in which a monomial combines the point's numbers.
    numbers, places = np.unique(point, return_inverse=True)
    shapes = Column.of(monomials.take(too_large).relabelled(places).tolist())

    def exact_value(shape: Multiset) -> Fraction:
        value = ONE
        for place, exponent in shape:
            value = within_limit(value * exact_power(Fraction(int(numbers[place])), exponent))
        return value

    return values.updated(too_large, shapes.map(exact_value))


def _added_up(
    rows: Ints, monomials: Multisets, numerators: NDArray[Any], denominator: int
) -> Iterator[tuple[int, Polynomial]]:
    """Each row whose like terms do not all cancel, with what remains."""
    order, starts = sorted_runs(joint_keys(rows - rows.min(), monomials.keys()))
    sums = np.add.reduceat(numerators[order], starts)
    remains = sums != 0
    terms = order[starts[remains]]
    remaining_sums = sums[remains]
    row_bounds = [*run_starts(rows[terms]).tolist(), len(terms)]
    for start, stop in pairwise(row_bounds):
        row = int(rows[terms[start]])
        row_monomials = monomials.take(terms[start:stop]).tolist()
        values = (Fraction(value, denominator) for value in remaining_sums[start:stop].tolist())
        yield row, dict(zip(row_monomials, values, strict=True))


def _over_one_denominator(values: Column[Fraction]) -> tuple[NDArray[Any], int]:
    """The numerators and their common denominator. Where that would be too long, the fractions over 1."""
    values = values.compact()
    most_bits = min(_NUMERATOR_BITS // len(values.table), _DENOMINATOR_BITS)
    denominator = common_denominator(values.table, 1 << most_bits)
    if denominator is None:
        return np.array(list(values.table), object)[values.index], 1
    numerators = [value.numerator * (denominator // value.denominator) for value in values.table]
    largest_sum = max(map(abs, numerators)) * len(values)
    if largest_sum < 2**63:
        return np.array(numerators, np.int64)[values.index], denominator
    return np.array(numerators, object)[values.index], denominator
