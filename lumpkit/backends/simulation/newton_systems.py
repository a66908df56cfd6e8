"""The linear systems of a stiff solver's Newton steps, for models whose LU factors fill in."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csc_array, csr_array, diags_array
from scipy.sparse.linalg import bicgstab, splu

from idol.arrays.integers import Floats

_RESIDUAL = 1e-4  # of the tolerances of a step, as a root mean square
_MOST_ITERATIONS = 300
_CHEAP_FILL = 10  # factors this much denser than the matrix still beat iterating


class NewtonSystems:
    """Takes the place of the LU decomposition in scipy's BDF or Radau."""

    def __init__(self, solver: Any, rtol: float, atol: Floats, is_radau: bool) -> None:
        self.prefers_factors = False

        def system(matrix: Any) -> _System:
            unit = 1 / solver.h_abs if is_radau else 1.0  # Radau divides its equations by the step
            return _System(self, matrix, atol + rtol * np.abs(solver.y), _RESIDUAL * unit)

        solver.lu, solver.solve_lu = system, _System.solve


class _System:
    """Scaled by the tolerances, so that a small residual is small for the small variables too."""

    def __init__(self, owner: NewtonSystems, matrix: Any, scale: Floats, residual: float) -> None:
        self._owner, self._scale, self._matrix = owner, scale, csr_array(matrix)
        self._residual = residual * len(scale) ** 0.5
        self._is_factored = owner.prefers_factors

    @cached_property
    def _balanced(self) -> tuple[Any, Any]:
        """The matrix with scaled rows, and with the scales of its columns that make its diagonal 1."""
        columns = self._scale / self._matrix.diagonal()
        return csr_array(diags_array(1 / self._scale) @ self._matrix @ diags_array(columns)), columns

    @cached_property
    def _factors(self) -> Any:
        # Reactions make the pattern nearly symmetric, and scipy's default ordering is 8 times slower on it.
        factors = splu(csc_array(self._matrix), "MMD_AT_PLUS_A", 0.01, options={"SymmetricMode": True})
        self._owner.prefers_factors = factors.nnz < _CHEAP_FILL * self._matrix.nnz
        return factors

    def solve(self, right: Any) -> Any:
        if not self._is_factored:
            matrix, columns = self._balanced
            solution, status = bicgstab(
                matrix, right / self._scale, rtol=0, atol=self._residual, maxiter=_MOST_ITERATIONS
            )
            if status == 0 and np.isfinite(solution).all():
                return solution * columns
            self._is_factored = True
        return self._factors.solve(right)
