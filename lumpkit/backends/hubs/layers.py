"""One simple graph, with the summaries that the heuristics reuse."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from idol.arrays.integers import Bools, Ints, offsets_of, ranges
from lumpkit.backends.hubs.closeness import NeighbourLists, closeness_hubs
from translators.networks.tensor import Tensor


class Layer:
    """A graph on ``count`` nodes. An arc is ``source * count + target``. They ascend, and an edge is two."""

    def __init__(self, count: int, arcs: Ints) -> None:
        self.count = count
        self.arcs = arcs

    @cached_property
    def degrees(self) -> Ints:
        return np.bincount(self.arcs // self.count, minlength=self.count)

    @cached_property
    def offsets(self) -> Ints:
        return offsets_of(self.degrees)

    @cached_property
    def degree_hubs(self) -> Bools:
        return self.above(Fraction(1))

    @cached_property
    def closeness_hubs(self) -> Bools:
        targets = (self.arcs % self.count).astype(np.int32)
        return closeness_hubs(NeighbourLists(self.offsets, targets))

    def above(self, share: Fraction) -> Bools:
        """The nodes whose degree is above that share of the mean."""
        return np.asarray(self.degrees > share * len(self.arcs) // self.count)


def layers_of(simple: Tensor) -> list[Layer]:
    arcs = simple.sources.astype(np.int64) * simple.node_count + simple.targets
    return [Layer(simple.node_count, arcs[rows]) for rows in simple.entries_by_layer()]


def conjunction(layers: Sequence[Layer], sources: Bools | None = None) -> Layer:
    """The arcs that all the layers have; only those from ``sources``, if given."""
    smallest, *others = sorted(layers, key=lambda layer: len(layer.arcs))
    if sources is None and not others:
        return smallest
    arcs = smallest.arcs
    if sources is not None:
        arcs = arcs[ranges(smallest.offsets[:-1][sources], smallest.degrees[sources])]
    for other in others:
        nearest = other.arcs.take(np.searchsorted(other.arcs, arcs), mode="clip")
        arcs = arcs[nearest == arcs]
    return Layer(smallest.count, arcs)
