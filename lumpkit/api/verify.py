"""``lumpkit.verify``."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Unpack

from idol.arrays.integers import Ints
from idol.listing import LINEAR
from idol.model import CoreModel
from idol.support.errors import InputError, LimitError, check_choice, listed, quoted
from idol.support.reporting import note, warn
from idol.support.source import PathLike, read_source
from lumpkit.inputs.loading import Input, ModelOptions, as_model, load, load_for_model
from lumpkit.results.model import Model
from lumpkit.results.result import Result, with_notes
from reducer.partition import PRE_PARTITIONS, Partition, note_unequal_starts
from reducer.partition_files import partition_of, read_partition
from reducer.proofs.matching import listed_forms, listed_owners, named_owners
from reducer.proofs.parameters import called_free, given_as_numbers, parameter_names
from reducer.proofs.verification import METHODS, Claim
from reducer.proofs.views import expected_views, views_by_true_name
from reducer.proofs.witness import Refuted, Undecided, Witness
from translators.networks.network import Network

Blocks = PathLike | Sequence[Sequence[str]]


@dataclass(frozen=True, kw_only=True)
class Verification(Result):
    """A verdict, true when ``valid``.

    What is not valid has a ``witness``, or else ``undecided`` says why there is neither proof nor witness.
    A proof holds for all values of ``free_parameters``, with ``fixed_parameters`` as the files define them.
    It covers the reduced model's ``views``, and so many ``events``. ``sums`` says whether a proved quotient
    holds block sums. ``coarsest`` is None where that is unknown, as it is for a linear lumping.
    """

    method: str
    valid: bool = False
    coarsest: bool | None = False
    witness: Witness | None = None
    variables: int
    blocks: int
    sums: bool | None = None
    undecided: str | None = None
    free_parameters: tuple[str, ...] = ()
    fixed_parameters: tuple[str, ...] = ()
    views: tuple[str, ...] = ()
    events: int = 0

    def __bool__(self) -> bool:
        return self.valid


@with_notes
def verify(
    original: Input,
    reduced: PathLike | Model | None = None,
    *,
    partition: Blocks | None = None,
    method: str | None = None,
    system: str | None = None,
    symbolic_parameters: bool = False,
    pre_partition: str | None = None,
    **options: Unpack[ModelOptions],
) -> Verification:
    """Prove that a partition is an equivalence, or that a model is an exact reduction, or give a witness.

    Parameters
    ----------
    original : path, Network or Model
    reduced : path or Model
        Written by lumpkit or by ERODE. Its dynamics, initial values, views and events are checked, and so
        is its word on which parameters are free.
    partition : path, or list of lists of names
        Needed without ``reduced``, or if that does not list its blocks.
    method : {"bde", "fde", "se", "linear"}
        By default the one that ``reduced`` names, else BDE.
    system
        As for `translate`.
    symbolic_parameters : bool
        Prove it for all values of the parameters that are given as numbers.
    pre_partition
        As for `reduce`: the start from which the partition should be the coarsest. By default, whichever
        parts of ``auto`` the partition respects.
    **options
        As for `read`; they apply to ``original``.

    Raises
    ------
    InputError
        If a file cannot be read, or the blocks are not a partition of the original's variables.

    Examples
    --------
    >>> print(verify("models/example5.edges", partition=[["x1", "x2"], ["x3"], ["t1"], ["t2"]]).witness)
    x1 and x2 share a block, but x1' - x2' = x3*t1 - x3*t2
    """
    check_choice("method", method, (None, *METHODS))
    check_choice("pre_partition", pre_partition, (None, *PRE_PARTITIONS))
    if reduced is None and partition is None:
        raise InputError("give a reduced model or a partition to verify")
    subject = load_for_model(original, options)
    claimed = None if reduced is None else _reduced_model(reduced)
    method = _method(method, claimed)
    if system is None and isinstance(subject, Network) and claimed:
        system = _system_behind(claimed)
    valued = _claim(method, as_model(subject, system, options, method), claimed, partition)
    asked = given_as_numbers(valued.original) if symbolic_parameters else []
    claim = valued.for_all(asked) if asked else valued
    verdict = Verification(method=method, variables=len(claim.original.variables), blocks=claim.dimension)
    try:
        sums = claim.prove()
        if asked:  # with their values, the two files must agree too, and no denominator or rate may fail
            valued.prove()
        free = _proved_free(valued, asked)
    except Refuted as refuted:
        return replace(verdict, witness=refuted.witness)
    except Undecided as doubt:
        return replace(verdict, undecided=str(doubt))
    if method == "bde":
        note_unequal_starts(claim.original, claim.partition)
    return replace(
        verdict,
        valid=True,
        coarsest=claim.is_coarsest(pre_partition),
        sums=sums,
        free_parameters=free,
        fixed_parameters=_others(valued.original, free),
        views=_proved_views(claim),
        events=len(claim.original.events),
    )


def _system_behind(reduced: CoreModel) -> str | None:
    """The translation of a network that the names in a reduced model show, unless it is the default."""
    names = reduced.listing.members if reduced.listing else reduced.variables
    return "multiplex" if "t1" in names else "supra" if "x1_1" in names else None


def _claim(method: str, model: CoreModel, reduced: CoreModel | None, partition: Blocks | None) -> Claim:
    if method == LINEAR:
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
