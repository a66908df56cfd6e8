"""Turning a flux into reactions that a stochastic run can take.

BioNetGen multiplies each rate by its reactants, and aborts on a negative product. So a flux must show the
species that it takes as factors, and a negative one must run the other way.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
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
        self._index = model.index
        self._scope = model.scope()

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
        """Reactions with the same effect, or None if the flux does not vanish with what it takes.

        The whole flux is tried as one reaction. If that fails, or if it takes nothing and a sum in it has a
        negative term, one sum is multiplied out, so that each of its terms can run its own way.
        """
        coefficient, factors = split_term(flux)
        whole = self._step(reactants, products, coefficient, factors)
        sums = [factor for factor in factors if operands_of(factor, SUM)]
        mixed_sums = [each for each in sums if _has_negative_term(each)]
        if whole and (whole.reactants - whole.products or not mixed_sums):
            return [whole]
        if sums and depth < _DEEPEST_SPLIT:
            chosen = (mixed_sums or sums)[0]
            parts = _multiplied_out(coefficient, factors, chosen)
            found = self._steps_of_all(reactants, products, parts, depth + 1)
            if found is not None:
                return found
        if whole:
            return [whole]
        return None

    def _steps_of_all(
        self, reactants: Side, products: Side, fluxes: Iterable[Expression], depth: int
    ) -> list[OneWayReaction] | None:
        found = []
        for flux in fluxes:
            steps = self.steps(reactants, products, flux, depth)
            if steps is None:
                return None
            found += steps
        return found

    def _step(
        self, reactants: Side, products: Side, coefficient: Fraction, factors: Sequence[Expression]
    ) -> OneWayReaction | None:
        """The product as one reaction, which runs backwards if the product's constants make it negative."""
        lost, gained = reactants - products, products - reactants
        negatives = sum(self.value_of(each) < 0 for each in [coefficient, *factors])
        if negatives % 2 == 1:
            lost, gained = gained, lost
            coefficient = -coefficient
        taken, remaining = self._take_species(factors, wanted=lost | reactants)
        if not lost <= taken:
            return None
        return OneWayReaction(taken, taken - lost + gained, tree.term(coefficient, remaining))

    def _take_species(self, factors: Sequence[Expression], wanted: Side) -> tuple[Side, list[Expression]]:
        """As many of the wanted species as the factors hold, and the factors without them."""
        taken: Side = Counter()
        remaining = []
        for factor in factors:
            base, exponent = operands_of(factor, POWER) or (factor, ONE)
            held = int(self.value_of(exponent))
            if type(base) is not Name or base.text not in self._index:
                remaining.append(factor)
                continue
            species = self._index[base.text]
            count = min(wanted[species] - taken[species], held)
            if count <= 0:
                remaining.append(factor)
                continue
            taken[species] += count
            exponent_left = tree.add([exponent, Fraction(-count)])
            if exponent_left != ZERO:
                remaining.append(tree.power(base, exponent_left))
        return taken, remaining


def _has_negative_term(total: Expression) -> bool:
    return any(coefficient < 0 for coefficient, _ in map(split_term, operands_of(total, SUM)))


def _multiplied_out(
    coefficient: Fraction, factors: Sequence[Expression], chosen: Expression
) -> Iterator[Expression]:
    """The product once for each term of the chosen factor, which is a sum."""
    others = list(factors)
    others.remove(chosen)
    for term in operands_of(chosen, SUM):
        yield tree.multiply([coefficient, term, *others])
