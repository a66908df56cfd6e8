"""Building reactions from those of other formats, which may have empty sides and any rate law."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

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


class ReactionCollector:
    """Gathers reactions. As in ERODE, a source ``I`` or a ``SINK`` fills an empty side of mass action."""

    def __init__(self, variables: Sequence[str], taken: set[str], adds_helpers: bool = True) -> None:
        self._adds_helpers = adds_helpers  # without them, such a law keeps its whole rate
        self._count, self._taken = len(variables), {*variables, *taken}
        self._splitter = TermSplitter(
            dict(zip(variables, range(len(variables)), strict=True)),
            lambda exponent: exponent if isinstance(exponent, Fraction) else None,
        )
        self.helpers: dict[str, Fraction] = {}  # added species, with their initial values
        self._places: dict[str, int] = {}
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
        self._add(reactants, products or self._helper("SINK", ZERO, "as the product of decay"), rate, label)

    def add_flux(self, reactants: Side, products: Side, flux: Expression, label: str) -> None:
        """Add a reaction with an arbitrary rate. That ignores the sides, so an empty one needs no helper."""
        if reactants and not products:
            reactants, products, flux = products, reactants, tree.negate(flux)
        if reactants != products:
            filler = Counter() if reactants else Counter([min(products)])
            self._add(reactants + filler, products + filler, Flux(flux), label)

    def add_law(self, reactants: Side, products: Side, flux: Expression, label: str) -> None:
        """Add a rate law as mass action, forth and back and with catalysts, if its terms allow it."""
        try:
            terms = self._splitter.terms([self._splitter.expanded(flux)])
        except (NotPolynomialError, LimitError):
            return self.add_flux(reactants, products, flux, label)
        found = []
        for monomial, value, factors in terms:
            species, (lost, gained) = Counter(dict(monomial)), (reactants - products, products - reactants)
            if value < 0 and species != reactants:
                lost, gained, value = gained, lost, -value
            after = species - lost + gained
            if (
                not lost <= species
                or len(terms) > _MOST_TERMS
                or not (self._adds_helpers or (species and after))
            ):
                return self.add_flux(reactants, products, flux, label)
            found.append((species, after, tree.term(value, cancelled(factors))))
        for each in found:
            self.add_mass_action(*each, label)
        return None

    def _helper(self, name: str, value: Fraction, purpose: str) -> Side:
        if name not in self._places:
            free = unused_name(name + "_" * (is_sink(name) and any(map(is_sink, self._taken))), self._taken)
            self._places[name], self.helpers[free] = self._count + len(self.helpers), value
            note(f"added the species {free}, {purpose}")
        return Counter([self._places[name]])

    def _add(self, reactants: Side, products: Side, rate: Rate, label: str) -> None:
        self._sides += reactants, products
        self._rates.append(rate)
        self._labels.append(label)

    def reactions(self) -> Reactions:
        sides = Multisets.of(sorted(side.items()) for side in self._sides)
        return Reactions(
            self._count + len(self.helpers), sides, Column.of(self._rates), Column.of(self._labels)
        )


def cancelled(factors: list[Expression]) -> list[Expression]:
    """The factors without those that cancel, as a law's compartment usually does."""
    for factor in list(factors):
        if (inner := tree.operands_of(factor, tree.RECIPROCAL)) and inner[0] in factors:
            factors.remove(factor)
            factors.remove(inner[0])
    return factors
