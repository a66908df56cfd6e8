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
from idol.model import CoreModel, Equations
from reducer.engines.problem import Problem
from reducer.partition import Partition, start_for_values
from reducer.quotients.blocks import Replacements, block_model, kept_views
from reducer.quotients.reactions import reaction_quotient

NAME = "bde"

start = start_for_values


def problem(model: CoreModel) -> Problem:
    return Problem(model.lifted, 0, len(model.variables))


def quotient(model: CoreModel, partition: Partition, sums: bool) -> CoreModel:
    replacements, dynamics = Replacements(model, partition, sums), model.dynamics
    if isinstance(dynamics, Equations):
        dynamics = _representative_equations(dynamics, partition, sums, replacements)
    elif isinstance(dynamics, Reactions):
        dynamics = reaction_quotient(dynamics, partition, "sums" if sums else "values", replacements)
    lost = [name for name, view in model.views.items() if _has_merged_moment(model, partition, view)]
    return block_model(model, partition, NAME, sums, dynamics, kept_views(model, lost, replacements))


def _representative_equations(
    equations: Equations, partition: Partition, sums: bool, replacements: Replacements
) -> Equations:
    labels, is_representative = partition.labels, partition.is_representative()
    flat = equations.flat.equations_of(is_representative).renumbered(len(partition), labels, labels)
    trees = {}
    for variable, expression in equations.trees.items():
        if is_representative[variable]:
            block = int(labels[variable])
            scale = Fraction(int(partition.sizes[block]) if sums else 1)
            trees[block] = tree.multiply([scale, collected(tree.substitute(expression, replacements))])
    return Equations(flat.rescaled(Column.of_integers(partition.sizes)) if sums else flat, trees)


def _has_merged_moment(model: CoreModel, partition: Partition, view: Expression) -> bool:
    moments = (part for part in tree.parts_of(view) if type(part) is Operation and part.operator in MOMENTS)
    variables = [model.index[name] for each in moments for name in tree.names_in(each) if name in model.index]
    return bool(variables) and partition.sizes[partition.labels[variables]].max() > 1
