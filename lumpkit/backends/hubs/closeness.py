"""Which nodes are above the mean in harmonic closeness, by breadth-first search from many sources at once."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Bools, Floats, Ints
from idol.support.jit import Kernel, helper
from lumpkit.backends.centrality.workers import workers

_SOURCES = 62  # one bit of a word each
_SEARCHES_PER_PIECE = 16


class NeighbourLists(NamedTuple):
    offsets: Ints
    neighbours: Ints


class _Search(NamedTuple):
    seen: Ints  # for each node, the sources that have reached it
    fresh: Ints  # those that did in the last round
    arriving: Ints
    queue: Ints
    following: Ints
    reached: Ints
    sums: Floats  # of 1 / distance
    by_distance: Ints  # how many pairs


def closeness_hubs(graph: NeighbourLists) -> Bools:
    """Marks the nodes above the mean. One within rounding of it is judged in integers."""
    count, sources = len(graph.offsets) - 1, np.flatnonzero(np.diff(graph.offsets))
    step, work = _SOURCES * _SEARCHES_PER_PIECE, len(graph.neighbours) * (len(sources) // 4 + 1)
    sums, pairs = np.zeros(count), np.zeros(count + 1, np.int64)
    with workers() as map_:
        for search in map_(
            partial(_searched, graph, work), np.split(sources, range(step, len(sources), step))
        ):
            sums, pairs = sums + search.sums, pairs + search.by_distance
    is_hub, mean = sums > sums.mean(), sums.mean()
    close = np.flatnonzero((np.abs(sums - mean) <= 1e-9 * mean) & (sums > 0))
    if len(close):
        pairs = np.trim_zeros(pairs, "b")
        scale = math.lcm(*range(1, len(pairs)))

        def scaled(by_distance: Ints) -> int:
            return sum(scale // distance * each for distance, each in enumerate(by_distance.tolist()) if each)

        total, search, verdicts = scaled(pairs), _new_search(count), dict[bytes, bool]()
        for node in close.tolist():
            own = search.by_distance[: len(pairs)]
            own[:] = 0
            _search.for_size(work)(graph, np.array([node]), search)
            if own.tobytes() not in verdicts:
                verdicts[own.tobytes()] = count * scaled(own) > total
            is_hub[node] = verdicts[own.tobytes()]
    return np.asarray(is_hub)


def _new_search(count: int) -> _Search:
    seen, fresh, arriving = np.zeros((3, count), np.int64)
    queue, following, reached = np.empty((3, count), np.int32)
    return _Search(
        seen, fresh, arriving, queue, following, reached, np.zeros(count), np.zeros(count + 1, np.int64)
    )


def _searched(graph: NeighbourLists, work: int, sources: Ints) -> _Search:
    search = _new_search(len(graph.offsets) - 1)
    for start in range(0, len(sources), _SOURCES):
        _search.for_size(work)(graph, sources[start : start + _SOURCES], search)
    return search


@helper
def _bits_in(word: int) -> int:
    word -= (word >> 1) & 0x5555555555555555
    word = (word & 0x3333333333333333) + ((word >> 2) & 0x3333333333333333)
    word = (word + (word >> 4)) & 0x0F0F0F0F0F0F0F0F
    word += word >> 8
    word += word >> 16
    return (word + (word >> 32)) & 0x7F


@helper
def _advance(graph: NeighbourLists, search: _Search, queued: int) -> int:
    """Returns how many nodes some source reaches for the first time."""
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
    """Adds 1 / distance to the sum of each node that a source reaches, as distances are symmetric."""
    queued = reached = len(sources)
    for bit in range(queued):
        search.queue[bit] = search.reached[bit] = sources[bit]
        search.seen[sources[bit]] = search.fresh[sources[bit]] = 1 << bit
    distance = 0
    while queued:
        queued, distance = _advance(graph, search, queued), distance + 1
        for place in range(queued):
            node = search.queue[place] = search.following[place]
            if not search.seen[node]:
                search.reached[reached] = node
                reached += 1
            search.seen[node] |= search.arriving[node]
            search.fresh[node], search.arriving[node] = search.arriving[node], 0
            search.sums[node] += _bits_in(search.fresh[node]) / distance
            search.by_distance[distance] += _bits_in(search.fresh[node])
    for place in range(reached):
        search.seen[search.reached[place]] = 0
