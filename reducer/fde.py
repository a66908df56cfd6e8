"""Forward differential equivalence: the sums of the blocks obey equations in those sums alone.

That is so when each block's summed derivative has one slope along all the members of any block. With a new
variable y_k for each x_k, the system y_i' = sum_k y_k df_k/dx_i says just that by having a BDE: merging the
y_k of a block adds up their right-hand sides.
"""

from functools import partial

import numpy as np

from crn.reactions import Reactions
from idol.algebra import arithmetic
from idol.algebra import expression as tree
from idol.algebra.atoms import Items, Lifted
from idol.algebra.expression import Expression
from idol.algebra.gradients import Gradients
from idol.algebra.like_terms import collected
from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.column import Column
from idol.arrays.integers import Ints
from idol.arrays.multisets import Multisets
from idol.arrays.pieces import in_pieces
from idol.methods import Method
from idol.model import CoreModel, Equations
from idol.support.errors import InputError
from reducer.engines.problem import Problem, check_size
from reducer.partition import Partition
from reducer.protocol import Equivalence
from reducer.quotients.blocks import Replacements, block_model, summed_views
from reducer.quotients.reactions import Preserved, reaction_quotient
from reducer.views import start_for_sums


def problem(model: CoreModel) -> Problem:
    """The system y_i' = sum_k y_k df_k/dx_i."""
    if model.algebraic:
        raise InputError("FDE does not apply to algebraic variables; BDE does")
    count = len(model.variables)
    items = model.lifted.items.copy()
    first_y = items.reserve(count)
    if model.lifted.is_polynomial:
        slopes = _polynomial_slopes(model.lifted.system, items, first_y, count)
    else:
        slopes = _general_slopes(model.lifted.system, items, first_y, count)
    return Problem(Lifted(slopes, items), first_y, count)


def quotient(model: CoreModel, partition: Partition, method: Method, sums: bool) -> CoreModel:
    replacements = Replacements(model, partition, sums=True)
    dynamics = model.dynamics
    if isinstance(dynamics, Equations):
        dynamics = _summed_equations(dynamics, partition, replacements)
    elif isinstance(dynamics, Reactions):
        dynamics = reaction_quotient(dynamics, partition, Preserved.SUMS, replacements)
    views = summed_views(model, partition, replacements)
    return block_model(model, partition, method, sums=True, dynamics=dynamics, views=views)


EQUIVALENCE = Equivalence(problem=problem, start=start_for_sums, quotient=quotient)


def _general_slopes(system: PolynomialSystem, items: Items, first_y: int, count: int) -> PolynomialSystem:
    """The system for y, by the chain rule. The derivatives of atoms may add to the items."""
    gradient = Gradients(items, count)
    terms: dict[int, list[arithmetic.Polynomial]] = {}
    for target, polynomial in system.polynomials().items():
        for variable, slope in gradient(polynomial).items():
            term = arithmetic.times(slope, arithmetic.variable(first_y + target))
            terms.setdefault(first_y + variable, []).append(term)
    sums = {target: arithmetic.total(each) for target, each in terms.items()}
    return PolynomialSystem.of(items.size, sums)


def _polynomial_slopes(system: PolynomialSystem, items: Items, first_y: int, count: int) -> PolynomialSystem:
    """The system for y, in flat arrays. A term of f_k with x_i^n gives y_i' a term with n x_i^(n-1) y_k."""
    lengths = system.monomials.lengths
    check_size(int(lengths @ lengths), len(system.monomials.items))
    slopes_in = partial(_slopes_of_terms, system, first_y, count)
    monomials, (targets, coefficient_index, exponents) = in_pieces(slopes_in, len(system))
    coefficients = Column(system.coefficients.table, coefficient_index).times(exponents)
    return PolynomialSystem(items.size, targets, monomials, coefficients)


def _slopes_of_terms(
    system: PolynomialSystem, first_y: int, count: int, start: int, stop: int
) -> tuple[Multisets, list[Ints]]:
    """A new term for each variable of each term in a range: its monomial, target, coefficient, exponent."""
    monomials = system.monomials.part(start, stop)
    is_variable = monomials.items < count
    terms = np.repeat(np.arange(stop - start), monomials.lengths)[is_variable]
    variables = monomials.items[is_variable]
    exponents = monomials.counts[is_variable]

    # Each new monomial loses one x_i and gains one y_k.
    exchange = Multisets.of_columns(variables, first_y + system.targets[start + terms])
    exchange.counts[::2] = -1
    new_monomials = monomials.take(terms).plus(exchange)
    coefficient_index = system.coefficients.index[start + terms]
    return new_monomials, [first_y + variables, coefficient_index, exponents]


def _summed_equations(equations: Equations, partition: Partition, replacements: Replacements) -> Equations:
    """Each block's summed derivative. It depends on the sums alone, so the members take equal shares."""
    flat = equations.flat.renumbered(len(partition), partition.labels, partition.labels)
    flat = flat.divided(Column.of_integers(partition.sizes))
    terms: dict[int, list[Expression]] = {}
    for variable, expression in equations.trees.items():
        block = int(partition.labels[variable])
        terms.setdefault(block, []).append(tree.substitute(expression, replacements))
    totals = {block: collected(tree.add(each)) for block, each in terms.items()}
    trees = {block: total for block, total in totals.items() if total != 0}
    return Equations(flat, trees)
