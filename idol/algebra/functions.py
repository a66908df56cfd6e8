"""The functions, conditions and constants of expressions, and their exact values where those are rational.

``rewrites`` defines the derived functions by the basic ones.
"""

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction

from idol.support.errors import InputError
from idol.support.numbers import ONE, ZERO, exact_power

REMAINDER = "%"

# ERODE evaluates these as its own constants, whatever value a parameter of that name has.
CONSTANTS = ("E", "PI", "Euler", "LN2", "LN10", "LOG2E", "LOG10E", "PHI")
EDITOR_FUNCTIONS = ("min", "max", "abs")
SYMMETRIC = ("min", "max")
MOMENTS = {"var": 1, "covar": 2}  # of a stochastic simulation, in views

_UNARY = """
    abs exp sqrt log ln log10 log1p expm1 cbrt sin cos tan asin acos atan sinh cosh tanh
    floor ceil round signum
"""
ARITIES = dict.fromkeys(_UNARY.split(), 1) | {"min": 2, "max": 2} | MOMENTS

# What ERODE lacks. The connectives, and the first operand of a choice, take conditions, which are 0 or 1.
COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "!=": operator.ne,
}
AND, OR, XOR, NOT, TRUE, FALSE = "and", "or", "xor", "!", "true", "false"
CONDITIONS = frozenset([*COMPARISONS, AND, OR, XOR, NOT, TRUE, FALSE])
IF = "if"  # of a condition, the value where it holds, and the value elsewhere
FACTORIAL = "factorial"  # gamma(x + 1)
INFINITY, NOT_A_NUMBER = "inf", "nan"  # constants, as in floating point
INVERSE_HYPERBOLIC = ("asinh", "acosh", "atanh")

# Every format has these, so no rewrite defines them.
TRIGONOMETRIC = ("sin", "cos", "tan", "asin", "acos", "atan")
HYPERBOLIC = ("sinh", "cosh", "tanh")

_LARGEST_FACTORIAL = 170  # that floating point holds

# The functions whose value is rational wherever their arguments are.
_ALWAYS_RATIONAL: dict[str, Callable[..., Fraction | int]] = {
    **COMPARISONS,
    AND: lambda *parts: all(parts),
    OR: lambda *parts: any(parts),
    XOR: lambda *parts: sum(parts) % 2,
    NOT: operator.not_,
    TRUE: lambda: 1,
    FALSE: lambda: 0,
    "min": min,
    "max": max,
    "abs": abs,
    "floor": math.floor,
    "ceil": math.ceil,
    "round": lambda value: math.floor(value + ONE / 2),  # as Java rounds
    "signum": lambda value: (value > 0) - (value < 0),
    REMAINDER: lambda top, bottom: top - bottom * math.trunc(top / bottom),  # with the sign of the top
}
_ONE_AT_ZERO = ("exp", "cos", "cosh")
_ZERO_AT_ZERO = ("log1p", "expm1", "sin", "tan", "asin", "atan", "sinh", "tanh", "asinh", "atanh")
_ZERO_AT_ONE = ("log", "acos", "acosh")


def exact_value(function: str, arguments: Sequence[Fraction]) -> Fraction | None:
    """The value of a function or of ``^`` where it is known to be rational, and None elsewhere."""
    if function == REMAINDER and arguments[1] == 0:
        raise InputError("division by zero")
    if function in _ALWAYS_RATIONAL:
        return Fraction(_ALWAYS_RATIONAL[function](*arguments))
    if function == "^":
        return _power(*arguments)
    if function == "cbrt":
        return _cube_root(*arguments)
    if function == FACTORIAL:
        return _factorial(*arguments)
    if function == "log10":
        return _log10(*arguments)
    if function in _ONE_AT_ZERO and arguments[0] == 0:
        return ONE
    if function in _ZERO_AT_ZERO and arguments[0] == 0:
        return ZERO
    if function in _ZERO_AT_ONE and arguments[0] == 1:
        return ZERO
    return None


def _power(base: Fraction, exponent: Fraction) -> Fraction | None:
    if exponent.denominator == 1:
        return exact_power(base, exponent.numerator)
    root = _root(base, exponent.denominator)
    if root is None:
        return None
    return exact_power(root, exponent.numerator)


def _cube_root(value: Fraction) -> Fraction | None:
    root = _root(abs(value), 3)
    if root is not None and value < 0:
        return -root
    return root


def _factorial(value: Fraction) -> Fraction | None:
    if value.denominator == 1 and 0 <= value <= _LARGEST_FACTORIAL:
        return Fraction(math.factorial(value.numerator))
    return None


def _log10(value: Fraction) -> Fraction | None:
    if value <= 0:
        return None
    nearest = round(math.log10(value.numerator) - math.log10(value.denominator))
    if Fraction(10) ** nearest != value:
        return None
    return Fraction(nearest)


def _root(value: Fraction, degree: int) -> Fraction | None:
    if value < 0:
        return None
    top = _whole_root(value.numerator, degree)
    bottom = _whole_root(value.denominator, degree)
    if top is None or bottom is None:
        return None
    return Fraction(top, bottom)


def _whole_root(value: int, degree: int) -> int | None:
    if value < 2:
        return value
    if degree >= value.bit_length():  # the root lies between 1 and 2
        return None
    from sympy import integer_nthroot

    root, is_exact = integer_nthroot(value, degree)
    if not is_exact:
        return None
    return int(root)
