"""Proofs, in sympy's arithmetic, that a partition is a BDE and that a model is its quotient.

Nothing here uses the compiled engine or the code that builds quotients.
"""

from fractions import Fraction

import numpy as np

from idol.arrays import Ints, int32s
from idol.errors import InputError, listed, quoted
from idol.listing import BlockListing
from idol.model import Model
from idol.numbers import format_number
from reducer.derivatives import IS_ONE, Derivatives
from reducer.partition import Partition, pre_partition
from reducer.symbolic import coarsest_bde
from reducer.witness import Witness, format_difference


def bde_witness(model: Model, partition: Partition) -> Witness | None:
    """None if the partition is a BDE."""
    firsts = partition.representatives[partition.labels].tolist()
    sharing = np.flatnonzero(partition.sizes[partition.labels] > 1).tolist()
    derivatives = Derivatives(model.system).substituted(sharing, firsts)
    for variable in sharing:
        first = firsts[variable]
        if derivatives[variable] != derivatives[first]:
            difference = format_difference(derivatives[first], derivatives[variable], model.variables)
            return Witness("derivative", (model.variables[first], model.variables[variable]), difference)
    return None


def is_coarsest(model: Model, bde: Partition) -> bool:
    """Among the BDEs that respect the finest of the pre-partitions that this one respects."""
    starts = (pre_partition(model, kind) for kind in ("auto", "user", "ic", "none"))
    start = next(start for start in starts if bde.pair_apart_in(start) is None)
    return len(coarsest_bde(model.system, start)) == len(bde)


def quotient_witness(original: Model, reduced: Model, owners: Ints) -> tuple[Witness | None, bool]:
    """None if ``reduced`` is the quotient by the BDE ``owners``; and whether it holds block sums."""
    stated = reduced.listing.sums if reduced.listing else None
    # ERODE's files do not say which they hold; their initial values show which to try first.
    kinds = [False, True] if stated is None else [stated]
    kinds.sort(key=lambda sums: _initial_witness(original, reduced, owners, sums) is not None)
    failures = []
    for sums in kinds:
        witness = _dynamics_witness(original, reduced, owners, sums) or _initial_witness(
            original, reduced, owners, sums
        )
        if witness is None:
            return None, sums
        failures.append((witness, sums))
    return failures[0]


def _dynamics_witness(original: Model, reduced: Model, owners: Ints, sums: bool) -> Witness | None:
    sizes = np.bincount(owners, minlength=len(reduced.variables))
    firsts = Partition.by(owners).representatives
    scales = [Fraction(size) for size in sizes[owners].tolist()] if sums else None
    expected = Derivatives(original.system, scales).substituted(firsts.tolist(), owners.tolist())
    labels = np.where(sizes > 0, np.arange(len(sizes)), IS_ONE).tolist()
    found = Derivatives(reduced.system).substituted(owners[firsts].tolist(), labels)
    for first, owner in zip(firsts.tolist(), owners[firsts].tolist(), strict=True):
        if expected[first] != found[owner]:
            difference = format_difference(expected[first], found[owner], reduced.variables)
            return Witness("quotient", (original.variables[first], reduced.variables[owner]), difference)
    return None


def _initial_witness(original: Model, reduced: Model, owners: Ints, sums: bool) -> Witness | None:
    values, found = original.initial_values.tolist(), reduced.initial_values.tolist()
    for block in Partition.by(owners).blocks():
        owner = int(owners[block[0]])
        expected = (
            sum((values[member] for member in block[1:]), values[block[0]]) if sums else values[block[0]]
        )
        if expected != found[owner]:
            names = (original.variables[block[0]], reduced.variables[owner])
            return Witness("initial value", names, format_number(expected - found[owner]))
    return None


def listed_owners(original: Model, reduced: Model, listing: BlockListing) -> Ints:
    """For each variable of the original, the reduced model's variable for its block."""
    owner_of = dict(zip(listing.members, listing.owners, strict=True))
    if len(owner_of) < len(listing.members):
        raise InputError("its comments list a variable in two blocks", reduced.path)
    earlier = original.listing
    if earlier and earlier.is_backward and owner_of.keys() >= set(earlier.members):
        owner_of = _through(original, earlier, owner_of, reduced)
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


def _through(
    original: Model, earlier: BlockListing, owner_of: dict[str, int], reduced: Model
) -> dict[str, int]:
    """The original is itself a quotient, and both list the variables of the model before it."""
    direct: dict[str, int] = {}
    for member, variable in zip(earlier.members, earlier.owners, strict=True):
        name = original.variables[variable]
        if direct.setdefault(name, owner_of[member]) != owner_of[member]:
            raise InputError(f"its blocks split the original's block {quoted(name)}", reduced.path)
    return direct


def named_owners(original: Model, reduced: Model, partition: Partition) -> Ints:
    """The same where the reduced model lists no blocks, and names each after one of its members."""
    owners = []
    for block in partition.blocks():
        names = [original.variables[member] for member in block]
        named = [reduced.index[name] for name in names if name in reduced.index]
        if len(named) != 1:
            raise InputError(f"it must have exactly one variable of the block {listed(names)}", reduced.path)
        owners += named
    return _checked(reduced, int32s(owners)[partition.labels])


def _checked(reduced: Model, owners: Ints) -> Ints:
    """A variable that stands for no block may only be a source: the constant 1."""
    has_terms = np.diff(reduced.system.term_offsets()) > 0
    for extra in np.flatnonzero(np.bincount(owners, minlength=len(reduced.variables)) == 0).tolist():
        if has_terms[extra] or reduced.initial_values[extra] != 1:
            name = quoted(reduced.variables[extra])
            raise InputError(f"{name} stands for no variable of the original", reduced.path)
    return owners
