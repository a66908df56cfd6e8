"""Small polynomials as dictionaries from monomials to coefficients, none of them 0."""

from collections.abc import Iterable
from fractions import Fraction

from idol.arrays.multisets import Multiset
from idol.support.numbers import ONE, ZERO, within_limit

Polynomial = dict[Multiset, Fraction]


def constant(value: Fraction) -> Polynomial:
    return {(): value} if value else {}


def variable(item: int) -> Polynomial:
    return {((item, 1),): ONE}


def value_of(polynomial: Polynomial) -> Fraction | None:
    """The value of a constant polynomial, and None for any other."""
    return None if any(polynomial) else polynomial.get((), ZERO)


def degree(polynomial: Polynomial) -> int:
    return max((sum(count for _, count in monomial) for monomial in polynomial), default=0)


def items_in(polynomial: Polynomial) -> set[int]:
    return {item for monomial in polynomial for item, _ in monomial}


def total(polynomials: Iterable[Polynomial]) -> Polynomial:
    result: Polynomial = {}
    for polynomial in polynomials:
        for monomial, value in polynomial.items():
            result[monomial] = within_limit(result[monomial] + value) if monomial in result else value
    return {monomial: value for monomial, value in result.items() if value}


def scaled(polynomial: Polynomial, factor: Fraction) -> Polynomial:
    if factor == 1:
        return polynomial
    return (
        {monomial: within_limit(value * factor) for monomial, value in polynomial.items()} if factor else {}
    )


def difference(left: Polynomial, right: Polynomial) -> Polynomial:
    return total([left, {monomial: -value for monomial, value in right.items()}])


def times(left: Polynomial, right: Polynomial) -> Polynomial:
    rows = [
        {merged(monomial, other): _product(value, factor) for other, factor in right.items()}
        for monomial, value in left.items()
    ]
    return rows[0] if len(rows) == 1 else total(rows)


def _product(left: Fraction, right: Fraction) -> Fraction:
    return right if left is ONE else left if right is ONE else within_limit(left * right)


def merged(left: Multiset, right: Multiset) -> Multiset:
    if not left or not right or left[-1][0] < right[0][0]:
        return left + right
    counts = dict(left)
    for item, count in right:
        counts[item] = counts.get(item, 0) + count
    return tuple(sorted(counts.items()))


def partials(polynomial: Polynomial) -> dict[int, Polynomial]:
    """The derivative by each item that occurs."""
    found: dict[int, Polynomial] = {}
    for monomial, value in polynomial.items():
        for place, (item, count) in enumerate(monomial):
            lowered = monomial[:place] + ((item, count - 1),) * (count > 1) + monomial[place + 1 :]
            found.setdefault(item, {})[lowered] = value * count
    return found
