"""Which nodes are above the mean in harmonic closeness, by breadth-first search from many sources at once."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Bools, Floats, Ints
from idol.support.jit import Kernel, helper
from lumpkit.backends.centrality.workers import workers

_SOURCES = 62  # one bit of a word each
_SOURCES_PER_PIECE = 16 * _SOURCES  # of the work for a thread
_ROUNDING = 1e-9  # relative to the mean


class NeighbourLists(NamedTuple):
    offsets: Ints
    neighbours: Ints


class _Search(NamedTuple):
    """The room for one search at a time, and the totals of all so far. A set of sources is a word of bits."""

    seen: Ints  # for each node, the sources that have reached it
    fresh: Ints  # those that did in the last round
    arriving: Ints  # those that do in this round
    queue: Ints  # the nodes with fresh sources
    following: Ints  # the nodes with arriving sources
    reached: Ints  # the nodes that any source has reached
    sums: Floats  # of 1 / distance
    by_distance: Ints  # how many pairs


def closeness_hubs(graph: NeighbourLists) -> Bools:
    """Mark the nodes above the mean. One within rounding of it is judged in integers."""
    count = len(graph.offsets) - 1
    sources = np.flatnonzero(np.diff(graph.offsets))
    work = len(graph.neighbours) * (len(sources) // 4 + 1)
    pieces = np.split(sources, range(_SOURCES_PER_PIECE, len(sources), _SOURCES_PER_PIECE))
    sums = np.zeros(count)
    by_distance = np.zeros(count + 1, np.int64)
    with workers() as map_:
        for search in map_(partial(_searched, graph, work), pieces):
            sums += search.sums
            by_distance += search.by_distance
    mean = sums.mean()
    is_hub = sums > mean
    doubtful = np.flatnonzero((np.abs(sums - mean) <= _ROUNDING * mean) & (sums > 0))
    if len(doubtful):
        is_hub[doubtful] = _judged_exactly(graph, work, doubtful, np.trim_zeros(by_distance, "b"))
    return np.asarray(is_hub)


def _judged_exactly(graph: NeighbourLists, work: int, nodes: Ints, all_by_distance: Ints) -> list[bool]:
    """Whether each node is above the mean, with closeness scaled by a common multiple of all distances."""
    count = len(graph.offsets) - 1
    scale = math.lcm(*range(1, len(all_by_distance)))
    total = _scaled_closeness(all_by_distance, scale)
    search = _new_search(count)
    by_distance = search.by_distance[: len(all_by_distance)]
    known: dict[bytes, bool] = {}  # in a regular graph, many nodes have the same distances
    verdicts = []
    for node in nodes.tolist():
        by_distance[:] = 0
        _search.for_size(work)(graph, np.array([node]), search)
        key = by_distance.tobytes()
        if key not in known:
            known[key] = count * _scaled_closeness(by_distance, scale) > total
        verdicts.append(known[key])
    return verdicts


def _scaled_closeness(by_distance: Ints, scale: int) -> int:
    return sum(scale // distance * pairs for distance, pairs in enumerate(by_distance.tolist()) if pairs)


def _new_search(count: int) -> _Search:
    seen, fresh, arriving = np.zeros((3, count), np.int64)
    queue, following, reached = np.empty((3, count), np.int32)
    sums = np.zeros(count)
    by_distance = np.zeros(count + 1, np.int64)
    return _Search(seen, fresh, arriving, queue, following, reached, sums, by_distance)


def _searched(graph: NeighbourLists, work: int, sources: Ints) -> _Search:
    search = _new_search(len(graph.offsets) - 1)
    for start in range(0, len(sources), _SOURCES):
        _search.for_size(work)(graph, sources[start : start + _SOURCES], search)
    return search


@helper
def _bits_in(word: int) -> int:
    """The number of bits that are set, by adding up neighbouring fields of 1, 2, 4, ... bits."""
    word -= (word >> 1) & 0x5555555555555555
    word = (word & 0x3333333333333333) + ((word >> 2) & 0x3333333333333333)
    word = (word + (word >> 4)) & 0x0F0F0F0F0F0F0F0F
    word += word >> 8
    word += word >> 16
    return (word + (word >> 32)) & 0x7F


@helper
def _advance(graph: NeighbourLists, search: _Search, queued: int) -> int:
    """Pass the fresh sources on to the neighbours. Returns how many nodes get a source that is new there."""
    count = 0
    for place in range(queued):
        node = search.queue[place]
        for entry in range(graph.offsets[node], graph.offsets[node + 1]):
            other = graph.neighbours[entry]
            new = search.fresh[node] & ~search.seen[other]
            if new:
                if not search.arriving[other]:
                    search.following[count] = other
                    count += 1
                search.arriving[other] |= new
    return count


@Kernel
def _search(graph: NeighbourLists, sources: Ints, search: _Search) -> None:
    """Add 1 / distance to the sum of each node that a source reaches, as distances are symmetric."""
    for bit in range(len(sources)):
        source = sources[bit]
        search.queue[bit] = source
        search.reached[bit] = source
        search.seen[source] = 1 << bit
        search.fresh[source] = 1 << bit
    queued = len(sources)
    reached = len(sources)
    distance = 0
    while queued:
        queued = _advance(graph, search, queued)
        distance += 1
        for place in range(queued):
            node = search.following[place]
            search.queue[place] = node
            if not search.seen[node]:
                search.reached[reached] = node
                reached += 1
            arrived = search.arriving[node]
            search.arriving[node] = 0
            search.seen[node] |= arrived
            search.fresh[node] = arrived
            arrivals = _bits_in(arrived)
            search.sums[node] += arrivals / distance
            search.by_distance[distance] += arrivals
    for place in range(reached):
        search.seen[search.reached[place]] = 0
