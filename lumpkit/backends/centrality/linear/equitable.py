"""The exact quotient of a supra-adjacency matrix, on which f(A)b can be computed.

A uniform coupling would add L^2 entries for each node, so it goes through *hubs*: one more row for each
node, which stands for the sum of the node's copies. The hubs' rows come after all others.
"""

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
_VISIBLE = 1e-9  # a relative difference that rounding cannot cause


class Lumped(NamedTuple):
    """A quotient matrix. To keep symmetry, a block's value is scaled by its weight, the root of its size."""

    operator: Operator
    weights: Floats
    blocks: Ints | slice
    exact: Tensor | None = None  # the quotient before it is scaled and rounded
    is_approximate: bool = False

    @staticmethod
    def whole(matrix: Operator) -> "Lumped":
        return Lumped(matrix, np.broadcast_to(1.0, matrix.size), slice(None))

    @staticmethod
    def of(quotient: Tensor, blocks: Ints, is_symmetric: bool) -> "Lumped":
        """From a quotient whose rows beyond the last block are hubs."""
        weights = np.sqrt(np.bincount(blocks))
        count = len(weights)
        hub_count = quotient.node_count - count
        scale = np.append(weights, np.ones(hub_count))
        scaled = sparse_matrix(quotient)
        scaled.data *= np.repeat(scale, np.diff(scaled.indptr)) / scale[scaled.indices]
        if hub_count:
            matrix = Operator(
                scaled[:count, :count],
                is_symmetric,
                spread=scaled[:count, count:],
                gather=scaled[count:, :count],
            )
        else:
            matrix = Operator(scaled, is_symmetric)
        return Lumped(matrix, weights, blocks, quotient)

    def reduced(self, values: Floats) -> Floats:
        """A vector on the original as one on the blocks."""
        if isinstance(self.blocks, slice):
            return values
        return np.bincount(self.blocks, values) / self.weights

    def expanded(self, vector: Floats) -> Floats:
        """A vector on the blocks as one on the original."""
        if isinstance(self.blocks, slice):
            return vector
        return (vector / self.weights)[self.blocks]


def lumped(
    supra: Supra, watch: Stopwatch, epsilon: Fraction, start: Ints | None = None, as_walk: bool = False
) -> Lumped:
    """The coarsest BDE quotient of A, or with ``as_walk`` of (D^-1 A)', that keeps ``start`` apart.

    The matrix is reduced with its hubs first. They keep apart rows that have the same total from edges and
    from coupling, so unless the blocks plainly differ, the quotient is written out and reduced once more.
    Throughout, ``blocks`` has the row of ``matrix`` for each pair, and ``labels`` the start for each row.
    """
    is_symmetric = supra.is_symmetric and not as_walk
    has_hubs = bool(supra.coupling.uniform)
    with watch.stage("reduction", "building the ODEs"):
        if has_hubs:
            classes = idle_copies(supra)
        else:
            classes = Partition(np.arange(supra.size))
        if as_walk:
            matrix = _walk(supra, classes)
        else:
            matrix = _through_hubs(supra, classes)
        labels = _start_labels(matrix, classes, start)
    matrix, merged = _quotient(matrix, labels, watch)

    with watch.stage("reduction", "building the quotient"):
        of_classes = Partition(merged[: len(classes)])
        labels = labels[of_classes.representatives]
        blocks = of_classes.labels[classes.labels]
        if not epsilon:
            found = Lumped.of(matrix, blocks, is_symmetric)
            if not has_hubs or _differ_visibly(found, labels):
                return found
        matrix = _without_hubs(matrix, len(of_classes))
    if has_hubs:
        matrix, merged = _quotient(matrix, labels, watch)
        labels = labels[Partition(merged).representatives]
        blocks = merged[blocks]

    with watch.stage("reduction", "building the quotient"):
        if epsilon:
            matrix, blocks = _approximate(matrix, blocks, labels, epsilon)
        return Lumped.of(matrix, blocks, is_symmetric)._replace(is_approximate=bool(epsilon))


def _start_labels(matrix: Tensor, classes: Partition, start: Ints | None) -> Ints:
    """The hubs start in block 0, apart from all classes."""
    labels = np.zeros(matrix.node_count, np.int32)
    if start is None:
        labels[: len(classes)] = 1
    else:
        labels[: len(classes)] = start[classes.representatives] + 1
    return labels


def _differ_visibly(quotient: Lumped, start: Ints) -> bool:
    """Whether a few rounds of refinement in floats tell all blocks apart, by far more than rounding.

    Each label gets two random numbers. A row's mark is the sum of the first over its entries, times its own
    second. Rows whose marks clearly differ get different labels for the next round.
    """
    most_labels = max(len(start), int(start.max()) + 1)
    as_neighbour, as_own = 1 + np.random.default_rng(0).random((2, most_labels))
    labels = start.copy()
    count = 0
    for _ in range(_FLOAT_ROUNDS):
        sums = quotient.operator @ (as_neighbour[labels] * quotient.weights) / quotient.weights
        marks = sums * as_own[labels]
        order = np.argsort(marks)
        marks = marks[order]
        is_new = np.diff(marks, prepend=marks[0]) > _VISIBLE * marks
        labels[order] = np.cumsum(is_new)
        count_before = count
        count = int(labels.max()) + 1
        if count in (count_before, len(labels)):
            break
    return count == len(labels)


def have_equal_radii(matrix: Tensor, components: Ints, is_member: Bools) -> bool:
    """Whether the marked components share a block of their own BDE, which proves their radii equal."""
    matrix = _without_hubs(matrix, len(components))
    is_inside = is_member[matrix.sources] & (components[matrix.sources] == components[matrix.targets])
    _, blocks = _quotient(matrix.take(is_inside), is_member.astype(np.int32), Stopwatch())
    member_blocks = blocks[is_member]
    member_components = components[is_member]
    in_first_block = member_components[member_blocks == member_blocks[0]]
    return bool(np.isin(member_components, in_first_block).all())


def _one_layer() -> Ints:
    """The blocks of the layers, for a matrix as a tensor of one layer."""
    return np.zeros(1, np.int32)


def _quotient(matrix: Tensor, start: Ints, watch: Stopwatch) -> tuple[Tensor, Ints]:
    """The quotient by the coarsest BDE that refines ``start``, and the block of each row."""
    with watch.stage("reduction", "building the ODEs"):
        system = linear_system(matrix)
    activity = f"refining {system.size:,} variables"
    partition = refine_system(system, Partition.by(start), timer=watch.stage("reduction", activity))
    with watch.stage("reduction", activity):
        quotient = matrix.quotient(partition.labels, _one_layer(), partition.is_representative())
        return quotient, partition.labels


def _approximate(matrix: Tensor, blocks: Ints, start: Ints, epsilon: Fraction) -> tuple[Tensor, Ints]:
    """The epsilon-quotient of an exact one, whose rows count as often as their blocks have members."""
    singletons = Partition(np.arange(matrix.node_count))
    near = coarsest_near_bde(linear_system(matrix), Partition.by(start), singletons, epsilon).labels
    near_blocks = near[blocks]
    exact_sizes = Column.of_integers(Partition(blocks).sizes)
    near_sizes = Column.of_integers(np.bincount(near_blocks)[near])
    shares = exact_sizes.combine(near_sizes, operator.truediv)
    weighted = replace(matrix, weights=matrix.weights.combine(shares.take(matrix.sources), operator.mul))
    return weighted.relabelled(near, _one_layer()).collected(), near_blocks


def _through_hubs(supra: Supra, classes: Partition) -> Tensor:
    """A on classes of copies, with hubs if the coupling is uniform."""
    coupling = supra.coupling
    if not coupling.uniform:
        return supra.matrix()
    size = len(classes)
    hub_count = len(supra.nodes.ids)
    rows = np.arange(size, dtype=np.int32)
    hubs = (size + classes.representatives % hub_count).astype(np.int32)
    layers = np.zeros(size, np.int32)

    def entries(sources: Ints, targets: Ints, weights: Column[Fraction]) -> Tensor:
        return Tensor(0, 1, sources, targets, layers, weights)

    parts = [
        entries(rows, hubs, Column.filled(coupling.uniform, size)),
        entries(hubs, rows, Column.of_integers(classes.sizes)),
    ]
    if not coupling.joins_self:  # a hub's sum includes the copy itself
        parts.append(entries(rows, rows, Column.filled(-coupling.uniform, size)))
    edges = replace(supra.edges.relabelled(classes.labels, _one_layer()), node_count=size + hub_count)
    return edges.followed_by(*parts).collected()


def _walk(supra: Supra, classes: Partition) -> Tensor:
    """(D^-1 A)' through hubs."""
    degrees = _degrees(supra, classes)
    back = _through_hubs(supra.in_role("receiver"), classes)
    return replace(back, weights=back.weights.combine(degrees.take(back.targets), operator.truediv))


def _degrees(supra: Supra, classes: Partition) -> Column[Fraction]:
    """The row sum of each class. It is 1 for a dangling class and for a hub, which need no dividing."""
    matrix = _through_hubs(supra, classes)
    size = len(classes)
    direct = matrix.take((matrix.sources < size) & (matrix.targets < size))
    starts = run_starts(direct.sources)
    sums = sum_runs(direct.weights, starts)
    through_hub = supra.coupling.uniform * len(supra.layers.ids)

    # The table has two more values: for a class without direct entries, and for a hub.
    table = [*(each + through_hub for each in sums.table), through_hub or ONE, ONE]
    index = np.full(matrix.node_count, len(table) - 2)
    index[direct.sources[starts]] = sums.index
    index[size:] = len(table) - 1
    return Column(table, index)


def _without_hubs(matrix: Tensor, count: int) -> Tensor:
    """The first ``count`` rows, with each entry that points at a hub replaced by that hub's row."""
    if matrix.node_count == count:
        return matrix
    into_hubs = matrix.take(matrix.targets >= count)
    row_offsets = offsets_of(np.bincount(matrix.sources, minlength=matrix.node_count))
    hub_lengths = np.diff(row_offsets)[into_hubs.targets]
    first_legs = into_hubs.take(np.repeat(np.arange(len(into_hubs)), hub_lengths))
    second_legs = matrix.take(ranges(row_offsets[into_hubs.targets], hub_lengths))
    weights = first_legs.weights.combine(second_legs.weights, operator.mul)
    paths = replace(first_legs, targets=second_legs.targets, weights=weights)
    direct = matrix.take((matrix.sources < count) & (matrix.targets < count))
    return replace(direct, node_count=count).followed_by(paths).collected()
