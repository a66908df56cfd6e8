"""The hubs of an AND of layers: exact, and by the heuristics.

A heuristic takes the nodes that are hubs in every layer as candidates, and counts common neighbours only for
those. docs/method.md states each.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Bools
from lumpkit.backends.hubs.layers import Layer, conjunction

# The measure whose hubs each method finds; None if it serves both.
HUB_METHODS = {
    "exact": None,
    "naive": None,
    "dc1": "degree",
    "dc2": "degree",
    "dc3": "degree",
    "cc1": "closeness",
}


class _Operand(NamedTuple):
    """Some layers, and the nodes that are taken for the hubs of their AND."""

    layers: list[Layer]
    by_degree: Bools
    by_closeness: Bools | None  # if closeness is asked for


class Estimator:
    """Finds the hubs of any number of combinations from one summary of each layer."""

    def __init__(self, layers: Sequence[Layer], by: str, method: str, epsilon: Fraction) -> None:
        self._layers = layers
        self._by = by
        self._method = method
        self._share_of_mean = Fraction(1)
        if method == "dc3":
            self._share_of_mean -= epsilon
        self._summaries: list[_Operand] = []
        if method != "exact":
            self._summaries = [self._summary(layer) for layer in layers]

    def hubs(self, places: Sequence[int], pairwise: bool) -> Bools:
        """Mark the hubs of the AND of the layers at these places."""
        if self._method == "exact":
            common = conjunction([self._layers[place] for place in places])
            if self._by == "degree":
                return common.degree_hubs
            return common.closeness_hubs
        operands = [self._summaries[place] for place in places]
        if pairwise:
            while len(operands) > 2:  # neighbours pair up in rounds, and an odd one is carried over
                operands = [self._combined(operands[at : at + 2]) for at in range(0, len(operands), 2)]
        result = self._combined(operands)
        if result.by_closeness is None:
            return result.by_degree
        return result.by_closeness

    def _summary(self, layer: Layer) -> _Operand:
        by_degree = layer.above(self._share_of_mean)
        if self._by == "closeness":
            return _Operand([layer], by_degree, layer.closeness_hubs)
        return _Operand([layer], by_degree, None)

    def _combined(self, operands: Sequence[_Operand]) -> _Operand:
        if len(operands) == 1:
            return operands[0]
        layers = [layer for operand in operands for layer in operand.layers]
        candidates = np.all([operand.by_degree for operand in operands], axis=0)
        closeness_sets = [operand.by_closeness for operand in operands if operand.by_closeness is not None]
        by_closeness = None
        if closeness_sets:
            by_closeness = np.all(closeness_sets, axis=0)
        if self._method == "naive":
            return _Operand(layers, candidates, by_closeness)

        common = conjunction(layers, candidates)
        by_degree = common.degrees > self._most_common_arcs(layers) // common.count
        if by_closeness is not None:  # keep those that have a degree hub as a neighbour in all the layers
            sources, targets = np.divmod(common.arcs, common.count)
            by_closeness &= np.bincount(targets[by_degree[sources]], minlength=common.count) > 0
        return _Operand(layers, by_degree, by_closeness)

    def _most_common_arcs(self, layers: Sequence[Layer]) -> int:
        """An upper bound on the arcs that all the layers have. So no false degree hub is named."""
        if self._method == "dc1":
            return min(len(layer.arcs) for layer in layers)
        least_degrees = np.min([layer.degrees for layer in layers], axis=0)
        return int(least_degrees.sum())
