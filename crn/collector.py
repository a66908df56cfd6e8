"""Building reactions from those of other formats, which may have empty sides and any rate law."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from crn.reactions import Flux, Rate, Reactions
from crn.terms import TermSplitter
from idol.algebra import expression as tree
from idol.algebra.expansion import check_degree
from idol.algebra.expression import Expression
from idol.arrays.column import Column
from idol.arrays.multisets import Multisets
from idol.language.names import is_sink, unused_name
from idol.support.errors import LimitError, NotPolynomialError
from idol.support.numbers import ONE, ZERO
from idol.support.reporting import note

Side = Counter[int]
_MOST_TERMS = 8  # of a law that is taken apart into mass action


class _MassAction(NamedTuple):
    reactants: Side
    products: Side
    rate: Expression


class ReactionCollector:
    """Gathers reactions. As in ERODE, a source ``I`` or a ``SINK`` fills an empty side of mass action."""

    def __init__(self, variables: Sequence[str], taken: set[str], adds_helpers: bool = True) -> None:
        self._adds_helpers = adds_helpers  # without them, such a law keeps its whole rate
        self._variable_count = len(variables)
        self._taken = {*variables, *taken}
        numbers = {name: number for number, name in enumerate(variables)}
        self._splitter = TermSplitter(numbers, _plain_exponent)
        self.helpers: dict[str, Fraction] = {}  # added species, with their initial values
        self._helper_numbers: dict[str, int] = {}  # by their usual names, which may have been taken
        self._sides: list[Side] = []
        self._rates: list[Rate] = []
        self._labels: list[str] = []

    def add_mass_action(self, reactants: Side, products: Side, rate: Expression, label: str) -> None:
        if reactants == products:
            return
        check_degree(reactants.total())
        if not reactants:
            reactants = self._helper("I", ONE, "fixed at 1, as the reactant of constant terms")
            products = products + reactants
        if not products:
            products = self._helper("SINK", ZERO, "as the product of decay")
        self._add(reactants, products, rate, label)

    def add_flux(self, reactants: Side, products: Side, flux: Expression, label: str) -> None:
        """Add a reaction with an arbitrary rate. That ignores the sides, so an empty one needs no helper."""
        if reactants and not products:  # decay is production at the opposite rate
            reactants, products = products, reactants
            flux = tree.negate(flux)
        if reactants == products:
            return
        catalyst: Side = Counter()
        if not reactants:
            catalyst[min(products)] = 1
        self._add(reactants + catalyst, products + catalyst, Flux(flux), label)

    def add_law(self, reactants: Side, products: Side, flux: Expression, label: str) -> None:
        """Add a rate law as mass action, forth and back and with catalysts, if its terms allow it."""
        parts = self._as_mass_action(reactants, products, flux)
        if parts is None:
            self.add_flux(reactants, products, flux, label)
            return
        for part in parts:
            self.add_mass_action(part.reactants, part.products, part.rate, label)

    def _as_mass_action(self, reactants: Side, products: Side, flux: Expression) -> list[_MassAction] | None:
        """One reaction for each term of the law, or None if some term is not mass action.

        A term's reactants are the species in its monomial, which must include all that the reaction
        uses up. A negative term is the reaction backwards, unless it holds just the stated reactants.
        """
        try:
            terms = self._splitter.terms([self._splitter.expanded(flux)])
        except (NotPolynomialError, LimitError):
            return None
        if len(terms) > _MOST_TERMS:
            return None
        parts = []
        for monomial, coefficient, factors in terms:
            before = Counter(dict(monomial))
            lost = reactants - products
            gained = products - reactants
            if coefficient < 0 and before != reactants:
                lost, gained = gained, lost
                coefficient = -coefficient
            if not lost <= before:
                return None
            after = before - lost + gained
            needs_helper = not before or not after
            if needs_helper and not self._adds_helpers:
                return None
            parts.append(_MassAction(before, after, tree.term(coefficient, cancelled(factors))))
        return parts

    def _helper(self, usual_name: str, initial: Fraction, purpose: str) -> Side:
        """A side that holds just this helper species, which is added when it is first needed."""
        if usual_name not in self._helper_numbers:
            name = self._free_name(usual_name)
            self._helper_numbers[usual_name] = self._variable_count + len(self.helpers)
            self.helpers[name] = initial
            note(f"added the species {name}, {purpose}")
        return Counter([self._helper_numbers[usual_name]])

    def _free_name(self, name: str) -> str:
        if is_sink(name) and any(map(is_sink, self._taken)):  # ERODE takes all of its spellings as one
            name += "_"
        return unused_name(name, self._taken)

    def _add(self, reactants: Side, products: Side, rate: Rate, label: str) -> None:
        self._sides += [reactants, products]
        self._rates.append(rate)
        self._labels.append(label)

    def reactions(self) -> Reactions:
        species_count = self._variable_count + len(self.helpers)
        sides = Multisets.of(sorted(side.items()) for side in self._sides)
        return Reactions(species_count, sides, Column.of(self._rates), Column.of(self._labels))


def _plain_exponent(exponent: Expression) -> Fraction | None:
    if isinstance(exponent, Fraction):
        return exponent
    return None


def cancelled(factors: list[Expression]) -> list[Expression]:
    """The factors without those that cancel, as a law's compartment usually does."""
    for factor in list(factors):
        for divisor in tree.operands_of(factor, tree.RECIPROCAL):
            if divisor in factors:
                factors.remove(factor)
                factors.remove(divisor)
    return factors
