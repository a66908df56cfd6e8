"""The symbolic engine: substitute blocks, compare, split, repeat."""

from collections.abc import Hashable

import numpy as np

from idol.polynomial import PolynomialSystem
from reducer.derivatives import Derivatives
from reducer.partition import Partition


def coarsest_bde(system: PolynomialSystem, start: Partition) -> Partition:
    """A round recomputes only the derivatives that mention a variable which changed its block."""
    derivatives = Derivatives(system)
    labels: list[int] = start.labels.tolist()
    blocks = [set(block) for block in start.blocks()]
    shared: list[Hashable] = [None] * len(blocks)  # the derivative of a block's members that are not stale
    dependents: list[list[int]] = [[] for _ in labels]
    for variable in range(system.size):
        for other in derivatives.variables_in(variable):
            dependents[other].append(variable)

    stale = set(range(system.size))
    while stale := {variable for variable in stale if len(blocks[labels[variable]]) > 1}:
        pieces_of: dict[int, dict[Hashable, set[int]]] = {}
        for variable, derivative in derivatives.substituted(stale, labels).items():
            pieces = pieces_of.setdefault(labels[variable], {})
            pieces.setdefault(frozenset(derivative.items()), set()).add(variable)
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
