"""Species equivalence: the sums of the blocks of a mass-action Markov chain are a Markov chain."""

import operator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from crn.reactions import Reactions, expression_of
from idol.algebra.atoms import Lifted
from idol.algebra.expression import Expression, format_expression
from idol.algebra.high_precision import constant_value
from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.column import Column
from idol.arrays.integers import Ints
from idol.arrays.multisets import Multisets
from idol.arrays.pieces import in_pieces
from idol.model import CoreModel
from idol.support.errors import InputError, quoted
from idol.support.reporting import note
from reducer.engines.problem import Problem, check_size
from reducer.partition import Partition
from reducer.quotients.blocks import Replacements, block_model, summed_views
from reducer.quotients.reactions import reaction_quotient
from reducer.views import start_for_sums

NAME = "se"

_SMALL_SIDE = 100  # molecules; with no more, the system is within the limit

start = start_for_sums


def problem(model: CoreModel) -> Problem:
    """The system y_S' = sum of rate * x^(reactants - S) * (y^products - y^reactants), over S's reactions."""
    reactions, scope, count = _stochastic_reactions(model), model.scope(), len(model.variables)
    rows, rate_monomials, rates = reactions.rate_terms(scope)
    first, sides = scope.items.reserve(count), reactions.sides
    if sides.longest() * int(sides.counts.max(initial=0)) > _SMALL_SIDE or len(rows) > len(reactions):
        lengths, molecules = sides.lengths[2 * rows], sides.totals()
        check_size(int(lengths @ (molecules[2 * rows] + molecules[2 * rows + 1])) // 10, len(sides.items))

    def terms(start: int, stop: int) -> tuple[Multisets, list[Ints]]:
        reactants = reactions.reactants(rows[start:stop])
        each = np.repeat(np.arange(start, stop), reactants.lengths)
        others = reactants.take(each - start).minus(Multisets.of_columns(reactants.items))
        others = others.plus(rate_monomials.take(each))
        gains, losses = (others.plus(sides.take(2 * rows[each] + side).shifted(first)) for side in (1, 0))
        index = np.append(rates.index[each], rates.index[each] + len(rates.table))
        return Multisets.concatenated([gains, losses]), [np.tile(first + reactants.items, 2), index]

    monomials, (targets, index) = in_pieces(terms, len(rows))
    signed = Column([*rates.table, *map(operator.neg, rates.table)], index)
    system = PolynomialSystem(scope.items.size, targets, monomials, signed)
    return Problem(Lifted(system, scope.items), first, count)


def quotient(model: CoreModel, partition: Partition, sums: bool) -> CoreModel:
    assert isinstance(model.dynamics, Reactions)
    replacements = Replacements(model, partition, sums=True)
    dynamics = reaction_quotient(model.dynamics, partition, "se", replacements)
    return block_model(model, partition, NAME, True, dynamics, summed_views(model, partition, replacements))


def _stochastic_reactions(model: CoreModel) -> Reactions:
    reactions = model.dynamics
    if model.algebraic:
        raise InputError("SE does not apply to algebraic variables; BDE does")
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
