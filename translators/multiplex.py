"""A multiplex as ODEs: Definition 7 of Petrov and Tognazzi 2020.

Definition 11 is the reaction form of Definition 7, in which each term c*m of a derivative v'
is the reaction ``m -> m + v`` at rate c; ``crn.conversion`` writes it.
"""

import operator
from fractions import Fraction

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
    # The terms are one for each entry of A, in the nodes' equations, and then one for each entry of its
    # upper triangle, in the layers'. The variable t_l has the number node_count + l.
    node_count = adjacency.node_count
    upper = _upper_triangle(adjacency)
    coefficients = _coefficients(adjacency, upper, node_sizes, layer_sizes)
    return PolynomialSystem.collected(
        node_count + adjacency.layer_count,
        np.concatenate([adjacency.sources, node_count + upper.layers]),
        _monomials(adjacency, upper),
        coefficients,
    )


def _upper_triangle(adjacency: Tensor) -> Tensor:
    """The entries with i <= j, in an order in which their terms need no sorting: x_i^2 after each x_i x_j."""
    upper = adjacency.take(adjacency.sources <= adjacency.targets)
    return upper.take(_term_order(upper))


def _term_order(upper: Tensor) -> Ints:
    order, _ = stably_sorted(joint_keys(upper.layers, upper.sources, upper.is_loop().view(np.int8)))
    return order


def _coefficients(
    adjacency: Tensor, upper: Tensor, node_sizes: Ints | None, layer_sizes: Ints | None
) -> Column[Fraction]:
    """The weights as they are for the nodes, and for the layers times the entries that each stands for.

    An entry above the diagonal also stands for its mirror image. In a quotient it stands for each node
    of its row's block, and is a sum over a block of layers, of which one layer has an equal share.
    """
    multiples: Ints = np.where(upper.sources < upper.targets, 2, 1)
    if node_sizes is not None:
        multiples = multiples * node_sizes[upper.sources]
    ones_for_nodes = np.ones(len(adjacency), np.int8)
    weights = Column.concatenated([adjacency.weights, upper.weights])
    weights = weights.times(np.append(ones_for_nodes, multiples))
    if layer_sizes is None:
        return weights
    divisors = Column.of_integers(np.append(ones_for_nodes, layer_sizes[upper.layers]))
    return weights.combine(divisors, operator.truediv)


def _monomials(adjacency: Tensor, upper: Tensor) -> Multisets:
    """x_j t_l for the nodes, and then x_i x_j for the layers."""
    of_nodes = Multisets.of_columns(adjacency.targets, adjacency.node_count + adjacency.layers)
    of_layers = Multisets.of_columns(upper.sources, upper.targets).normalised()
    return Multisets.concatenated([of_nodes, of_layers])
