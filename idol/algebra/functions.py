"""The functions, conditions and constants of expressions, and their exact values where those are rational."""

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
COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
COMPARISONS |= {"=": operator.eq, "!=": operator.ne}
AND, OR, XOR, NOT, TRUE, FALSE = "and", "or", "xor", "!", "true", "false"
CONDITIONS = frozenset([*COMPARISONS, AND, OR, XOR, NOT, TRUE, FALSE])
IF = "if"  # of a condition, the value where it holds, and the value elsewhere
FACTORIAL = "factorial"  # gamma(x + 1)
INFINITY, NOT_A_NUMBER = "inf", "nan"  # constants, as in floating point
_LARGEST_FACTORIAL = 170  # that floating point holds

_EXACT: dict[str, Callable[..., Fraction | int]] = {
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
_AT_ZERO = {"exp": ONE, "cos": ONE, "cosh": ONE} | dict.fromkeys(
    ["log1p", "expm1", "sin", "tan", "asin", "atan", "sinh", "tanh", "asinh", "atanh"], ZERO
)


def exact_value(function: str, arguments: Sequence[Fraction]) -> Fraction | None:
    """The value of a function or of ``^`` where it is known to be rational, and None elsewhere."""
    if function == REMAINDER and not arguments[1]:
        raise InputError("division by zero")
    if function in _EXACT:
        return Fraction(_EXACT[function](*arguments))
    if function == "^":
        base, exponent = arguments
        root = base if exponent.denominator == 1 else _root(base, exponent.denominator)
        return None if root is None else exact_power(root, exponent.numerator)
    if function == "cbrt":
        root = _root(abs(arguments[0]), 3)
        return -root if root and arguments[0] < 0 else root
    if function == FACTORIAL and arguments[0].denominator == 1 and 0 <= arguments[0] <= _LARGEST_FACTORIAL:
        return Fraction(math.factorial(arguments[0].numerator))
    if function in ("log", "log10", "acos", "acosh") and arguments[0] == 1:
        return ZERO
    if function == "log10" and arguments[0] > 0:
        digits = round(math.log10(arguments[0].numerator) - math.log10(arguments[0].denominator))
        return Fraction(digits) if Fraction(10) ** digits == arguments[0] else None
    return _AT_ZERO.get(function) if list(arguments) == [0] else None


def _root(value: Fraction, degree: int) -> Fraction | None:
    if value < 0:
        return None
    top, bottom = (_whole_root(part, degree) for part in value.as_integer_ratio())
    return None if top is None or bottom is None else Fraction(top, bottom)


def _whole_root(value: int, degree: int) -> int | None:
    if value < 2 or degree >= value.bit_length():
        return value if value < 2 else None
    from sympy import integer_nthroot

    root, is_exact = integer_nthroot(value, degree)
    return int(root) if is_exact else None
