"""Matching the variables of a reduced model with the blocks of its original."""

import numpy as np

from idol.arrays.integers import Ints, int32s
from idol.language.names import is_sink, quotable
from idol.listing import BlockListing
from idol.model import Model
from idol.support.errors import InputError, listed, quoted
from reducer.partition import Partition


def listed_owners(original: Model, reduced: Model, listing: BlockListing) -> Ints:
    """For each variable of the original, the reduced model's variable for its block."""
    owner_of = dict(zip(listing.members, listing.owners, strict=True))
    if len(owner_of) < len(listing.members):
        raise InputError("its comments list a variable in two blocks", reduced.path)
    earlier = original.listing
    if earlier and owner_of.keys() >= set(quotable(earlier.members)):
        owner_of = _through_earlier(original, earlier, owner_of, reduced)
    if missing := [name for name in original.variables if name not in owner_of]:
        raise InputError(
            f"its blocks leave out {listed(missing)}; was it reduced from another model?", reduced.path
        )
    owners = int32s(map(owner_of.__getitem__, original.variables))
    used = set(owners.tolist())
    if strangers := [
        name for name, owner in owner_of.items() if owner in used and name not in original.index
    ]:
        raise InputError(
            f"its blocks hold {listed(strangers)}, which the original does not have", reduced.path
        )
    return _checked(reduced, owners)


def _through_earlier(
    original: Model, earlier: BlockListing, owner_of: dict[str, int], reduced: Model
) -> dict[str, int]:
    """The owners where the original is itself a quotient, and both list the model before it."""
    direct: dict[str, int] = {}
    for member, variable in zip(quotable(earlier.members), earlier.owners, strict=True):
        name = original.variables[variable]
        if direct.setdefault(name, owner_of[member]) != owner_of[member]:
            raise InputError(f"its blocks split the original's block {quoted(name)}", reduced.path)
    return direct


def named_owners(original: Model, reduced: Model, partition: Partition) -> Ints:
    """The owners where the reduced model lists no blocks, and names each after one of its members."""
    owners = []
    for block in partition.blocks():
        names = [original.variables[member] for member in block]
        named = [reduced.index[name] for name in names if name in reduced.index]
        if len(named) != 1:
            raise InputError(f"it must have exactly one variable of the block {listed(names)}", reduced.path)
        owners += named
    return _checked(reduced, int32s(owners)[partition.labels])


def _checked(reduced: Model, owners: Ints) -> Ints:
    """The owners, once each variable that stands for no block is known to be a sink, or the constant 1."""
    has_terms = np.diff(reduced.lifted.system.term_offsets()) > 0
    for extra in np.flatnonzero(np.bincount(owners, minlength=len(reduced.variables)) == 0).tolist():
        name = reduced.variables[extra]
        if not is_sink(name) and (has_terms[extra] or reduced.initial[extra] != 1):
            raise InputError(f"{quoted(name)} stands for no variable of the original", reduced.path)
    return owners
