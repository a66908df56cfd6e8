"""What the quotients of all methods share: a variable for each block, with its initial value and listing."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name
from idol.algebra.like_terms import collected
from idol.arrays.column import Column
from idol.arrays.integers import Bools, Ints, offsets_of, packed, picked
from idol.arrays.sums import sum_runs
from idol.listing import BlockListing
from idol.methods import DEFAULT_METHOD, Method
from idol.model import CoreModel, Dynamics
from idol.support.errors import listed
from idol.support.reporting import note
from reducer.partition import Partition
from reducer.views import lost_views


class Replacements(dict[str, Expression]):
    """What stands for each variable in the quotient's trees, worked out only for those that occur."""

    def __init__(self, model: CoreModel, partition: Partition, sums: bool) -> None:
        self._model = model
        self._partition = partition
        self._sums = sums

    def __missing__(self, name: str) -> Expression:
        block = self._partition.labels[self._model.index[name]]
        replacement: Expression = Name(self._model.variables[self._partition.representatives[block]])
        if self._sums:
            share = Fraction(1, int(self._partition.sizes[block]))
            replacement = tree.multiply([share, replacement])
        self[name] = replacement
        return replacement


def block_model(
    model: CoreModel,
    partition: Partition,
    method: Method,
    sums: bool,
    dynamics: Dynamics,
    views: dict[str, Expression],
) -> CoreModel:
    """A model with a variable for each block: its first member, holding its own value or the sum."""
    is_representative = partition.is_representative()
    first_algebraic = len(model.variables) - model.algebraic
    if sums:
        initial = summed_initial(model, partition)
    else:
        initial = model.initial.take(partition.representatives)
    return replace(
        model,
        name=f"{model.name}_{method.name.upper()}",
        variables=picked(model.variables, partition.representatives),
        dynamics=dynamics,
        initial=initial,
        original_names=picked(model.original_names, partition.representatives),
        partition=_stated_blocks(model, partition, is_representative),
        views=views,
        listing=_listing(model, partition, sums, method),
        algebraic=int(is_representative[first_algebraic:].sum()),
        files=(),
        notes=(),
        warnings=(),
    )


def summed_views(model: CoreModel, partition: Partition, replacements: Replacements) -> dict[str, Expression]:
    """The views that can be computed from the blocks' sums, written in those sums."""
    return kept_views(model, lost_views(model, partition), replacements)


def kept_views(model: CoreModel, lost: list[str], replacements: Replacements) -> dict[str, Expression]:
    note_lost_views(lost)
    kept = model.views.keys() - lost
    return {
        name: collected(tree.substitute(view, replacements))
        for name, view in model.views.items()
        if name in kept
    }


def note_lost_views(lost: list[str]) -> None:
    if lost:
        note(f"left out views that the quotient cannot compute: {listed(lost)}")


def summed_initial(model: CoreModel, partition: Partition) -> Column[Expression]:
    """The sum of each block's initial values: in arrays if all are numbers, and else as trees."""
    if model.initial.where(lambda value: isinstance(value, Fraction)).all():
        assert model.initial_values is not None
        block_starts = offsets_of(partition.sizes)[:-1]
        return sum_runs(model.initial_values.take(partition.members), block_starts)
    values = model.initial.tolist()
    return Column.of(_total([values[member] for member in block]) for block in partition.blocks())


def _total(values: list[Expression]) -> Expression:
    """The sum. A single term keeps its spelling."""
    terms = [value for value in values if value != 0]
    if len(terms) > 1:
        return collected(tree.add(terms))
    return tree.add(terms)


def _stated_blocks(
    model: CoreModel, partition: Partition, is_representative: Bools
) -> tuple[Sequence[int], ...]:
    """The blocks that the model's file lists, in the quotient's variables."""
    blocks = []
    for stated in model.partition:
        members = np.asarray(stated)
        representatives = members[is_representative[members]]
        if len(representatives):
            blocks.append(packed(partition.labels[representatives]))
    return tuple(blocks)


def _listing(model: CoreModel, partition: Partition, sums: bool, method: Method) -> BlockListing:
    """The members of each block; after a second reduction by one method, those of the first model."""
    members = model.variables
    original_names = model.original_names
    owners: Ints = partition.labels
    earlier = model.listing
    if earlier and (earlier.family or DEFAULT_METHOD.name) == method.name:
        members = earlier.members
        original_names = earlier.original_names
        owners = partition.labels[earlier.owners]
    order = np.argsort(owners, kind="stable")
    return BlockListing(
        members=picked(members, order),
        original_names=picked(original_names, order),
        owners=packed(owners[order]),
        method=method.name,
        sums=sums,
        epsilon=inherited_epsilon(model),
    )


def inherited_epsilon(model: CoreModel) -> str | None:
    """An exact quotient of an approximate one is approximate too."""
    if model.listing is None:
        return None
    return model.listing.epsilon
