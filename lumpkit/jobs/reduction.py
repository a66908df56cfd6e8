"""Reducing a model or a network."""

import os
from collections.abc import Iterable
from typing import Any

import numpy as np

from idol.methods import LINEAR
from idol.model import CoreModel, Form
from idol.support.errors import InputError, check_choice
from idol.support.output import check_outputs
from idol.support.reporting import note
from idol.support.source import PathLike
from idol.support.stopwatch import Stopwatch
from lumpkit.jobs.translation import refuse_for_networks
from lumpkit.plots.canvas import figure_bytes
from lumpkit.results.reduction import network_of_blocks
from reducer.engines.choice import ENGINES
from reducer.methods import METHODS
from reducer.partition import PRE_PARTITIONS, Partition
from reducer.partition_files import check_partition_path, partition_bytes
from reducer.protocol import Request
from reducer.reduced import Reduced
from translators.model_files import model_bytes, output_form
from translators.multiplex_from_model import layer_variables
from translators.network_from_model import supra_shape, user_names
from translators.networks.writer import is_network_path, network_files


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


def _checked_form(
    output: PathLike | None, partition_out: PathLike | None, form: Form | None, sums: bool, dialect: str
) -> Form | None:
    if writes_network := is_network_path(output):
        refuse_for_networks(form=form, sums=sums, dialect=dialect != "current")
    form = output_form(None if writes_network else output, form, dialect)
    if partition_out is not None:
        check_partition_path(partition_out)
    return form


def _contents(
    reduced: Reduced, output: PathLike | None, partition_out: PathLike | None, dialect: str, watch: Stopwatch
) -> dict[str, Iterable[bytes]]:
    contents: dict[str, Iterable[bytes]] = {}
    model, partition, epsilon = reduced.original, reduced.lumping.partition, float(reduced.request.epsilon)
    if output is not None:
        with watch.stage("quotient", "building the quotient"):
            if partition is not None and is_network_path(output):
                network, of_nodes, of_layers = network_of_blocks(model, partition)
                if epsilon:
                    of_nodes |= {"approximate_epsilon": [f"{epsilon:g}"] * len(network.nodes.ids)}
                contents = network_files(network, output, of_nodes, of_layers)
                check_outputs([*contents, partition_out], model.files)
            else:
                contents[os.fspath(output)] = model_bytes(reduced.model, output, dialect)
    if partition is not None and partition_out is not None:
        text = partition_bytes(partition_out, partition, model.variables, lambda: user_names(model), epsilon)
        contents[os.fspath(partition_out)] = [text]
    return contents


def _picture(reduced: Reduced, method: str, path: PathLike) -> bytes:
    from lumpkit.plots.reductions import reduction_figure

    return figure_bytes(reduction_figure(reduced, method), path)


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
