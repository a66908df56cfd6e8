"""Proving a reduction, or finding a witness against it."""

import os
from collections.abc import Sequence

from idol.arrays.integers import Ints
from idol.methods import LINEAR
from idol.model import CoreModel
from idol.support.errors import InputError, LimitError, listed, quoted
from idol.support.reporting import note, warn
from idol.support.source import PathLike, read_source
from lumpkit.inputs.loading import load
from lumpkit.results.model import Model
from reducer.partition import Partition
from reducer.partition_files import partition_of, read_partition
from reducer.proofs.matching import listed_forms, listed_owners, named_owners
from reducer.proofs.parameters import called_free, parameter_names
from reducer.proofs.verification import METHODS, Claim
from reducer.proofs.views import expected_views, views_by_true_name
from reducer.proofs.witness import Undecided

Blocks = PathLike | Sequence[Sequence[str]]


def _system_behind(reduced: CoreModel) -> str | None:
    """The translation of a network that the names in a reduced model show, unless it is the default."""
    names = reduced.listing.members if reduced.listing else reduced.variables
    return "multiplex" if "t1" in names else "supra" if "x1_1" in names else None


def _claim(method: str, model: CoreModel, reduced: CoreModel | None, partition: Blocks | None) -> Claim:
    if method == LINEAR.name:
        if reduced is None or partition is not None:
            raise InputError("a linear lumping has no partition; give its reduced model alone")
        return Claim(method, model, reduced, forms=listed_forms(model, reduced))
    blocks = None if partition is None else _partition(partition, model)
    return Claim(method, model, reduced, _owners(model, reduced, blocks))


def _proved_free(claim: Claim, asked: list[str]) -> tuple[str, ...]:
    """The parameters proved free: those that were asked for, and those that the reduced file calls so."""
    model, free = claim.original, asked
    if claim.reduced and not set(asked).issuperset(stated := called_free(model, claim.reduced)):
        both = list(dict.fromkeys([*stated, *asked]))
        try:
            claim.prove_free(both)
        except (Undecided, LimitError) as obstacle:
            warn(f"it calls {listed(stated)} free, which is not proved: {obstacle}", claim.reduced.path)
        else:
            free = both
    return (*(model.true_names.get(name, name) for name in model.symbols), *free)


def _others(model: CoreModel, free: Sequence[str]) -> tuple[str, ...]:
    fixed = parameter_names(model).keys() - free
    return tuple(name for name in parameter_names(model) if name in fixed)


def _proved_views(claim: Claim) -> tuple[str, ...]:
    known = expected_views(claim.original, claim.reduced)
    names = list(views_by_true_name(claim.reduced)) if claim.reduced else []
    if others := [name for name in names if name not in known]:
        note(f"the original has no views named {listed(others)}, so those are not checked")
    return tuple(name for name in names if name in known)


def _method(asked: str | None, reduced: CoreModel | None) -> str:
    stated = reduced.listing.family if reduced and reduced.listing else None
    if reduced is None or stated is None or stated == asked:
        return asked or "bde"
    if asked is not None:
        note(f"it was reduced by {quoted(stated)}, and is checked as {asked.upper()}", reduced.path)
    elif stated not in METHODS:
        raise InputError(f"it was reduced by {quoted(stated)}; say with --method what to check", reduced.path)
    return asked or stated


def _reduced_model(given: PathLike | Model) -> CoreModel:
    reduced = load(given, {})
    if not isinstance(reduced, CoreModel):
        raise InputError("this is a network, and a reduced model is needed here", reduced.path)
    return reduced


def _partition(given: Blocks, model: CoreModel) -> Partition:
    if isinstance(given, str | os.PathLike):
        return read_partition(read_source(given), model)
    if any(isinstance(block, str) or not all(isinstance(name, str) for name in block) for block in given):
        raise InputError("a partition is a list of blocks, and a block is a list of variable names")
    return partition_of([[(name, None) for name in block] for block in given], model)


def _owners(model: CoreModel, reduced: CoreModel | None, blocks: Partition | None) -> Ints:
    if reduced is None:
        assert blocks is not None
        return blocks.labels
    listing = reduced.listing
    if listing and listing.forms is not None:
        raise InputError("it is a linear lumping, which has no blocks; leave out --method", reduced.path)
    if listing is None and blocks is None:
        raise InputError("it does not list its blocks; give them with --partition", reduced.path)
    if listing is None:
        assert blocks is not None
        return named_owners(model, reduced, blocks)
    owners = listed_owners(model, reduced, listing)
    if blocks is not None and blocks != Partition.by(owners):
        raise InputError("the blocks that it lists are not those of the given partition", reduced.path)
    return owners
