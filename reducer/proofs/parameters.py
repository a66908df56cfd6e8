"""Proving a file's claim that its reduction holds for all values of the parameters that it does not fix."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from idol.algebra import arithmetic
from idol.algebra.expression import names_in
from idol.arrays.integers import int32s
from idol.model import CoreModel
from reducer.partition import Partition
from reducer.proofs.comparison import comparing
from reducer.proofs.equivalence import neighbours
from reducer.proofs.lumpings import initial_terms


def parameter_names(model: CoreModel) -> dict[str, str]:
    """Each parameter that has a value, from its true name to the one in the file."""
    return {model.true_names.get(name, name): name for name in model.parameters}


def given_as_numbers(model: CoreModel) -> list[str]:
    """The true names of the parameters that depend on no other."""
    return [
        true for true, name in parameter_names(model).items() if not any(names_in(model.parameters[name]))
    ]


def called_free(original: CoreModel, reduced: CoreModel) -> list[str]:
    """The parameters of both models that the reduced file says may be set."""
    if not reduced.listing or not reduced.listing.frees_the_rest:
        return []
    offered = parameter_names(reduced).keys() - reduced.listing.fixed_parameters
    return [name for name in parameter_names(original) if name in offered]


def freed(model: CoreModel, free: Collection[str]) -> CoreModel:
    """The model with those of the parameters that it has as symbols, whatever their definitions were."""
    own = parameter_names(model)
    names = {own[name]: None for name in free if name in own}
    kept = {name: value for name, value in model.parameters.items() if name not in names}
    return replace(model, parameters=kept, symbols=(*model.symbols, *names))


def prove_same_definitions(original: CoreModel, reduced: CoreModel, free: Collection[str]) -> None:
    """The free parameters that are not set have the same values in both models, whichever others are."""
    our_names, their_names = parameter_names(original), parameter_names(reduced)
    with comparing([], original) as comparison:
        ours, theirs = (
            comparison.reader(freed(each, free), arithmetic.variable) for each in (original, reduced)
        )
        for name in filter(their_names.__contains__, free):
            expected, found = original.parameters[our_names[name]], reduced.parameters[their_names[name]]
            comparison.require_equal("parameter", (name, name), ours(expected), theirs(found))


def prove_equal_starts(model: CoreModel, partition: Partition, free: Collection[str]) -> None:
    """Members of a block that start equal do so for all values of the free parameters."""
    earlier, later = neighbours(partition.meet(Partition(model.initial_classes)))
    initial, items = initial_terms(freed(model, free))
    with comparing([], model) as comparison:
        sides = (initial.gathered(each, np.arange(len(each))) for each in (earlier, later))
        for row, difference in comparison.differences(
            *(comparison.side(each, items, int32s([])) for each in sides)
        ):
            names = model.variables[earlier[row]], model.variables[later[row]]
            comparison.require_zero("start", names, difference)
