"""Forward differential equivalence: the sums of the blocks obey equations in those sums alone."""

import numpy as np

from crn.reactions import Reactions
from idol.algebra import arithmetic
from idol.algebra import expression as tree
from idol.algebra.atoms import Lifted
from idol.algebra.expression import Expression
from idol.algebra.gradients import Gradients
from idol.algebra.like_terms import collected
from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.column import Column
from idol.arrays.integers import Ints
from idol.arrays.multisets import Multisets
from idol.arrays.pieces import in_pieces
from idol.model import CoreModel, Equations
from idol.support.errors import InputError
from reducer.engines.problem import Problem, check_size
from reducer.partition import Partition
from reducer.quotients.blocks import Replacements, block_model, summed_views
from reducer.quotients.reactions import reaction_quotient
from reducer.views import start_for_sums

NAME = "fde"

start = start_for_sums


def problem(model: CoreModel) -> Problem:
    """The system y_i' = sum_k y_k df_k/dx_i. Merging the y_k of a block sums its right-hand sides."""
    if model.algebraic:
        raise InputError("FDE does not apply to algebraic variables; BDE does")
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
    lengths = system.monomials.lengths
    check_size(int(lengths @ lengths), len(system.monomials.items))

    def partials(start: int, stop: int) -> tuple[Multisets, list[Ints]]:
        monomials = system.monomials.part(start, stop)
        is_variable = monomials.items < count
        terms, variables = (
            np.repeat(np.arange(stop - start), lengths[start:stop])[is_variable],
            monomials.items[is_variable],
        )
        exchange = Multisets.of_columns(variables, first + system.targets[start + terms])
        exchange.counts[::2] = -1
        arrays = [first + variables, system.coefficients.index[start + terms], monomials.counts[is_variable]]
        return monomials.take(terms).plus(exchange), arrays

    monomials, (targets, index, exponents) = in_pieces(partials, len(system))
    coefficients = Column(system.coefficients.table, index).times(exponents)
    return Problem(
        Lifted(PolynomialSystem(items.size, targets, monomials, coefficients), items), first, count
    )


def quotient(model: CoreModel, partition: Partition, sums: bool) -> CoreModel:
    replacements, dynamics = Replacements(model, partition, sums=True), model.dynamics
    if isinstance(dynamics, Equations):
        dynamics = _summed_equations(dynamics, partition, replacements)
    elif isinstance(dynamics, Reactions):
        dynamics = reaction_quotient(dynamics, partition, "sums", replacements)
    return block_model(model, partition, NAME, True, dynamics, summed_views(model, partition, replacements))


def _summed_equations(equations: Equations, partition: Partition, replacements: Replacements) -> Equations:
    """Each block's summed derivative. It depends on the sums alone, so the members take equal shares."""
    flat = equations.flat.renumbered(len(partition), partition.labels, partition.labels)
    parts: dict[int, list[Expression]] = {}
    for variable, expression in equations.trees.items():
        block = int(partition.labels[variable])
        parts.setdefault(block, []).append(tree.substitute(expression, replacements))
    trees = {block: collected(tree.add(each)) for block, each in parts.items()}
    return Equations(
        flat.divided(Column.of_integers(partition.sizes)),
        {block: each for block, each in trees.items() if each != 0},
    )
