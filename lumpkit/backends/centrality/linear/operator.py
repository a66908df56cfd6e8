"""A matrix that is applied without forming its coupling blocks."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee
from scipy.sparse.linalg import LinearOperator

from idol.arrays.integers import Bools, Floats, Ints
from idol.support.errors import LimitError
from idol.support.numbers import as_float
from translators.networks.tensor import Tensor
from translators.supra import Supra, check_coupling_size

_LEAST_WEIGHT = 1e-100
_LARGEST_WEIGHT = 1e100
_PASSES_PER_PRODUCT = 5  # over the vector, besides the entries
_CHEAP_FACTORS = 2e10  # multiplications: some seconds


def sparse_matrix(entries: Tensor) -> Any:
    """A tensor of one layer as a scipy matrix."""
    weights = entries.weights.floats()
    sizes = np.abs(weights)
    if len(sizes) and not _LEAST_WEIGHT <= sizes.min() <= sizes.max() <= _LARGEST_WEIGHT:
        raise LimitError("for this measure, the limits of a weight are 1e-100 and 1e100")
    shape = (entries.node_count, entries.node_count)
    return sparse.csr_array((weights, (entries.sources, entries.targets)), shape=shape)


@dataclass(frozen=True)
class Operator:
    """(entries + spread gather + layers kron I) diag(scale), less the parts that are None.

    A uniform coupling has low rank: ``gather`` sums the copies of each node, and ``spread`` hands each sum
    back to them. Any other coupling is the small matrix ``layers``. All parts are sparse matrices.
    """

    entries: Any
    is_symmetric: bool
    spread: Any = None
    gather: Any = None
    layers: Any = None
    scale: Floats | None = None
    uniform: float | None = None  # if spread gather is this weight between all copies of a node

    @staticmethod
    def of(supra: Supra) -> "Operator":
        coupling = supra.coupling
        entries = sparse_matrix(supra.edges)
        if not coupling.uniform:
            if len(coupling.matrix):
                return Operator(entries, supra.is_symmetric, layers=sparse_matrix(coupling.matrix))
            return Operator(entries, supra.is_symmetric)

        weight = as_float(coupling.uniform)
        node_count = len(supra.nodes.ids)
        offsets = np.arange(supra.size + 1, dtype=np.int32)  # of one entry in each row
        rows = offsets[:-1]
        spread = sparse.csr_array((np.ones(supra.size), rows % node_count, offsets), (supra.size, node_count))
        if not coupling.joins_self:  # a node's sum includes the copy itself
            entries -= sparse.csr_array((weight * spread.data, rows, offsets), entries.shape)
        gather = sparse.csr_array(weight * spread.T)
        return Operator(entries, supra.is_symmetric, spread, gather, uniform=weight)

    @property
    def size(self) -> int:
        return int(self.entries.shape[0])

    @property
    def cost(self) -> int:
        """The number of multiplications in one product."""
        cost = self.entries.nnz + _PASSES_PER_PRODUCT * self.size
        if self.layers is not None:
            cost += self.layers.nnz * self.size // self.layers.shape[0]
        return int(cost)

    def __matmul__(self, vectors: Floats) -> Floats:
        if self.scale is not None:
            vectors = (vectors.T * self.scale).T
        product: Floats = self.entries @ vectors
        if self.uniform is not None and vectors.ndim == 1:  # a dense sum is faster than spread and gather
            by_layer = product.reshape(-1, self.spread.shape[1])
            by_layer += self.uniform * vectors.reshape(by_layer.shape).sum(axis=0)
        elif self.spread is not None:
            product += self.spread @ (self.gather @ vectors)
        if self.layers is not None:
            coupled = self.layers @ vectors.reshape(self.layers.shape[0], -1)
            product += coupled.reshape(vectors.shape)
        return product

    def for_scipy(self) -> Any:
        return LinearOperator((self.size, self.size), self.__matmul__, dtype=np.float64)

    def transposed(self) -> "Operator":
        assert self.scale is None
        return Operator(
            _transposed(self.entries),
            self.is_symmetric,
            spread=_transposed(self.gather),
            gather=_transposed(self.spread),
            layers=_transposed(self.layers),
        )

    def bipartite(self) -> "Operator":
        """[[0, A], [A', 0]]"""
        other = self.transposed()
        spread = None
        if self.spread is not None:
            spread = sparse.csr_array(sparse.block_diag([self.spread, other.spread]))
        return Operator(
            _off_diagonal(self.entries, other.entries),
            is_symmetric=True,
            spread=spread,
            gather=_off_diagonal(self.gather, other.gather),
            layers=_off_diagonal(self.layers, other.layers),
        )

    def projected(self, basis: Any) -> "Operator":
        """basis' A basis"""
        flat = self._without_layers
        left = _transposed(basis)
        entries = left @ flat.entries @ basis
        if flat.spread is None:
            return Operator(entries, self.is_symmetric)
        return Operator(entries, self.is_symmetric, left @ flat.spread, flat.gather @ basis)

    def restricted(self, members: Ints) -> "Operator":
        """The submatrix of those rows and columns, which must ascend."""
        if len(members) == self.size:
            return self
        flat = self._without_layers
        entries = flat.entries[members][:, members]
        if flat.spread is None:
            return Operator(entries, self.is_symmetric)
        return Operator(entries, self.is_symmetric, flat.spread[members], flat.gather[:, members])

    @cached_property
    def layer_order(self) -> range | None:
        """An order in which each layer needs only earlier ones; None if a path can return to a layer."""
        if self.layers is None or self.spread is not None:
            return None
        layer_count = self.layers.shape[0]
        node_count = self.size // layer_count
        arcs = self.entries.tocoo()
        if (arcs.row // node_count != arcs.col // node_count).any():  # the network's own, between layers
            return None
        joints = self.layers.tocoo()
        if (joints.row < joints.col).all():
            return range(layer_count - 1, -1, -1)
        if (joints.row > joints.col).all():
            return range(layer_count)
        return None

    def explicit(self) -> Any:
        """The whole as one sparse matrix."""
        flat = self._without_layers
        matrix = flat.entries
        if flat.spread is not None:
            matrix = matrix + flat.spread @ flat.gather
        if self.scale is not None:
            matrix = matrix @ sparse.diags_array(self.scale)
        return matrix

    def split(self) -> "tuple[Operator, Any]":
        """The matrix without the arcs between strong components, and those arcs."""
        flat = self._without_layers
        components = self.components
        arcs = flat.entries.tocoo()
        crosses = components[arcs.row] != components[arcs.col]
        return replace(flat, entries=_only(arcs, ~crosses)), _only(arcs, crosses)

    @cached_property
    def has_cheap_factors(self) -> bool:
        """Whether some order of the rows keeps the work of an LU factorisation low.

        The factors fill in only between a row's first entry and the diagonal, and the work for the row is
        the square of that width. The order of Cuthill and McKee keeps the widths small.
        """
        if self.size**3 / 3 <= _CHEAP_FACTORS:
            return True
        graph = sparse.csr_array(self.pattern + self.pattern.T + sparse.eye_array(self.pattern.shape[0]))
        places = np.argsort(reverse_cuthill_mckee(graph, symmetric_mode=True))
        first_entries = np.minimum.reduceat(places[graph.indices], graph.indptr[:-1])
        work = np.square(places - first_entries, dtype=np.float64).sum()
        return bool(work <= _CHEAP_FACTORS)

    @cached_property
    def _without_layers(self) -> "Operator":
        """The same matrix, with ``layers`` written out into ``entries``."""
        if self.layers is None:
            return self
        return replace(self, entries=self._plus_coupling(self.layers), layers=None)

    def _plus_coupling(self, layers: Any) -> Any:
        node_count = self.size // layers.shape[0]
        check_coupling_size(layers.nnz * node_count)
        return sparse.csr_array(self.entries + sparse.kron(layers, sparse.eye_array(node_count)))

    @cached_property
    def pattern(self) -> Any:
        """A graph with the same paths. Beyond ``size`` it has a vertex for each row of ``gather``."""
        entries = self.entries
        if self.layers is not None:
            entries = self._plus_coupling(_thinned(self.layers))
        if self.spread is not None:
            entries = sparse.block_array([[entries, self.spread], [self.gather, None]], format="csr")
        return sparse.csr_array(entries > 0)

    @cached_property
    def pattern_components(self) -> Ints:
        _, labels = connected_components(self.pattern, connection="strong")
        return np.asarray(labels)

    @property
    def components(self) -> Ints:
        """The strongly connected component of each row."""
        return self.pattern_components[: self.size]


def _transposed(part: Any) -> Any:
    if part is None:
        return None
    return sparse.csr_array(part.T)


def _off_diagonal(upper: Any, lower: Any) -> Any:
    if upper is None:
        return None
    return sparse.block_array([[None, upper], [lower, None]], format="csr")


def _only(arcs: Any, is_kept: Bools) -> Any:
    return sparse.csr_array((arcs.data[is_kept], (arcs.row[is_kept], arcs.col[is_kept])), arcs.shape)


def _thinned(layers: Any) -> Any:
    """A coupling with the same paths. Where every layer reaches every other, a ring joins as much."""
    component_count, _ = connected_components(layers, connection="strong")
    if component_count == 1:
        return sparse.csr_array(np.roll(np.eye(layers.shape[0]), 1, axis=1))
    return layers
