"""Finding the hubs of combinations of layers."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Ints
from idol.support.errors import InputError, LimitError, check_choice, check_whole
from idol.support.stopwatch import Stopwatch
from lumpkit.backends.centrality.measures.score_warnings import warn_of_unnamed_ids
from lumpkit.backends.hubs.estimates import HUB_METHODS, Estimator
from lumpkit.backends.hubs.layers import layers_of
from lumpkit.results.hubs import Combination, HubComparison, Hubs
from translators.coupling import exact
from translators.networks.network import Network
from translators.networks.tensor import Tensor

MAX_COMBINATIONS = 100_000

_Places = tuple[int, ...]  # of the layers of a combination


class HubRequest(NamedTuple):
    """The options of ``hubs``, checked, and with their defaults filled in."""

    by: str
    method: str
    epsilon: Fraction
    up_to: int | None
    pairwise: bool


def checked_request(
    by: str | None, method: str, epsilon: object, up_to: int | None, pairwise: bool
) -> HubRequest:
    check_choice("method", method, list(HUB_METHODS))
    check_choice("by", by, (None, "degree", "closeness"))
    own_measure = HUB_METHODS[method]
    if by and own_measure and by != own_measure:
        raise InputError(f"{method} estimates {own_measure} hubs, not {by} hubs")
    if epsilon is not None and method != "dc3":
        raise InputError("the option 'epsilon' is for --method dc3")
    if pairwise and not own_measure:
        raise InputError("the option 'pairwise' is for the methods dc1, dc2, dc3 and cc1")
    exact_epsilon = exact("epsilon", epsilon, Fraction(1, 2))
    if exact_epsilon > 1:
        raise InputError(f"epsilon must be a number from 0 to 1, not {epsilon!r}")
    if up_to is not None:
        check_whole("up_to", up_to, 2)
    return HubRequest(by or own_measure or "degree", method, exact_epsilon, up_to, pairwise)


def find_hubs(network: Network, request: HubRequest, compare: bool) -> Hubs:
    """The hubs of all layers together, and of the combinations that are asked for."""
    ids = network.nodes.ids
    layer_ids = network.layers.ids
    chosen = _combinations(len(layer_ids), request.up_to)
    simple = network.simple("hubs")
    warn_of_unnamed_ids(network, "lower the mean as nodes without edges")
    everything = tuple(range(len(layer_ids)))
    wanted = list(dict.fromkeys([*chosen, everything]))

    watch = Stopwatch()
    found = _timed_hubs(simple, request, wanted, watch, ("summaries", "estimate"))
    scores: dict[_Places, float] = {}
    comparison = None
    if compare:
        right = _timed_hubs(simple, request._replace(method="exact"), wanted, watch, ("exact", "exact"))
        scores = {places: _jaccard(found[places], right[places]) for places in chosen or [everything]}
        comparison = HubComparison(
            jaccard=sum(scores.values()) / len(scores),
            seconds_exact=watch.seconds["exact"],
            seconds_summaries=watch.seconds["summaries"],
            seconds_estimate=watch.seconds["estimate"],
        )

    def described(places: _Places) -> Combination:
        layers = [layer_ids[place] for place in places]
        hubs = [ids[node] for node in found[places].tolist()]
        return Combination(layers, hubs, scores.get(places))

    parameters: dict[str, float | bool] = {"pairwise": request.pairwise}
    if request.method == "dc3":
        parameters["epsilon"] = float(request.epsilon)
    labels = network.nodes.shown
    hub_nodes = found[everything].tolist()
    return Hubs(
        by=request.by,
        method=request.method,
        parameters=parameters,
        layers=list(layer_ids),
        hubs=[ids[node] for node in hub_nodes],
        labels=[labels[node] for node in hub_nodes],
        combinations=[described(places) for places in chosen],
        comparison=comparison,
        _network=network,
    )


def _timed_hubs(
    simple: Tensor, request: HubRequest, wanted: Sequence[_Places], watch: Stopwatch, stages: tuple[str, str]
) -> dict[_Places, Ints]:
    """The hubs of each combination. ``stages`` names the times for the summaries and for the search."""
    summary_stage, search_stage = stages
    layers = layers_of(simple)  # afresh, so that no method gains by what another has cached
    with watch.stage(summary_stage, "summarising the layers"):
        estimator = Estimator(layers, request.by, request.method, request.epsilon)
    with watch.stage(search_stage, "finding the hubs"):
        return {places: np.flatnonzero(estimator.hubs(places, request.pairwise)) for places in wanted}


def _combinations(count: int, up_to: int | None) -> list[_Places]:
    """Every combination of 2 to ``up_to`` of ``count`` layers, the smaller first."""
    if up_to is None:
        return []
    sizes = range(2, min(up_to, count) + 1)
    total = 0
    for size in sizes:
        total += math.comb(count, size)
        if total > MAX_COMBINATIONS:
            raise LimitError(
                f"up to {size} of {count} layers is past the limit of {MAX_COMBINATIONS:,} combinations"
            )
    return [places for size in sizes for places in combinations(range(count), size)]


def _jaccard(first: Ints, second: Ints) -> float:
    """The Jaccard index of two sets of nodes. Two empty sets agree."""
    in_both = len(np.intersect1d(first, second, assume_unique=True))
    in_either = len(first) + len(second) - in_both
    if in_either == 0:
        return 1.0
    return in_both / in_either
