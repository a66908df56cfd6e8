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
_KRYLOV_STEPS = 1000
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
    error = largest(slack / right)
    if error > _GOOD_ENOUGH:
        error = min(error, largest(slack / scale) * amplification(operator, alpha, scale))
    return Checked(np.maximum(solution, 0, out=solution), error)


def amplification(operator: Operator, alpha: float, scale: Floats) -> float:
    """A bound on (I - alpha A)^-1 s / s: the mean length of the walks that make up an entry of size s."""
    solution, residual = solved(operator, alpha, scale, scale / 8, may_give_up=True)
    shortfall = largest((residual + NOISE * solution) / scale)
    return largest(solution / scale) / (1 - shortfall) if shortfall < 1 and solution.min() > 0 else np.inf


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
    steps = min(operator.size, _KRYLOV_STEPS) if is_cheap else _SERIES_STEPS
    solution, is_done = _by_series(operator, alpha, right, allowed, steps)
    if not is_done and (is_cheap or not may_give_up):
        try:
            solution = factors(1, alpha * operator.explicit()).solve(right)
        except RuntimeError:  # singular, or an overflow
            solution = np.full(len(right), np.nan)
    return solution, right - solution + alpha * (operator @ solution)


def factors(shift: float, matrix: Any) -> Any:
    """The LU factors of shift I - matrix. Without exchanges of rows, only the pivots can cancel."""
    shifted = sparse.csc_array(shift * sparse.eye_array(matrix.shape[0]) - matrix)
    return splu(shifted, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})


def _by_krylov(
    operator: Operator, alpha: float, right: Floats, allowed: Floats | float
) -> tuple[Floats, Floats] | None:
    """Iterative refinement. Each round leaves out the settled rows, whose noise would drown small entries."""

    def applied(vector: Floats) -> Floats:
        return vector - alpha * (operator @ vector)

    system = LinearOperator((operator.size,) * 2, applied, dtype=np.float64)
    solver, steps = cg if operator.is_symmetric else bicgstab, min(2 * operator.size + 10, _KRYLOV_STEPS)
    solution, wanted, worst = np.zeros(len(right)), right, np.inf
    size = float(np.abs(right).max()) or 1.0
    for _ in range(_REFINEMENTS):
        solution += size * solver(system, wanted / size, rtol=1e-8, maxiter=steps)[0]
        residual = right - applied(solution)
        excess = np.abs(residual) / (SETTLED * np.abs(solution) + allowed)
        before, worst = worst, largest(excess)
        if worst <= 1 or (
            before / 4 < worst and (np.abs(residual) <= _STUCK * np.abs(solution) + allowed).all()
        ):
            return solution, residual
        wanted = residual * (excess > min(worst / 1000, 10))
        earlier, size = size, float(np.abs(wanted).max())
        if not (0 < size < earlier / 4 or worst < min(before / 4, 0.01 / SETTLED)):
            break
    return None


def _by_series(
    operator: Operator, alpha: float, right: Floats, allowed: Floats | float, steps: int
) -> tuple[Floats, bool]:
    """The sum of (alpha A)^k b, and whether it has settled or overflowed. The next term is its residual."""
    total, term = right.copy(), right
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
    solution, error = right.reshape(len(order), -1).copy(), NOISE * len(order)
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
        if len(active) and is_finite(own):
            inner = Operator(rows[active][:, active + layer * count], False, scale=scale[layer, active])
            own[active], added = resolvent(inner, alpha, own[active])
            error += added
    return Checked(solution.ravel(), error)
