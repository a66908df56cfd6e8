"""Gauss, Radau and Lobatto bounds on u' f(A) u for a symmetric A (Golub and Meurant), many u at a time.

Lanczos' method from u gives a tridiagonal matrix T, and f(T)[0, 0] is the Gauss rule, a lower bound. One more
row, chosen so that an end of the interval becomes an eigenvalue, gives a Radau rule: from below for the
lower end, and from above for the upper. With both ends it is the Lobatto rule, an upper bound.
"""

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
_GAP = 1e-13  # for each step, relatively: bounds this close have met
_FIRST_CHECK = 4  # steps
_CHECK_SPACING = 8  # later checks are apart by the steps so far, divided by this

# On which side of the spectrum a node z lies, as the sign of the pivots of T - zI.
_BELOW = 1
_ABOVE = -1


class _Tridiagonal(NamedTuple):
    """A symmetric tridiagonal matrix in each column. From Lanczos, ``beside`` has one entry to spare."""

    diagonal: Floats
    beside: Floats


class Quadrature(NamedTuple):
    """A job that runs Lanczos for ``steps``, or else until the bounds meet, which needs no lower end."""

    matrix: Merged
    functions: Sequence[MatrixFunction]
    interval: tuple[float, float]
    steps: int | None

    def solved(self, classes: Ints) -> Floats:
        """The value for each function, rule and class. Without ``steps``, each bound stands for two rules."""
        _, high = self.interval
        with np.errstate(all="ignore"):
            for steps, lanczos in enumerate(_lanczos(self.matrix, classes, high), 1):
                if steps == self.steps:
                    return self._all_rules(lanczos)
                if self.steps is None and _is_time_to_check(steps):
                    above = _radau(lanczos, high, _ABOVE)
                    lower = self._values(_gauss(lanczos))
                    upper = self._values(above)
                    if not (upper - lower > _GAP * steps * lower).any():
                        return np.stack([lower, lower, upper, upper], axis=1)
        raise ConvergenceError(
            f"the bounds did not meet in {MAX_STEPS:,} steps; choose a smaller --alpha or --beta"
        )

    def _all_rules(self, lanczos: _Tridiagonal) -> Floats:
        """In the order of ``RULES``."""
        low, high = self.interval
        rules = [
            _gauss(lanczos),
            _radau(lanczos, low, _BELOW),
            _radau(lanczos, high, _ABOVE),
            _lobatto(lanczos, low, high),
        ]
        return np.stack([self._values(rule) for rule in rules], axis=1)

    def _values(self, rule: _Tridiagonal) -> Floats:
        return np.array([function.corner(rule.diagonal, rule.beside) for function in self.functions])


def best_bounds(rules: Floats) -> tuple[Floats, Floats]:
    """The larger lower bound and the smaller upper one. The last axis but one runs over ``RULES``."""
    lower = rules[..., :2, :].max(axis=-2)
    upper = rules[..., 2:, :].min(axis=-2)
    return lower, upper


def _is_time_to_check(steps: int) -> bool:
    return steps >= _FIRST_CHECK and steps % (1 + steps // _CHECK_SPACING) == 0


def _lanczos(matrix: Merged, classes: Ints, scale: float) -> Iterator[_Tridiagonal]:
    """After k steps from a member's unit vector: the k diagonal entries, and the k that follow each.

    Each vector has two parts: one that is constant on the classes, and one on which A acts as ``rest``.
    """
    vectors = _unit_vectors(matrix, classes)
    earlier = [np.zeros_like(part) for part in vectors]
    diagonal, beside = np.zeros((2, MAX_STEPS, len(classes)))
    for step in range(MAX_STEPS):
        on_classes, across = vectors
        following = [matrix.operator @ on_classes, np.einsum("ij,jk", matrix.rest, across)]

        # The earlier vectors are needed only here, so their arrays then hold the products.
        for part, old in zip(following, earlier, strict=True):
            part -= np.multiply(old, beside[step - 1], out=old)
        diagonal[step] = _dot(following, vectors)
        for part, current, spare in zip(following, vectors, earlier, strict=True):
            part -= np.multiply(current, diagonal[step], out=spare)

        norms = np.sqrt(_dot(following, following))
        beside[step] = np.where(norms > NOISE * scale, norms, 0)  # at 0 the space is complete
        for part in following:
            part *= np.where(beside[step] > 0, 1 / norms, 0)
        earlier, vectors = vectors, following
        yield _Tridiagonal(diagonal[: step + 1], beside[: step + 1])


def _unit_vectors(matrix: Merged, classes: Ints) -> list[Floats]:
    """The two parts of the unit vector of one member, with a column for each class."""
    shares = 1 / matrix.sizes[classes]
    on_classes = np.zeros((matrix.operator.size, len(classes)))
    on_classes[classes, np.arange(len(classes))] = np.sqrt(shares)
    across = np.zeros((len(matrix.rest), len(classes)))
    across[0] = np.sqrt(1 - shares)
    return [on_classes, across]


def _dot(left: list[Floats], right: list[Floats]) -> Floats:
    """The inner products, column by column, of vectors in parts."""
    return np.asarray(sum(np.einsum("ij,ij->j", *parts) for parts in zip(left, right, strict=True)))


def _last_of_inverse(lanczos: _Tridiagonal, node: float, side: int) -> Floats:
    """((T - zI)^-1)[k, k] for the node z, by elimination. It is 0 where the space is complete."""
    diagonal, beside = lanczos
    is_live = np.ones(diagonal.shape[1], np.bool_)
    pivot = diagonal[0] - node
    for step in range(len(diagonal)):
        if step:
            pivot = diagonal[step] - node - beside[step - 1] ** 2 / pivot
        is_live &= beside[step] > 0
        has_right_sign = side * pivot > 0
        if (is_live & ~has_right_sign).any():
            raise InputError(
                f"the interval does not contain the spectrum: an eigenvalue lies beyond {node:.10g}"
            )
    return np.where(is_live, 1 / pivot, 0)


def _gauss(lanczos: _Tridiagonal) -> _Tridiagonal:
    return _Tridiagonal(lanczos.diagonal, lanczos.beside[:-1])


def _radau(lanczos: _Tridiagonal, node: float, side: int) -> _Tridiagonal:
    corner = node + lanczos.beside[-1] ** 2 * _last_of_inverse(lanczos, node, side)
    return _Tridiagonal(np.vstack([lanczos.diagonal, corner]), lanczos.beside)


def _lobatto(lanczos: _Tridiagonal, low: float, high: float) -> _Tridiagonal:
    at_low = _last_of_inverse(lanczos, low, _BELOW)
    at_high = _last_of_inverse(lanczos, high, _ABOVE)
    beside_squared = np.where(at_low > 0, (high - low) / (at_low - at_high), 0)
    diagonal = np.vstack([lanczos.diagonal, low + beside_squared * at_low])
    beside = np.vstack([lanczos.beside[:-1], np.sqrt(beside_squared)])
    return _Tridiagonal(diagonal, beside)
