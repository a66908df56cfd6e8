"""What the quotients of all methods share: a variable for each block, with its initial value and listing."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name
from idol.algebra.like_terms import collected
from idol.arrays.column import Column
from idol.arrays.integers import Ints, offsets_of, packed, picked
from idol.arrays.sums import sum_runs
from idol.listing import BlockListing
from idol.model import CoreModel, Dynamics
from idol.support.errors import listed
from idol.support.reporting import note
from reducer.partition import Partition
from reducer.views import lost_views


class Replacements(dict[str, Expression]):
    """What stands for each variable in the quotient's trees, worked out only for those that occur."""

    def __init__(self, model: CoreModel, partition: Partition, sums: bool) -> None:
        self._model, self._partition, self._sums = model, partition, sums

    def __missing__(self, name: str) -> Expression:
        block = self._partition.labels[self._model.index[name]]
        size = int(self._partition.sizes[block])
        first = Name(self._model.variables[self._partition.representatives[block]])
        self[name] = tree.multiply([Fraction(1, size), first]) if self._sums else first
        return self[name]


def block_model(
    model: CoreModel,
    partition: Partition,
    method: str,
    sums: bool,
    dynamics: Dynamics,
    views: dict[str, Expression],
) -> CoreModel:
    """A model with a variable for each block: its first member, holding its own value or the sum."""
    is_representative = partition.is_representative()
    blocks = (np.asarray(block) for block in model.partition)
    kept_blocks = (packed(partition.labels[block[is_representative[block]]]) for block in blocks)
    return replace(
        model,
        name=f"{model.name}_{method.upper()}",
        variables=picked(model.variables, partition.representatives),
        dynamics=dynamics,
        initial=summed_initial(model, partition) if sums else model.initial.take(partition.representatives),
        original_names=picked(model.original_names, partition.representatives),
        partition=tuple(filter(None, kept_blocks)),
        views=views,
        listing=_listing(model, partition, sums, method),
        algebraic=int(is_representative[len(is_representative) - model.algebraic :].sum()),
        files=(),
        notes=(),
        warnings=(),
    )


def summed_views(model: CoreModel, partition: Partition, replacements: Replacements) -> dict[str, Expression]:
    """The views that can be computed from the blocks' sums, written in those sums."""
    return kept_views(model, lost_views(model, partition), replacements)


def kept_views(model: CoreModel, lost: list[str], replacements: Replacements) -> dict[str, Expression]:
    note_lost_views(lost)
    kept = filter((model.views.keys() - lost).__contains__, model.views)
    return {name: collected(tree.substitute(model.views[name], replacements)) for name in kept}


def note_lost_views(lost: list[str]) -> None:
    if lost:
        note(f"left out views that the quotient cannot compute: {listed(lost)}")


def summed_initial(model: CoreModel, partition: Partition) -> Column[Expression]:
    starts = offsets_of(partition.sizes)[:-1]
    if model.initial.where(lambda value: isinstance(value, Fraction)).all():
        assert model.initial_values is not None
        return sum_runs(model.initial_values.take(partition.members), starts)
    values = model.initial.tolist()
    blocks = ([values[each] for each in block if values[each] != 0] for block in partition.blocks())
    return Column.of(collected(tree.add(terms)) if terms[1:] else tree.add(terms) for terms in blocks)


def _listing(model: CoreModel, partition: Partition, sums: bool, method: str) -> BlockListing:
    """The members of each block; after a second reduction by one method, those of the first model."""
    earlier = model.listing if model.listing and (model.listing.family or "bde") == method else None
    members = earlier.members if earlier else model.variables
    original_names = (earlier or model).original_names
    owners: Ints = partition.labels[earlier.owners] if earlier else partition.labels
    order = np.argsort(owners, kind="stable")
    return BlockListing(
        members=picked(members, order),
        original_names=picked(original_names, order),
        owners=packed(owners[order]),
        method=method,
        sums=sums,
        epsilon=model.listing.epsilon if model.listing else None,
    )
