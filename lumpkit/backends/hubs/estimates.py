"""The hubs of an AND of layers: exact, and by the heuristics."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Bools
from lumpkit.backends.hubs.layers import Layer, conjunction

METHODS = {
    "exact": None,
    "naive": None,
    "dc1": "degree",
    "dc2": "degree",
    "dc3": "degree",
    "cc1": "closeness",
}


class _Operand(NamedTuple):
    layers: list[Layer]
    by_degree: Bools
    by_closeness: Bools | None


class Estimator:
    """Finds the hubs of any number of combinations from one summary of each layer."""

    def __init__(self, layers: Sequence[Layer], by: str, method: str, epsilon: Fraction) -> None:
        self._layers, self._by, self._method = layers, by, method
        share = 1 - epsilon if method == "dc3" else Fraction(1)
        self._operands = [
            _Operand([layer], layer.above(share), layer.closeness_hubs if by == "closeness" else None)
            for layer in (layers if method != "exact" else [])
        ]

    def hubs(self, places: Sequence[int], pairwise: bool) -> Bools:
        if self._method == "exact":
            both = conjunction([self._layers[place] for place in places])
            return both.degree_hubs if self._by == "degree" else both.closeness_hubs
        operands = [self._operands[place] for place in places]
        while len(operands) > 1:  # neighbours pair up in rounds, and an odd one is carried over
            groups = [operands[at : at + 2] for at in range(0, len(operands), 2)] if pairwise else [operands]
            operands = [self._combined(group) if group[1:] else group[0] for group in groups]
        return operands[0].by_degree if operands[0].by_closeness is None else operands[0].by_closeness

    def _combined(self, operands: Sequence[_Operand]) -> _Operand:
        layers = [layer for operand in operands for layer in operand.layers]
        by_degree = np.all([operand.by_degree for operand in operands], axis=0)
        sets = [operand.by_closeness for operand in operands if operand.by_closeness is not None]
        by_closeness = np.all(sets, axis=0) if sets else None
        if self._method == "naive":
            return _Operand(layers, by_degree, by_closeness)
        if self._method == "dc1":
            total = min(len(layer.arcs) for layer in layers)
        else:
            total = int(np.min([layer.degrees for layer in layers], axis=0).sum())
        common = conjunction(layers, by_degree)
        by_degree = common.degrees > total // common.count
        if by_closeness is not None:
            sources, targets = np.divmod(common.arcs, common.count)
            by_closeness &= np.bincount(targets[by_degree[sources]], minlength=common.count) > 0
        return _Operand(layers, by_degree, by_closeness)
