"""A multiplex as ODEs: Definition 7 of Petrov and Tognazzi 2020.

Definition 11 is the reaction form of Definition 7, in which each term c*m of a derivative v'
is the reaction ``m -> m + v`` at rate c; ``crn.conversion`` writes it.
"""

import operator

import numpy as np

from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.column import Column
from idol.arrays.integers import Ints, joint_keys, stably_sorted
from idol.arrays.multisets import Multisets
from translators.networks.tensor import Tensor


def multiplex_system(
    adjacency: Tensor, node_sizes: Ints | None = None, layer_sizes: Ints | None = None
) -> PolynomialSystem:
    """Definition 7: x_i' = sum_jl A_ijl x_j t_l and t_l' = sum_ij A_ijl x_i x_j, for a symmetric A.

    The paper prints x_i t_j in the second sum. With block sizes, ``adjacency`` and the result are quotients.
    """
    nodes = adjacency.node_count
    upper = adjacency.take(adjacency.sources <= adjacency.targets)
    # In this order the terms need no sorting: x_i^2 comes after each x_i x_j.
    upper = upper.take(
        stably_sorted(joint_keys(upper.layers, upper.sources, upper.is_loop().view(np.int8)))[0]
    )
    multiples: Ints = 1 + (upper.sources < upper.targets)
    if node_sizes is not None:
        multiples = multiples * node_sizes[upper.sources]
    weights = Column.concatenated([adjacency.weights, upper.weights])
    of_nodes = np.ones(len(adjacency), np.int8)
    weights = weights.times(np.append(of_nodes, multiples))
    if layer_sizes is not None:
        weights = weights.combine(
            Column.of_integers(np.append(of_nodes, layer_sizes[upper.layers])), operator.truediv
        )
    node_monomials = Multisets.of_columns(adjacency.targets, nodes + adjacency.layers)
    return PolynomialSystem.collected(
        nodes + adjacency.layer_count,
        np.concatenate([adjacency.sources, nodes + upper.layers]),
        Multisets.concatenated(
            [node_monomials, Multisets.of_columns(upper.sources, upper.targets).normalised()]
        ),
        weights,
    )
