"""The adjacency tensor of a multiplex, with exact weights."""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from idol.arrays import Bools, Ints, joint_keys, sorted_runs
from idol.column import Column
from idol.numbers import ONE
from idol.sums import sum_runs


@dataclass(frozen=True, eq=False)
class Tensor:
    """Entry k is ``A[sources[k], targets[k], layers[k]] = weights[k]``.

    After ``collected``, entries are sorted in that order, distinct and not 0.
    """

    node_count: int
    layer_count: int
    sources: Ints
    targets: Ints
    layers: Ints
    weights: Column[Fraction]

    def __len__(self) -> int:
        return len(self.sources)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Tensor)
            and (self.node_count, self.layer_count) == (other.node_count, other.layer_count)
            and np.array_equal(self.sources, other.sources)
            and np.array_equal(self.targets, other.targets)
            and np.array_equal(self.layers, other.layers)
            and self.weights == other.weights
        )

    def take(self, entries: Ints | Bools) -> "Tensor":
        return replace(
            self,
            sources=self.sources[entries],
            targets=self.targets[entries],
            layers=self.layers[entries],
            weights=self.weights.take(entries),
        )

    def collected(self) -> "Tensor":
        """Repeated entries add."""
        order, starts = self._runs()
        summed = replace(self.take(order[starts]), weights=sum_runs(self.weights.take(order), starts))
        return summed.take(summed.weights.where(bool))

    def is_symmetric(self) -> bool:
        transposed = replace(self, sources=self.targets, targets=self.sources)
        out, into = (np.bincount(ends, minlength=self.node_count) for ends in (self.sources, self.targets))
        return np.array_equal(out, into) and transposed.collected() == self

    def plus_transpose(self) -> "Tensor":
        return self._both_ways().collected()

    def max_with_transpose(self) -> "Tensor":
        both = self._both_ways()
        order, starts = both._runs()
        lasts = np.append(starts, len(order))[1:] - 1
        first = both.take(order[starts])
        return replace(first, weights=first.weights.combine(both.weights.take(order[lasts]), max))

    def unweighted(self) -> "Tensor":
        return replace(self, weights=Column.filled(ONE, len(self)))

    def quotient(self, node_blocks: Ints, layer_blocks: Ints, is_representative: Bools) -> "Tensor":
        """The rows of the representatives, summed over the blocks of targets and of layers."""
        rows = self.take(is_representative[self.sources])
        return Tensor(
            int(node_blocks.max()) + 1,
            int(layer_blocks.max()) + 1,
            node_blocks[rows.sources],
            node_blocks[rows.targets],
            layer_blocks[rows.layers],
            rows.weights,
        ).collected()

    def _runs(self) -> tuple[Ints, Ints]:
        return sorted_runs(joint_keys(self.sources, self.targets, self.layers))

    def _both_ways(self) -> "Tensor":
        return replace(
            self,
            sources=np.concatenate([self.sources, self.targets]),
            targets=np.concatenate([self.targets, self.sources]),
            layers=np.tile(self.layers, 2),
            weights=Column(self.weights.table, np.tile(self.weights.index, 2)),
        )
