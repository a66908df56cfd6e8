"""A model as a graph, with an arc from each variable to those whose derivatives depend on it."""

import numpy as np

from idol.arrays.integers import int32s
from idol.model import CoreModel
from lumpkit.plots.graphs import DrawnGraph


def influence_graph(model: CoreModel) -> DrawnGraph:
    """The graph of the ODEs, without loops, which most variables have."""
    count, system, items = len(model.variables), model.lifted.system, model.lifted.items
    drivers, driven = system.monomials.items, np.repeat(system.targets, system.monomials.lengths)
    is_plain = drivers < count
    extras = set(zip(drivers[~is_plain].tolist(), driven[~is_plain].tolist(), strict=True))
    inside = {item: [each for each in items.reached([item]) if each < count] for item in dict(extras)}
    sources = np.append(drivers[is_plain], int32s(each for item, _ in extras for each in inside[item]))
    targets = np.append(driven[is_plain], int32s(target for item, target in extras for _ in inside[item]))
    return DrawnGraph.of(count, sources[sources != targets], targets[sources != targets], directed=True)
