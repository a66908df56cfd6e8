"""``lumpkit.verify``."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Unpack

from idol.arrays import Ints
from idol.errors import InputError, check_choice, quoted
from idol.model import Model
from idol.reporting import report
from idol.source import PathLike, read_source
from lumpkit.api.reading import Input, as_model, load
from lumpkit.api.result import Result, with_notes
from reducer.engines import METHODS
from reducer.partition import Partition, note_unequal_starts
from reducer.partition_files import partition_of, read_partition
from reducer.verification import bde_witness, is_coarsest, listed_owners, named_owners, quotient_witness
from reducer.witness import Witness
from translators.edge_list import ReadOptions
from translators.network import Network

Blocks = PathLike | Sequence[Sequence[str]]


@dataclass(frozen=True, kw_only=True)
class Verification(Result):
    """True when ``valid``. ``sums`` says whether the reduced model holds block sums, if one was proved."""

    method: str
    valid: bool
    coarsest: bool
    witness: Witness | None
    variables: int
    blocks: int
    sums: bool | None

    def __bool__(self) -> bool:
        return self.valid


@with_notes
def verify(
    original: Input,
    reduced: PathLike | Model | None = None,
    *,
    partition: Blocks | None = None,
    method: str = "bde",
    system: str | None = None,
    **options: Unpack[ReadOptions],
) -> Verification:
    """Prove with sympy that a partition is a BDE and that a model is its quotient, or give a witness.

    Parameters
    ----------
    original : path, Network or Model
    reduced : path or Model
        Written by lumpkit or by ERODE. Its derivatives and initial values are checked.
    partition : path, or list of lists of names
        Needed without ``reduced``, or if that does not list its blocks.
    method : {"bde"}
    system
        As for `translate`.
    **options
        As for `read`; they apply to ``original``.

    Returns
    -------
    Verification
        ``coarsest`` is true if no coarser BDE keeps apart what this one does of the file's partition and
        initial values.

    Raises
    ------
    InputError
        If a file cannot be read, or the blocks are not a partition of the original's variables.

    Examples
    --------
    >>> print(verify("models/example5.edges", partition=[["x1", "x2"], ["x3"], ["t1"], ["t2"]]).witness)
    x1 and x2 share a block, but x1' - x2' = x3*t1 - x3*t2
    """
    check_choice("method", method, METHODS)
    if reduced is None and partition is None:
        raise InputError("give a reduced model or a partition to verify")
    subject = load(original, options)
    claimed = None if reduced is None else _reduced_model(reduced)
    if system is None and isinstance(subject, Network) and claimed and "t1" in claimed.index:
        system = "multiplex"
    model = as_model(subject, system)
    blocks = None if partition is None else _partition(partition, model)
    owners = None if claimed is None else _owners(model, claimed, blocks)
    blocks = blocks if owners is None else Partition.by(owners)
    assert blocks is not None

    report("stage", "proving that the partition is a BDE")
    witness, sums = bde_witness(model, blocks), None
    if witness is None and claimed is not None and owners is not None:
        report("stage", "proving that the reduced model is its quotient")
        witness, sums = quotient_witness(model, claimed, owners)
    if witness is None:
        note_unequal_starts(model, blocks)
        report("stage", "looking for a coarser BDE")
    return Verification(
        method=method,
        valid=witness is None,
        coarsest=witness is None and is_coarsest(model, blocks),
        witness=witness,
        variables=len(model.variables),
        blocks=len(blocks),
        sums=sums if witness is None else None,
    )


def _reduced_model(given: PathLike | Model) -> Model:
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


def _owners(model: Model, reduced: Model, blocks: Partition | None) -> Ints:
    listing = reduced.listing
    if listing is None and blocks is None:
        raise InputError("it does not list its blocks; give them with --partition", reduced.path)
    if listing is None:
        assert blocks is not None
        return named_owners(model, reduced, blocks)
    if not listing.is_backward:
        raise InputError(f"it was reduced by {quoted(str(listing.method))}, which is not a BDE", reduced.path)
    owners = listed_owners(model, reduced, listing)
    if blocks is not None and blocks != Partition.by(owners):
        raise InputError("the blocks that it lists are not those of the given partition", reduced.path)
    return owners
