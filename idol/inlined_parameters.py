"""Keeping a quotient's record true when a format makes us write a parameter's value in its place."""

from collections.abc import Iterable
from dataclasses import replace

from idol.algebra.expression import Expression
from idol.model import CoreModel


def with_fixed(model: CoreModel, evaluated: Iterable[Expression]) -> CoreModel:
    """The model, which now relies on the parameters in the evaluated trees, and on those that define them."""
    if model.listing is None:
        return model
    used = model.names_behind(evaluated)
    if not used:
        return model
    newly_fixed = [model.true_names.get(name, name) for name in model.parameters if name in used]
    without_repeats = dict.fromkeys([*model.listing.fixed_parameters, *newly_fixed])
    listing = replace(model.listing, fixed_parameters=tuple(without_repeats))
    return replace(model, listing=listing)
