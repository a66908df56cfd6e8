"""A matrix that is applied without forming its coupling blocks."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee
from scipy.sparse.linalg import LinearOperator

from idol.arrays.integers import Floats, Ints
from idol.support.errors import LimitError
from idol.support.numbers import as_float
from translators.networks.tensor import Tensor
from translators.supra import Supra, check_coupling_size

_WEIGHT_RANGE = 1e-100, 1e100
_CHEAP_FACTORS = 2e10  # multiplications: some seconds


def sparse_matrix(entries: Tensor) -> Any:
    weights = entries.weights.floats()
    if (
        len(sizes := np.abs(weights))
        and not _WEIGHT_RANGE[0] <= sizes.min() <= sizes.max() <= _WEIGHT_RANGE[1]
    ):
        raise LimitError("for this measure, the limits of a weight are 1e-100 and 1e100")
    return sparse.csr_array((weights, (entries.sources, entries.targets)), shape=(entries.node_count,) * 2)


@dataclass(frozen=True)
class Operator:
    """(entries + spread gather + layers kron I) diag(scale), less the parts that are None."""

    entries: Any
    is_symmetric: bool
    spread: Any = None
    gather: Any = None
    layers: Any = None
    scale: Floats | None = None
    uniform: float | None = None  # if spread gather is this weight between all copies of a node

    @staticmethod
    def of(supra: Supra) -> "Operator":
        coupling, entries, count = supra.coupling, sparse_matrix(supra.edges), len(supra.nodes.ids)
        if not coupling.uniform:
            return Operator(
                entries,
                supra.is_symmetric,
                layers=sparse_matrix(coupling.matrix) if len(coupling.matrix) else None,
            )
        weight, starts = as_float(coupling.uniform), np.arange(supra.size + 1, dtype=np.int32)
        spread = sparse.csr_array((np.ones(supra.size), starts[:-1] % count, starts), (supra.size, count))
        if not coupling.joins_self:
            entries -= sparse.csr_array((weight * spread.data, starts[:-1], starts), entries.shape)
        return Operator(
            entries, supra.is_symmetric, spread, sparse.csr_array(weight * spread.T), uniform=weight
        )

    @property
    def size(self) -> int:
        return int(self.entries.shape[0])

    @property
    def cost(self) -> int:
        """The number of multiplications in one product."""
        coupled = 0 if self.layers is None else self.layers.nnz * self.size // self.layers.shape[0]
        return int(self.entries.nnz + coupled + 5 * self.size)

    def __matmul__(self, vectors: Floats) -> Floats:
        if self.scale is not None:
            vectors = (vectors.T * self.scale).T
        product: Floats = self.entries @ vectors
        if self.uniform is not None and vectors.ndim == 1:
            by_layer = product.reshape(-1, self.spread.shape[1])
            by_layer += self.uniform * vectors.reshape(by_layer.shape).sum(axis=0)
        elif self.spread is not None:
            product += self.spread @ (self.gather @ vectors)
        if self.layers is not None:
            product += (self.layers @ vectors.reshape(self.layers.shape[0], -1)).reshape(vectors.shape)
        return product

    def for_scipy(self) -> Any:
        return LinearOperator((self.size, self.size), self.__matmul__, dtype=np.float64)

    def transposed(self) -> "Operator":
        assert self.scale is None
        parts = (self.entries, self.gather, self.spread, self.layers)
        entries, spread, gather, layers = (
            None if part is None else sparse.csr_array(part.T) for part in parts
        )
        return Operator(entries, self.is_symmetric, spread, gather, layers)

    def bipartite(self) -> "Operator":
        """[[0, A], [A', 0]]"""
        other = self.transposed()

        def crossed(upper: Any, lower: Any) -> Any:
            return None if upper is None else sparse.block_array([[None, upper], [lower, None]], format="csr")

        spread = (
            None if self.spread is None else sparse.csr_array(sparse.block_diag([self.spread, other.spread]))
        )
        return Operator(
            crossed(self.entries, other.entries),
            True,
            spread,
            crossed(self.gather, other.gather),
            crossed(self.layers, other.layers),
        )

    def projected(self, basis: Any) -> "Operator":
        """basis' A basis"""
        flat, left = self._without_layers, sparse.csr_array(basis.T)
        low_rank = [] if flat.spread is None else [left @ flat.spread, flat.gather @ basis]
        return Operator(left @ flat.entries @ basis, self.is_symmetric, *low_rank)

    def restricted(self, members: Ints) -> "Operator":
        """The submatrix of those rows and columns, which must ascend."""
        if len(members) == self.size:
            return self
        flat = self._without_layers
        low_rank = [] if flat.spread is None else [flat.spread[members], flat.gather[:, members]]
        return Operator(flat.entries[members][:, members], self.is_symmetric, *low_rank)

    @cached_property
    def layer_order(self) -> range | None:
        """An order in which each layer needs only earlier ones; None if a path can return to a layer."""
        if self.layers is None or self.spread is not None:
            return None
        count, joints, arcs = self.layers.shape[0], self.layers.tocoo(), self.entries.tocoo()
        if (arcs.row // (self.size // count) != arcs.col // (self.size // count)).any():
            return None
        if (joints.row < joints.col).all():
            return range(count - 1, -1, -1)
        return range(count) if (joints.row > joints.col).all() else None

    def explicit(self) -> Any:
        flat = self._without_layers
        matrix = flat.entries if flat.spread is None else flat.entries + flat.spread @ flat.gather
        return matrix if self.scale is None else matrix @ sparse.diags_array(self.scale)

    def split(self) -> "tuple[Operator, Any]":
        """The matrix without the arcs between strong components, and those arcs."""
        flat, labels = self._without_layers, self.components
        arcs = flat.entries.tocoo()
        crosses = labels[arcs.row] != labels[arcs.col]
        inside, between = (
            sparse.csr_array((arcs.data[kept], (arcs.row[kept], arcs.col[kept])), arcs.shape)
            for kept in (~crosses, crosses)
        )
        return replace(flat, entries=inside), between

    @cached_property
    def has_cheap_factors(self) -> bool:
        """Whether some order of the rows keeps the work of an LU factorisation low."""
        if self.size**3 / 3 <= _CHEAP_FACTORS:
            return True
        graph = sparse.csr_array(self.pattern + self.pattern.T + sparse.eye_array(self.pattern.shape[0]))
        places = np.argsort(reverse_cuthill_mckee(graph, symmetric_mode=True))
        widths = places - np.minimum.reduceat(places[graph.indices], graph.indptr[:-1])
        return bool(np.square(widths, dtype=np.float64).sum() <= _CHEAP_FACTORS)

    @cached_property
    def _without_layers(self) -> "Operator":
        return (
            self
            if self.layers is None
            else replace(self, entries=self._plus_coupling(self.layers), layers=None)
        )

    def _plus_coupling(self, layers: Any) -> Any:
        count = self.size // layers.shape[0]
        check_coupling_size(layers.nnz * count)
        return sparse.csr_array(self.entries + sparse.kron(layers, sparse.eye_array(count)))

    @cached_property
    def pattern(self) -> Any:
        """A graph with the same paths. Beyond ``size`` it has a vertex for each row of ``gather``."""
        entries = self.entries
        if (layers := self.layers) is not None:
            if connected_components(layers, connection="strong")[0] == 1:  # then a ring joins as much
                layers = sparse.csr_array(np.roll(np.eye(layers.shape[0]), 1, axis=1))
            entries = self._plus_coupling(layers)
        if self.spread is not None:
            entries = sparse.block_array([[entries, self.spread], [self.gather, None]], format="csr")
        return sparse.csr_array(entries > 0)

    @cached_property
    def pattern_components(self) -> Ints:
        return np.asarray(connected_components(self.pattern, connection="strong")[1])

    @property
    def components(self) -> Ints:
        """The strongly connected component of each row."""
        return self.pattern_components[: self.size]
