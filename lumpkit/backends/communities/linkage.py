"""Single linkage of the links, and the cut of greatest link modularity."""

from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Floats, Ints, first_rows, ranked
from idol.support.jit import Kernel, helper
from lumpkit.backends.communities.similarity import Similarities

TIE = 1e-12
_FIRST, _SECOND, _SIZE, _PAIR, _DEGREE_PRODUCT, _INNER_PAIRS = range(6)
_NEVER = 2**31 - 1


class Hierarchy(NamedTuple):
    """The dendrogram and its best cut. ``levels`` are the similarities of its merges, descending."""

    linkage: Floats
    levels: Floats
    modularities: Floats
    best: int | None
    labels: Ints  # at the best level; the largest community is 0


class _Forest(NamedTuple):
    """A union-find with full paths, so that ``joined`` tells by which merge two links came together."""

    parents: Ints
    joined: Ints
    sizes: Ints
    degrees: Ints
    clusters: Ints  # scipy's numbers


def hierarchy(count: int, pairs: Similarities) -> Hierarchy:
    order = np.argsort(-pairs.values)
    first, second, values = pairs.first[order], pairs.second[order], pairs.values[order]
    del order
    degrees = np.bincount(first, minlength=count) + np.bincount(second, minlength=count)
    forest = _Forest(
        np.arange(count), np.full(count, _NEVER), np.ones(count, np.int64), degrees.copy(), np.arange(count)
    )
    merges = np.zeros((count, 6), np.int64)
    merges = merges[: _merge.for_size(4 * len(first))(first, second, forest, merges)]
    tie_starts = np.flatnonzero(np.diff(values, prepend=np.inf) < -TIE)
    heights = values[tie_starts[np.searchsorted(tie_starts, merges[:, _PAIR], side="right") - 1]]
    lasts = np.flatnonzero(np.diff(heights, append=-np.inf))
    # Modularity times T^2 is an integer, so that a tie is a tie.
    total = 2 * len(first)
    scaled = (
        np.cumsum(2 * total * merges[:, _INNER_PAIRS] - 2 * merges[:, _DEGREE_PRODUCT]) - degrees @ degrees
    )[lasts]
    best = len(lasts) - 1 - int(scaled[::-1].argmax()) if len(lasts) else None
    labels = _labels(forest, -1 if best is None else int(lasts[best]))
    return Hierarchy(
        _linkage(forest, merges, heights), heights[lasts], scaled / max(total, 1) ** 2, best, labels
    )


def _labels(forest: _Forest, last_merge: int) -> Ints:
    roots = np.where(forest.joined <= last_merge, forest.parents, np.arange(len(forest.parents)))
    while not np.array_equal(roots, above := roots[roots]):
        roots = above
    labels = ranked(roots)[1]
    return np.argsort(np.lexsort((first_rows(labels), -np.bincount(labels))))[labels]


def _linkage(forest: _Forest, merges: Ints, heights: Floats) -> Floats:
    """scipy's linkage matrix. The distance is 1 - similarity, so separate components join at 1."""
    roots = np.flatnonzero(forest.joined == _NEVER)
    earlier = np.append(forest.clusters[roots[0]], len(forest.parents) + len(merges) + np.arange(len(roots)))
    rest = [
        earlier[: len(roots) - 1],
        forest.clusters[roots[1:]],
        np.ones(len(roots) - 1),
        np.cumsum(forest.sizes[roots])[1:],
    ]
    own = [merges[:, _FIRST], merges[:, _SECOND], np.clip(1 - heights, 0, 1), merges[:, _SIZE]]
    return np.vstack([np.column_stack(own), np.column_stack(rest)])


@helper
def _meeting(forest: _Forest, first: int, second: int) -> tuple[int, int, int]:
    """Climbs until the two meet or both are roots. Also returns the last merge passed."""
    merge = -1
    while first != second and min(forest.joined[first], forest.joined[second]) != _NEVER:
        if forest.joined[first] > forest.joined[second]:
            first, second = second, first
        merge, first = forest.joined[first], forest.parents[first]
    return first, second, merge


@Kernel
def _merge(first: Ints, second: Ints, forest: _Forest, merges: Ints) -> int:
    count = 0
    for pair in range(len(first)):
        small, large, merge = _meeting(forest, int(first[pair]), int(second[pair]))
        if small != large:
            if forest.sizes[small] > forest.sizes[large]:
                small, large = large, small
            merge, count = count, count + 1
            merges[merge, _FIRST], merges[merge, _SECOND] = forest.clusters[small], forest.clusters[large]
            merges[merge, _DEGREE_PRODUCT], merges[merge, _PAIR] = (
                forest.degrees[small] * forest.degrees[large],
                pair,
            )
            forest.parents[small], forest.joined[small] = large, merge
            forest.sizes[large] += forest.sizes[small]
            forest.degrees[large] += forest.degrees[small]
            forest.clusters[large], merges[merge, _SIZE] = len(forest.parents) + merge, forest.sizes[large]
        merges[merge, _INNER_PAIRS] += 1
    return count
