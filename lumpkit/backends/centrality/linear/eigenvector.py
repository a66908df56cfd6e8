"""The dominant eigenvector that iteration reaches from a given start, even where it is not unique."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from idol.arrays.integers import Bools, Floats, Ints, ranks_of
from idol.support.errors import ConvergenceError, InputError
from lumpkit.backends.centrality.accuracy import NOISE, Checked, is_finite
from lumpkit.backends.centrality.linear.operator import Operator
from lumpkit.backends.centrality.linear.perron import Guess, perron_vector
from lumpkit.backends.centrality.linear.resolvent import resolvent
from lumpkit.backends.centrality.linear.spectrum import TIE, Dominant, dominant

_SAFE_FROM_UNDERFLOW = 1e-100


def dominant_eigenvector(operator: Operator, found: Dominant, start: Floats) -> Checked:
    """The direction of (zI - A)^-1 start as z falls to the radius.

    Each dominant component on a path adds a pole, so only those count that head the longest such paths.
    """
    if found.radius == 0:
        raise InputError("the network has no cycle, so it has no eigenvector centrality; use --measure katz")
    levels = _levels(operator, found)
    is_head = levels[-1]
    if np.ptp(operator.components[is_head]):
        vector, error = _of_several_heads(operator, found, start, levels)
    else:
        rows = np.flatnonzero(reaching(operator, is_head))
        one_group = np.zeros(len(rows), np.int32)
        vector, error = _perron_among_zeros(operator, found, rows, one_group, is_head)
    if not is_finite(vector):
        raise ConvergenceError("the scores span too wide a range for floating point; use --measure pagerank")
    if found.error < TIE:
        return Checked(vector, error)
    return Checked(vector, np.inf)  # the radii are too rough to tell which components are dominant


def _levels(operator: Operator, found: Dominant) -> list[Bools]:
    """All dominant components; then those of them that lead to another; those that lead to one such; ..."""
    levels = [found.is_member]
    while True:
        is_above = _leads_out(operator, reaching(operator, levels[-1])) & found.is_member
        if not is_above.any():
            return levels
        levels.append(is_above)


def _perron_among_zeros(
    operator: Operator, found: Dominant, rows: Ints, groups: Ints, is_core: Bools
) -> Checked:
    """The Perron vector of those rows, with 0 in all others."""
    guess = Guess(found.radius, (found.vector * is_core)[rows])
    perron = perron_vector(operator.restricted(rows), guess, groups, is_core[rows])
    vector = np.zeros(operator.size)
    vector[rows] = perron.vector.floats(groups)
    return Checked(vector, perron.error)


def _right_and_left_vectors(inside: Operator, found: Dominant, components: Ints) -> tuple[Checked, Checked]:
    """The Perron vectors of every dominant component, from the matrix of the arcs inside components."""
    members = np.flatnonzero(found.is_member)
    groups = ranks_of(components[members])
    right = _perron_among_zeros(inside, found, members, groups, found.is_member)
    if inside.is_symmetric:
        return right, right
    backward = inside.transposed()
    left = _perron_among_zeros(backward, dominant(backward), members, groups, found.is_member)
    return right, left


@np.errstate(all="ignore")
def _of_several_heads(operator: Operator, found: Dominant, start: Floats, levels: Sequence[Bools]) -> Checked:
    """Level by level, each dominant component takes its Perron vector times its share of what flows in."""
    components = operator.components
    inside, between = operator.split()
    right, left = _right_and_left_vectors(inside, found, components)
    errors = [2 * len(levels) * (right.error + left.error)]
    others = np.flatnonzero(~found.is_member)
    among_others = operator.restricted(others)

    def projected(inflow: Floats) -> Floats:
        """In each dominant component, the part of the inflow along its Perron vector."""
        shares = np.bincount(components, left.values * inflow)
        norms = np.bincount(components, left.values * right.values)
        multiples = np.divide(shares, norms, out=np.zeros(len(norms)), where=norms > 0)
        return np.asarray(right.values * multiples[components])

    def fill_in_others(vector: Floats, inflow: Floats) -> None:
        """Outside the dominant components, the scores solve (radius I - A) x = inflow."""
        if inflow[others].any():
            vector[others], error = resolvent(among_others, 1 / found.radius, inflow[others] / found.radius)
            errors.append(error * found.error / NOISE)  # the radius' error grows as rounding does

    if operator.is_symmetric:  # then nothing flows between components
        return Checked(projected(start), sum(errors))

    vector = np.zeros(len(start))
    fill_in_others(vector, start)
    inflow = start + between @ vector
    least_entry = left.values[found.is_member].min()
    for level in levels:
        vector = projected(inflow * level)
        vector /= vector.max()
        fill_in_others(vector, between @ vector)
        inflow = between @ vector
        least_entry = min(least_entry, vector[reaching(operator, level)].min())
    if least_entry > _SAFE_FROM_UNDERFLOW:
        return Checked(vector, sum(errors))
    return Checked(vector, np.inf)


def reaching(operator: Operator, is_target: Bools) -> Bools:
    """Marks the targets, which are whole components, and the rows from which a path leads to one."""
    if operator.is_symmetric:
        return is_target
    return _reached(operator.pattern.T, np.flatnonzero(is_target))[: operator.size]


def _reached(graph: Any, seeds: Ints) -> Bools:
    """Marks what the seeds reach. The search starts from one more vertex, which has an arc to each seed."""
    arcs = graph.tocoo()
    root = graph.shape[0]
    sources = np.append(arcs.row, np.full(len(seeds), root))
    targets = np.append(arcs.col, seeds)
    rooted = sparse.csr_array((np.ones(len(sources)), (sources, targets)), shape=(root + 1, root + 1))
    visited = breadth_first_order(rooted, root, return_predecessors=False)
    return np.bincount(visited)[:root] > 0


def _arcs_between_components(operator: Operator) -> tuple[Ints, Ints]:
    """Their sources and their targets, as vertices of the pattern."""
    arcs = operator.pattern.tocoo()
    components = operator.pattern_components
    crosses = components[arcs.row] != components[arcs.col]
    return arcs.row[crosses], arcs.col[crosses]


def _on_pattern(operator: Operator, is_marked: Bools) -> Bools:
    """Marks on the rows as marks on the pattern, whose further vertices stay unmarked."""
    return np.pad(is_marked, (0, operator.pattern.shape[0] - operator.size))


def _leads_out(operator: Operator, is_target: Bools) -> Bools:
    """Marks the components that have an arc to a target in another component."""
    sources, targets = _arcs_between_components(operator)
    hits_target = _on_pattern(operator, is_target)[targets]
    return np.isin(operator.components, operator.pattern_components[sources[hits_target]])


def foremost(operator: Operator, found: Dominant) -> Bools:
    """The dominant components that no other one reaches. Each has an eigenvector without negative entries."""
    sources, targets = _arcs_between_components(operator)
    leaves_dominant = _on_pattern(operator, found.is_member)[sources]
    is_downstream = _reached(operator.pattern, np.unique(targets[leaves_dominant]))
    return np.asarray(found.is_member & ~is_downstream[: operator.size])


def closed_components(operator: Operator, is_inside: Bools) -> int:
    """How many components of the marked rows have no arc to another of them."""
    is_closed = is_inside & ~_leads_out(operator, is_inside)
    return len(np.unique(operator.components[is_closed]))
