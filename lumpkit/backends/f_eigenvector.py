"""The f-eigenvector centrality of Tudisco, Arrigo and Gautier 2018, on a multiplex or on its quotient."""

import math
from collections.abc import Sequence
from fractions import Fraction
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from idol.arrays import Floats, Ints, joint_keys, sorted_runs
from idol.errors import ConvergenceError, InputError, LimitError, counted
from translators.recognition import Multiplex
from translators.tensor import Tensor

MAX_WEIGHT_RATIO = 10**100  # keeps the products of a weight and two scores within floating point


class Settings(NamedTuple):
    alpha: float = 2.1
    beta: float = 2.0
    tolerance: float = 1e-12
    max_iterations: int = 10_000

    @staticmethod
    def checked(**given: Any) -> "Settings":
        """None stands for the default."""
        values = Settings()._asdict() | {name: value for name, value in given.items() if value is not None}
        for name, value in values.items():
            if not isinstance(value, Real) or not 0 < float(value) < math.inf:
                raise InputError(f"{name} must be a positive number, not {value!r}")
        steps = math.ceil(values.pop("max_iterations"))
        settings = Settings(**{name: float(value) for name, value in values.items()}, max_iterations=steps)
        # In floats, 2/20 < 1.1 - 1 would pass.
        alpha, beta = Fraction(repr(settings.alpha)), Fraction(repr(settings.beta))
        if not 2 / beta < alpha - 1:
            raise InputError(
                f"alpha = {settings.alpha:g} and beta = {settings.beta:g} do not satisfy 2/beta < alpha - 1, "
                f"which makes the centrality unique; choose alpha above {1 + 2 / settings.beta:g}"
            )
        return settings


class Scores(NamedTuple):
    """Of every node and layer of the original."""

    nodes: Floats
    layers: Floats
    iterations: int


def f_eigenvector(multiplex: Multiplex, sweep: Sequence[Settings]) -> list[Scores]:
    rows = _rows_by_layer(multiplex.adjacency)
    return [_iterated(multiplex, *rows, settings) for settings in sweep]


def _iterated(
    multiplex: Multiplex, rows: Any, row_nodes: Ints, row_layers: Ints, settings: Settings
) -> Scores:
    """Definition 8 of Petrov and Tognazzi, with the exponents that it omits applied before scaling."""
    node_sizes, layer_sizes = multiplex.node_sizes.astype(float), multiplex.layer_sizes.astype(float)
    x = np.full(len(node_sizes), 1 / node_sizes.sum())
    t = np.full(len(layer_sizes), 1 / layer_sizes.sum())
    layer_starts = np.flatnonzero(np.diff(row_layers, prepend=-1))
    for iteration in range(1, settings.max_iterations + 1):
        sums = rows @ x
        node_totals = np.asarray(np.bincount(row_nodes, sums * t[row_layers], len(x)), np.float64)
        layer_totals = np.zeros(len(t))
        # reduceat adds pairwise; a running sum over a whole layer would lose the last digits.
        layer_totals[row_layers[layer_starts]] = np.add.reduceat(
            sums * (node_sizes * x)[row_nodes], layer_starts
        )
        next_x = _scaled(node_totals ** (1 / settings.alpha), node_sizes)
        next_t = _scaled(
            (layer_totals / layer_sizes / layer_totals.max()) ** (1 / settings.beta), layer_sizes
        )
        change = max(_norm(next_x - x, node_sizes), _norm(next_t - t, layer_sizes))
        x, t = next_x, next_t
        if change < settings.tolerance:
            return Scores(x[multiplex.node_blocks], t[multiplex.layer_blocks], iteration)
    raise ConvergenceError(
        f"the centrality did not converge in {counted(settings.max_iterations, 'iteration')}: the last "
        f"changed it by {change:.1e}, and the tolerance is {settings.tolerance:g}; "
        "raise --max-iterations, --tolerance or --alpha"
    )


def _rows_by_layer(adjacency: Tensor) -> tuple["csr_array[np.float64]", Ints, Ints]:
    """The rows A[i, :, l] that are not empty, and the node and the layer of each."""
    if not len(adjacency):
        raise InputError("the network has no edge of positive weight, so it has no centrality")
    order, starts = sorted_runs(joint_keys(adjacency.layers, adjacency.sources))
    entries = (_relative_weights(adjacency)[order], adjacency.targets[order], np.append(starts, len(order)))
    rows = csr_array(entries, shape=(len(starts), adjacency.node_count))
    return (
        rows,
        adjacency.sources[order[starts]].astype(np.intp),
        adjacency.layers[order[starts]].astype(np.intp),
    )


def _relative_weights(adjacency: Tensor) -> Floats:
    """The scores do not depend on the unit of the weights."""
    weights = adjacency.weights.compact()
    largest = max(weights.table)
    if largest > MAX_WEIGHT_RATIO * min(weights.table):
        raise LimitError("for a centrality, the largest weight may be at most 1e100 times the smallest")
    return np.array([float(weight / largest) for weight in weights.table])[weights.index]


def _norm(vector: Floats, sizes: Floats) -> float:
    return float((np.abs(vector) * sizes).sum())


def _scaled(vector: Floats, sizes: Floats) -> Floats:
    return vector / _norm(vector, sizes)
