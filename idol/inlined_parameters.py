"""Keeping a quotient's record true when a format makes us write a parameter's value in its place."""

from collections.abc import Iterable
from dataclasses import replace

from idol.algebra.expression import Expression, names_in
from idol.model import CoreModel


def with_fixed(model: CoreModel, evaluated: Iterable[Expression]) -> CoreModel:
    """The model, which now relies on the parameters in the evaluated trees, and on those that define them."""
    used = {name for each in evaluated for name in names_in(each)}
    if model.listing is None or not used:
        return model
    for name, value in reversed(list(model.parameters.items())):
        if name in used:
            used.update(names_in(value))
    names = (model.true_names.get(name, name) for name in model.parameters if name in used)
    fixed = tuple(dict.fromkeys([*model.listing.fixed_parameters, *names]))
    return replace(model, listing=replace(model.listing, fixed_parameters=fixed))
