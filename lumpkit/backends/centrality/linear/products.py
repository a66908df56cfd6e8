"""f(A)b for the resolvent and the exponential. Errors are bounded entry by entry, whatever the size."""

from collections.abc import Callable
from itertools import count

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, bicgstab, cg, splu

from idol.arrays.integers import Floats
from idol.support.errors import InputError
from lumpkit.backends.centrality.linear.operator import Operator

ROUNDING = 2.0**-52
_REFINEMENTS = 8
_KRYLOV_STEPS = 1000


def resolvent(operator: Operator, alpha: float, right: Floats) -> Floats:
    """(I - alpha A)^-1 b. No entry of the inverse is negative, so a residual below t*b errs below t*x."""
    if operator.layer_order is not None:
        return _layer_by_layer(operator, operator.layer_order, alpha, right)

    def applied(vector: Floats) -> Floats:
        return vector - alpha * (operator @ vector)

    system = LinearOperator((operator.size,) * 2, applied, dtype=np.float64)
    solver, scale = cg if operator.is_symmetric else bicgstab, np.abs(right)
    floor = scale[scale > 0].min(initial=np.inf)
    solution, residual, worst = np.zeros(len(right)), right, np.inf
    with np.errstate(all="ignore"):
        for _ in range(_REFINEMENTS):
            size = float(np.abs(residual).max()) or 1.0
            solution = solution + size * solver(system, residual / size, rtol=1e-8, maxiter=_KRYLOV_STEPS)[0]
            residual, before = right - applied(solution), worst
            worst = float((np.abs(residual) / np.maximum(np.abs(solution), floor)).max())
            if worst <= 16 * ROUNDING or before / 4 < worst <= 1e-12:
                return solution
            if not worst < min(before, 1):
                break
    # Krylov methods stall on long chains, whose factors are cheap.
    matrix = sparse.csc_array(sparse.eye_array(operator.size) - alpha * operator.explicit())
    return finite(splu(matrix, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True}).solve(right))


def _layer_by_layer(operator: Operator, order: range, alpha: float, right: Floats) -> Floats:
    """The resolvent by substitution. Only the nodes with edges in a layer need a solver."""
    solution = right.reshape(len(order), -1).copy()
    count = solution.shape[1]
    scale = (
        np.broadcast_to(1.0, solution.shape)
        if operator.scale is None
        else operator.scale.reshape(solution.shape)
    )
    for layer in order:
        joints, own = operator.layers[[layer]], solution[layer]
        for other, weight in zip(joints.indices, joints.data, strict=True):
            own += alpha * weight * scale[other] * solution[other]
        rows = operator.entries[layer * count : (layer + 1) * count]
        active = np.union1d(np.flatnonzero(np.diff(rows.indptr)), rows.indices - layer * count)
        if len(active):
            inner = Operator(rows[active][:, active + layer * count], False, scale=scale[layer, active])
            own[active] = resolvent(inner, alpha, finite(own[active]))
    return finite(solution.ravel())


def exponential(
    operator: Operator, beta: float, right: Floats, needed: Callable[[Floats], float] | None = None
) -> Floats:
    """exp(beta A) b by its power series, in which nothing cancels; scipy's methods lose the small entries.

    It stops at terms below ``needed(sum)``. The rest then adds less than that times exp(beta A) 1.
    """
    total, term = right.copy(), right
    with np.errstate(over="ignore", invalid="ignore"):
        for order in count(1):
            term = operator @ term
            term *= beta / order
            total += term
            largest = max(float(term.max()), -float(term.min()))
            if not (needed(total) if needed else ROUNDING) < largest < np.inf:
                return finite(total)
    raise AssertionError


def finite(values: Floats) -> Floats:
    if not -1e300 < values.min(initial=0) <= values.max(initial=0) < 1e300:
        raise InputError("the scores are too large for floating point; choose a smaller --alpha or --beta")
    return values
