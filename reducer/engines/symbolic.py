"""The symbolic engine: substitute blocks, compare, split, repeat."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Protocol

import numpy as np

from idol.algebra.polynomial_system import PolynomialSystem
from reducer.engines.derivatives import Derivatives
from reducer.partition import Partition


class RightHandSides(Protocol):
    def variables_in(self, variable: int) -> set[int]: ...

    def keys(self, variables: Iterable[int], labels: Sequence[int]) -> dict[int, Hashable]: ...


def coarsest_bde(system: PolynomialSystem, start: Partition) -> Partition:
    return refined(Derivatives(system), start)


def refined(derivatives: RightHandSides, start: Partition) -> Partition:
    """The coarsest BDE. A round recomputes only the derivatives with a variable that changed its block."""
    labels: list[int] = start.labels.tolist()
    blocks = [set(block) for block in start.blocks()]
    shared: list[Hashable] = [None] * len(blocks)  # the derivative of a block's members that are not stale
    dependents: list[list[int]] = [[] for _ in labels]
    stale = set(np.flatnonzero(start.sizes[start.labels] > 1).tolist())
    for variable in stale:
        for other in derivatives.variables_in(variable):
            dependents[other].append(variable)

    while stale := {variable for variable in stale if len(blocks[labels[variable]]) > 1}:
        pieces_of: dict[int, dict[Hashable, set[int]]] = {}
        for variable, key in derivatives.keys(stale, labels).items():
            pieces = pieces_of.setdefault(labels[variable], {})
            pieces.setdefault(key, set()).add(variable)
        stale = set()
        for label, pieces in pieces_of.items():
            blocks[label].difference_update(*pieces.values())
            if blocks[label]:
                blocks[label].update(pieces.get(shared[label], ()))
                pieces[shared[label]] = blocks[label]
            # The largest piece keeps the label, so a variable moves at most log n times.
            shared[label], blocks[label] = max(pieces.items(), key=lambda item: len(item[1]))
            del pieces[shared[label]]
            for key, piece in pieces.items():
                for variable in piece:
                    labels[variable] = len(blocks)
                    stale.update(dependents[variable])
                blocks.append(piece)
                shared.append(key)
    return Partition.by(np.array(labels))
