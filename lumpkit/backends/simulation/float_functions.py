"""ERODE's functions on arrays of floats, each with its derivative by each argument."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from idol.algebra.expression import POWER, RECIPROCAL
from idol.algebra.functions import REMAINDER

IDENTITY = "identity"


class Function(NamedTuple):
    value: Callable[..., Any]
    slopes: tuple[Callable[..., Any], ...]


def _unary(value: Callable[..., Any], slope: Callable[..., Any]) -> Function:
    return Function(value, (slope,))


def _constant(value: float) -> Function:
    return Function(lambda: value, ())


FUNCTIONS = {
    IDENTITY: _unary(np.positive, np.ones_like),
    RECIPROCAL: _unary(np.reciprocal, lambda x: -1 / x**2),
    POWER: Function(np.power, (lambda x, y: y * x ** (y - 1), lambda x, y: x**y * np.log(x))),
    REMAINDER: Function(np.fmod, (lambda x, _: np.ones_like(x), lambda x, y: -np.trunc(x / y))),
    "min": Function(np.minimum, (np.less_equal, np.greater)),
    "max": Function(np.maximum, (np.greater_equal, np.less)),
    "abs": _unary(np.abs, np.sign),
    "exp": _unary(np.exp, np.exp),
    "expm1": _unary(np.expm1, np.exp),
    "log": _unary(np.log, np.reciprocal),
    "log10": _unary(np.log10, lambda x: 1 / (x * math.log(10))),
    "log1p": _unary(np.log1p, lambda x: 1 / (1 + x)),
    "cbrt": _unary(np.cbrt, lambda x: 1 / (3 * np.cbrt(x) ** 2)),
    "sin": _unary(np.sin, np.cos),
    "cos": _unary(np.cos, lambda x: -np.sin(x)),
    "tan": _unary(np.tan, lambda x: 1 / np.cos(x) ** 2),
    "asin": _unary(np.arcsin, lambda x: 1 / np.sqrt(1 - x**2)),
    "acos": _unary(np.arccos, lambda x: -1 / np.sqrt(1 - x**2)),
    "atan": _unary(np.arctan, lambda x: 1 / (1 + x**2)),
    "sinh": _unary(np.sinh, np.cosh),
    "cosh": _unary(np.cosh, np.sinh),
    "tanh": _unary(np.tanh, lambda x: 1 - np.tanh(x) ** 2),
    "floor": _unary(np.floor, np.zeros_like),
    "ceil": _unary(np.ceil, np.zeros_like),
    "round": _unary(lambda x: np.floor(x + 0.5), np.zeros_like),
    "signum": _unary(np.sign, np.zeros_like),
    "E": _constant(math.e),
    "PI": _constant(math.pi),
    "Euler": _constant(np.euler_gamma),
    "LN2": _constant(math.log(2)),
    "LN10": _constant(math.log(10)),
    "LOG2E": _constant(math.log2(math.e)),
    "LOG10E": _constant(math.log10(math.e)),
    "PHI": _constant((1 + math.sqrt(5)) / 2),
}
