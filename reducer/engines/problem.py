"""Each equivalence as the BDE of a system, so that both engines serve all three.

For FDE and SE the system has a new variable y for each of the model's, and only those are refined. The
model's own variables x stay in blocks of their own, so equal derivatives are equal for every x.
"""

import operator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from crn.reactions import Reactions, expression_of
from idol.algebra import arithmetic
from idol.algebra.atoms import Lifted
from idol.algebra.expression import Expression, format_expression
from idol.algebra.gradients import Gradients
from idol.algebra.high_precision import constant_value
from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.column import Column
from idol.arrays.integers import ranges
from idol.arrays.multisets import Multisets
from idol.model import Model
from idol.support.errors import InputError, LimitError, located, quoted
from idol.support.limits import MAX_EXPANSION
from idol.support.reporting import note
from reducer.partition import Partition

METHODS = ("bde", "fde", "se")

_GROWTH = 100  # factors of the new system for each one of the model


@dataclass(frozen=True)
class Problem:
    """Item ``first + v`` stands for the model's variable v."""

    lifted: Lifted
    first: int
    count: int

    @property
    def own(self) -> slice:
        return slice(self.first, self.first + self.count)

    def extended(self, partition: Partition) -> Partition:
        """With every other item in a block of its own."""
        if self.count == self.lifted.system.size:
            return partition
        labels = np.arange(self.lifted.system.size)
        labels[self.own] = self.first + partition.labels
        return Partition.by(labels)

    def restricted(self, partition: Partition) -> Partition:
        return partition if self.count == len(partition.labels) else Partition.by(partition.labels[self.own])


def problem_of(model: Model, method: str) -> Problem:
    with located(model.path):
        if method == "bde":
            return Problem(model.lifted, 0, len(model.variables))
        if model.algebraic:
            raise InputError(f"{method.upper()} does not apply to algebraic variables; BDE does")
        return _forward(model) if method == "fde" else _species(model)


def _forward(model: Model) -> Problem:
    """y_i' = sum_k y_k df_k/dx_i. Merging the y_k of a block sums its right-hand sides."""
    system, items, count = model.lifted.system, model.lifted.items.copy(), len(model.variables)
    first = items.reserve(count)
    if not model.lifted.is_polynomial:
        gradient = Gradients(items, count)
        parts: dict[int, list[arithmetic.Polynomial]] = {}
        for target, polynomial in system.polynomials().items():
            for variable, partial in gradient(polynomial).items():
                term = arithmetic.times(partial, arithmetic.variable(first + target))
                parts.setdefault(first + variable, []).append(term)
        sums = {target: arithmetic.total(each) for target, each in parts.items()}
        return Problem(Lifted(PolynomialSystem.of(items.size, sums), items), first, count)
    monomials, lengths = system.monomials, system.monomials.lengths
    _check_size(int(lengths @ lengths), len(monomials.items))
    is_variable = monomials.items < count
    terms, variables = np.repeat(np.arange(len(system)), lengths)[is_variable], monomials.items[is_variable]
    coefficients = system.coefficients.take(terms)
    if (monomials.counts > 1).any():
        coefficients = coefficients.combine(Column.of_integers(monomials.counts[is_variable]), operator.mul)
    exchange = Multisets.of_columns(variables, first + system.targets[terms])
    exchange.counts[::2] = -1
    transposed = PolynomialSystem.collected(
        items.size, first + variables, monomials.take(terms).plus(exchange), coefficients
    )
    return Problem(Lifted(transposed, items), first, count)


def _species(model: Model) -> Problem:
    """y_S' sums rate * x^(reactants - S) * (y^products - y^reactants) over the reactions that take S."""
    reactions, scope, count = _stochastic_reactions(model), model.scope(), len(model.variables)
    rows, rate_monomials, rates = reactions.rate_terms(scope)
    first, sides = scope.items.reserve(count), reactions.sides
    lengths, molecules = sides.lengths[2 * rows], sides.totals()
    _check_size(int(lengths @ (molecules[2 * rows] + molecules[2 * rows + 1])) // 10, len(sides.items))
    terms = np.repeat(np.arange(len(rows)), lengths)
    rows, species = rows[terms], sides.items[ranges(sides.offsets[2 * rows], lengths)]
    others = reactions.reactants(rows).minus(Multisets.of_columns(species)).plus(rate_monomials.take(terms))
    system = PolynomialSystem.collected(
        scope.items.size,
        np.tile(first + species, 2),
        Multisets.concatenated([others.plus(sides.take(2 * rows + side).shifted(first)) for side in (1, 0)]),
        Column.concatenated([rates.take(terms), rates.take(terms).map(operator.neg)]),
    )
    return Problem(Lifted(system, scope.items), first, count)


def _stochastic_reactions(model: Model) -> Reactions:
    reactions = model.dynamics
    if not isinstance(reactions, Reactions):
        raise InputError(
            "SE is for mass-action reactions, and this model has ODEs; use FDE, or translate it first"
        )
    if len(arbitrary := reactions.arbitrary_rows()):
        raise InputError(
            "SE is for mass action, and this rate is not; use FDE", line=reactions.line(arbitrary[0])
        )
    scope = replace(model, is_symbolic=False).scope()

    def is_negative(rate: Expression) -> bool:
        if isinstance(rate, Fraction):
            return rate < 0
        polynomial = scope.expand(rate)
        value = constant_value(scope.items, polynomial)
        if value is None:
            note("SE assumes that rates with symbolic parameters are not negative")
        return all(each < 0 for each in polynomial.values()) if value is None else value < 0

    rates = reactions.rates.map(expression_of)
    if len(negative := np.flatnonzero(rates.where(is_negative))):
        rate = quoted(format_expression(rates[negative[0]]))
        message = (
            f"the rate {rate} is negative, and SE lumps a Markov chain, which has no such rates; use FDE"
        )
        raise InputError(message, line=reactions.line(negative[0]))
    return reactions


def _check_size(factors: int, given: int) -> None:
    if factors > MAX_EXPANSION + _GROWTH * given:
        raise LimitError("the terms have so many factors that this method is past the expansion limit")
