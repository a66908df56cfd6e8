"""Multiplying an expression tree out into a polynomial with exact coefficients."""

import math
from collections.abc import Mapping, Sequence

from idol.algebra import arithmetic
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Items
from idol.algebra.expression import (
    NEGATION,
    POWER,
    PRODUCT,
    RECIPROCAL,
    SUM,
    Expression,
    Name,
    Operation,
    format_expression,
    operands_of,
)
from idol.algebra.functions import IF, INFINITY, NOT_A_NUMBER, REMAINDER
from idol.support.errors import InputError, LimitError, NotPolynomialError, quoted
from idol.support.limits import MAX_DEGREE, MAX_EXPANSION
from idol.support.numbers import ONE, exact_power, within_limit

_HALF = arithmetic.constant(ONE / 2)
_SYNONYMS = {"ln": "log"}


def check_degree(degree: int) -> None:
    if degree > MAX_DEGREE:
        raise LimitError(f"a term is past the degree limit of {MAX_DEGREE:,}")


class Expander:
    """Multiplies polynomials, and keeps count of how much of that one job may still ask for."""

    def __init__(self) -> None:
        self._products_left = MAX_EXPANSION

    def raised(self, base: Polynomial, times: int) -> Polynomial:
        value = arithmetic.value_of(base)
        if value is not None:
            return arithmetic.constant(exact_power(value, times))
        check_degree(arithmetic.degree(base) * times)
        return self.product([base] * times)

    def product(self, factors: Sequence[Polynomial]) -> Polynomial:
        if not all(factors):
            return {}
        if max(map(len, factors), default=0) == 1:
            return self._product_of_terms(factors)
        sums = [factor for factor in factors if len(factor) > 1]
        if len(sums) > 1:
            self._charge_for(sums)
        product = arithmetic.constant(ONE)
        for factor in factors:
            if len(factor) == 1:
                product = arithmetic.times(product, factor)
        check_degree(sum(map(arithmetic.degree, [product, *sums])))
        for factor in sorted(sums, key=len):
            product = arithmetic.times(product, factor)
        return product

    def _product_of_terms(self, factors: Sequence[Polynomial]) -> Polynomial:
        """The product of single terms, which is the common case and several times faster."""
        counts: dict[int, int] = {}
        product = ONE
        for factor in factors:
            for monomial, value in factor.items():
                if product is ONE:
                    product = value
                elif value is not ONE:
                    product = within_limit(product * value)
                for item, count in monomial:
                    counts[item] = counts.get(item, 0) + count
        check_degree(sum(counts.values()))
        return {tuple(sorted(counts.items())): product}

    def _charge_for(self, sums: Sequence[Polynomial]) -> None:
        """Bounds the work before doing it, so that ``(a+b+c)^1000`` is refused at once.

        Each factor costs its length times that of the product so far. That product has no more terms than
        there are monomials of its degree, nor for a power, than there are ways to choose among the base's.
        """
        is_power = all(factor is sums[0] for factor in sums)
        variables: set[int] = set()
        terms = 1
        degree = 0
        for count, factor in enumerate(sorted(sums, key=len), 1):
            terms *= len(factor)
            self._products_left -= terms
            if self._products_left < 0:
                raise LimitError(f"multiplying out is past the expansion limit of {MAX_EXPANSION:,} products")
            variables |= arithmetic.items_in(factor)
            degree += arithmetic.degree(factor)
            terms = min(terms, math.comb(len(variables) + degree, degree))
            if is_power:
                terms = min(terms, math.comb(len(factor) + count - 1, count))


class Scope(Expander):
    """What the names of one model mean. Once ``is_strict``, it refuses what needs a symbol or an atom."""

    def __init__(self, variables: Mapping[str, int], items: Items | None = None) -> None:
        super().__init__()
        self.variables = variables
        self.items = items or Items(len(variables))
        self.parameters: dict[str, Polynomial] = {}
        self.is_strict = False
        self.is_lenient = False  # whether dividing by zero gives infinity or NaN, as in floating point
        self._not_finite: set[int] = set()  # the atoms for infinity and NaN

    def expand_leniently(self, expression: Expression) -> Polynomial:
        """The polynomial of an expression that may never be used, and so may divide by zero."""
        was_lenient = self.is_lenient
        self.is_lenient = True
        try:
            return self.expand(expression)
        finally:
            self.is_lenient = was_lenient

    def expand(self, expression: Expression) -> Polynomial:
        if isinstance(expression, Name):
            return self._look_up(expression.text)
        if not isinstance(expression, Operation):
            return arithmetic.constant(expression)
        operator = expression.operator
        operands = expression.operands
        if operator == RECIPROCAL:
            return self._reciprocal(expression, operands[0])
        if operator == IF:
            return self._choice(expression)
        parts = list(map(self.expand, operands))
        if operator in (INFINITY, NOT_A_NUMBER):
            return self._not_finite_value(operator, expression)
        if (self._not_finite or operator == REMAINDER) and self._is_undefined(operator, parts):
            return self._not_finite_value(NOT_A_NUMBER, expression)
        if operator == SUM:
            return arithmetic.total(parts)
        if operator == PRODUCT:
            return self.product(parts)
        if operator == NEGATION:
            return arithmetic.negated(parts[0])
        if operator == POWER:
            return self._power(expression, parts[0], parts[1])
        if operator == "sqrt":
            return self._power(expression, parts[0], _HALF)
        result = self.items.applied(_SYNONYMS.get(operator, operator), parts)
        return self._allowed(result, expression, f"it uses {quoted(operator)}")

    def _choice(self, choice: Operation) -> Polynomial:
        test, then, otherwise = choice.operands
        condition = self.expand(test)
        holds = arithmetic.value_of(condition)
        if holds is None:
            arguments = [condition, self.expand_leniently(then), self.expand_leniently(otherwise)]
            return self._allowed(self.items.applied(IF, arguments), choice, "it is a choice")
        if holds:
            return self.expand(then)
        return self.expand(otherwise)

    def _not_finite_value(self, constant: str, expression: Expression) -> Polynomial:
        result = self.items.applied(constant, [])
        self._not_finite |= arithmetic.items_in(result)
        return self._allowed(result, expression, "it is not finite")

    def _is_undefined(self, operator: str, parts: Sequence[Polynomial]) -> bool:
        """Whether floating point gives NaN where exact arithmetic would cancel an infinity, or fail."""
        if operator == REMAINDER:
            _, divisor = parts
            return self.is_lenient and not divisor
        infinite = [part for part in parts if not self._not_finite.isdisjoint(arithmetic.items_in(part))]
        if operator == PRODUCT:
            return bool(infinite) and not all(parts)
        if operator == SUM:
            return self._has_opposite_infinities(infinite)
        return False

    def _has_opposite_infinities(self, summands: Sequence[Polynomial]) -> bool:
        added = set()
        subtracted = set()
        for summand in summands:
            for monomial, value in summand.items():
                if value > 0:
                    added.add(monomial)
                else:
                    subtracted.add(monomial)
        return any(item in self._not_finite for monomial in added & subtracted for item, _ in monomial)

    def _look_up(self, name: str) -> Polynomial:
        if name in self.variables:
            return arithmetic.variable(self.variables[name])
        if name not in self.parameters:
            raise InputError(f"{quoted(name)} has no value here: declare it as a parameter first")
        if self.is_strict and any(self.parameters[name]):
            raise NotPolynomialError(f"{quoted(name)} has no value that is a rational number")
        return self.parameters[name]

    def _reciprocal(self, expression: Expression, denominator: Expression) -> Polynomial:
        """One over each factor, since a denominator gains nothing from being multiplied out."""
        if factors := operands_of(denominator, PRODUCT):
            return self.product([self._reciprocal(expression, factor) for factor in factors])
        base = denominator
        exponent: Expression = ONE
        if operands := operands_of(denominator, POWER):
            base, exponent = operands
        return self._power(expression, self.expand(base), arithmetic.scaled(self.expand(exponent), -ONE))

    def _power(self, expression: Expression, base: Polynomial, exponent: Polynomial) -> Polynomial:
        times = arithmetic.value_of(exponent)
        if times is None or times.denominator != 1:
            result = self.items.applied(POWER, [base, exponent])
            return self._allowed(result, expression, "its exponent is not a whole number")
        if times < 0 and not base and self.is_lenient:
            return self._not_finite_value(INFINITY, expression)
        if times < 0:
            base = self._allowed(self.items.reciprocal(base), expression, "it divides by a variable")
        return self.raised(base, abs(times.numerator))

    def _allowed(self, result: Polynomial, expression: Expression, reason: str) -> Polynomial:
        """The result of expanding that expression, unless it holds an atom and the scope is strict."""
        if self.is_strict and not self.items.atoms.keys().isdisjoint(arithmetic.items_in(result)):
            text = quoted(format_expression(expression))
            raise NotPolynomialError(f"{text} is not a polynomial with rational coefficients: {reason}")
        return result
