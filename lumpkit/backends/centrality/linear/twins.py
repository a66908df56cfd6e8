"""Merging pairs that a symmetry swaps. Unlike the blocks of a BDE, they share the diagonal of f(A)."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from idol.arrays.integers import Floats, Ints, joint_keys, offsets_of
from idol.arrays.multisets import Multisets
from idol.support.numbers import as_float
from lumpkit.backends.centrality.linear.operator import Operator
from reducer.partition import Partition
from translators.networks.tensor import Tensor
from translators.supra import Supra


class Merged(NamedTuple):
    """A acts as ``operator`` on vectors that are constant on each class, and as ``rest`` across them.

    So a member of a class c of size m has f(A)[p, p] = f(operator)[c, c] / m + (1 - 1/m) f(rest).
    """

    operator: Operator
    rest: Floats  # a small matrix, whose entry [0, 0] counts
    sizes: Ints  # of the classes, which are the operator's first rows
    classes: Ints

    @staticmethod
    def whole(operator: Operator) -> "Merged":
        return Merged(operator, np.zeros((1, 1)), np.ones(operator.size, np.int64), np.arange(operator.size))

    def bipartite(self) -> "Merged":
        """The same classes among the broadcasters of [[0, A], [A', 0]]."""
        off_diagonal = 1 - np.eye(2)
        return self._replace(operator=self.operator.bipartite(), rest=self.rest * off_diagonal)


def merged(supra: Supra, operator: Operator) -> Merged:
    """A with twins merged: a node's uniformly coupled copies without edges, or uncoupled equal pairs."""
    coupling = supra.coupling
    rest = 0.0
    if coupling.uniform:
        classes = idle_copies(supra)
        if not coupling.joins_self:
            rest = -as_float(coupling.uniform)
    elif len(coupling.matrix):
        return Merged.whole(operator)
    else:
        classes = _equal_pairs(supra)
    # For each class, the vector of length 1 that is constant on it.
    entries = 1 / np.sqrt(classes.sizes)[classes.labels]
    basis = sparse.csr_array((entries, (np.arange(supra.size), classes.labels)))
    return Merged(operator.projected(basis), np.full((1, 1), rest), classes.sizes, classes.labels)


def idle_copies(supra: Supra) -> Partition:
    """The pairs, with each node's copies that have no edges in one block."""
    # A pair's key is its node, shifted past all pairs; but one with an edge is its own key.
    keys = np.tile(np.arange(len(supra.nodes.ids)), len(supra.layers.ids)) + supra.size
    for ends in (supra.edges.sources, supra.edges.targets):
        keys[ends] = ends
    return Partition.by(keys)


def _equal_pairs(supra: Supra) -> Partition:
    """The pairs, with those in one block that have equal rows and equal columns."""
    keys = [_row_keys(supra.edges)]
    if not supra.is_symmetric:
        keys.append(_row_keys(supra.edges.transposed().collected()))
    return Partition.by(joint_keys(*keys))


def _row_keys(edges: Tensor) -> Ints:
    """A number for each row, which equal rows share."""
    offsets = offsets_of(np.bincount(edges.sources, minlength=edges.node_count))
    return Multisets(offsets, edges.targets, edges.weights.distinct().index + 1).keys()
