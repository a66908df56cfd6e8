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

_PIECE = 256  # a running sum over a whole layer would lose the last digits
_ONE, _LONG_ROW = np.uint64(1), np.uint64(16)  # unsigned indices spare numba a check


class Contraction:
    """The upper half of the tensor, which suffices: weighted by block sizes, a quotient is symmetric too."""

    def __init__(self, adjacency: Tensor, node_sizes: Ints) -> None:
        if not len(adjacency):
            raise InputError("the network has no edge of positive weight, so it has no centrality")
        assert (adjacency.sources[1:] >= adjacency.sources[:-1]).all()
        upper = np.flatnonzero(adjacency.sources <= adjacency.targets)
        layers = adjacency.layers[upper].astype(np.min_scalar_type(adjacency.layer_count))  # for radix sort
        order = np.argsort(layers, kind="stable")
        upper, layers = upper[order], layers[order]
        sources, targets = adjacency.sources[upper], adjacency.targets[upper]
        self._weights = _relative_weights(adjacency.weights.take(upper))
        if node_sizes.max() > 1:
            self._weights *= node_sizes[sources]
        self._weights[sources == targets] /= 2
        self._is_compiled = len(adjacency) >= jit.INTERPRET_BELOW
        kind: type[np.integer[Any]] = np.uint32 if self._is_compiled else np.intp
        self._sources, self._targets = sources.astype(kind), targets.astype(kind)
        self._bounds = np.union1d(run_starts(layers), np.append(np.arange(0, len(upper), _PIECE), len(upper)))
        self._piece_layers = layers[self._bounds[:-1]]
        self._layer_starts = run_starts(self._piece_layers)

    def __call__(self, x: Floats, t: Floats, pool: Executor) -> tuple[Floats, Floats]:
        """sum_jl A_ijl x_j t_l summed over each block of nodes i, and half of sum_ij A_ijl x_i x_j."""
        factors = t[self._piece_layers]
        nodes, pieces = self._compiled(x, factors, pool) if self._is_compiled else self._plain(x, factors)
        layers = np.zeros(len(t))
        layers[self._piece_layers[self._layer_starts]] = np.add.reduceat(pieces, self._layer_starts)
        return nodes, layers

    def _plain(self, x: Floats, factors: Floats) -> tuple[Floats, Floats]:
        firsts, seconds = x[self._sources], x[self._targets]
        weights = self._weights * np.repeat(factors, np.diff(self._bounds))
        nodes = np.zeros(len(x))
        nodes += np.bincount(self._sources, weights * seconds, len(x))
        nodes += np.bincount(self._targets, weights * firsts, len(x))
        return nodes, np.add.reduceat(self._weights * firsts * seconds, self._bounds[:-1])

    def _compiled(self, x: Floats, factors: Floats, pool: Executor) -> tuple[Floats, Floats]:
        """The sums by the kernel. Size alone decides on halves, so rounding does not depend on the cores."""
        pieces, edges = np.empty(len(factors)), (self._sources, self._targets, self._weights)

        def half(start: int, stop: int) -> Floats:
            nodes = np.zeros(len(x))
            _contract(self._bounds[start : stop + 1], *edges, factors[start:], x, nodes, pieces[start:])
            return nodes

        if len(x) < HALVED_FROM:
            return half(0, len(pieces)), pieces
        middle = len(pieces) // 2
        other = pool.submit(copy_context().run, half, middle, len(pieces))
        nodes = half(0, middle)
        nodes += other.result()
        return nodes, pieces


@jit.Kernel
def _contract(
    bounds: Ints,
    sources: Ints,
    targets: Ints,
    weights: Floats,
    factors: Floats,
    x: Floats,
    nodes: Floats,
    pieces: Floats,
) -> None:
    """Adds up both sums. The processor mispredicts a row's end, so only long rows get their own loop."""
    for piece in range(len(bounds) - 1):
        factor, total = factors[piece], 0.0
        edge, stop = np.uint64(bounds[piece]), np.uint64(bounds[piece + 1])
        while edge < stop:
            i, row, back = sources[edge], 0.0, x[sources[edge]] * factor
            end = min(edge + _LONG_ROW, stop)
            if sources[end - _ONE] == i:
                for each in range(edge, end):
                    row += weights[each] * x[targets[each]]
                    nodes[targets[each]] += weights[each] * back
                nodes[i] += row * factor
                total += row * x[i]
            else:
                for each in range(edge, end):
                    i, j = sources[each], targets[each]
                    forth = weights[each] * x[j]
                    total += forth * x[i]
                    nodes[i] += forth * factor
                    nodes[j] += weights[each] * x[i] * factor
            edge = end
        pieces[piece] = total


def _relative_weights(given: Column[Fraction]) -> Floats:
    """The weights divided by the largest, since the scores do not depend on their unit."""
    weights = given.compact()
    largest = max(weights.table)
    if largest > MAX_WEIGHT_RATIO * min(weights.table):
        raise LimitError("for a centrality, the largest weight may be at most 1e100 times the smallest")
    return np.array([float(weight / largest) for weight in weights.table])[weights.index]
