"""Single linkage of the links, and the cut of greatest link modularity."""

from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Floats, Ints, first_rows, ranks_of
from idol.support.jit import Kernel, helper
from lumpkit.backends.communities.similarity import Similarities

TIE = 1e-12  # similarities that are so close merge at one level
_NEVER = 2**31 - 1  # as the merge that joined a root to a parent

# The columns of a merge: the two clusters, their joint size, the pair of links that caused it, the product of
# the clusters' degrees in the line graph, and how many pairs of links it brings into one cluster.
_FIRST, _SECOND, _SIZE, _PAIR, _DEGREE_PRODUCT, _INNER_PAIRS = range(6)


class Hierarchy(NamedTuple):
    """The dendrogram and its best cut. ``levels`` are the similarities of its merges, descending."""

    linkage: Floats
    levels: Floats
    modularities: Floats
    best: int | None  # the place of the best level; None if there is no merge
    labels: Ints  # at the best level; the largest community is 0


class _Forest(NamedTuple):
    """A union-find with full paths, so that ``joined`` tells by which merge two links came together."""

    parents: Ints
    joined: Ints
    sizes: Ints
    degrees: Ints
    clusters: Ints  # scipy's numbers


def hierarchy(count: int, pairs: Similarities) -> Hierarchy:
    """Cluster ``count`` links as Kruskal's algorithm does: by their pairs, the most similar first."""
    order = np.argsort(-pairs.values)
    first, second, values = pairs.first[order], pairs.second[order], pairs.values[order]
    del order
    degrees = np.bincount(first, minlength=count) + np.bincount(second, minlength=count)
    forest = _Forest(
        parents=np.arange(count),
        joined=np.full(count, _NEVER),
        sizes=np.ones(count, np.int64),
        degrees=degrees.copy(),
        clusters=np.arange(count),
    )
    merges = np.zeros((count, 6), np.int64)
    merge_count = _merge.for_size(4 * len(first))(first, second, forest, merges)
    merges = merges[:merge_count]

    heights = _heights(values, merges[:, _PAIR])
    last_merges = np.flatnonzero(np.diff(heights, append=-np.inf))  # of each level

    # Modularity times the square of the total degree is an integer, so that a tie is a tie.
    total_degree = 2 * len(first)
    gains = 2 * total_degree * merges[:, _INNER_PAIRS] - 2 * merges[:, _DEGREE_PRODUCT]
    scaled_modularities = np.cumsum(gains)[last_merges] - degrees @ degrees

    best = None
    last_merge = -1
    if len(last_merges):
        best = len(last_merges) - 1 - int(scaled_modularities[::-1].argmax())  # the coarsest in a tie
        last_merge = int(last_merges[best])
    return Hierarchy(
        linkage=_linkage(forest, merges, heights),
        levels=heights[last_merges],
        modularities=scaled_modularities / max(total_degree, 1) ** 2,
        best=best,
        labels=_labels(forest, last_merge),
    )


def _heights(descending: Floats, places: Ints) -> Floats:
    """The similarities at these places, each raised to the highest that it is tied with."""
    tie_starts = np.flatnonzero(np.diff(descending, prepend=np.inf) < -TIE)
    ties = np.searchsorted(tie_starts, places, side="right") - 1
    return descending[tie_starts[ties]]


def _labels(forest: _Forest, last_merge: int) -> Ints:
    """The community of each link after that merge. They are numbered by size, and then by first link."""
    roots = np.where(forest.joined <= last_merge, forest.parents, np.arange(len(forest.parents)))
    while True:
        above = roots[roots]
        if np.array_equal(roots, above):
            break
        roots = above
    labels = ranks_of(roots)
    largest_first = np.lexsort((first_rows(labels), -np.bincount(labels)))
    numbers = np.argsort(largest_first)
    return numbers[labels]


def _linkage(forest: _Forest, merges: Ints, heights: Floats) -> Floats:
    """scipy's linkage matrix. The distance is 1 - similarity, so separate components join at 1."""
    distances = np.clip(1 - heights, 0, 1)
    within = np.column_stack([merges[:, _FIRST], merges[:, _SECOND], distances, merges[:, _SIZE]])

    # The components join one by one, each with the cluster of all before it.
    roots = np.flatnonzero(forest.joined == _NEVER)
    joins = len(roots) - 1
    new_clusters = len(forest.parents) + len(merges) + np.arange(joins)
    all_before = np.append(forest.clusters[roots[0]], new_clusters)[:joins]
    sizes = np.cumsum(forest.sizes[roots])[1:]
    between = np.column_stack([all_before, forest.clusters[roots[1:]], np.ones(joins), sizes])
    return np.vstack([within, between])


@helper
def _meeting(forest: _Forest, first: int, second: int) -> tuple[int, int, int]:
    """Climb until the two meet or both are roots. Returns where they end, and the last merge passed."""
    merge = -1
    while first != second and min(forest.joined[first], forest.joined[second]) != _NEVER:
        if forest.joined[first] > forest.joined[second]:
            first, second = second, first
        merge = forest.joined[first]
        first = forest.parents[first]
    return first, second, merge


@Kernel
def _merge(first: Ints, second: Ints, forest: _Forest, merges: Ints) -> int:
    """Join the clusters of each pair of links in turn, and return the number of merges."""
    count = 0
    for pair in range(len(first)):
        small, large, merge = _meeting(forest, int(first[pair]), int(second[pair]))
        if small != large:
            if forest.sizes[small] > forest.sizes[large]:
                small, large = large, small
            merge = count
            count += 1
            merges[merge, _FIRST] = forest.clusters[small]
            merges[merge, _SECOND] = forest.clusters[large]
            merges[merge, _SIZE] = forest.sizes[small] + forest.sizes[large]
            merges[merge, _PAIR] = pair
            merges[merge, _DEGREE_PRODUCT] = forest.degrees[small] * forest.degrees[large]
            forest.parents[small] = large
            forest.joined[small] = merge
            forest.sizes[large] += forest.sizes[small]
            forest.degrees[large] += forest.degrees[small]
            forest.clusters[large] = len(forest.parents) + merge
        merges[merge, _INNER_PAIRS] += 1
    return count
