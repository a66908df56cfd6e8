"""Running a reduction. ``reduce``, ``simulate`` and scripts all come here."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from idol.arrays.integers import Ints
from idol.methods import METHODS, Method, alternatives
from idol.model import CoreModel
from idol.support.errors import InputError, check_choice
from idol.support.reporting import note
from idol.support.stopwatch import Stopwatch
from lumpkit.inputs.keep_option import Keep, with_kept
from reducer.approximate import Epsilons, epsilons_of
from reducer.engines.choice import ENGINES
from reducer.fixed_parameters import fixed_parameters
from reducer.methods import SEARCHES
from reducer.partition import PRE_PARTITIONS, Partition
from reducer.protocol import Request
from reducer.reduced import Reduced
from translators.multiplex_from_model import layer_variables
from translators.network_from_model import supra_shape


class ReductionRun(NamedTuple):
    reduced: Reduced
    network_counts: dict[str, Any]  # of nodes, layers and their blocks, if the model is a network's


def reduction_request(
    method_name: str,
    *,
    pre_partition: str = "auto",
    engine: str = "auto",
    sums: bool = False,
    symbolic_parameters: bool = False,
    epsilon: Epsilons = None,
) -> Request:
    """The request for these options of ``lumpkit.reduce``. A value that an option cannot have is refused."""
    epsilons = epsilons_of(epsilon)
    check_choice("method", method_name, list(METHODS))
    check_choice("pre_partition", pre_partition, PRE_PARTITIONS)
    check_choice("engine", engine, ENGINES)
    method = METHODS[method_name]
    if any(epsilons):
        method = _with_epsilon(method, symbolic_parameters)
    return Request(
        method=method,
        pre_partition=pre_partition,
        engine=engine,
        sums=sums,
        symbolic_parameters=symbolic_parameters,
        epsilons=epsilons,
    )


def check_method_options(request: Request) -> None:
    """Refuses an option that the method does not take, or says that it has no effect."""
    options = request.method.options
    title = request.method.title_with_article
    if "pre_partition" not in options and request.pre_partition not in ("auto", "none"):
        raise InputError(f"{title} has no blocks to start from; name what must stay with --keep")
    if "symbolic_parameters" not in options and request.symbolic_parameters:
        raise InputError(f"{title} holds for the parameters' values only; leave out --symbolic-parameters")
    if "engine" not in options and request.engine != "auto":
        note(f"--engine has no effect on {title}")


def run_reduction(
    model: CoreModel, request: Request, watch: Stopwatch, keep: Keep = None, frees_caches: bool = False
) -> ReductionRun:
    """Finds the reduction and what it relies on. ``frees_caches`` is for a model that nobody else holds."""
    with watch.stage("translate", "building the ODEs"):
        model, kept_views, added_views = with_kept(model, keep)
    if request.symbolic_parameters:
        model = replace(model, is_symbolic=True)
    request = replace(request, kept=kept_views)

    search = SEARCHES[request.method]
    lumping = search(model, request, watch)
    counts = _network_counts(model, lumping.partition)
    if frees_caches and lumping.method.is_exact:  # an approximate quotient is built from the cached system
        model.free_caches()
    fixed = fixed_parameters(model, lumping.demands, watch)
    return ReductionRun(Reduced(model, request, lumping, fixed, added_views), counts)


def _with_epsilon(method: Method, symbolic_parameters: bool) -> Method:
    if method.with_epsilon is None or symbolic_parameters:
        others = alternatives([each for each in METHODS.values() if each.with_epsilon is None])
        raise InputError(f"--epsilon goes with neither --method {others}, nor --symbolic-parameters")
    return method.with_epsilon


def _network_counts(model: CoreModel, partition: Partition | None) -> dict[str, Any]:
    is_layer = layer_variables(model)
    if is_layer is None:
        shape = supra_shape(model)
        if shape is None:
            return {}
        nodes, layers = shape
        return {"nodes": nodes, "layers": layers}
    layers = int(is_layer.sum())
    counts = {"nodes": len(is_layer) - layers, "layers": layers or 1}  # x' = Ax has no variable for its layer
    if partition is not None:
        counts["node_blocks"] = _count_distinct(partition.labels[~is_layer])
        counts["layer_blocks"] = _count_distinct(partition.labels[is_layer]) or 1
    return counts


def _count_distinct(labels: Ints) -> int:
    return int(np.count_nonzero(np.bincount(labels)))
