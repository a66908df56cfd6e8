"""The similarity of each two links that share a node, as docs/method.md states it."""

import math
from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Floats, Ints, joint_keys, run_starts, sorted_runs
from idol.support.jit import Kernel, helper
from lumpkit.backends.communities.multilinks import Multilinks
from lumpkit.backends.communities.null_model import ABSENT, BOTH_ABSENT, BOTH_ODDS, ODDS, log_probabilities


class Similarities(NamedTuple):
    first: Ints
    second: Ints
    values: Floats


class _Cases(NamedTuple):
    """Pairs with the same far ends form a group, and those in it whose links are of the same kinds a case."""

    group_offsets: Ints
    i: Ints
    j: Ints
    direct: Ints  # the kind of the link ij, or -1
    first_kinds: Ints
    second_kinds: Ints
    counts: Ints
    alike: Floats  # the weight w of the two kinds
    paths: Floats  # the result: the sum over the paths from i to j that avoid k


class _Layers(NamedTuple):
    kind_offsets: Ints
    of_kinds: Ints
    degrees: Ints  # by node and layer
    places: Ints  # of each degree in ``logs``
    logs: Floats
    weights: Floats  # by the number of shared layers
    scratch: Floats
    marks: Ints


def similarities(links: Multilinks, epsilon: float, z: float) -> Similarities:
    first, second, i, j = links.incident_pairs()
    if not len(first):
        return Similarities(first, second, np.zeros(0))
    nodes, count = links.layer_degrees.shape
    order, starts = sorted_runs(joint_keys(i, j, links.kinds[first], links.kinds[second]))
    first, second, i, j = first[order], second[order], i[order[starts]], j[order[starts]]
    del order
    keys, link_keys = i.astype(np.int64) * nodes + j, links.sources.astype(np.int64) * nodes + links.targets
    groups = run_starts(keys)
    found = np.minimum(np.searchsorted(link_keys, keys[groups]), len(link_keys) - 1)
    cases = _Cases(
        np.append(groups, len(starts)),
        i[groups],
        j[groups],
        np.where(link_keys[found] == keys[groups], links.kinds[found], -1).astype(np.int32),
        links.kinds[first[starts]],
        links.kinds[second[starts]],
        np.diff(starts, append=len(first)).astype(np.int32),
        np.empty(len(starts)),
        np.empty(len(starts)),
    )
    present = np.flatnonzero(np.bincount(links.layer_degrees.ravel()))
    degrees = np.union1d(present, np.maximum(present - 1, 0))
    kinds = links.layers_of_kinds()
    layers = _Layers(
        kinds.offsets,
        kinds.items,
        links.layer_degrees,
        np.searchsorted(degrees, np.arange(degrees[-1] + 1)),
        log_probabilities(degrees, nodes),
        z ** (1 - np.arange(count + 1) / count),
        np.empty((3, count)),
        np.zeros((2, count), np.int32),
    )
    _sum_paths.for_size((len(starts) * count + int((np.diff(cases.group_offsets) ** 2).sum())) * 4)(
        cases, layers
    )
    routes = np.maximum(np.minimum(links.degrees[i], links.degrees[j]) - 1, 1)
    return Similarities(
        first, second, np.repeat(epsilon * cases.alike + (1 - epsilon) * cases.paths / routes, cases.counts)
    )


@helper
def _mark(layers: _Layers, side: int, kind: int, value: int) -> None:
    for entry in range(layers.kind_offsets[kind], layers.kind_offsets[kind + 1]):
        layers.marks[side, layers.of_kinds[entry]] = value


@helper
def _sum_over(layers: _Layers, row: int, kind: int) -> float:
    total = 0.0
    for entry in range(layers.kind_offsets[kind], layers.kind_offsets[kind + 1]):
        total += layers.scratch[row, layers.of_kinds[entry]]
    return total


@helper
def _alike(layers: _Layers, first: int, second: int) -> float:
    shared = 0
    _mark(layers, 0, first, 1)
    for entry in range(layers.kind_offsets[second], layers.kind_offsets[second + 1]):
        shared += layers.marks[0, layers.of_kinds[entry]]
    _mark(layers, 0, first, 0)
    return float(layers.weights[shared])


@helper
def _null_model(layers: _Layers, i: int, j: int, first: int, second: int) -> tuple[float, float]:
    """Puts the log odds of ir, jr and ij in ``scratch``. Returns the logs for no path, and for no link ij."""
    no_path = no_link = 0.0
    _mark(layers, 0, first, 1)
    _mark(layers, 1, second, 1)
    for layer in range(len(layers.weights) - 1):
        if layers.degrees[i, layer] or layers.degrees[j, layer]:
            u = layers.places[layers.degrees[i, layer] - layers.marks[0, layer]]
            v = layers.places[layers.degrees[j, layer] - layers.marks[1, layer]]
            no_path += layers.logs[u, v, ABSENT] + layers.logs[v, u, ABSENT]
            no_link += layers.logs[u, v, BOTH_ABSENT]
            layers.scratch[0, layer], layers.scratch[1, layer] = (
                layers.logs[u, v, ODDS],
                layers.logs[v, u, ODDS],
            )
            layers.scratch[2, layer] = layers.logs[u, v, BOTH_ODDS]
    _mark(layers, 0, first, 0)
    _mark(layers, 1, second, 0)
    return no_path, no_link


@Kernel
def _sum_paths(cases: _Cases, layers: _Layers) -> None:
    for group in range(len(cases.i)):
        start, stop, direct = cases.group_offsets[group], cases.group_offsets[group + 1], cases.direct[group]
        for case in range(start, stop):
            cases.alike[case] = _alike(layers, cases.first_kinds[case], cases.second_kinds[case])
            cases.paths[case] = 0.0
        if direct < 0 and stop - start == 1 and cases.counts[start] == 1:
            continue
        for case in range(start, stop):
            no_path, no_link = _null_model(
                layers, cases.i[group], cases.j[group], cases.first_kinds[case], cases.second_kinds[case]
            )
            total = 0.0
            if direct >= 0:
                total = (1 - math.exp(no_link + _sum_over(layers, 2, direct))) * _alike(
                    layers, direct, direct
                )
            for other in range(start, stop):
                times = cases.counts[other] - (1 if other == case else 0)
                if times > 0:
                    odds = _sum_over(layers, 0, cases.first_kinds[other]) + _sum_over(
                        layers, 1, cases.second_kinds[other]
                    )
                    total += times * (1 - math.exp(no_path + odds)) * cases.alike[other]
            cases.paths[case] = total
