"""Small polynomials as dictionaries from monomials to coefficients, none of them 0."""

from collections.abc import Iterable
from fractions import Fraction

from idol.arrays.multisets import Multiset
from idol.support.numbers import ONE, ZERO, within_limit

Polynomial = dict[Multiset, Fraction]


def constant(value: Fraction) -> Polynomial:
    if not value:
        return {}
    return {(): value}


def variable(item: int) -> Polynomial:
    return {((item, 1),): ONE}


def value_of(polynomial: Polynomial) -> Fraction | None:
    """The value of a constant polynomial, and None for any other."""
    if any(polynomial):  # the monomial of the constant term is empty
        return None
    return polynomial.get((), ZERO)


def degree(polynomial: Polynomial) -> int:
    return max((sum(count for _, count in monomial) for monomial in polynomial), default=0)


def items_in(polynomial: Polynomial) -> set[int]:
    return {item for monomial in polynomial for item, _ in monomial}


def total(polynomials: Iterable[Polynomial]) -> Polynomial:
    result: Polynomial = {}
    for polynomial in polynomials:
        for monomial, value in polynomial.items():
            if monomial in result:
                result[monomial] = within_limit(result[monomial] + value)
            else:
                result[monomial] = value
    return {monomial: value for monomial, value in result.items() if value}


def scaled(polynomial: Polynomial, factor: Fraction) -> Polynomial:
    if factor == 1:
        return polynomial
    if not factor:
        return {}
    return {monomial: within_limit(value * factor) for monomial, value in polynomial.items()}


def negated(polynomial: Polynomial) -> Polynomial:
    return {monomial: -value for monomial, value in polynomial.items()}


def difference(left: Polynomial, right: Polynomial) -> Polynomial:
    return total([left, negated(right)])


def times(left: Polynomial, right: Polynomial) -> Polynomial:
    rows = [
        {merged(monomial, other): _product(value, factor) for other, factor in right.items()}
        for monomial, value in left.items()
    ]
    if len(rows) == 1:  # times one term, distinct monomials stay distinct
        return rows[0]
    return total(rows)


def _product(left: Fraction, right: Fraction) -> Fraction:
    # Most coefficients are the object ONE, and multiplying fractions is slow.
    if left is ONE:
        return right
    if right is ONE:
        return left
    return within_limit(left * right)


def merged(left: Multiset, right: Multiset) -> Multiset:
    """The product of two monomials."""
    if not left or not right:
        return left + right
    last_of_left, _ = left[-1]
    first_of_right, _ = right[0]
    if last_of_left < first_of_right:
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
            before = monomial[:place]
            after = monomial[place + 1 :]
            if count > 1:
                lowered = (*before, (item, count - 1), *after)
            else:
                lowered = before + after
            found.setdefault(item, {})[lowered] = value * count
    return found
