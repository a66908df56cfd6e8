"""The quotient of a multiplex, on which its f-eigenvector centrality can be computed."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from idol.support.stopwatch import Stopwatch
from reducer.approximate import coarsest_near_bde
from reducer.engines.choice import refine_system
from reducer.partition import Partition
from translators.multiplex import multiplex_system
from translators.multiplex_from_model import Multiplex


def lumped(multiplex: Multiplex, watch: Stopwatch, epsilon: Fraction) -> Multiplex:
    """The quotient by the coarsest BDE of Definition 7 that keeps nodes and layers apart."""
    adjacency = multiplex.adjacency
    nodes = adjacency.node_count
    with watch.stage("reduction", "building the ODEs"):
        system = multiplex_system(adjacency)
        start = Partition.by((np.arange(system.size) >= nodes).astype(np.int32))
    activity = f"refining {system.size:,} variables"
    exact = refine_system(system, start, timer=watch.stage("reduction", activity))
    with watch.stage("reduction", activity):
        partition = coarsest_near_bde(system, start, exact, epsilon)
        labels = partition.labels
        node_blocks = labels[:nodes]
        layer_blocks = labels[nodes:] - labels[nodes]  # the layers' blocks come last; count them from 0
        if epsilon:
            quotient = adjacency.averaged(node_blocks, layer_blocks)
        else:
            quotient = adjacency.quotient(node_blocks, layer_blocks, partition.is_representative())
        return replace(multiplex, node_blocks=node_blocks, layer_blocks=layer_blocks, adjacency=quotient)
