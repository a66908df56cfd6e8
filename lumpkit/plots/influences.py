"""A model as a graph, with an arc from each variable to those whose derivatives depend on it."""

import numpy as np

from idol.arrays.integers import int32s
from idol.model import CoreModel
from lumpkit.plots.graphs import DrawnGraph


def influence_graph(model: CoreModel) -> DrawnGraph:
    """The graph of the ODEs, without loops, which most variables have."""
    count = len(model.variables)
    system = model.lifted.system
    items = model.lifted.items

    # Each factor of a term drives the variable in whose equation the term stands.
    drivers = system.monomials.items
    driven = np.repeat(system.targets, system.monomials.lengths)
    is_variable = drivers < count

    # A factor such as exp(x) stands for the variables inside it.
    indirect = set(zip(drivers[~is_variable].tolist(), driven[~is_variable].tolist(), strict=True))
    variables_inside: dict[int, list[int]] = {}
    inner_sources: list[int] = []
    inner_targets: list[int] = []
    for item, target in indirect:
        if item not in variables_inside:
            variables_inside[item] = [inner for inner in items.reached([item]) if inner < count]
        inner_sources += variables_inside[item]
        inner_targets += [target] * len(variables_inside[item])

    sources = np.append(drivers[is_variable], int32s(inner_sources))
    targets = np.append(driven[is_variable], int32s(inner_targets))
    is_loop = sources == targets
    return DrawnGraph.of(count, sources[~is_loop], targets[~is_loop], directed=True)
