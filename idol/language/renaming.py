"""Renaming a model's variables and parameters, and matching the names that ERODE knows them by."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from idol.algebra.expression import Name, substitute
from idol.language.names import renamings
from idol.model import CoreModel


def renamed(
    model: CoreModel, new_names: Mapping[str, str], new_views: Mapping[str, str] | None = None
) -> CoreModel:
    """The model with new names for those variables, parameters and views. A listing's members keep theirs."""
    if not new_names and not new_views:
        return model
    new_views = new_views or {}
    trees = {old: Name(new) for old, new in new_names.items()}
    model = model.rewritten(lambda expression: substitute(expression, trees))
    listing = model.listing
    if listing is not None:
        listing = listing.renamed(new_names, new_views)
    return replace(
        model,
        variables=[new_names.get(name, name) for name in model.variables],
        parameters={new_names.get(name, name): value for name, value in model.parameters.items()},
        symbols=tuple(new_names.get(name, name) for name in model.symbols),
        views={new_views.get(name, name): view for name, view in model.views.items()},
        listing=listing,
    )


def variables_by_erode_name(model: CoreModel, names: Collection[str]) -> dict[str, str]:
    """The model's variable for each of the names, which come from a file that ERODE made of the model.

    ERODE knows a variable by its own name, by the one that lumpkit writes for it, or after ``importBNG`` as
    ``S0``, ``S1``, ..., ``s0``, ``s1``, ... or by its pattern. The scheme that fits the most names is taken.
    A name that means no variable is left out.
    """
    own = {name: name for name in names if name in model.index}
    if all(name in own for name in names):
        return own
    spellings = {name.replace("$", ""): name for name in names}  # BioNetGen marks a fixed species so
    matches = [own]
    for scheme in _naming_schemes(model):
        pairs = zip(scheme, model.variables, strict=True)
        match = {spellings[alias]: variable for alias, variable in pairs if alias in spellings}
        outside_scheme = own.keys() - match.keys() - set(match.values())  # such as SINK
        matches.append(match | {name: name for name in outside_scheme})
    return max(matches, key=len)


def _naming_schemes(model: CoreModel) -> list[list[str]]:
    """For each way in which ERODE may name the variables, their names."""
    variables = model.variables
    written = renamings(variables, [*model.symbols, *model.parameters])
    return [
        [written.get(name, name) for name in variables],
        [f"S{place}" for place in range(len(variables))],
        [f"s{place}" for place in range(len(variables))],
        [pattern or f"{name}()" for name, pattern in zip(variables, model.original_names, strict=True)],
    ]
