"""Matching the variables of a reduced model with those of its original, under our names or ERODE's."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

import numpy as np

from idol.arrays.integers import Ints, int32s
from idol.language.names import is_sink, quotable
from idol.language.renaming import variables_by_erode_name
from idol.listing import BlockListing, LinearForm
from idol.model import CoreModel
from idol.support.errors import InputError, listed, quoted
from reducer.partition import Partition


def listed_owners(original: CoreModel, reduced: CoreModel, listing: BlockListing) -> Ints:
    """For each variable of the original, the reduced model's variable for its block."""
    owner_of = dict(zip(listing.members, listing.owners, strict=True))
    if len(owner_of) < len(listing.members):
        raise InputError("its comments list a variable in two blocks", reduced.path)
    earlier = original.listing
    if earlier and len(earlier.owners) and owner_of.keys() >= set(quotable(earlier.members)):
        owner_of = _through_earlier(original, earlier, owner_of, reduced)
    if owner_of.keys() != original.index.keys():
        owner_of = _under_own_names(original, owner_of, reduced)
    owners = int32s(map(owner_of.__getitem__, original.variables))  # a model may have millions
    _check_unused(reduced, np.bincount(owners, minlength=len(reduced.variables)))
    return owners


def _through_earlier(
    original: CoreModel, earlier: BlockListing, owner_of: dict[str, int], reduced: CoreModel
) -> dict[str, int]:
    """The owners where the original is itself a quotient, and both list the model before it."""
    direct: dict[str, int] = {}
    for member, variable in zip(quotable(earlier.members), earlier.owners, strict=True):
        name = original.variables[variable]
        owner = direct.setdefault(name, owner_of[member])
        if owner != owner_of[member]:
            raise InputError(f"its blocks split the original's block {quoted(name)}", reduced.path)
    return direct


def _under_own_names(original: CoreModel, owner_of: dict[str, int], reduced: CoreModel) -> dict[str, int]:
    """The owners by the original's names, where the listing has ERODE's, or species that were added."""
    known = variables_by_erode_name(original, owner_of)
    direct = {variable: owner_of[name] for name, variable in known.items()}
    missing = [name for name in original.variables if name not in direct]
    if missing:
        raise InputError(
            f"its blocks leave out {listed(missing)}; was it reduced from another model?", reduced.path
        )
    used = set(direct.values())
    strangers = [name for name, owner in owner_of.items() if owner in used and name not in known]
    if strangers:
        raise InputError(
            f"its blocks hold {listed(strangers)}, which the original does not have", reduced.path
        )
    return direct


def named_owners(original: CoreModel, reduced: CoreModel, partition: Partition) -> Ints:
    """The owners where the reduced model lists no blocks, and names each after one of its members."""
    known = variables_by_erode_name(original, reduced.variables)
    place_of = {variable: reduced.index[name] for name, variable in known.items()}
    block_owners = []
    for block in partition.blocks():
        names = [original.variables[member] for member in block]
        named = [place_of[name] for name in names if name in place_of]
        if len(named) != 1:
            raise InputError(f"it must have exactly one variable of the block {listed(names)}", reduced.path)
        block_owners += named
    _check_unused(reduced, np.bincount(block_owners, minlength=len(reduced.variables)))
    return int32s(block_owners)[partition.labels]


def listed_forms(original: CoreModel, reduced: CoreModel) -> list[dict[int, Fraction]]:
    """What each variable of a linear lumping holds, by the numbers of the original's variables."""
    if not reduced.listing or reduced.listing.forms is None:
        raise InputError("it does not say which linear forms its variables hold", reduced.path)
    stated: list[LinearForm] = []
    for form in reduced.listing.forms:
        # A source that was added for reactions is listed as holding itself.
        is_added_source = len(form) == 1 and min(form) not in original.index
        if is_added_source:
            stated.append({})
        else:
            stated.append(form)
    forms = numbered_forms(original, reduced, stated)
    forms += [{}] * (len(reduced.variables) - len(forms))
    _check_unused(reduced, int32s(map(len, forms)))
    return forms


def numbered_forms(
    original: CoreModel, reduced: CoreModel, forms: Iterable[LinearForm]
) -> list[dict[int, Fraction]]:
    """Forms from the reduced model's listing, by the numbers of the original's variables."""
    index: Mapping[str, int] = original.index
    try:
        return [{index[name]: value for name, value in form.items() if value} for form in forms]
    except KeyError as error:
        (stranger,) = error.args
        message = f"its forms hold {quoted(stranger)}; was it reduced from another model?"
        raise InputError(message, reduced.path) from None


def _check_unused(reduced: CoreModel, held_counts: Ints) -> None:
    """A variable that holds none of the original's may only be a sink, or a source: the constant 1."""
    first_algebraic = len(held_counts) - reduced.algebraic
    for extra in np.flatnonzero(held_counts == 0).tolist():
        name = reduced.variables[extra]
        may_change = extra in reduced.lifted.system.targets or extra >= first_algebraic
        is_source = not may_change and reduced.initial[extra] == 1
        if not is_sink(name) and not is_source:
            raise InputError(f"{quoted(name)} stands for no variable of the original", reduced.path)
