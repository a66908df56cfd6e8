"""The quantities that a user can ask a simulation for by name."""

import re
from fractions import Fraction

from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name
from idol.listing import LinearForm
from idol.model import CoreModel
from idol.support.errors import InputError, listed, quoted
from idol.support.numbers import ONE

_MEASURE = re.compile(r"(amount|concentration)\s*\(\s*(.*?)\s*\)")


def selected(model: CoreModel, text: str) -> Expression:
    """The tree of a variable, view, parameter, compartment, reaction, ``amount(S)`` or ``concentration(S)``.

    It names only variables and parameters.
    """
    text = text.strip()
    if (found := _named(model, text)) is not None:
        return found
    if match := _MEASURE.fullmatch(text):
        return _measured(model, match[2], as_concentration=match[1] == "concentration")
    raise InputError(f"the model has no variable, view, parameter or compartment {quoted(text)}", model.path)


def _named(model: CoreModel, name: str) -> Expression | None:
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


def _measured(model: CoreModel, name: str, as_concentration: bool) -> Expression:
    known = model.origin.species if model.origin else {}
    if name not in known or (value := _named(model, name)) is None:
        raise InputError(f"{quoted(name)} is not a species of an SBML model", model.path)
    sums = sums_of(model)
    if len({known[member] for member in sums.get(name, ()) if member in known}) > 1:
        message = f"{quoted(name)} sums {listed(list(sums[name]))}, which are not measured alike"
        raise InputError(message, model.path)
    compartment, is_concentration = known[name]
    if is_concentration == as_concentration:
        return value
    if (size := _named(model, compartment)) is None or compartment in sums:
        raise InputError(f"the model has no size for the compartment {quoted(compartment)}", model.path)
    return tree.multiply([value, tree.invert(size) if as_concentration else size])


def sums_of(model: CoreModel) -> dict[str, LinearForm]:
    """The variables of a quotient that hold a sum of the original's variables, each with that sum."""
    listing = model.listing
    if not listing or (listing.is_backward and not listing.sums):
        return {}
    blocks: list[dict[str, Fraction]] = [{} for _ in model.variables]
    for member, owner in zip(listing.members, listing.owners, strict=False):
        blocks[owner][member] = ONE
    forms = zip(model.variables, listing.forms or blocks, strict=True)
    return {name: form for name, form in forms if list(form.values()) != [1]}
