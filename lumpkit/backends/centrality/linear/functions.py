"""The two matrix functions, each on dense matrices, tridiagonal ones and vectors, with their errors."""

import math
from dataclasses import dataclass
from itertools import count
from typing import ClassVar

import numpy as np
from scipy.linalg import expm

from idol.arrays.integers import Floats
from lumpkit.backends.centrality.accuracy import NOISE, ROUNDING, Checked, largest
from lumpkit.backends.centrality.linear import series
from lumpkit.backends.centrality.linear.operator import Operator
from lumpkit.backends.centrality.linear.resolvent import SETTLED, solved


@dataclass(frozen=True)
class Exponential:
    """exp(beta A), for matrices whose spectral radius is at most ``radius``."""

    parameter_name: ClassVar[str] = "beta"
    trace_name: ClassVar[str | None] = "estrada_index"  # the field of a result for the sum of the diagonal

    beta: float
    radius: float

    @property
    def pole(self) -> float:
        """The eigenvalue at which f is infinite."""
        return math.inf

    @property
    def sensitivity(self) -> float:
        """By how many times a relative error of A, or in one step, grows in a diagonal entry."""
        return 2.0 * self._order + 1

    @property
    def _order(self) -> int:
        return series.closed_walk_order(self.beta * self.radius)

    def of_stack(self, stack: Floats) -> Floats:
        """f of dense matrices without negative entries. Each diagonal entry is right to rounding."""
        if stack.shape[-1] == 1:
            return np.exp(self.beta * stack)
        return series.dense_exponential(self.beta * stack, self._order)

    def of_signed(self, stack: Floats) -> Floats:
        """f of dense matrices with entries of any sign."""
        return np.asarray(expm(self.beta * stack))

    def times(self, operator: Operator, vectors: Floats) -> Checked:
        """f(A) times each column. The error is that of a diagonal entry, if these are unit vectors."""
        return series.exponential(operator, self.beta, vectors, least_order=self._order)

    def lanczos_errors(self, values: Floats) -> Floats:
        """The relative errors of quadrature, whose rounding scales with |f(A) e| and not with e'f(A)e."""
        return np.asarray(NOISE * self.sensitivity * np.exp(self.beta * self.radius / 2) / np.sqrt(values))

    def corner(self, diagonal: Floats, beside: Floats) -> Floats:
        """f(T)[0, 0] for a symmetric tridiagonal T in each column, as the squared norm of exp(beta T/2) e."""
        shift = diagonal.min(axis=0)  # leaves no negative entry, so that nothing cancels
        middle = (diagonal - shift) * (self.beta / 2)
        sides = beside * (self.beta / 2)
        term = np.zeros_like(diagonal)
        term[0] = np.exp(self.beta * shift / 2)
        total = term.copy()
        for order in count(1):
            following = middle * term
            following[1:] += sides * term[:-1]
            following[:-1] += sides * term[1:]
            term = following / order
            total += term
            if not (term > ROUNDING * total).any():
                break
        return np.asarray((total * total).sum(axis=0))


@dataclass(frozen=True)
class Resolvent:
    """(I - alpha A)^-1, with the methods of ``Exponential``."""

    parameter_name: ClassVar[str] = "alpha"
    trace_name: ClassVar[str | None] = None

    alpha: float
    radius: float

    @property
    def pole(self) -> float:
        if self.alpha == 0:  # a tiny factor may underflow
            return math.inf
        return 1 / self.alpha

    @property
    def sensitivity(self) -> float:
        return 4 / (1 - self.alpha * self.radius)

    def of_stack(self, stack: Floats) -> Floats:
        return series.dense_resolvent(self.alpha * stack)

    def of_signed(self, stack: Floats) -> Floats:
        return np.asarray(np.linalg.inv(np.eye(stack.shape[-1]) - self.alpha * stack), np.float64)

    def times(self, operator: Operator, vectors: Floats) -> Checked:
        """f(A) times each column. The error needs A to be symmetric or balanced."""
        columns = [solved(operator, self.alpha, each.copy(), SETTLED) for each in vectors.T]
        solutions = np.column_stack([solution for solution, _ in columns])
        residuals = np.column_stack([residual for _, residual in columns])
        slack = largest(np.abs(residuals) / (np.abs(solutions) + 1)) + NOISE
        return Checked(solutions, self.sensitivity * slack)

    def lanczos_errors(self, values: Floats) -> Floats:
        return np.full(values.shape, NOISE * self.sensitivity)

    def corner(self, diagonal: Floats, beside: Floats) -> Floats:
        """f(T)[0, 0] for a symmetric tridiagonal T in each column, as a continued fraction."""
        pivot = 1 - self.alpha * diagonal[-1]
        for middle, side in zip(diagonal[-2::-1], beside[::-1], strict=True):
            pivot = 1 - self.alpha * middle - (self.alpha * side) ** 2 / pivot
        return np.asarray(1 / pivot)


MatrixFunction = Exponential | Resolvent
