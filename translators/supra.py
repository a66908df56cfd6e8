"""The supra-adjacency matrix blockdiag(A_1, ..., A_L) + omega (C kron I), exactly.

Node i in layer l is the pair l*n + i, counting from 0.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Ints
from idol.support.errors import LimitError, check_choice
from translators.coupling import Coupling, CouplingOptions, coupling_of
from translators.networks.names import Names
from translators.networks.network import Network
from translators.networks.tensor import Tensor

ROLES = ("broadcaster", "receiver")
MAX_PAIRS = 50_000_000
MAX_COUPLING_ENTRIES = 100_000_000


@dataclass(frozen=True)
class Supra:
    nodes: Names
    layers: Names
    edges: Tensor  # between pairs, as one layer; without the coupling
    coupling: Coupling

    @staticmethod
    def of(network: Network, options: CouplingOptions) -> "Supra":
        count, size = len(network.nodes.ids), len(network.nodes.ids) * len(network.layers.ids)
        if size > MAX_PAIRS:
            raise LimitError(f"nodes times layers is past the limit of {MAX_PAIRS:,}", network.path)
        coupling, entries = coupling_of(network, options), network.adjacency
        if between := network.between:
            entries = entries.followed_by(
                replace(between, weights=between.weights.map(lambda each: each * coupling.omega))
            )
        sources, targets = (
            entries.layers * count + entries.sources,
            entries.end_layers * count + entries.targets,
        )
        edges = Tensor(size, 1, sources, targets, np.zeros(len(entries), np.int32), entries.weights)
        return Supra(network.nodes, network.layers, edges if size == count else edges.collected(), coupling)

    @property
    def size(self) -> int:
        return self.edges.node_count

    @cached_property
    def is_symmetric(self) -> bool:
        return self.edges.is_symmetric() and self.coupling.matrix.is_symmetric()

    def in_role(self, role: str | None) -> "Supra":
        """A for broadcasters, and its transpose for receivers."""
        check_choice("role", role, (None, *ROLES))
        if role != "receiver" or self.is_symmetric:
            return self
        coupling = self.coupling._replace(matrix=self.coupling.matrix.transposed().collected())
        return replace(self, edges=self.edges.transposed().collected(), coupling=coupling)

    def matrix(self) -> Tensor:
        """The whole matrix, with the coupling written out."""
        coupling, layers = self.coupling, len(self.layers.ids)
        if not coupling.uniform:
            return self.edges.followed_by(self._spread(coupling.matrix)).collected()
        check_coupling_size(layers * self.size)
        starts, stops = np.divmod(np.arange(layers * layers), layers)
        joints = Tensor(
            layers, 1, starts, stops, np.zeros_like(starts), Column.filled(coupling.uniform, len(starts))
        )
        return self.edges.followed_by(
            self._spread(joints.take((starts != stops) | coupling.joins_self))
        ).collected()

    def _spread(self, joints: Tensor) -> Tensor:
        count = len(self.nodes.ids)
        check_coupling_size(len(joints) * count)

        def pairs(layers: Ints) -> Ints:
            return np.add.outer(layers * count, np.arange(count), dtype=np.int32, casting="unsafe").ravel()

        weights = Column(joints.weights.table, np.repeat(joints.weights.index, count))
        nowhere = np.zeros(len(weights), np.int32)
        return Tensor(self.size, 1, pairs(joints.sources), pairs(joints.targets), nowhere, weights)


def check_coupling_size(count: int) -> None:
    if count > MAX_COUPLING_ENTRIES:
        raise LimitError(f"written out, the coupling is past the limit of {MAX_COUPLING_ENTRIES:,} entries")
