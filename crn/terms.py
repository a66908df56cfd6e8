"""Multiplying an expression out in the variables, with its parameters left as they are."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction

from idol.algebra import arithmetic
from idol.algebra import expression as tree
from idol.algebra.arithmetic import Polynomial
from idol.algebra.expansion import Scope
from idol.algebra.expression import Expression, Name, Operation
from idol.arrays.multisets import Multiset
from idol.support.errors import NotPolynomialError

Term = tuple[Multiset, Fraction, list[Expression]]  # a monomial, a number, and constant factors


class TermSplitter:
    """Splits expressions into terms. Each part that holds only parameters stands in as one more variable."""

    def __init__(
        self, variables: Mapping[str, int], exponent_of: Callable[[Expression], Fraction | None]
    ) -> None:
        self._variables, self._exponent_of = variables, exponent_of
        self._numbers = dict(variables)
        self._scope = Scope(self._numbers)
        self._constants: list[Expression] = []
        self._stand_ins: dict[Expression, Name] = {}

    def expanded(self, expression: Expression) -> Polynomial:
        """The expression as a polynomial in the variables, or else ``NotPolynomialError``."""
        return self._scope.expand(self._hidden(expression))

    def terms(self, polynomials: list[Polynomial]) -> list[Term]:
        size = len(self._variables)
        return [
            (
                tuple(entry for entry in monomial if entry[0] < size),
                value,
                tree.powers(
                    self._constants, [(item - size, count) for item, count in monomial if item >= size]
                ),
            )
            for monomial, value in arithmetic.total(polynomials).items()
        ]

    def _hidden(self, part: Expression) -> Expression:
        if isinstance(part, Fraction):
            return part
        if not any(name in self._variables for name in tree.names_in(part)):
            if part not in self._stand_ins:
                self._stand_ins[part] = Name(f"#{len(self._constants)}")
                self._numbers[self._stand_ins[part].text] = len(self._numbers)
                self._constants.append(part)
            return self._stand_ins[part]
        if not isinstance(part, Operation):
            return part
        if part.operator in (tree.SUM, tree.PRODUCT, tree.NEGATION):
            return replace(part, operands=tuple(map(self._hidden, part.operands)))
        times = self._exponent_of(part.operands[1]) if part.operator == tree.POWER else None
        if times is None or times < 0 or times.denominator != 1:
            raise NotPolynomialError(part.operator)
        return tree.power(self._hidden(part.operands[0]), times)
