"""(I - alpha A)^-1 b, with a bound on the error of each entry.

The inverse has no negative entry. So a residual r leaves an error of at most (I - alpha A)^-1 |r|, and
any positive y with (I - alpha A) y >= |r| both bounds that and proves that alpha is small enough.
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, bicgstab, cg, splu

from idol.arrays.integers import Floats
from lumpkit.backends.centrality.accuracy import FLOOR, NOISE, ROUNDING, Checked, is_finite, largest
from lumpkit.backends.centrality.linear.operator import Operator

SETTLED = 16 * ROUNDING  # a residual this small, relative to its entry, needs no more work
_STUCK = 1e-12  # nor does one this small that has stopped falling: a long row's sum has more rounding
_GOOD_ENOUGH = 1e-11  # a bound that is not worth a second solve to sharpen
_REFINEMENTS = 40  # each reaches entries that are eight digits smaller
_KRYLOV_TOLERANCE = 1e-8
_KRYLOV_STEPS = 1000
_PROGRESS = 4  # a refinement should shrink the residual by this factor
_SERIES_STEPS = 5000


@np.errstate(all="ignore")
def resolvent(operator: Operator, alpha: float, right: Floats) -> Checked:
    """The solution for a right side without negative entries. It is not finite if it overflows."""
    if operator.layer_order is not None:
        return _layer_by_layer(operator, operator.layer_order, alpha, right)
    solution, residual = solved(operator, alpha, right, SETTLED * FLOOR)
    if not is_finite(solution) or solution.min() < -FLOOR:
        return Checked(solution, np.inf)
    scale = solution + FLOOR
    slack = np.abs(residual) + NOISE * scale
    error = largest(slack / right)  # if the residual is within t b, the solution is within t x
    if error > _GOOD_ENOUGH:
        error = min(error, largest(slack / scale) * amplification(operator, alpha, scale))
    return Checked(np.maximum(solution, 0, out=solution), error)


def amplification(operator: Operator, alpha: float, scale: Floats) -> float:
    """A bound on (I - alpha A)^-1 s / s: the mean length of the walks that make up an entry of size s."""
    solution, residual = solved(operator, alpha, scale, scale / 8, may_give_up=True)
    shortfall = largest((residual + NOISE * solution) / scale)
    if shortfall < 1 and solution.min() > 0:
        return largest(solution / scale) / (1 - shortfall)
    return np.inf


@np.errstate(all="ignore")
def solved(
    operator: Operator, alpha: float, right: Floats, allowed: Floats | float, may_give_up: bool = False
) -> tuple[Floats, Floats]:
    """A solution and its residual, which aims at ``allowed`` plus the rounding of each entry.

    Krylov methods are the fastest, the series is safe from bad scaling, and factors are cheap for the long
    chains on which both stall. With ``may_give_up``, factors that would be dear are not tried.
    """
    if found := _by_krylov(operator, alpha, right, allowed):
        return found
    is_cheap = operator.has_cheap_factors
    if is_cheap:
        steps = min(operator.size, _KRYLOV_STEPS)
    else:
        steps = _SERIES_STEPS
    solution, is_done = _by_series(operator, alpha, right, allowed, steps)
    if not is_done and (is_cheap or not may_give_up):
        try:
            solution = lu_factors(1, alpha * operator.explicit()).solve(right)
        except RuntimeError:  # singular, or an overflow
            solution = np.full(len(right), np.nan)
    residual = right - solution + alpha * (operator @ solution)
    return solution, residual


def lu_factors(shift: float, matrix: Any) -> Any:
    """The LU factors of shift I - matrix. Without exchanges of rows, only the pivots can cancel."""
    shifted = sparse.csc_array(shift * sparse.eye_array(matrix.shape[0]) - matrix)
    return splu(shifted, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})


def _by_krylov(
    operator: Operator, alpha: float, right: Floats, allowed: Floats | float
) -> tuple[Floats, Floats] | None:
    """Iterative refinement. Each round leaves out the settled rows, whose noise would drown small entries."""

    def applied(vector: Floats) -> Floats:
        return vector - alpha * (operator @ vector)

    system = LinearOperator((operator.size, operator.size), applied, dtype=np.float64)
    solver = cg if operator.is_symmetric else bicgstab
    steps = min(2 * operator.size + 10, _KRYLOV_STEPS)

    def correction(target: Floats, size: float) -> Floats:
        """The solution for a right side of that size. It is scaled to 1, or its norm could underflow."""
        scaled_solution, _ = solver(system, target / size, rtol=_KRYLOV_TOLERANCE, maxiter=steps)
        return np.asarray(size * scaled_solution)

    solution = np.zeros(len(right))
    unsettled = right
    size = float(np.abs(right).max()) or 1.0
    worst = np.inf
    for _ in range(_REFINEMENTS):
        solution += correction(unsettled, size)
        residual = right - applied(solution)
        excess = np.abs(residual) / (SETTLED * np.abs(solution) + allowed)  # at most 1 in a settled row
        worst_before = worst
        worst = largest(excess)
        if worst <= 1:
            return solution, residual
        has_stalled = worst > worst_before / _PROGRESS
        if has_stalled and (np.abs(residual) <= _STUCK * np.abs(solution) + allowed).all():
            return solution, residual

        unsettled = residual * (excess > min(worst / 1000, 10))
        size_before = size
        size = float(np.abs(unsettled).max())
        has_shrunk = 0 < size < size_before / _PROGRESS
        has_gained_digits = worst < min(worst_before / _PROGRESS, 0.01 / SETTLED)
        if not has_shrunk and not has_gained_digits:
            break
    return None


def _by_series(
    operator: Operator, alpha: float, right: Floats, allowed: Floats | float, steps: int
) -> tuple[Floats, bool]:
    """The sum of (alpha A)^k b, and whether it has settled or overflowed. The next term is its residual."""
    total = right.copy()
    term = right
    for _ in range(steps):
        term = operator @ (alpha * term)
        if (np.abs(term) <= ROUNDING * np.abs(total) + allowed).all():
            return total, True
        total += term
        if not is_finite(total):
            return total, True
    return total, False


def _layer_by_layer(operator: Operator, order: range, alpha: float, right: Floats) -> Checked:
    """The resolvent by substitution. Only the nodes with edges in a layer need a solver. Errors add up."""
    solution = right.reshape(len(order), -1).copy()
    node_count = solution.shape[1]
    if operator.scale is None:
        scale = np.broadcast_to(1.0, solution.shape)
    else:
        scale = operator.scale.reshape(solution.shape)
    error = NOISE * len(order)
    for layer in order:
        own = solution[layer]  # a view: first the layer's right side, and then its solution
        joints = operator.layers[[layer]]
        for other, weight in zip(joints.indices, joints.data, strict=True):
            own += alpha * weight * scale[other] * solution[other]

        first_row = layer * node_count
        rows = operator.entries[first_row : first_row + node_count]
        sources = np.flatnonzero(np.diff(rows.indptr))
        active = np.union1d(sources, rows.indices - first_row)
        if len(active) and is_finite(own):
            entries = rows[active][:, active + first_row]
            within_layer = Operator(entries, is_symmetric=False, scale=scale[layer, active])
            own[active], layer_error = resolvent(within_layer, alpha, own[active])
            error += layer_error
    return Checked(solution.ravel(), error)
