"""One simple graph, with the summaries that the heuristics reuse."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from idol.arrays.integers import Bools, Ints, offsets_of, ranges
from lumpkit.backends.hubs.closeness import NeighbourLists, closeness_hubs
from translators.networks.tensor import Tensor


class Layer:
    def __init__(self, count: int, arcs: Ints) -> None:
        """An arc is ``source * count + target``. They ascend, and each edge is two."""
        self.count, self.arcs = count, arcs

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
        return closeness_hubs(NeighbourLists(self.offsets, (self.arcs % self.count).astype(np.int32)))

    def above(self, share: Fraction) -> Bools:
        """The nodes whose degree is above that share of the mean."""
        return np.asarray(self.degrees > share * len(self.arcs) // self.count)


def layers_of(simple: Tensor) -> list[Layer]:
    arcs = simple.sources.astype(np.int64) * simple.node_count + simple.targets
    return [Layer(simple.node_count, arcs[rows]) for rows in simple.entries_by_layer()]


def conjunction(layers: Sequence[Layer], sources: Bools | None = None) -> Layer:
    """The arcs that all the layers have; only those from ``sources``, if given."""
    first, *others = sorted(layers, key=lambda layer: len(layer.arcs))
    if sources is None and not others:
        return first
    arcs = (
        first.arcs
        if sources is None
        else first.arcs[ranges(first.offsets[:-1][sources], first.degrees[sources])]
    )
    for other in others:
        arcs = arcs[other.arcs.take(np.searchsorted(other.arcs, arcs), mode="clip") == arcs]
    return Layer(first.count, arcs)
