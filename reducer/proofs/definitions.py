"""BDE, FDE and SE as the proofs state them, apart from the code that searches for them.

Each definition gives every variable a polynomial, its *signature*. A partition is an equivalence when the
members of each block have one signature, once the items that stand for blocks are merged.
"""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from crn.reactions import Reactions, expression_of
from idol.algebra import arithmetic
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Items
from idol.algebra.expression import Expression, format_expression
from idol.algebra.high_precision import constant_value
from idol.arrays.column import Column
from idol.arrays.integers import Bools, Ints, ranges
from idol.arrays.multisets import Multiset, Multisets
from idol.methods import FDE, SE, Method
from idol.model import CoreModel
from idol.support.errors import InputError, LimitError, quoted
from idol.support.limits import MAX_EXPANSION
from idol.support.reporting import note
from reducer.proofs.differentiation import Differentiator
from reducer.proofs.terms import Terms

_FREE_FACTORS = 10 * MAX_EXPANSION  # that the signatures of any model may have
_GROWTH = 100  # further factors of the signatures for each one of the model


@dataclass(frozen=True)
class Signatures:
    """Row v is the signature of variable v. Item v is that variable, and ``blocks[v]`` is its block.

    For a backward method these are one item, since a variable there has the value of its block.
    """

    terms: Terms
    items: Items
    blocks: slice


class Part(NamedTuple):
    """Where a monomial belongs in a difference of signatures.

    Its items are the n variables, then the n blocks unless the method is backward, then the others.
    """

    monomial: Multiset  # less the items that the context names
    context: str


def derivatives(model: CoreModel) -> Signatures:
    """BDE: members have one derivative wherever the members of each block are equal."""
    terms = Terms.of_system(model.lifted.system)
    return Signatures(terms, model.lifted.items, slice(0, len(model.variables)))


def in_one_part(names: Sequence[str], monomial: Multiset) -> Part:
    return Part(monomial, "")


def slopes(model: CoreModel) -> Signatures:
    """FDE: each block's summed derivative F has one slope along its members.

    The signature of v is the sum of dF/dv * block over all blocks.
    """
    _refuse_algebraic(model, FDE)
    count = len(model.variables)
    terms = Terms.of_system(model.lifted.system)
    items = model.lifted.items.copy()
    has_atom = terms.holding(atoms_among(items))
    first_block = items.reserve(count)
    plain = _slopes_by_power_rule(terms.where(~has_atom), count, first_block)
    chained = _slopes_by_chain_rule(terms.where(has_atom), Differentiator(items, count), first_block)
    return Signatures(Terms.joined([plain, chained]), items, slice(first_block, first_block + count))


def _slopes_by_power_rule(terms: Terms, variable_count: int, first_block: int) -> Terms:
    """A copy of each term for each variable in it, with one such factor less and its row's block more."""
    monomials = terms.monomials
    lengths = monomials.lengths
    _check_size(int(lengths @ lengths), len(monomials.items))
    is_variable = monomials.items < variable_count
    variables = monomials.items[is_variable]
    copies = terms.take(np.repeat(np.arange(len(terms)), lengths)[is_variable])
    lowered = copies.monomials.minus(Multisets.of_columns(variables))
    marked = lowered.plus(Multisets.of_columns(first_block + copies.rows))
    exponents = Column.of_integers(monomials.counts[is_variable])
    return Terms(variables, marked, copies.coefficients).times(exponents)


def _slopes_by_chain_rule(terms: Terms, differentiator: Differentiator, first_block: int) -> Terms:
    by_variable: dict[int, Polynomial] = {}
    for row, polynomial in terms.polynomials():
        block = arithmetic.variable(first_block + row)
        for variable, slope in differentiator.slopes(polynomial).items():
            # Each row has a block item of its own, so no two rows give one monomial.
            by_variable.setdefault(variable, {}).update(arithmetic.times(slope, block))
    return Terms.of(by_variable)


def part_by_block(names: Sequence[str], monomial: Multiset) -> Part:
    variables, blocks, others = _factors_by_role(monomial, len(names))
    return Part(variables + others, f"{_as_sum(blocks, names)}'s block")


def rates(model: CoreModel) -> Signatures:
    """SE: with any other reactants, members react at one total rate into each multiset of blocks.

    A reaction adds rate * other reactants * (blocks after - blocks before), so that one which changes no
    block counts for nothing.
    """
    reactions = _markov_chain(model)
    scope = model.scope()
    count = len(model.variables)
    constants = Terms(*reactions.rate_terms(scope))
    first_block = scope.items.reserve(count)

    # Reaction r turns side 2r into side 2r + 1. Each term of its rate is copied for each of its reactants.
    sides = reactions.sides
    reactant_counts = sides.lengths[2 * constants.rows]
    factors = int(reactant_counts @ (reactant_counts + sides.lengths[2 * constants.rows + 1]))
    _check_size(factors, len(sides.items))
    species = sides.items[ranges(sides.offsets[2 * constants.rows], reactant_counts)]
    copies = constants.take(np.repeat(np.arange(len(constants)), reactant_counts))

    before = sides.take(2 * copies.rows)
    after = sides.take(2 * copies.rows + 1)
    others = before.minus(Multisets.of_columns(species)).plus(copies.monomials)
    gains = Terms(species, others.plus(after.shifted(first_block)), copies.coefficients)
    losses = Terms(species, others.plus(before.shifted(first_block)), copies.coefficients.map(operator.neg))
    return Signatures(Terms.joined([gains, losses]), scope.items, slice(first_block, first_block + count))


def _markov_chain(model: CoreModel) -> Reactions:
    """The reactions, if they have mass action and no negative rate."""
    _refuse_algebraic(model, SE)
    reactions = model.dynamics
    if not isinstance(reactions, Reactions):
        raise InputError("SE is for mass-action reactions, and this model has ODEs; use FDE")
    arbitrary = reactions.arbitrary_rows()
    if len(arbitrary):
        line = reactions.line(arbitrary[0])
        raise InputError("SE is for mass action, and this rate is not; use FDE", line=line)
    scope = model.scope()

    def is_negative(rate: Expression) -> bool:
        if isinstance(rate, Fraction):
            return rate < 0
        value = constant_value(scope.items, scope.expand(rate))
        if value is None:
            note("SE assumes that rates with symbolic parameters are not negative")
            return False
        return value < 0

    constants = reactions.rates.map(expression_of)
    negative = np.flatnonzero(constants.where(is_negative))
    if len(negative):
        row = negative[0]
        rate = quoted(format_expression(constants[row]))
        raise InputError(f"SE takes no negative rate, such as {rate}; use FDE", line=reactions.line(row))
    return reactions


def part_by_reaction(names: Sequence[str], monomial: Multiset) -> Part:
    variables, blocks, others = _factors_by_role(monomial, len(names))
    context = f"into the blocks of {_as_sum(blocks, names)}"
    if variables:
        context = f"together with {_as_sum(variables, names)} {context}"
    return Part(others, context)


def _factors_by_role(monomial: Multiset, count: int) -> tuple[Multiset, Multiset, Multiset]:
    """The variables, the blocks by their first members, and the other items."""
    variables = tuple((item, times) for item, times in monomial if item < count)
    blocks = tuple((item - count, times) for item, times in monomial if count <= item < 2 * count)
    others = tuple((item, times) for item, times in monomial if item >= 2 * count)
    return variables, blocks, others


def _as_sum(species: Multiset, names: Sequence[str]) -> str:
    """The species as one side of a reaction, such as ``2*a + b``."""
    summands = []
    for item, times in species:
        if times > 1:
            summands.append(f"{times}*{names[item]}")
        else:
            summands.append(names[item])
    return " + ".join(summands)


def atoms_among(items: Items) -> Bools:
    is_atom = np.zeros(items.size, np.bool_)
    is_atom[list(items.atoms)] = True
    return is_atom


def algebraic_marks(model: CoreModel) -> Ints:
    """1 for each algebraic variable, and 0 for the others."""
    count = len(model.variables)
    is_algebraic = np.arange(count) >= count - model.algebraic
    return is_algebraic.view(np.int8)


def _refuse_algebraic(model: CoreModel, method: Method) -> None:
    if model.algebraic:
        raise InputError(f"{method.title} does not apply to algebraic variables; BDE does")


def _check_size(factors: int, given: int) -> None:
    """Refuses signatures of so many ``factors`` for a model that has only ``given``."""
    if factors > _FREE_FACTORS + _GROWTH * given:
        raise LimitError("the terms have so many factors that this method is past the expansion limit")
