"""BDE, FDE and SE as the proofs state them, apart from the code that searches for them.

Each definition gives every variable a polynomial, its *signature*. A partition is an equivalence when the
members of each block have one signature, once the items that stand for blocks are merged.
"""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from crn.reactions import Reactions, expression_of
from idol.algebra import arithmetic
from idol.algebra.atoms import Items
from idol.algebra.expression import Expression, format_expression
from idol.algebra.high_precision import constant_value
from idol.arrays.column import Column
from idol.arrays.integers import Bools, Ints, ranges
from idol.arrays.multisets import Multisets
from idol.model import CoreModel
from idol.support.errors import InputError, LimitError, quoted
from idol.support.limits import MAX_EXPANSION
from idol.support.reporting import note
from reducer.proofs.differentiation import Differentiator
from reducer.proofs.terms import Terms

_GROWTH = 100  # factors of the signatures for each one of the model


@dataclass(frozen=True)
class Signatures:
    """Row v is the signature of variable v. Item v is that variable, and ``blocks[v]`` is its block."""

    terms: Terms
    items: Items
    blocks: slice


def derivatives(model: CoreModel) -> Signatures:
    """BDE: members have one derivative wherever the members of each block are equal."""
    return Signatures(
        Terms.of_system(model.lifted.system), model.lifted.items, slice(0, len(model.variables))
    )


def slopes(model: CoreModel) -> Signatures:
    """FDE: each block's summed derivative F has one slope along members. That of v is sum F_v * block."""
    _refuse_algebraic(model, "FDE")
    terms, items, count = (
        Terms.of_system(model.lifted.system),
        model.lifted.items.copy(),
        len(model.variables),
    )
    has_atom, first = terms.holding(atoms_among(items)), items.reserve(count)
    gradient, parts = Differentiator(items, count).slopes, [_power_rule(terms.where(~has_atom), count, first)]
    by_variable: dict[int, arithmetic.Polynomial] = {}
    for target, polynomial in terms.where(has_atom).polynomials():
        for variable, slope in gradient(polynomial).items():
            marked = arithmetic.times(slope, arithmetic.variable(first + target))
            by_variable.setdefault(variable, {}).update(marked)
    return Signatures(Terms.joined([*parts, Terms.of(by_variable)]), items, slice(first, first + count))


def _power_rule(terms: Terms, count: int, first: int) -> Terms:
    monomials, lengths = terms.monomials, terms.monomials.lengths
    _check_size(int(lengths @ lengths), len(monomials.items))
    is_variable = monomials.items < count
    variables = monomials.items[is_variable]
    copies = terms.take(np.repeat(np.arange(len(terms)), lengths)[is_variable])
    lowered = copies.monomials.minus(Multisets.of_columns(variables))
    marked = Terms(variables, lowered.plus(Multisets.of_columns(first + copies.rows)), copies.coefficients)
    return marked.times(Column.of_integers(monomials.counts[is_variable]))


def rates(model: CoreModel) -> Signatures:
    """SE: with any other reactants, members react at one total rate into each multiset of blocks.

    A reaction adds rate * other reactants * (blocks after - blocks before), so that one which changes no
    block counts for nothing.
    """
    reactions, scope, count = _markov_chain(model), model.scope(), len(model.variables)
    constants, sides = Terms(*reactions.rate_terms(scope)), reactions.sides
    first, lengths = scope.items.reserve(count), sides.lengths[2 * constants.rows]
    _check_size(int(lengths @ (lengths + sides.lengths[2 * constants.rows + 1])), len(sides.items))
    species = sides.items[ranges(sides.offsets[2 * constants.rows], lengths)]
    copies = constants.take(np.repeat(np.arange(len(constants)), lengths))
    before, after = sides.take(2 * copies.rows), sides.take(2 * copies.rows + 1)
    others = before.minus(Multisets.of_columns(species)).plus(copies.monomials)
    gains = Terms(species, others.plus(after.shifted(first)), copies.coefficients)
    losses = Terms(species, others.plus(before.shifted(first)), copies.coefficients.map(operator.neg))
    return Signatures(Terms.joined([gains, losses]), scope.items, slice(first, first + count))


DEFINITIONS: dict[str, Callable[[CoreModel], Signatures]] = {"bde": derivatives, "fde": slopes, "se": rates}


def atoms_among(items: Items) -> Bools:
    is_atom = np.zeros(items.size, np.bool_)
    is_atom[list(items.atoms)] = True
    return is_atom


def is_algebraic(model: CoreModel) -> Ints:
    """1 for each algebraic variable, and 0 for the others."""
    return (np.arange(len(model.variables)) >= len(model.variables) - model.algebraic).view(np.int8)


def _markov_chain(model: CoreModel) -> Reactions:
    """The reactions, if they have mass action and no negative rate."""
    _refuse_algebraic(model, "SE")
    reactions = model.dynamics
    if not isinstance(reactions, Reactions):
        raise InputError("SE is for mass-action reactions, and this model has ODEs; use FDE")
    if len(rows := reactions.arbitrary_rows()):
        raise InputError("SE is for mass action, and this rate is not; use FDE", line=reactions.line(rows[0]))
    scope = model.scope()

    def is_negative(rate: Expression) -> bool:
        value = rate if isinstance(rate, Fraction) else constant_value(scope.items, scope.expand(rate))
        if value is None:
            note("SE assumes that rates with symbolic parameters are not negative")
        return value is not None and value < 0

    constants = reactions.rates.map(expression_of)
    if len(rows := np.flatnonzero(constants.where(is_negative))):
        rate = quoted(format_expression(constants[rows[0]]))
        raise InputError(f"SE takes no negative rate, such as {rate}; use FDE", line=reactions.line(rows[0]))
    return reactions


def _refuse_algebraic(model: CoreModel, method: str) -> None:
    if model.algebraic:
        raise InputError(f"{method} does not apply to algebraic variables; BDE does")


def _check_size(factors: int, given: int) -> None:
    if factors > 10 * MAX_EXPANSION + _GROWTH * given:
        raise LimitError("the terms have so many factors that this method is past the expansion limit")
