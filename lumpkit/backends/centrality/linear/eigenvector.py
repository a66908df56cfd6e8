"""The dominant eigenvector that iteration reaches from a given start, even where it is not unique."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from idol.arrays.integers import Bools, Floats
from idol.support.errors import InputError
from lumpkit.backends.centrality.linear.operator import Operator
from lumpkit.backends.centrality.linear.products import resolvent
from lumpkit.backends.centrality.linear.spectrum import Dominant, dominant


def eigenvector(operator: Operator, found: Dominant, start: Floats) -> Floats:
    """The direction of (zI - A)^-1 start as z falls to the radius; each dominant component adds a pole."""
    radius, right, is_member = found
    if radius == 0:
        raise InputError("the network has no cycle, so it has no eigenvector centrality; use --measure katz")
    labels, others = operator.components, np.flatnonzero(~is_member)
    is_single = len(np.unique(labels[is_member])) == 1
    left = right if operator.is_symmetric or is_single else dominant(operator.transposed()).vector

    def projected(inflow: Floats) -> Floats:
        shares, norms = np.bincount(labels, left * inflow), np.bincount(labels, left * right)
        return right * np.divide(shares, norms, out=np.zeros(len(norms)), where=norms > 0)[labels]

    if operator.is_symmetric:
        return projected(start)
    upstream = operator.restricted(others) if len(others) else None

    def completed(vector: Floats, inflow: Floats) -> Floats:
        if upstream is not None and inflow[others].any():
            vector[others] = np.maximum(resolvent(upstream, 1 / radius, inflow[others] / radius), 0)
        return vector

    vector = (
        right.copy() if is_single else projected(start + operator @ completed(np.zeros(len(start)), start))
    )
    while True:
        vector = completed(vector / vector.max(), operator @ (vector / vector.max()))
        is_fed = _leads_out(operator, vector > 0) & is_member
        if is_single or not is_fed.any():
            return vector
        vector = projected(np.maximum(operator @ vector - radius * vector, 0) * is_fed)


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
    seeds = np.unique(arcs.col[leaves])
    rows, columns = np.append(arcs.row, np.full(len(seeds), size)), np.append(arcs.col, seeds)
    rooted = sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=(size + 1, size + 1))
    reached = breadth_first_order(rooted, size, return_predecessors=False)
    return np.asarray(found.is_member & ~np.isin(np.arange(operator.size), reached))


def closed_components(operator: Operator, is_inside: Bools) -> int:
    """How many components of the marked rows have no arc to the others."""
    return len(np.unique(operator.components[is_inside & ~_leads_out(operator, is_inside)]))
