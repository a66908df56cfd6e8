"""``lumpkit.verify``."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Unpack

from idol.arrays.integers import Ints
from idol.model import Model
from idol.support.errors import InputError, check_choice, quoted
from idol.support.reporting import note
from idol.support.source import PathLike, read_source
from lumpkit.api import model as public
from lumpkit.api.reading import Input, ModelOptions, as_model, load, load_for_model
from lumpkit.api.result import Result, with_notes
from reducer.partition import PRE_PARTITIONS, Partition, note_unequal_starts
from reducer.partition_files import partition_of, read_partition
from reducer.proofs.definitions import DEFINITIONS
from reducer.proofs.matching import listed_owners, named_owners
from reducer.proofs.verification import Claim
from reducer.proofs.witness import Refuted, Undecided, Witness
from translators.networks.network import Network

Blocks = PathLike | Sequence[Sequence[str]]


@dataclass(frozen=True, kw_only=True)
class Verification(Result):
    """A verdict, true when ``valid``. ``sums`` says whether a proved reduced model holds block sums.

    What is not valid has a ``witness``, or else ``undecided`` says why there is neither proof nor witness.
    ``coarsest`` is None where that is unknown.
    """

    method: str
    valid: bool
    coarsest: bool | None
    witness: Witness | None
    variables: int
    blocks: int
    sums: bool | None
    undecided: str | None = None

    def __bool__(self) -> bool:
        return self.valid


@with_notes
def verify(
    original: Input,
    reduced: PathLike | public.Model | None = None,
    *,
    partition: Blocks | None = None,
    method: str | None = None,
    system: str | None = None,
    symbolic_parameters: bool = False,
    pre_partition: str | None = None,
    **options: Unpack[ModelOptions],
) -> Verification:
    """Prove that a partition is an equivalence and that a model is its quotient, or give a witness.

    Parameters
    ----------
    original : path, Network or Model
    reduced : path or Model
        Written by lumpkit or by ERODE. Its dynamics and initial values are checked.
    partition : path, or list of lists of names
        Needed without ``reduced``, or if that does not list its blocks.
    method : {"bde", "fde", "se"}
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
    check_choice("method", method, (None, *DEFINITIONS))
    check_choice("pre_partition", pre_partition, (None, *PRE_PARTITIONS))
    if reduced is None and partition is None:
        raise InputError("give a reduced model or a partition to verify")
    subject = load_for_model(original, options)
    claimed = None if reduced is None else _reduced_model(reduced)
    method = _method(method, claimed)
    if system is None and isinstance(subject, Network) and claimed and "t1" in claimed.index:
        system = "multiplex"
    if system is None and isinstance(subject, Network) and claimed and "x1_1" in claimed.index:
        system = "supra"
    model = as_model(subject, system, options, method)
    blocks = None if partition is None else _partition(partition, model)
    valued = Claim(method, model, claimed, _owners(model, claimed, blocks))
    claim = valued.with_symbols() if symbolic_parameters else valued
    witness, sums, undecided = None, None, None
    try:
        sums = claim.prove()
        if symbolic_parameters and claimed:  # the two files must give the same values too
            valued.prove()
    except Refuted as refuted:
        witness = refuted.witness
    except Undecided as doubt:
        undecided = str(doubt)
    is_valid = witness is None and undecided is None
    if is_valid and method == "bde":
        note_unequal_starts(claim.original, claim.partition)
    return Verification(
        method=method,
        valid=is_valid,
        coarsest=is_valid and claim.is_coarsest(pre_partition),
        witness=witness,
        variables=len(model.variables),
        blocks=len(claim.partition),
        sums=sums if is_valid else None,
        undecided=undecided,
    )


def _method(asked: str | None, reduced: Model | None) -> str:
    stated = reduced.listing.family if reduced and reduced.listing else None
    if reduced is None or stated is None or stated == asked:
        return asked or "bde"
    if asked is not None:
        note(f"it was reduced by {quoted(stated)}, and is checked as {asked.upper()}", reduced.path)
    elif stated not in DEFINITIONS:
        raise InputError(f"it was reduced by {quoted(stated)}; say with --method what to check", reduced.path)
    return asked or stated


def _reduced_model(given: PathLike | public.Model) -> Model:
    reduced = load(given, {})
    if not isinstance(reduced, Model):
        raise InputError("this is a network, and a reduced model is needed here", reduced.path)
    return reduced


def _partition(given: Blocks, model: Model) -> Partition:
    if isinstance(given, str | os.PathLike):
        return read_partition(read_source(given), model)
    if any(isinstance(block, str) or not all(isinstance(name, str) for name in block) for block in given):
        raise InputError("a partition is a list of blocks, and a block is a list of variable names")
    return partition_of([[(name, None) for name in block] for block in given], model)


def _owners(model: Model, reduced: Model | None, blocks: Partition | None) -> Ints:
    if reduced is None:
        assert blocks is not None
        return blocks.labels
    listing = reduced.listing
    if listing is None and blocks is None:
        raise InputError("it does not list its blocks; give them with --partition", reduced.path)
    if listing is None:
        assert blocks is not None
        return named_owners(model, reduced, blocks)
    owners = listed_owners(model, reduced, listing)
    if blocks is not None and blocks != Partition.by(owners):
        raise InputError("the blocks that it lists are not those of the given partition", reduced.path)
    return owners
