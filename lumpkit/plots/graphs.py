"""A graph as it is drawn: its edges without their weights, each once."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from idol.arrays.integers import Bools, Ints
from translators.networks.tensor import Tensor

# Past these, a picture shows a part or a summary.
MOST_NODES = 2_000
MOST_EDGES = 50_000

LINE_STYLES: Sequence[Literal["-", "--", ":", "-."]] = ("-", "--", ":", "-.")


class DrawnGraph(NamedTuple):
    """An edge is an arc if the graph is directed. Its kind is its place in ``LINE_STYLES``."""

    size: int
    sources: Ints
    targets: Ints
    kinds: Ints
    directed: bool

    @staticmethod
    def of(
        count: int, sources: Ints, targets: Ints, directed: bool, kinds: Ints | None = None
    ) -> "DrawnGraph":
        """With each edge of a kind once."""
        if not directed:
            sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
        if kinds is None:
            kinds = np.zeros_like(sources)
        shape = (count, count, len(LINE_STYLES))
        keys = np.ravel_multi_index((sources, targets, kinds), shape)
        sources, targets, kinds = np.unravel_index(np.unique(keys), shape)
        return DrawnGraph(count, sources, targets, kinds, directed)

    @staticmethod
    def of_entries(entries: Tensor, directed: bool) -> "DrawnGraph":
        """All layers as one."""
        return DrawnGraph.of(entries.node_count, entries.sources, entries.targets, directed)

    @property
    def degrees(self) -> Ints:
        return np.bincount(np.append(self.sources, self.targets), minlength=self.size)

    def with_opposites_joined(self) -> "tuple[DrawnGraph, Bools]":
        """The graph with one of each two opposite arcs, and which of its arcs stand for two."""
        shape = (self.size, self.size, len(LINE_STYLES))
        forth = np.ravel_multi_index((self.sources, self.targets, self.kinds), shape)
        back = np.ravel_multi_index((self.targets, self.sources, self.kinds), shape)
        is_mutual = np.isin(back, forth) & (forth != back)
        kept = ~is_mutual | (forth < back)
        joined = DrawnGraph(
            self.size, self.sources[kept], self.targets[kept], self.kinds[kept], directed=True
        )
        return joined, is_mutual[kept]

    def among(self, nodes: Ints) -> "DrawnGraph":
        """The edges between these nodes, which are numbered anew."""
        numbers = np.full(self.size, -1)
        numbers[nodes] = np.arange(len(nodes))
        sources = numbers[self.sources]
        targets = numbers[self.targets]
        kept = (sources >= 0) & (targets >= 0)
        return DrawnGraph(len(nodes), sources[kept], targets[kept], self.kinds[kept], self.directed)
