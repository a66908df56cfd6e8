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
    return rate.expression if isinstance(rate, Flux) else rate


class RateTerms(NamedTuple):
    """Term k adds ``coefficients[k] * monomials[k]`` to the rate of reaction ``rows[k]``."""

    rows: Ints
    monomials: Multisets
    coefficients: Column[Fraction]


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
        if not self.has_plain_rates:
            rates = self.rates.compact()
            for rate, row in zip(rates.table, first_rows(rates.index).tolist(), strict=True):
                yield self.line(row), expression_of(rate)

    def rewritten(self, rewrite: Rewrite, fluxes_too: bool = True) -> "Reactions":
        def rewrite_rate(rate: Rate) -> Rate:
            if isinstance(rate, Flux):
                return Flux(rewrite(rate.expression)) if fluxes_too else rate
            return rewrite(rate)

        return self if self.has_plain_rates else replace(self, rates=self.rates.map(rewrite_rate))

    def with_fluxes(self, chosen: Callable[[Expression], bool], names: Sequence[str]) -> "Reactions":
        """The chosen mass-action rates as arbitrary ones, which hold the reactants."""
        rows = np.flatnonzero(self.rates.where(lambda rate: not isinstance(rate, Flux) and chosen(rate)))
        if not len(rows):
            return self
        bases = list(map(Name, names))
        fluxes = [
            Flux(tree.multiply([expression_of(rate), *tree.powers(bases, reactants)]))
            for rate, reactants in zip(
                self.rates.take(rows).tolist(), self.reactants(rows).tolist(), strict=True
            )
        ]
        return replace(self, rates=self.rates.updated(rows, fluxes))

    def rate_terms(self, scope: Scope) -> RateTerms:
        if self.has_plain_rates:
            nothing = Multisets(np.zeros(len(self) + 1, np.int64), int32s([]), int32s([]))
            return RateTerms(np.arange(len(self)), nothing, cast(Column[Fraction], self.rates))
        polynomials = []
        for line, expression in self.expressions():
            with located(line=line):
                polynomials.append(scope.expand(expression))
        index, lengths = self.rates.compact().index, int32s(map(len, polynomials))
        self._check_expansion(lengths[index], int(lengths.sum()))
        terms = ranges(offsets_of(lengths)[index], lengths[index])
        return RateTerms(
            np.repeat(np.arange(len(self)), lengths[index]),
            Multisets.of(monomial for each in polynomials for monomial in each).take(terms),
            Column.of(value for each in polynomials for value in each.values()).take(terms),
        )

    def polynomials(self, scope: Scope) -> PolynomialSystem:
        if self.has_plain_rates:
            return self.mass_action(cast(Column[Fraction], self.rates))
        rows, monomials, coefficients = self.rate_terms(scope)
        is_mass_action = ~np.isin(rows, self.arbitrary_rows())

        def fluxes(start: int, stop: int) -> tuple[Multisets, Multisets]:
            reactants = self.reactants(rows[start:stop])
            reactants = reactants.filtered(np.repeat(is_mass_action[start:stop], reactants.lengths))
            both = np.repeat(2 * rows[start:stop], 2) + np.tile([0, 1], stop - start)
            return monomials.part(start, stop).plus(reactants), self.sides.take(both).pair_differences()

        return self._derivatives(fluxes, coefficients)

    def mass_action(self, constants: Column[Fraction]) -> PolynomialSystem:
        """The ODEs, in which a flux is the rate times the product of the reactants, with no factorial."""
        self._check_expansion(1, 0)

        def fluxes(start: int, stop: int) -> tuple[Multisets, Multisets]:
            return self.reactants(np.arange(start, stop)), self.sides.part(
                2 * start, 2 * stop
            ).pair_differences()

        return self._derivatives(fluxes, constants)

    def _derivatives(
        self, fluxes: Callable[[int, int], tuple[Multisets, Multisets]], constants: Column[Fraction]
    ) -> PolynomialSystem:
        """``fluxes`` gives, for a range of the constants, their monomials and the changes they make."""

        def terms(start: int, stop: int) -> tuple[Multisets, list[Ints]]:
            monomials, changes = fluxes(start, stop)
            rows = np.repeat(np.arange(stop - start), changes.lengths)
            return monomials.take(rows), [changes.items, constants.index[start:stop][rows], changes.counts]

        monomials, (targets, index, counts) = in_pieces(terms, len(constants))
        return PolynomialSystem.collected(
            self.size, targets, monomials, Column(constants.table, index).times(counts)
        )

    def _check_expansion(self, rate_terms: Ints | int, written_terms: int) -> None:
        if 2 * self.sides.longest() * int(np.max(rate_terms, initial=0)) <= _FACTORS_PER_SPECIES:
            return
        sizes = self.changes.lengths * (self.sides.offsets[1::2] - self.sides.offsets[:-1:2]) * rate_terms
        if int(sizes.sum()) > MAX_EXPANSION + _FACTORS_PER_SPECIES * (len(self.sides.items) + written_terms):
            row = int(sizes.argmax())
            message = (
                f"the ODEs are past the expansion limit: one reaction alone gives {int(sizes[row]):,} factors"
            )
            raise LimitError(message, line=self.line(row))

    def line(self, row: int) -> int | None:
        return None if self.lines is None else int(self.lines[row])


def reaction_count(model: CoreModel) -> int | None:
    return len(model.dynamics) if isinstance(model.dynamics, Reactions) else None


def is_mass_action(model: CoreModel) -> bool:
    return isinstance(model.dynamics, Reactions) and not len(model.dynamics.arbitrary_rows())
