"""Gauss, Radau and Lobatto bounds on u' f(A) u for a symmetric A (Golub and Meurant), many u at a time."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Floats, Ints
from idol.support.errors import ConvergenceError, InputError
from lumpkit.backends.centrality.accuracy import NOISE
from lumpkit.backends.centrality.linear.functions import MatrixFunction
from lumpkit.backends.centrality.linear.twins import Merged

RULES = ("gauss", "radau_lower", "radau_upper", "lobatto")
MAX_STEPS = 2000
_GAP = 1e-13  # for each step, relatively


class Quadrature(NamedTuple):
    """A job that runs Lanczos for ``steps``, or else until the bounds meet, which needs no lower end."""

    matrix: Merged
    functions: Sequence[MatrixFunction]
    interval: tuple[float, float]
    steps: int | None

    def solved(self, classes: Ints) -> Floats:
        """The value for each function, rule and class. Without ``steps``, each bound stands for two rules."""
        low, high = self.interval
        with np.errstate(all="ignore"):
            for diagonal, beside in _lanczos(self.matrix, classes, high):
                steps = len(diagonal)
                if steps == self.steps:
                    rules = [
                        (diagonal, beside[:-1]),
                        _radau(diagonal, beside, low, 1),
                        _radau(diagonal, beside, high, -1),
                    ]
                    rules.append(_lobatto(diagonal, beside, low, high))
                    return np.array(
                        [[function.corner(*rule) for rule in rules] for function in self.functions]
                    )
                if self.steps is None and steps > 3 and steps % (1 + steps // 8) == 0:
                    above = _radau(diagonal, beside, high, -1)
                    lower = np.array([function.corner(diagonal, beside[:-1]) for function in self.functions])
                    upper = np.array([function.corner(*above) for function in self.functions])
                    if not (upper - lower > _GAP * steps * lower).any():
                        return np.stack([lower, lower, upper, upper], axis=1)
        raise ConvergenceError(
            f"the bounds did not meet in {MAX_STEPS:,} steps; choose a smaller --alpha or --beta"
        )


def _lanczos(matrix: Merged, classes: Ints, scale: float) -> Iterator[tuple[Floats, Floats]]:
    """After k steps from a member's unit vector: the k diagonal entries, and the k that follow each."""
    operator, rest, shares = matrix.operator, matrix.rest, 1 / matrix.sizes[classes]
    vectors = [np.zeros((size, len(classes))) for size in (operator.size, len(rest))]
    vectors[0][classes, np.arange(len(classes))], vectors[1][0] = np.sqrt(shares), np.sqrt(1 - shares)
    earlier = [np.zeros_like(part) for part in vectors]
    diagonal, beside = np.zeros((2, MAX_STEPS, len(classes)))

    def dot(left: list[Floats], right: list[Floats]) -> Floats:
        return np.asarray(sum(np.einsum("ij,ij->j", *pair) for pair in zip(left, right, strict=True)))

    for step in range(MAX_STEPS):
        following = [operator @ vectors[0], np.einsum("ij,jk", rest, vectors[1])]
        for part, old in zip(following, earlier, strict=True):
            part -= np.multiply(old, beside[step - 1], out=old)
        diagonal[step] = dot(following, vectors)
        for part, current, spare in zip(following, vectors, earlier, strict=True):
            part -= np.multiply(current, diagonal[step], out=spare)
        norms = np.sqrt(dot(following, following))
        beside[step] = np.where(norms > NOISE * scale, norms, 0)  # at 0 the space is complete
        for part in following:
            part *= np.where(beside[step] > 0, 1 / norms, 0)
        earlier, vectors = vectors, following
        yield diagonal[: step + 1], beside[: step + 1]


def _last_of_inverse(diagonal: Floats, beside: Floats, node: float, sign: int) -> Floats:
    """((T - zI)^-1)[k, k]. Every pivot has that sign if z lies outside the spectrum."""
    pivot, is_live = np.full(diagonal.shape[1], np.inf), np.ones(diagonal.shape[1], np.bool_)
    for step, middle in enumerate(diagonal):
        pivot = middle - node - (beside[step - 1] ** 2 / pivot if step else 0)
        is_live &= beside[step] > 0
        if (is_live & ~(sign * pivot > 0)).any():
            raise InputError(
                f"the interval does not contain the spectrum: an eigenvalue lies beyond {node:.10g}"
            )
    return np.where(is_live, 1 / pivot, 0)


def _radau(diagonal: Floats, beside: Floats, node: float, sign: int) -> tuple[Floats, Floats]:
    corner = node + beside[-1] ** 2 * _last_of_inverse(diagonal, beside, node, sign)
    return np.vstack([diagonal, corner]), beside


def _lobatto(diagonal: Floats, beside: Floats, low: float, high: float) -> tuple[Floats, Floats]:
    below, above = _last_of_inverse(diagonal, beside, low, 1), _last_of_inverse(diagonal, beside, high, -1)
    square = np.where(below > 0, (high - low) / (below - above), 0)
    return np.vstack([diagonal, low + square * below]), np.vstack([beside[:-1], np.sqrt(square)])
