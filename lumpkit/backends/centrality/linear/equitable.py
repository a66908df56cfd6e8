"""The exact quotient of a supra-adjacency matrix, on which f(A)b can be computed."""

import operator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Bools, Floats, Ints, offsets_of, ranges, run_starts
from idol.arrays.sums import sum_runs
from idol.support.numbers import ONE
from idol.support.stopwatch import Stopwatch
from lumpkit.backends.centrality.linear.operator import Operator, sparse_matrix
from lumpkit.backends.centrality.linear.twins import idle_copies
from reducer.approximate import coarsest_near_bde
from reducer.engines.choice import refine_system
from reducer.partition import Partition
from translators.networks.tensor import Tensor
from translators.supra import Supra
from translators.systems import linear_system

_FLOAT_ROUNDS = 12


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
        """From a quotient whose rows beyond the last block are hubs."""
        weights, scaled = np.sqrt(np.bincount(blocks)), sparse_matrix(quotient)
        count = len(weights)
        scale = np.append(weights, np.ones(quotient.node_count - count))
        scaled.data *= np.repeat(scale, np.diff(scaled.indptr)) / scale[scaled.indices]
        if count == len(scale):
            return Lumped(Operator(scaled, is_symmetric), weights, blocks, quotient)
        parts = scaled[:count, count:], scaled[count:, :count]
        return Lumped(Operator(scaled[:count, :count], is_symmetric, *parts), weights, blocks, quotient)

    def reduced(self, values: Floats) -> Floats:
        return values if isinstance(self.blocks, slice) else np.bincount(self.blocks, values) / self.weights

    def expanded(self, vector: Floats) -> Floats:
        return vector if isinstance(self.blocks, slice) else (vector / self.weights)[self.blocks]


def lumped(
    supra: Supra, watch: Stopwatch, epsilon: Fraction, start: Ints | None = None, as_walk: bool = False
) -> Lumped:
    """The coarsest BDE quotient of A, or with ``as_walk`` of (D^-1 A)', that keeps ``start`` apart."""
    is_symmetric, has_hubs = supra.is_symmetric and not as_walk, bool(supra.coupling.uniform)
    with watch.stage("reduction", "building the ODEs"):
        classes = idle_copies(supra) if has_hubs else Partition(np.arange(supra.size))
        matrix = _walk(supra, classes) if as_walk else _through_hubs(supra, classes)
        labels = np.zeros(matrix.node_count, np.int32)
        labels[: len(classes)] = 1 if start is None else start[classes.representatives] + 1
    matrix, blocks = _quotient(matrix, labels, watch)
    with watch.stage("reduction", "building the quotient"):
        first = Partition(blocks[: len(classes)])
        labels, blocks = labels[first.representatives], first.labels[classes.labels]
        if not epsilon:
            found = Lumped.of(matrix, blocks, is_symmetric)
            if not has_hubs or _differ_visibly(found, labels):
                return found
        matrix = _without_hubs(matrix, len(first))
    if has_hubs:  # they keep apart what has the same total from edges and from coupling
        matrix, merged = _quotient(matrix, labels, watch)
        labels, blocks = labels[Partition(merged).representatives], merged[blocks]
    with watch.stage("reduction", "building the quotient"):
        if epsilon:
            matrix, blocks = _approximate(matrix, blocks, labels, epsilon)
        return Lumped.of(matrix, blocks, is_symmetric)


def _differ_visibly(quotient: Lumped, labels: Ints) -> bool:
    """Whether a few rounds of refinement in floats tell all blocks apart, by far more than rounding."""
    draws = 1 + np.random.default_rng(0).random((2, max(len(labels), int(labels.max()) + 1)))
    labels, count = labels.copy(), 0
    for _ in range(_FLOAT_ROUNDS):
        sums = quotient.operator @ (draws[0, labels] * quotient.weights) / quotient.weights
        order = np.argsort(marks := sums * draws[1, labels])
        labels[order] = np.cumsum(np.diff(marks[order], prepend=marks[order[0]]) > 1e-9 * marks[order])
        count, before = int(labels.max()) + 1, count
        if count in (before, len(labels)):
            break
    return count == len(labels)


def have_equal_radii(matrix: Tensor, components: Ints, is_member: Bools) -> bool:
    """Whether the marked components share a block of their own BDE, which proves their radii equal."""
    matrix = _without_hubs(matrix, len(components))
    inside = matrix.take(
        is_member[matrix.sources] & (components[matrix.sources] == components[matrix.targets])
    )
    blocks = _quotient(inside, is_member.astype(np.int32), Stopwatch())[1][is_member]
    sharing = components[is_member][blocks == blocks[0]]
    return bool(np.isin(components[is_member], sharing).all())


def _quotient(matrix: Tensor, start: Ints, watch: Stopwatch) -> tuple[Tensor, Ints]:
    with watch.stage("reduction", "building the ODEs"):
        system = linear_system(matrix)
    activity = f"refining {system.size:,} variables"
    partition = refine_system(system, Partition.by(start), timer=watch.stage("reduction", activity))
    with watch.stage("reduction", activity):
        return matrix.quotient(
            partition.labels, np.zeros(1, np.int32), partition.is_representative()
        ), partition.labels


def _approximate(matrix: Tensor, blocks: Ints, start: Ints, epsilon: Fraction) -> tuple[Tensor, Ints]:
    """The epsilon-quotient of an exact one, whose rows count as often as their blocks have members."""
    exact, singletons = Partition(blocks), Partition(np.arange(matrix.node_count))
    near = coarsest_near_bde(linear_system(matrix), Partition.by(start), singletons, epsilon).labels
    shares = Column.of_integers(exact.sizes).combine(
        Column.of_integers(np.bincount(near[blocks])[near]), operator.truediv
    )
    weighted = replace(matrix, weights=matrix.weights.combine(shares.take(matrix.sources), operator.mul))
    return weighted.relabelled(near, np.zeros(1, np.int32)).collected(), near[blocks]


def _through_hubs(supra: Supra, classes: Partition) -> Tensor:
    """A on classes of copies. A uniform coupling goes through n hubs, each the sum of a node's copies."""
    coupling, count = supra.coupling, len(supra.nodes.ids)
    if not coupling.uniform:
        return supra.matrix()
    rows, size = np.arange(len(classes), dtype=np.int32), len(classes)
    hubs, nowhere = (size + classes.representatives % count).astype(np.int32), np.zeros(size, np.int32)
    parts = [
        Tensor(0, 1, rows, hubs, nowhere, Column.filled(coupling.uniform, size)),
        Tensor(0, 1, hubs, rows, nowhere, Column.of_integers(classes.sizes)),
        Tensor(0, 1, rows, rows, nowhere, Column.filled(-coupling.uniform, size)),
    ]
    edges = replace(supra.edges.relabelled(classes.labels, nowhere[:1]), node_count=size + count)
    return edges.followed_by(*parts[: 2 if coupling.joins_self else 3]).collected()


def _walk(supra: Supra, classes: Partition) -> Tensor:
    """(D^-1 A)' through hubs."""
    forth, coupling, size = _through_hubs(supra, classes), supra.coupling, len(classes)
    rows = forth.take((forth.sources < size) & (forth.targets < size))
    starts = run_starts(rows.sources)
    sums = sum_runs(rows.weights, starts)
    index = np.full(forth.node_count, len(sums.table))
    index[rows.sources[starts]] = sums.index
    coupled = coupling.uniform * len(supra.layers.ids)
    degrees = Column([*(each + coupled for each in sums.table), coupled or ONE, ONE], index)
    index[size:] += 1
    back = _through_hubs(supra.in_role("receiver"), classes)
    return replace(back, weights=back.weights.combine(degrees.take(back.targets), operator.truediv))


def _without_hubs(matrix: Tensor, count: int) -> Tensor:
    """The first ``count`` rows, with each entry that points at a hub replaced by that hub's row."""
    if matrix.node_count == count:
        return matrix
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
