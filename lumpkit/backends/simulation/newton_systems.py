"""The linear systems of a stiff solver's Newton steps, for models whose LU factors fill in."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csc_array, csr_array, diags_array
from scipy.sparse.linalg import bicgstab, splu

from idol.arrays.integers import Floats

_RESIDUAL = 1e-7
_MOST_ITERATIONS = 60
_CHEAP_FILL = 10  # factors this much denser than the matrix still beat iterating


class NewtonSystems:
    """Takes the place of the LU decomposition in scipy's BDF or Radau."""

    def __init__(self, solver: Any, rtol: float, atol: float) -> None:
        self.prefers_factors = False
        solver.lu = lambda matrix: _System(self, matrix, atol + rtol * np.abs(solver.y))
        solver.solve_lu = _System.solve


class _System:
    """Scaled by the tolerances, so that a small residual is small for the small variables too."""

    def __init__(self, owner: NewtonSystems, matrix: Any, scale: Floats) -> None:
        self._owner, self._scale, self._matrix = owner, scale, csr_array(matrix)
        self._is_factored = owner.prefers_factors

    @cached_property
    def _balanced(self) -> tuple[Any, Any]:
        rows = 1 / (self._scale * self._matrix.diagonal())
        return csr_array(diags_array(rows) @ self._matrix @ diags_array(self._scale)), rows

    @cached_property
    def _factors(self) -> Any:
        # Reactions make the pattern nearly symmetric, and scipy's default ordering is 8 times slower on it.
        factors = splu(csc_array(self._matrix), "MMD_AT_PLUS_A", 0.01, options={"SymmetricMode": True})
        self._owner.prefers_factors = factors.nnz < _CHEAP_FILL * self._matrix.nnz
        return factors

    def solve(self, right: Any) -> Any:
        if not self._is_factored:
            matrix, rows = self._balanced
            size = float(np.abs(rows * right).max()) or 1.0
            solution, status = bicgstab(matrix, rows * right / size, rtol=_RESIDUAL, maxiter=_MOST_ITERATIONS)
            if status == 0 and np.isfinite(solution).all():
                return solution * self._scale * size
            self._is_factored = True
        return self._factors.solve(right)
