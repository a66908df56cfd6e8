"""Backward differential equivalence: members of a block that start equal stay equal.

A partition is a BDE when each block's members have one derivative, once every variable is replaced by its
block. The quotient is that of Theorem 3 in Petrov and Tognazzi 2020.
"""

from fractions import Fraction

from crn.reactions import Reactions
from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Operation
from idol.algebra.functions import MOMENTS
from idol.algebra.like_terms import collected
from idol.arrays.column import Column
from idol.methods import Method
from idol.model import CoreModel, Equations
from reducer.engines.problem import Problem
from reducer.partition import Partition, start_for_values
from reducer.protocol import Equivalence
from reducer.quotients.blocks import Replacements, block_model, kept_views
from reducer.quotients.reactions import Preserved, reaction_quotient


def problem(model: CoreModel) -> Problem:
    return Problem(model.lifted, first=0, count=len(model.variables))


def quotient(model: CoreModel, partition: Partition, method: Method, sums: bool) -> CoreModel:
    replacements = Replacements(model, partition, sums)
    dynamics = model.dynamics
    if isinstance(dynamics, Equations):
        dynamics = _representative_equations(dynamics, partition, sums, replacements)
    elif isinstance(dynamics, Reactions):
        preserved = Preserved.SUMS if sums else Preserved.VALUES
        dynamics = reaction_quotient(dynamics, partition, preserved, replacements)
    lost = [name for name, view in model.views.items() if _has_merged_moment(model, partition, view)]
    views = kept_views(model, lost, replacements)
    return block_model(model, partition, method, sums, dynamics, views)


EQUIVALENCE = Equivalence(problem=problem, start=start_for_values, quotient=quotient)


def _representative_equations(
    equations: Equations, partition: Partition, sums: bool, replacements: Replacements
) -> Equations:
    """The equation of each block's first member. For sums, it is multiplied by the block's size."""
    labels = partition.labels
    is_representative = partition.is_representative()
    flat = equations.flat.equations_of(is_representative).renumbered(len(partition), labels, labels)
    if sums:
        flat = flat.rescaled(Column.of_integers(partition.sizes))
    trees = {}
    for variable, expression in equations.trees.items():
        if not is_representative[variable]:
            continue
        block = int(labels[variable])
        scale = Fraction(1)
        if sums:
            scale = Fraction(int(partition.sizes[block]))
        in_blocks = collected(tree.substitute(expression, replacements))
        trees[block] = tree.multiply([scale, in_blocks])
    return Equations(flat, trees)


def _has_merged_moment(model: CoreModel, partition: Partition, view: Expression) -> bool:
    """Whether the view has a variance or covariance of a merged variable, which equal means do not give."""
    for part in tree.parts_of(view):
        if type(part) is not Operation or part.operator not in MOMENTS:
            continue
        variables = [model.index[name] for name in tree.names_in(part) if name in model.index]
        if any(partition.sizes[partition.labels[variable]] > 1 for variable in variables):
            return True
    return False
