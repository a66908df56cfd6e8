"""The two matrix functions, each on dense matrices, tridiagonal ones and vectors."""

from itertools import count
from typing import NamedTuple

import numpy as np
from scipy.linalg import expm

from idol.arrays.integers import Floats
from lumpkit.backends.centrality.linear import products
from lumpkit.backends.centrality.linear.operator import Operator


class Exponential(NamedTuple):
    """exp(beta A)"""

    beta: float

    def of_stack(self, stack: Floats) -> Floats:
        return np.exp(self.beta * stack) if stack.shape[-1] == 1 else np.asarray(expm(self.beta * stack))

    def times(self, operator: Operator, vectors: Floats) -> Floats:
        return products.exponential(operator, self.beta, vectors)

    def corner(self, diagonal: Floats, beside: Floats) -> Floats:
        """f(T)[0, 0] for a symmetric tridiagonal T in each column, as the squared norm of exp(beta T/2) e."""
        shift = diagonal.min(axis=0)  # leaves no negative entry, so that nothing cancels
        middle, sides = (diagonal - shift) * (self.beta / 2), beside * (self.beta / 2)
        term = np.zeros_like(diagonal)
        term[0] = np.exp(self.beta * shift / 2)
        total = term.copy()
        for order in count(1):
            following = middle * term
            following[1:] += sides * term[:-1]
            following[:-1] += sides * term[1:]
            term = following / order
            total += term
            if not (term > products.ROUNDING * total).any():
                break
        return np.asarray((total * total).sum(axis=0))


class Resolvent(NamedTuple):
    """(I - alpha A)^-1"""

    alpha: float

    def of_stack(self, stack: Floats) -> Floats:
        return np.asarray(np.linalg.inv(np.eye(stack.shape[-1]) - self.alpha * stack), np.float64)

    def times(self, operator: Operator, vectors: Floats) -> Floats:
        return np.column_stack([products.resolvent(operator, self.alpha, each.copy()) for each in vectors.T])

    def corner(self, diagonal: Floats, beside: Floats) -> Floats:
        """f(T)[0, 0] for a symmetric tridiagonal T in each column, as a continued fraction."""
        pivot = 1 - self.alpha * diagonal[-1]
        for middle, side in zip(diagonal[-2::-1], beside[::-1], strict=True):
            pivot = 1 - self.alpha * middle - (self.alpha * side) ** 2 / pivot
        return np.asarray(1 / pivot)


MatrixFunction = Exponential | Resolvent
