"""Reducing a model or a network."""

from typing import Any

import numpy as np

from idol.methods import LINEAR
from idol.model import CoreModel
from idol.support.errors import InputError, check_choice
from idol.support.reporting import note
from idol.support.source import PathLike
from reducer.engines.choice import ENGINES
from reducer.methods import METHODS
from reducer.partition import PRE_PARTITIONS, Partition
from reducer.protocol import Request
from translators.multiplex_from_model import layer_variables
from translators.network_from_model import supra_shape
from translators.networks.writer import is_network_path


def _check_request(
    method: str, request: Request, is_symbolic: bool, output: PathLike | None, partition_out: PathLike | None
) -> None:
    check_choice("method", method, list(METHODS))
    check_choice("pre_partition", request.pre_partition, PRE_PARTITIONS)
    check_choice("engine", request.engine, ENGINES)
    if any(request.epsilons) and (method != "bde" or is_symbolic):
        raise InputError("--epsilon goes with neither --method fde, se or linear, nor --symbolic-parameters")
    if request.epsilons[1:] and (output or partition_out):
        raise InputError("a file holds the reduction for one epsilon, and several are given")
    if method != LINEAR.name:
        return
    if partition_out or is_network_path(output):
        raise InputError(
            "a linear lumping has no blocks to write; write it as a model, or print it with --json"
        )
    if request.pre_partition not in ("auto", "none"):
        raise InputError("a linear lumping has no blocks to start from; name what must stay with --keep")
    if request.engine != "auto":
        note("--engine has no effect on a linear lumping")


def _network_counts(model: CoreModel, partition: Partition | None) -> dict[str, Any]:
    is_layer = layer_variables(model)
    if is_layer is None:
        pairs = supra_shape(model)
        return {} if pairs is None else {"nodes": pairs[0], "layers": pairs[1]}
    layers = int(is_layer.sum())
    counts = {"nodes": len(is_layer) - layers, "layers": layers or 1}  # x' = Ax has no variable for its layer
    if partition is not None:
        counts["node_blocks"] = int(np.count_nonzero(np.bincount(partition.labels[~is_layer])))
        counts["layer_blocks"] = int(np.count_nonzero(np.bincount(partition.labels[is_layer]))) or 1
    return counts
