"""Species equivalence: the sums of the blocks of a mass-action Markov chain are a Markov chain.

That is so when two members of a block, with the same other reactants, lead to each multiset of blocks at the
same total rate. With a new variable y_S for each species S, such rates are the coefficients of
y_S' = sum of rate * x^(reactants - S) * (y^products - y^reactants), over the reactions that take S.
"""

import operator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from crn.reactions import Reactions, expression_of
from idol.algebra.atoms import Lifted
from idol.algebra.expansion import Scope
from idol.algebra.expression import Expression, format_expression
from idol.algebra.high_precision import constant_value
from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.column import Column
from idol.arrays.integers import Ints
from idol.arrays.multisets import Multisets
from idol.arrays.pieces import in_pieces
from idol.methods import Method
from idol.model import CoreModel
from idol.support.errors import InputError, quoted
from idol.support.reporting import note
from reducer.engines.problem import Problem, check_size
from reducer.partition import Partition
from reducer.protocol import Equivalence
from reducer.quotients.blocks import Replacements, block_model, summed_views
from reducer.quotients.reactions import Preserved, reaction_quotient
from reducer.views import start_for_sums

_SMALL_SIDE = 100  # molecules; with no more, the system is within the limit


def problem(model: CoreModel) -> Problem:
    """The system for the y_S."""
    reactions = _stochastic_reactions(model)
    count = len(model.variables)
    scope = model.scope()
    # A rate with symbols may have several terms. ``rows`` has the reaction of each.
    rows, rate_monomials, rates = reactions.rate_terms(scope)
    first_y = scope.items.reserve(count)
    _check_problem_size(reactions, rows)

    def terms_in(start: int, stop: int) -> tuple[Multisets, list[Ints]]:
        """A gain and a loss for each reactant of each rate term: their monomials, targets and rates."""
        reactants = reactions.reactants(rows[start:stop])
        rate_terms = np.repeat(np.arange(start, stop), reactants.lengths)
        factors = reactants.take(rate_terms - start).minus(Multisets.of_columns(reactants.items))
        factors = factors.plus(rate_monomials.take(rate_terms))
        left_sides = 2 * rows[rate_terms]
        gains = factors.plus(reactions.sides.take(left_sides + 1).shifted(first_y))
        losses = factors.plus(reactions.sides.take(left_sides).shifted(first_y))
        gain_rates = rates.index[rate_terms]
        loss_rates = gain_rates + len(rates.table)
        targets = np.tile(first_y + reactants.items, 2)
        return Multisets.concatenated([gains, losses]), [targets, np.append(gain_rates, loss_rates)]

    monomials, (targets, rate_index) = in_pieces(terms_in, len(rows))
    rates_and_opposites = [*rates.table, *map(operator.neg, rates.table)]
    system = PolynomialSystem(scope.items.size, targets, monomials, Column(rates_and_opposites, rate_index))
    return Problem(Lifted(system, scope.items), first_y, count)


def quotient(model: CoreModel, partition: Partition, method: Method, sums: bool) -> CoreModel:
    assert isinstance(model.dynamics, Reactions)
    replacements = Replacements(model, partition, sums=True)
    dynamics = reaction_quotient(model.dynamics, partition, Preserved.MARKOV_CHAIN, replacements)
    views = summed_views(model, partition, replacements)
    return block_model(model, partition, method, sums=True, dynamics=dynamics, views=views)


EQUIVALENCE = Equivalence(problem=problem, start=start_for_sums, quotient=quotient)


def _check_problem_size(reactions: Reactions, rows: Ints) -> None:
    sides = reactions.sides
    most_molecules = sides.longest() * int(sides.counts.max(initial=0))
    if most_molecules <= _SMALL_SIDE and len(rows) <= len(reactions):
        return
    reactant_counts = sides.lengths[2 * rows]
    on_each_side = sides.totals()
    molecules = on_each_side[2 * rows] + on_each_side[2 * rows + 1]
    check_size(int(reactant_counts @ molecules) // 10, len(sides.items))


def _stochastic_reactions(model: CoreModel) -> Reactions:
    """The model's reactions. A model that is no mass-action Markov chain is refused."""
    reactions = model.dynamics
    if model.algebraic:
        raise InputError("SE does not apply to algebraic variables; BDE does")
    if not isinstance(reactions, Reactions):
        message = "SE is for mass-action reactions, and this model has ODEs; use FDE, or translate it first"
        raise InputError(message)
    arbitrary = reactions.arbitrary_rows()
    if len(arbitrary):
        message = "SE is for mass action, and this rate is not; use FDE"
        raise InputError(message, line=reactions.line(arbitrary[0]))

    scope = replace(model, is_symbolic=False).scope()
    rates = reactions.rates.map(expression_of)
    negative = np.flatnonzero(rates.where(lambda rate: _is_negative(rate, scope)))
    if len(negative):
        rate = quoted(format_expression(rates[negative[0]]))
        cause = "SE lumps a Markov chain, which has no such rates"
        message = f"the rate {rate} is negative, and {cause}; use FDE"
        raise InputError(message, line=reactions.line(negative[0]))
    return reactions


def _is_negative(rate: Expression, scope: Scope) -> bool:
    if isinstance(rate, Fraction):
        return rate < 0
    polynomial = scope.expand(rate)
    value = constant_value(scope.items, polynomial)
    if value is not None:
        return value < 0
    note("SE assumes that rates with symbolic parameters are not negative")
    return all(coefficient < 0 for coefficient in polynomial.values())
