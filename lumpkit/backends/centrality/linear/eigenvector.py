"""The dominant eigenvector that iteration reaches from a given start, even where it is not unique."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from idol.arrays.integers import Bools, Floats, Ints, ranked
from idol.support.errors import ConvergenceError, InputError
from lumpkit.backends.centrality.accuracy import NOISE, Checked, is_finite
from lumpkit.backends.centrality.linear.operator import Operator
from lumpkit.backends.centrality.linear.perron import Guess, perron_vector
from lumpkit.backends.centrality.linear.resolvent import resolvent
from lumpkit.backends.centrality.linear.spectrum import TIE, Dominant, dominant

_SAFE_FROM_UNDERFLOW = 1e-100


def eigenvector(operator: Operator, found: Dominant, start: Floats) -> Checked:
    """The direction of (zI - A)^-1 start as z falls to the radius.

    Each dominant component on a path adds a pole, so only those count that head the longest such paths.
    """
    if found.radius == 0:
        raise InputError("the network has no cycle, so it has no eigenvector centrality; use --measure katz")
    levels = [found.is_member]
    while (is_fed := _leads_out(operator, reaching(operator, levels[-1])) & found.is_member).any():
        levels.append(is_fed)
    if np.ptp(operator.components[levels[-1]]):
        vector, error = _of_several_heads(operator, found, start, levels)
    else:
        rows = np.flatnonzero(reaching(operator, levels[-1]))
        vector, error = _spread_out(operator, found, rows, np.zeros(len(rows), np.int32), levels[-1])
    if not is_finite(vector):
        raise ConvergenceError("the scores span too wide a range for floating point; use --measure pagerank")
    return Checked(vector, error if found.error < TIE else np.inf)


def _spread_out(operator: Operator, found: Dominant, rows: Ints, groups: Ints, is_core: Bools) -> Checked:
    """The Perron vector of those rows, among zeros."""
    guess = Guess(found.radius, (found.vector * is_core)[rows])
    perron = perron_vector(operator.restricted(rows), guess, groups, is_core[rows])
    vector = np.zeros(operator.size)
    vector[rows] = perron.vector.floats(groups)
    return Checked(vector, perron.error)


@np.errstate(all="ignore")
def _of_several_heads(operator: Operator, found: Dominant, start: Floats, levels: Sequence[Bools]) -> Checked:
    """Level by level, each component takes its Perron vector times its share of what flows in."""
    labels = operator.components
    members, others = np.flatnonzero(found.is_member), np.flatnonzero(~found.is_member)
    (inside, between), groups = operator.split(), ranked(labels[members])[1]
    right, right_error = _spread_out(inside, found, members, groups, found.is_member)
    left, left_error = right, right_error
    if not operator.is_symmetric:
        backward = inside.transposed()
        left, left_error = _spread_out(backward, dominant(backward), members, groups, found.is_member)
    errors, upstream = [2 * len(levels) * (right_error + left_error)], operator.restricted(others)

    def projected(inflow: Floats) -> Floats:
        shares, norms = np.bincount(labels, left * inflow), np.bincount(labels, left * right)
        return right * np.divide(shares, norms, out=np.zeros(len(norms)), where=norms > 0)[labels]

    def completed(vector: Floats, inflow: Floats) -> Floats:
        if inflow[others].any():
            vector[others], error = resolvent(upstream, 1 / found.radius, inflow[others] / found.radius)
            errors.append(error * found.error / NOISE)  # the radius' error grows as rounding does
        return vector

    if operator.is_symmetric:
        return Checked(projected(start), errors[0])
    inflow, least = start + between @ completed(np.zeros(len(start)), start), left[members].min()
    for level in levels:
        vector = projected(inflow * level)
        vector /= vector.max()
        vector = completed(vector, between @ vector)
        inflow, least = between @ vector, min(least, vector[reaching(operator, level)].min())
    return Checked(vector, sum(errors) if least > _SAFE_FROM_UNDERFLOW else np.inf)


def reaching(operator: Operator, is_target: Bools) -> Bools:
    """Marks the targets, which are whole components, and the rows from which a path leads to one."""
    if operator.is_symmetric:
        return is_target
    return _reached(operator.pattern.T, np.flatnonzero(is_target))[: operator.size]


def _reached(graph: Any, seeds: Ints) -> Bools:
    arcs, size = graph.tocoo(), graph.shape[0]
    rows, columns = np.append(arcs.row, np.full(len(seeds), size)), np.append(arcs.col, seeds)
    rooted = sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=(size + 1, size + 1))
    return np.bincount(breadth_first_order(rooted, size, return_predecessors=False))[:size] > 0


def _leads_out(operator: Operator, is_target: Bools) -> Bools:
    """Marks the components that have an arc to a target in another component."""
    arcs, labels = operator.pattern.tocoo(), operator.pattern_components
    leaves = (labels[arcs.row] != labels[arcs.col]) & np.pad(is_target, (0, len(labels) - len(is_target)))[
        arcs.col
    ]
    return np.isin(operator.components, labels[arcs.row[leaves]])


def foremost(operator: Operator, found: Dominant) -> Bools:
    """The dominant components that no other one reaches. Each has an eigenvector without negative entries."""
    pattern, labels = operator.pattern, operator.pattern_components
    arcs, size = pattern.tocoo(), pattern.shape[0]
    leaves = (labels[arcs.row] != labels[arcs.col]) & np.pad(found.is_member, (0, size - operator.size))[
        arcs.row
    ]
    return np.asarray(found.is_member & ~_reached(pattern, np.unique(arcs.col[leaves]))[: operator.size])


def closed_components(operator: Operator, is_inside: Bools) -> int:
    """How many components of the marked rows have no arc to the others."""
    return len(np.unique(operator.components[is_inside & ~_leads_out(operator, is_inside)]))
