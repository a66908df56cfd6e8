"""The two right-hand sides of Definition 7 in floats, in one pass over the adjacency tensor."""

from concurrent.futures import Executor
from contextvars import copy_context
from fractions import Fraction
from typing import Any

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Floats, Ints, run_starts
from idol.support import jit
from idol.support.errors import InputError, LimitError
from translators.networks.tensor import Tensor

MAX_WEIGHT_RATIO = 10**100  # keeps the products of a weight and two scores within floating point
HALVED_FROM = 200_000  # nodes, from which a second thread is worth waking

_PIECE = 256  # edges; a running sum over a whole layer would lose the last digits

# Unsigned indices spare numba a check.
_ONE = np.uint64(1)
_BATCH = np.uint64(16)  # edges


class Contraction:
    """The upper half of the tensor, which suffices: weighted by block sizes, a quotient is symmetric too.

    Its edges are sorted by layer, and cut into short pieces that each lie within one layer.
    """

    def __init__(self, adjacency: Tensor, node_sizes: Ints) -> None:
        if not len(adjacency):
            raise InputError("the network has no edge of positive weight, so it has no centrality")
        assert (adjacency.sources[1:] >= adjacency.sources[:-1]).all()
        upper = np.flatnonzero(adjacency.sources <= adjacency.targets)
        layers = adjacency.layers[upper].astype(np.min_scalar_type(adjacency.layer_count))  # for radix sort
        order = np.argsort(layers, kind="stable")
        upper = upper[order]
        layers = layers[order]
        sources, targets = adjacency.sources[upper], adjacency.targets[upper]

        self._weights = _relative_weights(adjacency.weights.take(upper))
        if node_sizes.max() > 1:
            self._weights *= node_sizes[sources]
        self._weights[sources == targets] /= 2  # each edge is applied in both directions, a loop too

        self._is_compiled = len(adjacency) >= jit.INTERPRET_BELOW
        index_type: type[np.integer[Any]] = np.intp
        if self._is_compiled:
            index_type = np.uint32
        self._sources = sources.astype(index_type)
        self._targets = targets.astype(index_type)

        regular_bounds = np.append(np.arange(0, len(upper), _PIECE), len(upper))
        self._bounds = np.union1d(run_starts(layers), regular_bounds)
        self._piece_layers = layers[self._bounds[:-1]]
        self._layer_starts = run_starts(self._piece_layers)

    def __call__(self, x: Floats, t: Floats, pool: Executor) -> tuple[Floats, Floats]:
        """sum_jl A_ijl x_j t_l summed over each block of nodes i, and half of sum_ij A_ijl x_i x_j."""
        factors = t[self._piece_layers]
        if self._is_compiled:
            node_sums, piece_sums = self._by_kernel(x, factors, pool)
        else:
            node_sums, piece_sums = self._by_numpy(x, factors)
        layers_with_edges = self._piece_layers[self._layer_starts]
        layer_sums = np.zeros(len(t))
        layer_sums[layers_with_edges] = np.add.reduceat(piece_sums, self._layer_starts)
        return node_sums, layer_sums

    def _by_numpy(self, x: Floats, factors: Floats) -> tuple[Floats, Floats]:
        at_sources, at_targets = x[self._sources], x[self._targets]
        weights = self._weights * np.repeat(factors, np.diff(self._bounds))
        node_sums = np.zeros(len(x))
        node_sums += np.bincount(self._sources, weights * at_targets, len(x))
        node_sums += np.bincount(self._targets, weights * at_sources, len(x))
        piece_sums = np.add.reduceat(self._weights * at_sources * at_targets, self._bounds[:-1])
        return node_sums, piece_sums

    def _by_kernel(self, x: Floats, factors: Floats, pool: Executor) -> tuple[Floats, Floats]:
        """Size alone decides on working in halves, so rounding does not depend on the cores."""
        count = len(factors)
        piece_sums = np.empty(count)
        edges = (self._sources, self._targets, self._weights)

        def contract_pieces(start: int, stop: int) -> Floats:
            sums = np.zeros(len(x))
            _contract(self._bounds[start : stop + 1], *edges, factors[start:], x, sums, piece_sums[start:])
            return sums

        if len(x) < HALVED_FROM:
            node_sums = contract_pieces(0, count)
        else:
            second_half = pool.submit(copy_context().run, contract_pieces, count // 2, count)
            node_sums = contract_pieces(0, count // 2)
            node_sums += second_half.result()
        return node_sums, piece_sums


@jit.Kernel
def _contract(
    bounds: Ints,
    sources: Ints,
    targets: Ints,
    weights: Floats,
    factors: Floats,
    x: Floats,
    node_sums: Floats,
    piece_sums: Floats,
) -> None:
    """Adds up both sums. ``factors`` has the score of each piece's layer.

    The processor mispredicts a row's end, so edges go in batches of one length. Only a batch that lies
    within one row gets a loop that makes use of that.
    """
    for piece in range(len(bounds) - 1):
        factor = factors[piece]
        total = 0.0
        start = np.uint64(bounds[piece])
        piece_end = np.uint64(bounds[piece + 1])
        while start < piece_end:
            end = min(start + _BATCH, piece_end)
            i = sources[start]
            if sources[end - _ONE] == i:
                row_sum = 0.0
                back = x[i] * factor
                for edge in range(start, end):
                    row_sum += weights[edge] * x[targets[edge]]
                    node_sums[targets[edge]] += weights[edge] * back
                node_sums[i] += row_sum * factor
                total += row_sum * x[i]
            else:
                for edge in range(start, end):
                    i, j = sources[edge], targets[edge]
                    forth = weights[edge] * x[j]
                    total += forth * x[i]
                    node_sums[i] += forth * factor
                    node_sums[j] += weights[edge] * x[i] * factor
            start = end
        piece_sums[piece] = total


def _relative_weights(given: Column[Fraction]) -> Floats:
    """The weights divided by the largest, since the scores do not depend on their unit."""
    weights = given.compact()
    largest = max(weights.table)
    if largest > MAX_WEIGHT_RATIO * min(weights.table):
        raise LimitError("for a centrality, the largest weight may be at most 1e100 times the smallest")
    table = np.array([float(weight / largest) for weight in weights.table])
    return table[weights.index]
