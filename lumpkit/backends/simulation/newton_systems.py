"""Our own ways to solve the linear systems of the Newton steps in scipy's BDF and Radau.

They rely on attributes that scipy does not document: ``lu``, ``solve_lu`` and ``h_abs``. ``scipy_probes``
tries them out first.
"""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.linalg.lapack import dgetrf, zgetrf
from scipy.sparse import csc_array, csr_array, diags_array
from scipy.sparse.linalg import bicgstab, splu

from idol.arrays.integers import Floats

_RESIDUAL = 1e-4  # of the tolerances of a step, as a root mean square
_MOST_ITERATIONS = 300
_CHEAP_FILL = 10  # factors this much denser than the matrix still beat iterating
_PIVOT_THRESHOLD = 0.01


def quiet_lu(matrix: Any) -> tuple[Any, Any]:
    """The factors that scipy's ``lu_factor`` gives, without its warning of a singular matrix."""
    decompose: Any = dgetrf
    if np.iscomplexobj(matrix):
        decompose = zgetrf
    factors, pivots, _ = decompose(matrix)
    return factors, pivots


class NewtonSystems:
    """Iterates in place of a sparse LU decomposition, for models whose factors fill in."""

    def __init__(self, solver: Any, rtol: float, atol: Floats, is_radau: bool) -> None:
        self._solver = solver
        self._rtol = rtol
        self._atol = atol
        self._is_radau = is_radau
        self.prefers_factors = False  # whether the last factors were cheap

    def install(self) -> None:
        self._solver.lu = self._system
        self._solver.solve_lu = _System.solve

    def _system(self, matrix: Any) -> "_System":
        residual = _RESIDUAL
        if self._is_radau:  # which divides its equations by the step
            residual *= 1 / self._solver.h_abs
        tolerances = self._atol + self._rtol * np.abs(self._solver.y)
        return _System(self, matrix, tolerances, residual)


class _System:
    """One matrix. It is scaled by the tolerances, so that a small residual is small for every variable."""

    def __init__(self, owner: NewtonSystems, matrix: Any, scale: Floats, residual: float) -> None:
        self._owner = owner
        self._matrix = csr_array(matrix)
        self._scale = scale
        self._residual = residual * len(scale) ** 0.5
        self._is_factored = owner.prefers_factors

    @cached_property
    def _balanced(self) -> tuple[Any, Any]:
        """The matrix with scaled rows, and with the scales of its columns that make its diagonal 1."""
        columns = self._scale / self._matrix.diagonal()
        balanced = diags_array(1 / self._scale) @ self._matrix @ diags_array(columns)
        return csr_array(balanced), columns

    @cached_property
    def _factors(self) -> Any:
        # Reactions make the pattern nearly symmetric, and scipy's default ordering is 8 times slower on it.
        factors = splu(
            csc_array(self._matrix), "MMD_AT_PLUS_A", _PIVOT_THRESHOLD, options={"SymmetricMode": True}
        )
        self._owner.prefers_factors = factors.nnz < _CHEAP_FILL * self._matrix.nnz
        return factors

    def solve(self, right: Any) -> Any:
        """Solve by iteration until that fails once, and from then on by factors."""
        if not self._is_factored:
            matrix, columns = self._balanced
            solution, status = bicgstab(
                matrix, right / self._scale, rtol=0, atol=self._residual, maxiter=_MOST_ITERATIONS
            )
            if status == 0 and np.isfinite(solution).all():
                return solution * columns
            self._is_factored = True
        return self._factors.solve(right)
