"""The quotient of a model by a BDE (Theorem 3 of Petrov and Tognazzi 2020)."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

import numpy as np

from crn.reactions import Reactions
from idol import expression as tree
from idol.arrays import Ints
from idol.column import Column
from idol.expression import Expression, Name
from idol.listing import BlockListing
from idol.model import Dynamics, Equations, Model
from idol.sums import sum_runs
from reducer.partition import Partition
from reducer.reaction_quotient import reaction_quotient


def quotient(model: Model, partition: Partition, sums: bool = False) -> Model:
    """Each block is named after its first member, and holds that member's value or else the block's sum."""
    representatives = partition.representatives.tolist()
    replacements = _Replacements(model, partition, sums)
    dynamics: Dynamics
    if isinstance(model.dynamics, Reactions):
        dynamics = reaction_quotient(model.dynamics.substituted(replacements), partition, sums)
    else:
        assert isinstance(model.dynamics, Equations)
        dynamics = _equation_quotient(model.dynamics, partition, sums, replacements)
    is_representative = partition.is_representative()
    blocks = (np.asarray(block) for block in model.partition)
    kept_blocks = (partition.labels[block[is_representative[block]]].tolist() for block in blocks)
    return replace(
        model,
        name=f"{model.name}_BDE",
        variables=[model.variables[variable] for variable in representatives],
        dynamics=dynamics,
        initial=_summed_initial(model, partition) if sums else model.initial.take(partition.representatives),
        original_names=[model.original_names[variable] for variable in representatives],
        partition=tuple(filter(None, kept_blocks)),
        views={name: tree.substitute(view, replacements) for name, view in model.views.items()},
        listing=_listing(model, partition, sums),
        files=(),
        notes=(),
    )


class _Replacements(dict[str, Expression]):
    """What stands for each variable in the quotient's trees, worked out only for those that occur."""

    def __init__(self, model: Model, partition: Partition, sums: bool) -> None:
        self._model, self._partition, self._sums = model, partition, sums

    def __missing__(self, name: str) -> Expression:
        block = self._partition.labels[self._model.index[name]]
        size = int(self._partition.sizes[block])
        first = Name(self._model.variables[self._partition.representatives[block]])
        self[name] = tree.multiply([Fraction(1, size), first]) if self._sums else first
        return self[name]


def _equation_quotient(
    equations: Equations, partition: Partition, sums: bool, replacements: Mapping[str, Expression]
) -> Equations:
    labels, is_representative = partition.labels, partition.is_representative()
    flat = equations.flat.equations_of(is_representative).renumbered(len(partition), labels, labels)
    trees = {}
    for variable, expression in equations.trees.items():
        if is_representative[variable]:
            block = int(labels[variable])
            scale = Fraction(int(partition.sizes[block]) if sums else 1)
            trees[block] = tree.multiply([scale, tree.substitute(expression, replacements)])
    return Equations(flat.rescaled(Column.of_integers(partition.sizes)) if sums else flat, trees)


def _summed_initial(model: Model, partition: Partition) -> Column[Expression]:
    starts = np.cumsum(partition.sizes) - partition.sizes
    if model.initial.where(lambda value: isinstance(value, Fraction)).all():
        return sum_runs(model.initial_values.take(partition.members), starts)
    values = model.initial.tolist()
    return Column.of(
        tree.add([values[each] for each in block if values[each] != 0]) for block in partition.blocks()
    )


def _listing(model: Model, partition: Partition, sums: bool) -> BlockListing:
    """Reducing a reduced model lists the variables of the first one, so that none is lost."""
    earlier = model.listing if model.listing and model.listing.is_backward else None
    members, original_names = (
        (earlier.members, earlier.original_names) if earlier else (model.variables, model.original_names)
    )
    owners: Ints = partition.labels[earlier.owners] if earlier else partition.labels
    order = np.argsort(owners, kind="stable").tolist()
    return BlockListing(
        members=[members[each] for each in order],
        original_names=[original_names[each] for each in order],
        owners=np.sort(owners).tolist(),
        method="bde",
        sums=sums,
    )
