"""The compiled engine's shortcut for plain graphs: x' = Ax with few, small coefficients."""

import numpy as np

from idol.algebra.polynomial_system import PolynomialSystem
from idol.support.numbers import common_denominator
from reducer.engines.counting_kernel import Linear, State, refine_by_counting
from reducer.partition import Partition

_MOST_COEFFICIENTS = 10_000


def counted_bde(system: PolynomialSystem, start: Partition) -> Partition | None:
    """The coarsest BDE of a linear system whose scaled sums fit in 32 bits; None for any other."""
    monomials, table, size, terms = system.monomials, system.coefficients.table, system.size, len(system)
    if len(monomials.items) != terms or not 0 < terms < 2**31 or len(table) > _MOST_COEFFICIENTS:
        return None
    if monomials.counts.max() > 1 or not (monomials.offsets[1:] > monomials.offsets[:-1]).all():
        return None
    is_weighted, values = len(set(table)) > 1, [1]
    if is_weighted:
        if (scale := common_denominator(table, 2**31 - 1)) is None:
            return None
        values = [int(value * scale) for value in table]
        if max(map(abs, values)) * int(np.bincount(system.targets).max()) >= 2**31:
            return None
    linear = Linear(
        system.targets,
        monomials.items,
        np.ascontiguousarray(system.coefficients.index, np.int32),
        np.array(values, np.int32),
        np.zeros(size + 2, np.int32),
        np.empty(terms, np.int32),
        np.empty(terms * is_weighted, np.int32),
    )
    order, queue, touched, members, piece_bounds = np.empty((5, size + 2), np.int32)
    variables, blocks = np.zeros((2, size, 3), np.int32)
    slots, piece_sums = np.zeros(4 * size, np.int32), np.empty((size + 1, 2), np.int32)
    labels = start.labels.astype(np.int32)
    state = State(variables, blocks, order, queue, touched, members, slots, piece_sums, piece_bounds)
    refine_by_counting(linear, state, labels, int(labels.max()) + 1)
    return Partition(labels)
