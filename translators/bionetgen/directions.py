"""Turning a flux into reactions that a stochastic run can take.

BioNetGen multiplies each rate by its reactants, and aborts on a negative product. So a flux must show the
species that it takes as factors, and a negative one must run the other way.
"""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from crn.collector import Side
from idol.algebra import arithmetic
from idol.algebra import expression as tree
from idol.algebra.expression import POWER, SUM, Expression, Name, operands_of
from idol.algebra.like_terms import split_term
from idol.model import CoreModel
from idol.support.numbers import ONE, ZERO

_DEEPEST_SPLIT = 2  # sums within sums


class OneWayReaction(NamedTuple):
    """A reaction whose flux is ``rate`` times its reactants. A side may be empty."""

    reactants: Side
    products: Side
    rate: Expression


class Directions:
    def __init__(self, model: CoreModel) -> None:
        self._index, self._scope = model.index, model.scope()

    def value_of(self, constant: Expression) -> Fraction:
        """The value of an expression in parameters, or 0 if it is irrational or depends on species."""
        if type(constant) is Fraction:
            return constant
        if any(name in self._index for name in tree.names_in(constant)):
            return ZERO
        return arithmetic.value_of(self._scope.expand_leniently(constant)) or ZERO

    def steps(
        self, reactants: Side, products: Side, flux: Expression, depth: int = 0
    ) -> list[OneWayReaction] | None:
        """Reactions with the same effect, or None if the flux does not vanish with what it takes."""
        coefficient, factors = split_term(flux)
        whole = self._step(reactants, products, coefficient, factors)
        sums = [each for each in factors if operands_of(each, SUM)]
        mixed = [each for each in sums if any(split_term(term)[0] < 0 for term in operands_of(each, SUM))]
        is_settled = whole and (whole.reactants - whole.products or not mixed)
        if not is_settled and sums and depth < _DEEPEST_SPLIT:
            others, chosen, found = list(factors), (mixed or sums)[0], []
            others.remove(chosen)
            for term in operands_of(chosen, SUM):
                part = self.steps(reactants, products, tree.multiply([coefficient, term, *others]), depth + 1)
                if part is None:
                    break
                found += part
            else:
                return found
        return [whole] if whole else None

    def _step(
        self, reactants: Side, products: Side, coefficient: Fraction, factors: Sequence[Expression]
    ) -> OneWayReaction | None:
        lost, gained = reactants - products, products - reactants
        if sum(self.value_of(each) < 0 for each in [coefficient, *factors]) % 2:
            lost, gained, coefficient = gained, lost, -coefficient
        wanted, taken, remaining = lost | reactants, Counter[int](), []
        for factor in factors:
            base, exponent = operands_of(factor, POWER) or (factor, ONE)
            species = self._index.get(base.text, -1) if type(base) is Name else -1
            count = min(wanted[species] - taken[species], int(self.value_of(exponent)))
            if count <= 0:
                remaining.append(factor)
                continue
            taken[species] += count
            if (rest := tree.add([exponent, Fraction(-count)])) != ZERO:
                remaining.append(tree.power(base, rest))
        return (
            OneWayReaction(taken, taken - lost + gained, tree.term(coefficient, remaining))
            if lost <= taken
            else None
        )
