"""The steps of ``verify``: making a claim of what the user gave, and proving it or finding a witness."""

import os
from collections.abc import Sequence
from dataclasses import replace

from idol.arrays.integers import Ints
from idol.methods import DEFAULT_METHOD, METHODS, Method
from idol.model import CoreModel
from idol.support.errors import InputError, LimitError, listed, quoted
from idol.support.reporting import note, warn
from idol.support.source import PathLike, read_source
from lumpkit.inputs.loading import load
from lumpkit.results.model import Model
from lumpkit.results.verification import Verification
from reducer.partition import Partition, note_unequal_starts
from reducer.partition_files import partition_of, read_partition
from reducer.proofs.matching import listed_forms, listed_owners, named_owners
from reducer.proofs.methods import check_has_proof
from reducer.proofs.parameters import called_free, given_as_numbers, parameter_names
from reducer.proofs.verification import Claim
from reducer.proofs.views import expected_views, views_by_true_name
from reducer.proofs.witness import Refuted, Undecided

Blocks = PathLike | Sequence[Sequence[str]]


def load_reduced(given: PathLike | Model) -> CoreModel:
    reduced = load(given, {})
    if not isinstance(reduced, CoreModel):
        raise InputError("this is a network, and a reduced model is needed here", reduced.path)
    return reduced


def method_to_check(asked: str | None, reduced: CoreModel | None) -> Method:
    """The method that was asked for, else the one that the reduced file states, else the default."""
    method = METHODS[_method_name(asked, reduced)]
    check_has_proof(method)
    return method


def _method_name(asked: str | None, reduced: CoreModel | None) -> str:
    if reduced is None or not reduced.listing or reduced.listing.family is None:
        return asked or DEFAULT_METHOD.name
    stated = reduced.listing.family
    if asked is None:
        if stated not in METHODS:
            message = f"it was reduced by {quoted(stated)}; say with --method what to check"
            raise InputError(message, reduced.path)
        return stated
    if asked != stated:
        note(f"it was reduced by {quoted(stated)}, and is checked as {asked.upper()}", reduced.path)
    return asked


def system_behind(reduced: CoreModel) -> str | None:
    """The translation of a network that the names in a reduced model show, unless it is the default."""
    names = reduced.variables
    if reduced.listing:
        names = reduced.listing.members
    if "t1" in names:
        return "multiplex"
    if "x1_1" in names:
        return "supra"
    return None


def claim_of(method: Method, model: CoreModel, reduced: CoreModel | None, blocks: Blocks | None) -> Claim:
    """What there is to prove, given a reduced model, the blocks, or both."""
    if not method.has_blocks:
        if reduced is None or blocks is not None:
            raise InputError(f"{method.title_with_article} has no partition; give its reduced model alone")
        return Claim(method, model, reduced, forms=listed_forms(model, reduced))
    partition = None
    if blocks is not None:
        partition = _as_partition(blocks, model)
    return Claim(method, model, reduced, _owners(model, reduced, partition))


def _as_partition(blocks: Blocks, model: CoreModel) -> Partition:
    if isinstance(blocks, str | os.PathLike):
        return read_partition(read_source(blocks), model)
    for block in blocks:
        if isinstance(block, str) or not all(isinstance(name, str) for name in block):
            raise InputError("a partition is a list of blocks, and a block is a list of variable names")
    names_without_lines = [[(name, None) for name in block] for block in blocks]
    return partition_of(names_without_lines, model)


def _owners(model: CoreModel, reduced: CoreModel | None, partition: Partition | None) -> Ints:
    """For each variable its block, by the number of the reduced variable if there is a reduced model."""
    if reduced is None:
        assert partition is not None
        return partition.labels
    listing = reduced.listing
    if listing is None:
        if partition is None:
            raise InputError("it does not list its blocks; give them with --partition", reduced.path)
        return named_owners(model, reduced, partition)
    if listing.forms is not None:
        raise InputError("it is a linear lumping, which has no blocks; leave out --method", reduced.path)
    owners = listed_owners(model, reduced, listing)
    if partition is not None and partition != Partition.by(owners):
        raise InputError("the blocks that it lists are not those of the given partition", reduced.path)
    return owners


def verdict_on(claim: Claim, symbolic_parameters: bool, pre_partition: str | None) -> Verification:
    """Proves the claim, with ``symbolic_parameters`` for all values of those that are given as numbers."""
    asked_free = []
    if symbolic_parameters:
        asked_free = given_as_numbers(claim.original)
    general = claim
    if asked_free:
        general = claim.for_all(asked_free)
    verdict = Verification(
        method=claim.method.name, variables=len(general.original.variables), blocks=general.dimension
    )
    try:
        sums = general.prove()
        if asked_free:  # with their values, the two files must agree too, and no denominator or rate may fail
            claim.prove()
        free = _proved_free(claim, asked_free)
    except Refuted as refuted:
        return replace(verdict, witness=refuted.witness)
    except Undecided as doubt:
        return replace(verdict, undecided=str(doubt))
    if claim.method.is_backward:
        note_unequal_starts(general.original, general.partition)
    return replace(
        verdict,
        valid=True,
        coarsest=general.is_coarsest(pre_partition),
        sums=sums,
        free_parameters=free,
        fixed_parameters=_parameters_other_than(free, claim.original),
        views=_proved_views(general),
        events=len(general.original.events),
    )


def _proved_free(claim: Claim, asked_free: list[str]) -> tuple[str, ...]:
    """The symbols, the parameters that were asked for, and those that the reduced file rightly calls free."""
    model = claim.original
    symbols = [model.true_names.get(name, name) for name in model.symbols]
    if claim.reduced is None:
        return (*symbols, *asked_free)
    stated = called_free(model, claim.reduced)
    if set(stated) <= set(asked_free):
        return (*symbols, *asked_free)
    both = list(dict.fromkeys([*stated, *asked_free]))
    try:
        claim.prove_free(both)
    except (Undecided, LimitError) as obstacle:
        warn(f"it calls {listed(stated)} free, which is not proved: {obstacle}", claim.reduced.path)
        return (*symbols, *asked_free)
    return (*symbols, *both)


def _parameters_other_than(free: Sequence[str], model: CoreModel) -> tuple[str, ...]:
    free_names = set(free)
    return tuple(name for name in parameter_names(model) if name not in free_names)


def _proved_views(claim: Claim) -> tuple[str, ...]:
    """The reduced model's views that the proof covers. A note lists the others."""
    if claim.reduced is None:
        return ()
    known = expected_views(claim.original, claim.reduced)
    names = list(views_by_true_name(claim.reduced))
    others = [name for name in names if name not in known]
    if others:
        note(f"the original has no views named {listed(others)}, so those are not checked")
    return tuple(name for name in names if name in known)
