"""The quantities that a user can ask a simulation for by name."""

import re

from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name
from idol.model import Model
from idol.support.errors import InputError, listed, quoted

_MEASURE = re.compile(r"(amount|concentration)\s*\(\s*(.*?)\s*\)")


def selected(model: Model, text: str) -> Expression:
    """The tree of a variable, view, parameter, compartment, reaction, ``amount(S)`` or ``concentration(S)``.

    It names only variables and parameters.
    """
    text = text.strip()
    if (found := _named(model, text)) is not None:
        return found
    if match := _MEASURE.fullmatch(text):
        return _measured(model, match[2], as_concentration=match[1] == "concentration")
    raise InputError(f"the model has no variable, view, parameter or compartment {quoted(text)}", model.path)


def _named(model: Model, name: str) -> Expression | None:
    renamed = {old: new for new, old in model.true_names.items()}
    for each in (name, renamed.get(name, name)):
        if each in model.index:
            return Name(each)
        if each in model.views:
            return model.views[each]
        if each in model.parameters or each in model.symbols:
            return Name(each)
    if name and name in model.original_names:
        return Name(model.variables[model.original_names.index(name)])
    listing = model.listing
    if model.origin and not listing and name in model.origin.rates:
        return model.origin.rates[name]
    if listing and listing.is_backward and not listing.sums and name in listing.members:
        return Name(model.variables[listing.owners[listing.members.index(name)]])
    return None


def _measured(model: Model, name: str, as_concentration: bool) -> Expression:
    known = model.origin.species if model.origin else {}
    if name not in known or (value := _named(model, name)) is None:
        raise InputError(f"{quoted(name)} is not a species of an SBML model", model.path)
    if len({known.get(member) for member in summed_members(model, name)}) > 1:
        members = listed(summed_members(model, name))
        raise InputError(f"{quoted(name)} sums {members}, which are not measured alike", model.path)
    compartment, is_concentration = known[name]
    if is_concentration == as_concentration:
        return value
    if (size := _named(model, compartment)) is None or len(summed_members(model, compartment)) > 1:
        raise InputError(f"the model has no size for the compartment {quoted(compartment)}", model.path)
    return tree.multiply([value, tree.invert(size) if as_concentration else size])


def summed_members(model: Model, name: str) -> list[str]:
    """The variables of the original model that a quotient's variable adds up; else the name alone."""
    listing = model.listing
    if not listing or name not in model.index or (listing.is_backward and not listing.sums):
        return [name]
    place = model.index[name]
    if listing.forms is not None:
        return list(listing.forms[place])
    return [member for member, owner in zip(listing.members, listing.owners, strict=True) if owner == place]
