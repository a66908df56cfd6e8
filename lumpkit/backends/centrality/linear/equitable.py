"""The exact quotient of a supra-adjacency matrix, on which f(A)b can be computed."""

import operator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy import sparse

from idol.arrays.column import Column
from idol.arrays.integers import Bools, Floats, Ints, offsets_of, ranges, run_starts
from idol.arrays.sums import sum_runs
from idol.support.numbers import ONE
from idol.support.stopwatch import Stopwatch
from lumpkit.backends.centrality.linear.operator import Operator, sparse_matrix
from reducer.approximate import coarsest_near_bde
from reducer.engines.choice import chosen_engine, load_engine
from reducer.partition import Partition
from translators.networks.tensor import Tensor
from translators.supra import Supra
from translators.systems import linear_system


class Lumped(NamedTuple):
    """A quotient matrix. To keep symmetry, a block's value is scaled by its weight, the root of its size."""

    operator: Operator
    weights: Floats
    blocks: Ints | slice
    exact: Tensor | None = None  # the quotient before it is scaled and rounded

    @staticmethod
    def whole(matrix: Operator) -> "Lumped":
        return Lumped(matrix, np.broadcast_to(1.0, matrix.size), slice(None))

    @staticmethod
    def of(quotient: Tensor, blocks: Ints, is_symmetric: bool) -> "Lumped":
        weights = np.sqrt(np.bincount(blocks))
        scaled = sparse.diags_array(weights) @ sparse_matrix(quotient) @ sparse.diags_array(1 / weights)
        return Lumped(Operator(sparse.csr_array(scaled), is_symmetric), weights, blocks, quotient)

    def reduced(self, values: Floats) -> Floats:
        return values if isinstance(self.blocks, slice) else np.bincount(self.blocks, values) / self.weights

    def expanded(self, vector: Floats) -> Floats:
        return vector if isinstance(self.blocks, slice) else (vector / self.weights)[self.blocks]


def lumped(
    supra: Supra, watch: Stopwatch, epsilon: Fraction, start: Ints | None = None, as_walk: bool = False
) -> Lumped:
    """The coarsest BDE quotient of A, or with ``as_walk`` of (D^-1 A)', that keeps ``start`` apart."""
    size = supra.size
    with watch.stage("reduction", "building the ODEs"):
        matrix = _walk(supra) if as_walk else supra.through_hubs()
        labels = np.zeros(matrix.node_count, np.int32)
        labels[:size] = 1 if start is None else start + 1
    matrix, blocks = _quotient(matrix, labels, watch)
    if len(blocks) > size:  # the hubs keep apart what has the same total from edges and from coupling
        with watch.stage("reduction", "writing out the quotient's coupling"):
            blocks, matrix = blocks[:size], _without_hubs(matrix, int(blocks[:size].max()) + 1)
        matrix, merged = _quotient(matrix, labels[Partition(blocks).representatives], watch)
        blocks = merged[blocks]
    with watch.stage("reduction", "building the quotient"):
        if epsilon:
            matrix, blocks = _approximate(matrix, blocks, labels, epsilon)
        return Lumped.of(matrix, blocks, supra.is_symmetric and not as_walk)


def have_equal_radii(matrix: Tensor, components: Ints, is_member: Bools) -> bool:
    """Whether the marked components share a block of their own BDE, which proves their radii equal."""
    inside = matrix.take(
        is_member[matrix.sources] & (components[matrix.sources] == components[matrix.targets])
    )
    blocks = _quotient(inside, is_member.astype(np.int32), Stopwatch())[1][is_member]
    sharing = components[is_member][blocks == blocks[0]]
    return bool(np.isin(components[is_member], sharing).all())


def _quotient(matrix: Tensor, start: Ints, watch: Stopwatch) -> tuple[Tensor, Ints]:
    with watch.stage("reduction", "building the ODEs"):
        system = linear_system(matrix)
    coarsest_bde = load_engine(chosen_engine("auto", system))  # an import is no part of the time
    with watch.stage("reduction", f"refining {system.size:,} variables"):
        partition = coarsest_bde(system, Partition.by(start))
        return matrix.quotient(
            partition.labels, np.zeros(1, np.int32), partition.is_representative()
        ), partition.labels


def _approximate(matrix: Tensor, blocks: Ints, start: Ints, epsilon: Fraction) -> tuple[Tensor, Ints]:
    """The epsilon-quotient of an exact one, whose rows count as often as their blocks have members."""
    exact, singletons = Partition(blocks), Partition(np.arange(matrix.node_count))
    near = coarsest_near_bde(
        linear_system(matrix), Partition.by(start[exact.representatives]), singletons, epsilon
    ).labels
    shares = Column.of_integers(exact.sizes).combine(
        Column.of_integers(np.bincount(near[blocks])[near]), operator.truediv
    )
    weighted = replace(matrix, weights=matrix.weights.combine(shares.take(matrix.sources), operator.mul))
    return weighted.relabelled(near, np.zeros(1, np.int32)).collected(), near[blocks]


def _walk(supra: Supra) -> Tensor:
    """(D^-1 A)' through hubs."""
    forth, coupling = supra.through_hubs(), supra.coupling
    rows = forth.take((forth.sources < supra.size) & (forth.targets < supra.size))
    starts = run_starts(rows.sources)
    sums = sum_runs(rows.weights, starts)
    index = np.full(forth.node_count, len(sums.table))
    index[rows.sources[starts]] = sums.index
    coupled = coupling.uniform * len(supra.layers.ids)
    degrees = Column([*(each + coupled for each in sums.table), coupled or ONE, ONE], index)
    index[supra.size :] += 1
    back = supra.in_role("receiver").through_hubs()
    return replace(back, weights=back.weights.combine(degrees.take(back.targets), operator.truediv))


def _without_hubs(matrix: Tensor, count: int) -> Tensor:
    """The first ``count`` rows, with each entry that points at a hub replaced by that hub's row."""
    into = matrix.take(matrix.targets >= count)
    offsets = offsets_of(np.bincount(matrix.sources, minlength=matrix.node_count))
    lengths = np.diff(offsets)[into.targets]
    first = into.take(np.repeat(np.arange(len(into)), lengths))
    second = matrix.take(ranges(offsets[into.targets], lengths))
    paths = replace(
        first, targets=second.targets, weights=first.weights.combine(second.weights, operator.mul)
    )
    direct = matrix.take((matrix.sources < count) & (matrix.targets < count))
    return replace(direct, node_count=count).followed_by(paths).collected()
