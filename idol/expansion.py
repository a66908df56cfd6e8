"""Multiplying an expression tree out into a polynomial with exact coefficients."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

from idol.errors import InputError, LimitError, NotPolynomialError, quoted
from idol.expression import (
    NEGATION,
    POWER,
    PRODUCT,
    RECIPROCAL,
    SUM,
    Expression,
    Name,
    format_expression,
)
from idol.limits import MAX_DEGREE, MAX_EXPANSION
from idol.multisets import Multiset
from idol.numbers import ONE, ZERO, exact_power, within_limit
from idol.polynomial import Polynomial


def check_degree(degree: int) -> None:
    if degree > MAX_DEGREE:
        raise LimitError(f"a term is past the degree limit of {MAX_DEGREE:,}")


class Scope:
    """What the names of one model mean, and how much multiplying out the model may still ask for."""

    def __init__(self, variables: Mapping[str, int], parameters: Mapping[str, Fraction]) -> None:
        self.variables = variables
        self.parameters = parameters
        self._products_left = MAX_EXPANSION

    def value(self, expression: Expression) -> Fraction:
        """Of an expression that must be constant."""
        if isinstance(expression, Fraction):
            return expression
        polynomial = self.expand(expression)
        if any(polynomial.keys()):
            text = quoted(format_expression(expression))
            raise InputError(f"{text} must be constant, but depends on a variable")
        return polynomial.get((), ZERO)

    def expand(self, expression: Expression) -> Polynomial:
        if isinstance(expression, Fraction):
            return _constant(expression)
        if isinstance(expression, Name):
            return self._look_up(expression.text)
        operator = expression.operator
        if operator not in (SUM, PRODUCT, NEGATION, RECIPROCAL, POWER):
            raise _not_polynomial(expression, f"it calls the function {quoted(operator)}")
        operands = [self.expand(operand) for operand in expression.operands]
        if operator == SUM:
            return _sum(operands)
        if operator == PRODUCT:
            return self._product(operands)
        if operator == NEGATION:
            return {monomial: -value for monomial, value in operands[0].items()}
        return self._power(expression, operands[0], operands[1] if operator == POWER else _constant(-ONE))

    def _look_up(self, name: str) -> Polynomial:
        if name in self.variables:
            return {((self.variables[name], 1),): ONE}
        if name in self.parameters:
            return _constant(self.parameters[name])
        raise InputError(f"{quoted(name)} has no value here: declare it as a parameter or a variable first")

    def _power(self, expression: Expression, base: Polynomial, exponent: Polynomial) -> Polynomial:
        times = exponent.get((), ZERO)
        if any(exponent.keys()) or times.denominator != 1:
            raise _not_polynomial(expression, "its exponent is not a whole number")
        if not any(base.keys()):
            return _constant(exact_power(base.get((), ZERO), int(times)))
        if times < 0:
            raise _not_polynomial(expression, "it divides by a variable")
        check_degree(_degree(base) * int(times))
        return self._product([base] * int(times))

    def _product(self, factors: Sequence[Polynomial]) -> Polynomial:
        if not all(factors):
            return {}
        sums = [factor for factor in factors if len(factor) > 1]
        if len(sums) > 1:
            self._charge_for(sums)
        check_degree(sum(map(_degree, factors)))
        product = _constant(ONE)
        for factor in sorted(factors, key=len):
            product = _times(product, factor)
        return product

    def _charge_for(self, sums: Sequence[Polynomial]) -> None:
        """Bound the work before doing it, so that ``(a+b+c)^1000`` is refused at once."""
        is_power = all(factor is sums[0] for factor in sums)
        variables: set[int] = set()
        terms, degree = 1, 0
        for count, factor in enumerate(sorted(sums, key=len), 1):
            terms *= len(factor)
            self._products_left -= terms
            if self._products_left < 0:
                raise LimitError(f"multiplying out is past the expansion limit of {MAX_EXPANSION:,} products")
            variables.update(variable for monomial in factor for variable, _ in monomial)
            degree += _degree(factor)
            terms = min(terms, math.comb(len(variables) + degree, degree))
            if is_power:
                terms = min(terms, math.comb(len(factor) + count - 1, count))


def _not_polynomial(expression: Expression, reason: str) -> NotPolynomialError:
    text = quoted(format_expression(expression))
    return NotPolynomialError(f"{text} is not a polynomial with rational coefficients: {reason}")


def _constant(value: Fraction) -> Polynomial:
    return {(): value} if value else {}


def _degree(polynomial: Polynomial) -> int:
    return max(sum(count for _, count in monomial) for monomial in polynomial)


def _sum(polynomials: Sequence[Polynomial]) -> Polynomial:
    total: Polynomial = {}
    for polynomial in polynomials:
        for monomial, value in polynomial.items():
            total[monomial] = within_limit(total[monomial] + value) if monomial in total else value
    return {monomial: value for monomial, value in total.items() if value}


def _times(left: Polynomial, right: Polynomial) -> Polynomial:
    return _sum(
        [
            {_merged(monomial, other): within_limit(value * factor) for other, factor in right.items()}
            for monomial, value in left.items()
        ]
    )


def _merged(left: Multiset, right: Multiset) -> Multiset:
    counts = dict(left)
    for variable, count in right:
        counts[variable] = counts.get(variable, 0) + count
    return tuple(sorted(counts.items()))
