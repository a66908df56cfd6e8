"""Multiplying an expression out in the variables, with its parameters left as they are."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from idol.algebra import arithmetic
from idol.algebra import expression as tree
from idol.algebra.arithmetic import Polynomial
from idol.algebra.expansion import Scope
from idol.algebra.expression import Expression, Name, Operation
from idol.arrays.multisets import Multiset
from idol.support.errors import NotPolynomialError


class SplitTerm(NamedTuple):
    """The product of a monomial in the variables, a number, and factors that hold only parameters."""

    monomial: Multiset
    coefficient: Fraction
    factors: list[Expression]


class TermSplitter:
    """Splits expressions into terms. Each part that holds only parameters stands in as one more variable."""

    def __init__(
        self, variables: Mapping[str, int], exponent_of: Callable[[Expression], Fraction | None]
    ) -> None:
        self._variables = variables
        self._exponent_of = exponent_of
        self._numbers = dict(variables)  # and then those of the stand-ins; the scope sees them grow
        self._scope = Scope(self._numbers)
        self._constants: list[Expression] = []
        self._stand_ins: dict[Expression, Name] = {}

    def expanded(self, expression: Expression) -> Polynomial:
        """The expression as a polynomial in the variables, or else ``NotPolynomialError``."""
        return self._scope.expand(self._with_stand_ins(expression))

    def terms(self, polynomials: list[Polynomial]) -> list[SplitTerm]:
        """The terms of the sum of these polynomials, with the constants back in place of the stand-ins."""
        size = len(self._variables)
        terms = []
        for monomial, coefficient in arithmetic.total(polynomials).items():
            variables = tuple((item, count) for item, count in monomial if item < size)
            constants = [(item - size, count) for item, count in monomial if item >= size]
            terms.append(SplitTerm(variables, coefficient, tree.powers(self._constants, constants)))
        return terms

    def _with_stand_ins(self, part: Expression) -> Expression:
        if isinstance(part, Fraction):
            return part
        if not any(name in self._variables for name in tree.names_in(part)):
            return self._stand_in(part)
        if not isinstance(part, Operation):
            return part
        if part.operator in (tree.SUM, tree.PRODUCT, tree.NEGATION):
            return replace(part, operands=tuple(map(self._with_stand_ins, part.operands)))
        if part.operator == tree.POWER:
            base, exponent = part.operands
            value = self._exponent_of(exponent)
            if value is not None and is_natural(value):
                return tree.power(self._with_stand_ins(base), value)
        raise NotPolynomialError(part.operator)

    def _stand_in(self, constant: Expression) -> Name:
        if constant not in self._stand_ins:
            name = Name(f"#{len(self._constants)}")  # no variable can have such a name
            self._stand_ins[constant] = name
            self._numbers[name.text] = len(self._numbers)
            self._constants.append(constant)
        return self._stand_ins[constant]


def is_natural(number: Fraction) -> bool:
    """Whether the number is one of 0, 1, 2, ..., as the exponents of a polynomial are."""
    return number.denominator == 1 and number >= 0
