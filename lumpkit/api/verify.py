"""The public function ``verify``."""

from typing import Unpack

from idol.methods import METHODS
from idol.support.errors import InputError, check_choice
from idol.support.source import PathLike
from lumpkit.inputs.loading import Input, ModelOptions, as_model, load_for_model
from lumpkit.jobs.verification import (
    Blocks,
    claim_of,
    load_reduced,
    method_to_check,
    system_behind,
    verdict_on,
)
from lumpkit.results.model import Model
from lumpkit.results.result import with_notes
from lumpkit.results.verification import Verification
from reducer.partition import PRE_PARTITIONS
from translators.networks.network import Network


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
    reduced_model = None
    if reduced is not None:
        reduced_model = load_reduced(reduced)
    chosen_method = method_to_check(method, reduced_model)
    if system is None and isinstance(subject, Network) and reduced_model:
        system = system_behind(reduced_model)
    model = as_model(subject, system, options, chosen_method.name)
    claim = claim_of(chosen_method, model, reduced_model, partition)
    return verdict_on(claim, symbolic_parameters, pre_partition)
