"""The adjacency tensor of a multiplex, with exact weights."""

import operator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Bools, Ints, joint_keys, sorted_runs
from idol.arrays.sums import sum_runs
from idol.support.numbers import ONE


@dataclass(frozen=True, eq=False)
class Tensor:
    """Entry k is ``A[sources[k], targets[k], layers[k]] = weights[k]``.

    With ``target_layers``, an entry may end in another layer than it starts in.
    After ``collected``, entries are sorted by source, target and layer, and are distinct and not 0.
    """

    node_count: int
    layer_count: int
    sources: Ints
    targets: Ints
    layers: Ints
    weights: Column[Fraction]
    target_layers: Ints | None = None

    @staticmethod
    def of_one_layer(node_count: int, sources: Ints, targets: Ints, weights: Column[Fraction]) -> "Tensor":
        return Tensor(node_count, 1, sources, targets, np.zeros(len(sources), np.int32), weights)

    def __len__(self) -> int:
        return len(self.sources)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Tensor)
            and (self.node_count, self.layer_count) == (other.node_count, other.layer_count)
            and np.array_equal(self.sources, other.sources)
            and np.array_equal(self.targets, other.targets)
            and np.array_equal(self.layers, other.layers)
            and np.array_equal(self.end_layers, other.end_layers)
            and self.weights == other.weights
        )

    @property
    def end_layers(self) -> Ints:
        """The layer in which each entry ends."""
        if self.target_layers is None:
            return self.layers
        return self.target_layers

    def is_weighted(self) -> bool:
        return not self.weights.compact().table.is_all(ONE)

    def is_loop(self) -> Bools:
        return np.asarray((self.sources == self.targets) & (self.layers == self.end_layers))

    def is_upper(self) -> Bools:
        """Marks one of the two entries of each undirected edge."""
        is_upper_within = (self.layers == self.end_layers) & (self.sources <= self.targets)
        return np.asarray(is_upper_within | (self.layers < self.end_layers))

    def entries_by_layer(self) -> list[Ints]:
        """For each layer, the places of the entries that start in it."""
        counts = np.bincount(self.layers, minlength=self.layer_count)
        order = np.argsort(self.layers, kind="stable")
        return np.split(order, np.cumsum(counts)[:-1])

    def take(self, entries: Ints | Bools) -> "Tensor":
        target_layers = None
        if self.target_layers is not None:
            target_layers = self.target_layers[entries]
        return replace(
            self,
            sources=self.sources[entries],
            targets=self.targets[entries],
            layers=self.layers[entries],
            weights=self.weights.take(entries),
            target_layers=target_layers,
        )

    def transposed(self) -> "Tensor":
        """Each entry turned round, not yet ``collected``."""
        turned = replace(self, sources=self.targets, targets=self.sources)
        if self.target_layers is None:
            return turned
        return replace(turned, layers=self.target_layers, target_layers=self.layers)

    def followed_by(self, *others: "Tensor") -> "Tensor":
        """The entries of all, in a row and not yet ``collected``."""
        parts = (self, *others)
        target_layers = None
        if any(part.target_layers is not None for part in parts):
            target_layers = np.concatenate([part.end_layers for part in parts])
        return replace(
            self,
            sources=np.concatenate([part.sources for part in parts]),
            targets=np.concatenate([part.targets for part in parts]),
            layers=np.concatenate([part.layers for part in parts]),
            weights=Column.concatenated([part.weights for part in parts]),
            target_layers=target_layers,
        )

    def relabelled(self, nodes: Ints, layers: Ints) -> "Tensor":
        """The entries under new numbers of nodes and layers, not yet ``collected``."""
        target_layers = None
        if self.target_layers is not None:
            target_layers = layers[self.target_layers]
        return Tensor(
            node_count=int(nodes.max(initial=-1)) + 1,
            layer_count=int(layers.max(initial=-1)) + 1,
            sources=nodes[self.sources],
            targets=nodes[self.targets],
            layers=layers[self.layers],
            weights=self.weights,
            target_layers=target_layers,
        )

    def split(self) -> "tuple[Tensor, Tensor | None]":
        """The entries within layers, and any between them."""
        if self.target_layers is None:
            return self, None
        crosses = self.layers != self.target_layers
        within = replace(self.take(~crosses), target_layers=None)
        if not crosses.any():
            return within, None
        return within, self.take(crosses)

    def collected(self) -> "Tensor":
        """The entries sorted, with repeated ones added up and zeros dropped."""
        order, starts = self._runs()
        if len(starts) == len(order):
            summed = self.take(order)
        else:
            summed = replace(self.take(order[starts]), weights=sum_runs(self.weights.take(order), starts))
        nonzero = summed.weights.nonzero()
        if nonzero.all():
            return summed
        return summed.take(nonzero)

    def is_symmetric(self) -> bool:
        """Whether these ``collected`` entries equal their transpose."""
        if self.sources.sum() != self.targets.sum():  # which spares most tensors the sorting
            return False
        return self.transposed().collected() == self

    def plus_transpose(self) -> "Tensor":
        return self.followed_by(self.transposed()).collected()

    def mirrored(self) -> "Tensor":
        """The sum with the transpose, in which a loop counts once."""
        return self.followed_by(self.take(~self.is_loop()).transposed()).collected()

    def max_with_transpose(self) -> "Tensor":
        """The larger of each ``collected`` entry and its mirror image."""
        both = self.followed_by(self.transposed())
        # A run has one entry or two, so its first and its last are all that it has.
        order, starts = both._runs()
        lasts = np.append(starts, len(order))[1:] - 1
        first_entries = both.take(order[starts])
        last_weights = both.weights.take(order[lasts])
        return replace(first_entries, weights=first_entries.weights.combine(last_weights, max))

    def unweighted(self) -> "Tensor":
        return replace(self, weights=Column.filled(ONE, len(self)))

    def quotient(self, node_blocks: Ints, layer_blocks: Ints, is_representative: Bools) -> "Tensor":
        """The rows of the representatives, summed over the blocks of targets and of layers."""
        return self.take(is_representative[self.sources]).relabelled(node_blocks, layer_blocks).collected()

    def averaged(self, node_blocks: Ints, layer_blocks: Ints) -> "Tensor":
        """The mean row of each block, summed over the blocks of targets and of layers."""
        totals = self.relabelled(node_blocks, layer_blocks).collected()
        sizes = Column.of_integers(np.bincount(node_blocks)).take(totals.sources)
        return replace(totals, weights=totals.weights.combine(sizes, operator.truediv))

    def _runs(self) -> tuple[Ints, Ints]:
        """The order that sorts the entries, and where in it each run with equal ends and layers starts."""
        keys = [self.sources, self.targets, self.layers]
        if self.target_layers is not None:
            keys.append(self.target_layers)
        return sorted_runs(joint_keys(*keys))
