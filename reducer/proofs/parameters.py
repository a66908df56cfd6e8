"""Proving a file's claim that its reduction holds for all values of the parameters that it does not fix."""

from collections.abc import Collection
from dataclasses import replace

from idol.algebra import arithmetic
from idol.algebra.expression import names_in
from idol.model import CoreModel
from reducer.partition import Partition
from reducer.proofs.comparison import proving
from reducer.proofs.equivalence import neighbours
from reducer.proofs.lumpings import initial_terms


def parameter_names(model: CoreModel) -> dict[str, str]:
    """Each parameter that has a value, from its true name to the one in the file."""
    return {model.true_names.get(name, name): name for name in model.parameters}


def given_as_numbers(model: CoreModel) -> list[str]:
    """The true names of the parameters that depend on no other."""
    found = []
    for true_name, name in parameter_names(model).items():
        if not any(names_in(model.parameters[name])):
            found.append(true_name)
    return found


def called_free(original: CoreModel, reduced: CoreModel) -> list[str]:
    """The parameters of both models that the reduced file says may be set."""
    if not reduced.listing or not reduced.listing.frees_the_rest:
        return []
    offered = parameter_names(reduced).keys() - reduced.listing.fixed_parameters
    return [name for name in parameter_names(original) if name in offered]


def freed(model: CoreModel, free: Collection[str]) -> CoreModel:
    """The model with those of the parameters that it has as symbols, whatever their definitions were."""
    name_in_file = parameter_names(model)
    new_symbols = dict.fromkeys(name_in_file[name] for name in free if name in name_in_file)
    kept = {name: value for name, value in model.parameters.items() if name not in new_symbols}
    return replace(model, parameters=kept, symbols=(*model.symbols, *new_symbols))


def prove_same_definitions(original: CoreModel, reduced: CoreModel, free: Collection[str]) -> None:
    """The free parameters that are not set have the same values in both models, whichever others are."""
    original_names = parameter_names(original)
    reduced_names = parameter_names(reduced)
    with proving([], original) as prover:
        read_original = prover.reader(freed(original, free), arithmetic.variable)
        read_reduced = prover.reader(freed(reduced, free), arithmetic.variable)
        for name in free:
            if name not in reduced_names:
                continue
            expected = read_original(original.parameters[original_names[name]])
            found = read_reduced(reduced.parameters[reduced_names[name]])
            prover.require_equal("parameter", (name, name), expected, found)


def prove_equal_starts(model: CoreModel, partition: Partition, free: Collection[str]) -> None:
    """Members of a block that start equal do so for all values of the free parameters."""
    earlier, later = neighbours(partition.meet(Partition(model.initial_classes)))
    initial, items = initial_terms(freed(model, free))
    with proving([], model) as prover:
        earlier_starts = prover.constant_side(initial.picked(earlier), items)
        later_starts = prover.constant_side(initial.picked(later), items)
        for row, difference in prover.differences(earlier_starts, later_starts):
            pair = model.variables[earlier[row]], model.variables[later[row]]
            prover.require_zero("start", pair, difference)
