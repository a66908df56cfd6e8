"""Reactions in flat arrays, and the ODEs of mass action."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import ClassVar, NamedTuple, cast

import numpy as np

from idol.algebra import expression as tree
from idol.algebra.expansion import Scope
from idol.algebra.expression import Expression, Name
from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.column import Column
from idol.arrays.integers import Ints, first_rows, int32s, offsets_of, ranges
from idol.arrays.multisets import Multisets
from idol.arrays.pieces import in_pieces
from idol.model import CoreModel, Form, Rewrite
from idol.support.errors import LimitError, located
from idol.support.limits import MAX_EXPANSION

# Each reaction gives one term per species that it changes, and each term holds all the reactants.
_FACTORS_PER_SPECIES = 100


@dataclass(frozen=True)
class Flux:
    """An ``arbitrary`` rate: the whole flux, not multiplied by the reactants."""

    expression: Expression


Rate = Expression | Flux


def expression_of(rate: Rate) -> Expression:
    if isinstance(rate, Flux):
        return rate.expression
    return rate


def side_rows(rows: Ints) -> Ints:
    """The rows of ``Reactions.sides`` that these reactions have: reactants, products, reactants, ..."""
    return np.stack([2 * rows, 2 * rows + 1], axis=1).ravel()


class RateTerms(NamedTuple):
    """Term k adds ``coefficients[k] * monomials[k]`` to the rate of reaction ``rows[k]``."""

    rows: Ints
    monomials: Multisets
    coefficients: Column[Fraction]


@dataclass(frozen=True)
class Reactions:
    """Reaction r turns row 2r of ``sides`` into row 2r + 1; both are in normal form and not empty."""

    form: ClassVar[Form] = "reactions"

    size: int  # the number of species
    sides: Multisets
    rates: Column[Rate]
    labels: Column[str]
    lines: Ints | None = field(default=None, compare=False)

    def __len__(self) -> int:
        return len(self.rates)

    @property
    def changes(self) -> Multisets:
        """Products minus reactants."""
        return self.sides.pair_differences()

    @cached_property
    def has_plain_rates(self) -> bool:
        """Whether every rate is a number."""
        return self.rates.table.holds_only_numbers()

    def reactants(self, reactions: Ints) -> Multisets:
        return self.sides.take(2 * reactions)

    def arbitrary_rows(self) -> Ints:
        if self.has_plain_rates:
            return np.zeros(0, np.int64)
        return np.flatnonzero(self.rates.where(lambda rate: isinstance(rate, Flux)))

    def expressions(self) -> Iterator[tuple[int | None, Expression]]:
        """Each rate of the compact table, with the line of its first use; none if all are numbers."""
        if self.has_plain_rates:
            return
        rates = self.rates.compact()
        for rate, row in zip(rates.table, first_rows(rates.index).tolist(), strict=True):
            yield self.line(row), expression_of(rate)

    def rewritten(self, rewrite: Rewrite, fluxes_too: bool = True) -> "Reactions":
        if self.has_plain_rates:
            return self

        def rewrite_rate(rate: Rate) -> Rate:
            if not isinstance(rate, Flux):
                return rewrite(rate)
            if fluxes_too:
                return Flux(rewrite(rate.expression))
            return rate

        return replace(self, rates=self.rates.map(rewrite_rate))

    def with_fluxes(self, is_chosen: Callable[[Expression], bool], names: Sequence[str]) -> "Reactions":
        """The chosen mass-action rates as arbitrary ones, which hold the reactants."""
        rows = np.flatnonzero(self.rates.where(lambda rate: not isinstance(rate, Flux) and is_chosen(rate)))
        if not len(rows):
            return self
        species = list(map(Name, names))
        rates = self.rates.take(rows).tolist()
        fluxes = []
        for rate, reactants in zip(rates, self.reactants(rows).tolist(), strict=True):
            factors = [expression_of(rate), *tree.powers(species, reactants)]
            fluxes.append(Flux(tree.multiply(factors)))
        return replace(self, rates=self.rates.updated(rows, fluxes))

    def rate_terms(self, scope: Scope) -> RateTerms:
        """The rates multiplied out. Each distinct rate is expanded once, and its terms are then repeated."""
        if self.has_plain_rates:
            no_factors = Multisets(np.zeros(len(self) + 1, np.int64), int32s([]), int32s([]))
            return RateTerms(np.arange(len(self)), no_factors, cast(Column[Fraction], self.rates))
        polynomials = []
        for line, expression in self.expressions():
            with located(line=line):
                polynomials.append(scope.expand(expression))
        polynomial_of_row = self.rates.compact().index
        lengths = int32s(map(len, polynomials))
        term_counts = lengths[polynomial_of_row]
        self._check_expansion(term_counts, written_terms=int(lengths.sum()))
        terms = ranges(offsets_of(lengths)[polynomial_of_row], term_counts)
        rows = np.repeat(np.arange(len(self)), term_counts)
        monomials = Multisets.of(monomial for each in polynomials for monomial in each).take(terms)
        coefficients = Column.of(value for each in polynomials for value in each.values()).take(terms)
        return RateTerms(rows, monomials, coefficients)

    def polynomials(self, scope: Scope) -> PolynomialSystem:
        """The ODEs. Each term of a rate acts as a reaction of its own, whose rate is a number."""
        if self.has_plain_rates:
            return self.mass_action(cast(Column[Fraction], self.rates))
        rows, monomials, coefficients = self.rate_terms(scope)
        is_mass_action = ~np.isin(rows, self.arbitrary_rows())

        def fluxes(start: int, stop: int) -> tuple[Multisets, Multisets]:
            reactants = self.reactants(rows[start:stop])
            # An arbitrary rate is not multiplied by its reactants.
            reactants = reactants.filtered(np.repeat(is_mass_action[start:stop], reactants.lengths))
            flux_monomials = monomials.part(start, stop).plus(reactants)
            changes = self.sides.take(side_rows(rows[start:stop])).pair_differences()
            return flux_monomials, changes

        return self._derivatives(fluxes, coefficients)

    def mass_action(self, constants: Column[Fraction]) -> PolynomialSystem:
        """The ODEs, in which a flux is the rate times the product of the reactants, with no factorial."""
        self._check_expansion(term_counts=1, written_terms=0)

        def fluxes(start: int, stop: int) -> tuple[Multisets, Multisets]:
            reactants = self.reactants(np.arange(start, stop))
            changes = self.sides.part(2 * start, 2 * stop).pair_differences()
            return reactants, changes

        return self._derivatives(fluxes, constants)

    def _derivatives(
        self, fluxes: Callable[[int, int], tuple[Multisets, Multisets]], constants: Column[Fraction]
    ) -> PolynomialSystem:
        """The ODEs, in which a flux c*m that changes the species x by k adds the term k*c*m to x'.

        ``fluxes`` gives, for a range of the constants, their monomials and the changes they make.
        """

        def terms(start: int, stop: int) -> tuple[Multisets, list[Ints]]:
            monomials, changes = fluxes(start, stop)
            flux_of_term = np.repeat(np.arange(stop - start), changes.lengths)
            term_monomials = monomials.take(flux_of_term)
            constant_index = constants.index[start:stop][flux_of_term]
            return term_monomials, [changes.items, constant_index, changes.counts]

        monomials, (targets, constant_index, changes) = in_pieces(terms, len(constants))
        return PolynomialSystem.collected(
            self.size, targets, monomials, Column(constants.table, constant_index).times(changes)
        )

    def _check_expansion(self, term_counts: Ints | int, written_terms: int) -> None:
        """Refuse reactions whose ODEs would be far larger than they are.

        ``term_counts`` has the terms of each reaction's rate, and ``written_terms`` those of all
        distinct rates together.
        """
        most_changes = 2 * self.sides.longest()
        most_terms = int(np.max(term_counts, initial=0))
        if most_changes * most_terms <= _FACTORS_PER_SPECIES:
            return
        reactant_counts = self.sides.offsets[1::2] - self.sides.offsets[:-1:2]
        factor_counts = self.changes.lengths * reactant_counts * term_counts
        written_size = len(self.sides.items) + written_terms
        if int(factor_counts.sum()) <= MAX_EXPANSION + _FACTORS_PER_SPECIES * written_size:
            return
        row = int(factor_counts.argmax())
        most_factors = int(factor_counts[row])
        message = f"the ODEs are past the expansion limit: one reaction alone gives {most_factors:,} factors"
        raise LimitError(message, line=self.line(row))

    def line(self, row: int) -> int | None:
        if self.lines is None:
            return None
        return int(self.lines[row])


def reaction_count(model: CoreModel) -> int | None:
    if isinstance(model.dynamics, Reactions):
        return len(model.dynamics)
    return None


def is_mass_action(model: CoreModel) -> bool:
    return isinstance(model.dynamics, Reactions) and not len(model.dynamics.arbitrary_rows())
