"""The similarity of each two links that share a node, as docs/method.md states it.

Two links ik and jk have the far ends i and j. Their similarity depends only on those and on the kinds of the
two links, so it is computed once for each such case. The other pairs with the same far ends are the paths
from i to j that the formula adds up.
"""

import math
from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Floats, Ints, joint_keys, run_starts, sorted_runs
from idol.support.jit import Kernel, helper
from lumpkit.backends.communities.multilinks import Multilinks
from lumpkit.backends.communities.null_model import (
    ABSENT,
    DIRECT_ABSENT,
    DIRECT_ODDS,
    ODDS,
    log_probabilities,
)

_NO_LINK = -1  # as the kind of a link
_AT_I, _AT_J, _DIRECT = range(3)  # the rows of ``odds``, for the links ir, jr and ij; ``marks`` has two


class Similarities(NamedTuple):
    """Each pair of links that share a node, and its similarity."""

    first: Ints
    second: Ints
    values: Floats


class _Cases(NamedTuple):
    """Pairs with the same far ends form a group, and those in it whose links are of the same kinds a case."""

    group_offsets: Ints
    i: Ints
    j: Ints
    direct: Ints  # the kind of the link ij
    first_kinds: Ints
    second_kinds: Ints
    counts: Ints  # of the pairs in each case
    alike: Floats  # the weight w of the two kinds
    paths: Floats  # the result: the sum over the paths from i to j that avoid k


class _Layers(NamedTuple):
    """What the kernel needs to know of the layers, and its room to work in."""

    kind_offsets: Ints
    of_kinds: Ints  # the layers of each kind of link
    degrees: Ints  # by node and layer
    places: Ints  # of each degree in ``logs``
    logs: Floats
    weights: Floats  # by the number of shared layers
    odds: Floats  # the logarithms, in each layer, for the case at hand
    marks: Ints  # 1 in the layers of a link at hand, and else 0


def similarities(links: Multilinks, epsilon: float, z: float) -> Similarities:
    first, second, i, j = links.incident_pairs()
    if not len(first):
        return Similarities(first, second, np.zeros(0))

    # Sort the pairs into cases. From here on, i and j have an entry for each case.
    order, starts = sorted_runs(joint_keys(i, j, links.kinds[first], links.kinds[second]))
    first, second = first[order], second[order]
    i, j = i[order[starts]], j[order[starts]]
    del order
    groups = run_starts(_pair_keys(links, i, j))
    cases = _Cases(
        group_offsets=np.append(groups, len(starts)),
        i=i[groups],
        j=j[groups],
        direct=_kinds_between(links, i[groups], j[groups]),
        first_kinds=links.kinds[first[starts]],
        second_kinds=links.kinds[second[starts]],
        counts=np.diff(starts, append=len(first)).astype(np.int32),
        alike=np.empty(len(starts)),
        paths=np.empty(len(starts)),
    )

    _, layer_count = links.layer_degrees.shape
    pairs_of_cases = int((np.diff(cases.group_offsets) ** 2).sum())
    work = 4 * (len(starts) * layer_count + pairs_of_cases)
    _sum_paths.for_size(work)(cases, _layers(links, z))

    most_paths = np.maximum(np.minimum(links.degrees[i], links.degrees[j]) - 1, 1)
    values = epsilon * cases.alike + (1 - epsilon) * cases.paths / most_paths
    return Similarities(first, second, np.repeat(values, cases.counts))


def _pair_keys(links: Multilinks, i: Ints, j: Ints) -> Ints:
    """A number for each pair of nodes, which sorts as the pairs do."""
    return i.astype(np.int64) * len(links.degrees) + j


def _kinds_between(links: Multilinks, i: Ints, j: Ints) -> Ints:
    """The kind of the link ij, for each pair of nodes."""
    wanted = _pair_keys(links, i, j)
    present = _pair_keys(links, links.sources, links.targets)
    places = np.minimum(np.searchsorted(present, wanted), len(present) - 1)
    return np.where(present[places] == wanted, links.kinds[places], _NO_LINK).astype(np.int32)


def _layers(links: Multilinks, z: float) -> _Layers:
    node_count, layer_count = links.layer_degrees.shape
    # The null model leaves out the link to k, so it needs each degree that occurs, and the one below.
    occurring = np.flatnonzero(np.bincount(links.layer_degrees.ravel()))
    degrees = np.union1d(occurring, np.maximum(occurring - 1, 0))
    kinds = links.layers_of_kinds()
    return _Layers(
        kind_offsets=kinds.offsets,
        of_kinds=kinds.items,
        degrees=links.layer_degrees,
        places=np.searchsorted(degrees, np.arange(degrees[-1] + 1)),
        logs=log_probabilities(degrees, node_count),
        weights=z ** (1 - np.arange(layer_count + 1) / layer_count),
        odds=np.empty((3, layer_count)),
        marks=np.zeros((2, layer_count), np.int32),
    )


@helper
def _mark(layers: _Layers, row: int, kind: int, value: int) -> None:
    for entry in range(layers.kind_offsets[kind], layers.kind_offsets[kind + 1]):
        layers.marks[row, layers.of_kinds[entry]] = value


@helper
def _log_odds(layers: _Layers, row: int, kind: int) -> float:
    """The log odds of a link of this kind, against none in any layer."""
    total = 0.0
    for entry in range(layers.kind_offsets[kind], layers.kind_offsets[kind + 1]):
        total += layers.odds[row, layers.of_kinds[entry]]
    return total


@helper
def _alike(layers: _Layers, first: int, second: int) -> float:
    """The weight w of two kinds of links."""
    shared = 0
    _mark(layers, _AT_I, first, 1)
    for entry in range(layers.kind_offsets[second], layers.kind_offsets[second + 1]):
        shared += layers.marks[_AT_I, layers.of_kinds[entry]]
    _mark(layers, _AT_I, first, 0)
    return float(layers.weights[shared])


@helper
def _null_model(layers: _Layers, i: int, j: int, first: int, second: int) -> tuple[float, float]:
    """Fill ``odds`` for a case. Returns the log probabilities of neither ir nor jr, and of no link ij."""
    no_path = 0.0
    no_link = 0.0
    _mark(layers, _AT_I, first, 1)
    _mark(layers, _AT_J, second, 1)
    for layer in range(len(layers.weights) - 1):
        if layers.degrees[i, layer] or layers.degrees[j, layer]:
            u = layers.places[layers.degrees[i, layer] - layers.marks[_AT_I, layer]]
            v = layers.places[layers.degrees[j, layer] - layers.marks[_AT_J, layer]]
            no_path += layers.logs[u, v, ABSENT] + layers.logs[v, u, ABSENT]
            no_link += layers.logs[u, v, DIRECT_ABSENT]
            layers.odds[_AT_I, layer] = layers.logs[u, v, ODDS]
            layers.odds[_AT_J, layer] = layers.logs[v, u, ODDS]
            layers.odds[_DIRECT, layer] = layers.logs[u, v, DIRECT_ODDS]
    _mark(layers, _AT_I, first, 0)
    _mark(layers, _AT_J, second, 0)
    return no_path, no_link


@Kernel
def _sum_paths(cases: _Cases, layers: _Layers) -> None:
    """Fill ``alike`` and ``paths``. Each path counts with its weight, times how unlikely it is."""
    for group in range(len(cases.i)):
        start, stop = cases.group_offsets[group], cases.group_offsets[group + 1]
        i, j = cases.i[group], cases.j[group]
        direct = cases.direct[group]
        for case in range(start, stop):
            cases.alike[case] = _alike(layers, cases.first_kinds[case], cases.second_kinds[case])
            cases.paths[case] = 0.0
        if direct == _NO_LINK and stop - start == 1 and cases.counts[start] == 1:
            continue  # the only path is that through k
        for case in range(start, stop):
            no_path, no_link = _null_model(layers, i, j, cases.first_kinds[case], cases.second_kinds[case])
            total = 0.0
            if direct != _NO_LINK:
                probability = math.exp(no_link + _log_odds(layers, _DIRECT, direct))
                total = (1 - probability) * _alike(layers, direct, direct)
            for other in range(start, stop):
                paths = int(cases.counts[other])
                if other == case:
                    paths -= 1
                if paths > 0:
                    odds = _log_odds(layers, _AT_I, cases.first_kinds[other])
                    odds += _log_odds(layers, _AT_J, cases.second_kinds[other])
                    probability = math.exp(no_path + odds)
                    total += paths * (1 - probability) * cases.alike[other]
            cases.paths[case] = total
