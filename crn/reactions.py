"""Reactions in flat arrays, and the ODEs of mass action."""

import operator
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import ClassVar, cast

import numpy as np

from idol import expression as tree
from idol.arrays import Ints, first_rows
from idol.column import Column
from idol.errors import InputError, LimitError, located, quoted
from idol.expansion import Scope
from idol.expression import Expression
from idol.limits import MAX_EXPANSION
from idol.model import Form, Model
from idol.multisets import Multisets
from idol.numbers import ZERO, within_limit
from idol.polynomial import PolynomialSystem

# Each reaction gives one term per species that it changes, and each term holds all the reactants.
_FACTORS_PER_SPECIES = 100


@dataclass(frozen=True)
class Flux:
    """An ``arbitrary`` rate: the whole flux, not multiplied by the reactants."""

    expression: Expression


Rate = Expression | Flux


def substitute_in_rate(rate: Rate, replacements: Mapping[str, Expression]) -> Rate:
    if isinstance(rate, Flux):
        return Flux(tree.substitute(rate.expression, replacements))
    return tree.substitute(rate, replacements)


@dataclass(frozen=True)
class Reactions:
    """Reaction r turns row 2r of ``sides`` into row 2r + 1; both are in normal form and not empty."""

    form: ClassVar[Form] = "reactions"

    size: int
    sides: Multisets
    rates: Column[Rate]
    labels: Column[str]
    lines: Ints | None = field(default=None, compare=False)

    def __len__(self) -> int:
        return len(self.rates)

    @cached_property
    def changes(self) -> Multisets:
        """Products minus reactants."""
        return self.sides.pair_differences()

    @cached_property
    def has_plain_rates(self) -> bool:
        """Whether every rate is a number."""
        return set(map(type, self.rates.table)) <= {Fraction}

    def reactants(self, reactions: Ints) -> Multisets:
        return self.sides.take(2 * reactions)

    def substituted(self, replacements: Mapping[str, Expression]) -> "Reactions":
        if self.has_plain_rates:
            return self
        rates = self.rates.map(lambda rate: substitute_in_rate(rate, replacements))
        return Reactions(self.size, self.sides, rates, self.labels, self.lines)

    def polynomials(self, scope: Scope) -> PolynomialSystem:
        if self.has_plain_rates:
            return self.mass_action(cast(Column[Fraction], self.rates))
        constants = []
        rates = self.rates.compact()
        for rate, reaction in zip(rates.table, first_rows(rates.index).tolist(), strict=True):
            if not isinstance(rate, Fraction):
                with located(line=self._line(reaction)):
                    rate = ZERO if isinstance(rate, Flux) else _rate_constant(rate, scope)
            constants.append(rate)
        return PolynomialSystem.sum([self.mass_action(Column(constants, rates.index)), self._fluxes(scope)])

    def mass_action(self, constants: Column[Fraction]) -> PolynomialSystem:
        """The flux is the rate times the product of the reactants, with no factorial."""
        lengths = self.changes.lengths
        if int(lengths @ self.sides.lengths[::2]) > MAX_EXPANSION + _FACTORS_PER_SPECIES * len(
            self.sides.items
        ):
            message = (
                f"the ODEs are past the expansion limit: a reaction changes {int(lengths.max()):,} species"
            )
            raise LimitError(message, line=self._line(int(lengths.argmax())))
        reaction_of_term = np.repeat(np.arange(len(self)), lengths)
        coefficients = constants.take(reaction_of_term)
        if (self.changes.counts != 1).any():
            coefficients = coefficients.combine(Column.of_integers(self.changes.counts), operator.mul)
        monomials = self.reactants(reaction_of_term)
        return PolynomialSystem.collected(self.size, self.changes.items, monomials, coefficients)

    def _fluxes(self, scope: Scope) -> PolynomialSystem:
        reactions = np.flatnonzero(self.rates.where(lambda rate: isinstance(rate, Flux)))
        derivatives: dict[int, dict[tuple[tuple[int, int], ...], Fraction]] = {}
        for reaction, changes in zip(reactions.tolist(), self.changes.take(reactions).tolist(), strict=True):
            rate = self.rates[reaction]
            with located(line=self._line(reaction)):
                flux = scope.expand(rate.expression) if isinstance(rate, Flux) else {}
                for species, change in changes:
                    derivative = derivatives.setdefault(species, {})
                    for monomial, value in flux.items():
                        derivative[monomial] = within_limit(derivative.get(monomial, ZERO) + change * value)
        return PolynomialSystem.of(self.size, derivatives)

    def _line(self, reaction: int) -> int | None:
        return None if self.lines is None else int(self.lines[reaction])


def reaction_count(model: Model) -> int | None:
    return len(model.dynamics) if isinstance(model.dynamics, Reactions) else None


def _rate_constant(rate: Expression, scope: Scope) -> Fraction:
    for name in tree.names_in(rate):
        if name in scope.variables:
            raise InputError(
                f"the mass-action rate uses the species {quoted(name)}; "
                "if it is the whole flux, write 'arbitrary' before it"
            )
    return scope.value(rate)
