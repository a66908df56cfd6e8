"""The supra-adjacency matrix blockdiag(A_1, ..., A_L) + omega (C kron I), exactly.

Node i in layer l is the pair l*n + i, counting from 0.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Ints
from idol.support.errors import LimitError, check_choice
from translators.coupling import Coupling, CouplingOptions, coupling_of, scaled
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
        node_count = len(network.nodes.ids)
        size = node_count * len(network.layers.ids)
        if size > MAX_PAIRS:
            raise LimitError(f"nodes times layers is past the limit of {MAX_PAIRS:,}", network.path)
        coupling = coupling_of(network, options)
        entries = network.adjacency
        if network.between:
            entries = entries.followed_by(scaled(network.between, coupling.omega))
        sources = entries.layers * node_count + entries.sources
        targets = entries.end_layers * node_count + entries.targets
        edges = Tensor.of_one_layer(size, sources, targets, entries.weights)
        if size != node_count:  # the entries of a single layer are in order already
            edges = edges.collected()
        return Supra(network.nodes, network.layers, edges, coupling)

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
        return self.edges.followed_by(self._for_each_node(self._layer_joints())).collected()

    def _layer_joints(self) -> Tensor:
        """The matrix omega C."""
        coupling = self.coupling
        if not coupling.uniform:
            return coupling.matrix
        layer_count = len(self.layers.ids)
        check_coupling_size(layer_count * self.size)
        starts, stops = np.divmod(np.arange(layer_count * layer_count), layer_count)
        weights = Column.filled(coupling.uniform, len(starts))
        joints = Tensor.of_one_layer(layer_count, starts, stops, weights)
        if coupling.joins_self:
            return joints
        return joints.take(starts != stops)

    def _for_each_node(self, joints: Tensor) -> Tensor:
        """``joints`` kron I: each weight between two layers, between the two copies of every node."""
        node_count = len(self.nodes.ids)
        check_coupling_size(len(joints) * node_count)

        def pairs_in(layers: Ints) -> Ints:
            first_pairs = layers * node_count
            return np.add.outer(first_pairs, np.arange(node_count), dtype=np.int32, casting="unsafe").ravel()

        weights = Column(joints.weights.table, np.repeat(joints.weights.index, node_count))
        return Tensor.of_one_layer(self.size, pairs_in(joints.sources), pairs_in(joints.targets), weights)


def check_coupling_size(count: int) -> None:
    if count > MAX_COUPLING_ENTRIES:
        raise LimitError(f"written out, the coupling is past the limit of {MAX_COUPLING_ENTRIES:,} entries")
