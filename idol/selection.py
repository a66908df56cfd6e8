"""The quantities that a user can ask a simulation for by name."""

import re
from collections.abc import Mapping
from fractions import Fraction

from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name
from idol.listing import BlockListing, LinearForm
from idol.model import CoreModel
from idol.origin import Species
from idol.support.errors import InputError, listed, quoted
from idol.support.numbers import ONE

_MEASURE = re.compile(r"(amount|concentration)\s*\(\s*(.*?)\s*\)")


def selected(model: CoreModel, text: str) -> Expression:
    """The tree of a variable, view, parameter, compartment, reaction, ``amount(S)`` or ``concentration(S)``.

    It names only variables and parameters.
    """
    text = text.strip()
    found = _named(model, text)
    if found is not None:
        return found
    if match := _MEASURE.fullmatch(text):
        measure, species = match.groups()
        return _measured(model, species, as_concentration=measure == "concentration")
    raise InputError(f"the model has no variable, view, parameter or compartment {quoted(text)}", model.path)


def _named(model: CoreModel, name: str) -> Expression | None:
    """What the name means: as the model's own, or a true or original name, a reaction or a block's member."""
    own_names = {true_name: own for own, true_name in model.true_names.items()}
    for candidate in (name, own_names.get(name, name)):
        if candidate in model.index:
            return Name(candidate)
        if candidate in model.views:
            return model.views[candidate]
        if candidate in model.parameters or candidate in model.symbols:
            return Name(candidate)
    if name and name in model.original_names:
        return Name(model.variables[model.original_names.index(name)])
    listing = model.listing
    if model.origin and not listing and name in model.origin.rates:
        return model.origin.rates[name]
    if listing and _members_equal_owners(listing) and name in listing.members:
        owner = listing.owners[listing.members.index(name)]
        return Name(model.variables[owner])
    return None


def _members_equal_owners(listing: BlockListing) -> bool:
    return listing.is_backward and not listing.sums


def _measured(model: CoreModel, name: str, as_concentration: bool) -> Expression:
    """The amount or the concentration of a species; the one is the other times its compartment's size."""
    species: Mapping[str, Species] = {}
    if model.origin:
        species = model.origin.species
    value = None
    if name in species:
        value = _named(model, name)
    if value is None:
        raise InputError(f"{quoted(name)} is not a species of an SBML model", model.path)
    sums = sums_of(model)
    summands = list(sums.get(name, ()))
    ways_measured = {species[summand] for summand in summands if summand in species}
    if len(ways_measured) > 1:
        raise InputError(f"{quoted(name)} sums {listed(summands)}, which are not measured alike", model.path)
    compartment, is_concentration = species[name]
    if is_concentration == as_concentration:
        return value
    size = _named(model, compartment)
    if size is None or compartment in sums:
        raise InputError(f"the model has no size for the compartment {quoted(compartment)}", model.path)
    if as_concentration:
        return tree.multiply([value, tree.invert(size)])
    return tree.multiply([value, size])


def sums_of(model: CoreModel) -> dict[str, LinearForm]:
    """The variables of a quotient that hold a sum of the original's variables, each with that sum."""
    listing = model.listing
    if not listing or _members_equal_owners(listing):
        return {}
    block_sums: list[dict[str, Fraction]] = [{} for _ in model.variables]
    for member, owner in zip(listing.members, listing.owners, strict=False):
        block_sums[owner][member] = ONE
    forms = zip(model.variables, listing.forms or block_sums, strict=True)
    return {name: form for name, form in forms if not _is_one_variable(form)}


def _is_one_variable(form: LinearForm) -> bool:
    return list(form.values()) == [1]
