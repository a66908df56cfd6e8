"""The ends of the spectrum. Arnoldi fails on a reducible matrix, so each strong component goes by itself."""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import ArpackError, eigs, eigsh, splu

from idol.arrays.integers import Floats
from idol.support.errors import ConvergenceError
from lumpkit.backends.centrality.linear.operator import Operator

TIE = 1e-11  # radii this close, relatively, count as equal
_DENSE_UP_TO = 60
_RESTARTS = 100
_PROOF_STEPS = 10
_NODA_STEPS = 200


class Dominant(NamedTuple):
    """The spectral radius, the Perron vector of each component that has it, and those components' rows."""

    radius: float
    vector: Floats
    is_member: np.ndarray


def dominant(operator: Operator) -> Dominant:
    radii, vector = np.zeros(operator.size), np.zeros(operator.size)
    row_sums, large = operator @ np.ones(operator.size), []
    for members, stack in operator.blocks(_DENSE_UP_TO):
        if stack is None:
            large.append(members)
            continue
        values, vectors = np.linalg.eigh(stack) if operator.is_symmetric else np.linalg.eig(stack)
        best, each = values.real.argmax(axis=1), np.arange(len(stack))
        radii[members], vector[members] = values.real[each, best, None], np.abs(vectors[each, :, best])
    for members in sorted(large, key=lambda members: -row_sums[members].max()):
        if row_sums[members].max() >= radii.max() * (1 - 2 * TIE):
            radii[members], vector[members] = _perron(operator.restricted(members))
    radius = max(float(radii.max()), 0.0)
    is_member = radii >= radius * (1 - TIE)
    return Dominant(radius, vector * is_member, is_member)


def spectral_radius(operator: Operator) -> float:
    if operator.layer_order is None:
        return dominant(operator).radius
    active = np.flatnonzero(np.diff(operator.entries.indptr))  # the coupling lies on no cycle
    return dominant(Operator(operator.entries, False).restricted(active)).radius if len(active) else 0.0


def is_contraction(operator: Operator, factor: float) -> bool:
    """True if a few products prove that the factor times the radius is below 1."""
    vector = np.ones(operator.size)
    for _ in range(_PROOF_STEPS):
        image = factor * (operator @ vector)
        if (image < 0.999 * vector).all():
            return True
        vector = np.add(image, 1, out=image)
    return False


def _perron(operator: Operator) -> tuple[float, Floats]:
    start = np.ones(operator.size)
    if np.ptp(row_sums := operator @ start) <= 1e-15 * row_sums.max():
        return float(row_sums.max()), start / np.sqrt(operator.size)
    with suppress(ArpackError):
        solver: Any = eigsh if operator.is_symmetric else eigs
        end = "LA" if operator.is_symmetric else "LR"
        values, vectors = solver(operator.for_scipy(), 1, which=end, v0=start, ncv=30, maxiter=_RESTARTS)
        radius, vector = float(values[0].real), np.abs(vectors[:, 0])
        if np.linalg.norm(operator @ vector - radius * vector) <= 1e-12 * radius:
            return radius, vector
    return _noda(operator)


def _noda(operator: Operator) -> tuple[float, Floats]:
    """Inverse iteration from above. Arnoldi is slow on long paths and grids, whose factors are cheap."""
    matrix, vector = sparse.csc_array(operator.explicit()), np.ones(operator.size)
    shift = float((matrix @ vector).max()) * (1 + 1e-10)
    for _ in range(_NODA_STEPS):
        factors = splu(sparse.csc_array(shift * sparse.eye_array(operator.size) - matrix))
        solution = np.abs(factors.solve(vector))
        is_seen = solution > 1e-200
        step, vector = float((vector[is_seen] / solution[is_seen]).min()), solution / np.linalg.norm(solution)
        radius = float(vector @ (matrix @ vector))
        if np.linalg.norm(matrix @ vector - radius * vector) <= 1e-14 * radius:
            return radius, vector
        shift = min(shift, (shift - step) * (1 + 1e-13))
    raise ConvergenceError(
        "the largest eigenvalue did not converge; give --alpha or --beta in place of a factor"
    )


def lowest(operator: Operator, radius: float) -> float:
    """The lowest eigenvalue of a symmetric matrix; or minus the radius, if it does not converge."""
    if operator.size <= _DENSE_UP_TO:
        return float(np.linalg.eigvalsh(operator.explicit().toarray())[0])
    start = np.random.default_rng(0).normal(size=operator.size)
    with suppress(ArpackError):
        return float(eigsh(operator.for_scipy(), 1, which="SA", v0=start, ncv=30, maxiter=_RESTARTS)[0][0])
    return -radius
