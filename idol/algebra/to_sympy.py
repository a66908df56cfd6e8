"""Expression trees as sympy expressions. The tree is walked; no text is evaluated."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import sympy

from idol.algebra.expression import NEGATION, POWER, PRODUCT, RECIPROCAL, SUM, Expression, Name, Operation
from idol.algebra.functions import (
    AND,
    FACTORIAL,
    FALSE,
    IF,
    INFINITY,
    NOT,
    NOT_A_NUMBER,
    OR,
    REMAINDER,
    TRUE,
    XOR,
)
from idol.support.errors import InputError, quoted
from idol.support.limits import MAX_DIGITS

# What means the same on both sides, and so serves ``from_sympy`` too.
SAME_CONSTANTS = {
    "E": sympy.E,
    "PI": sympy.pi,
    "Euler": sympy.EulerGamma,
    "PHI": sympy.GoldenRatio,
    INFINITY: sympy.oo,
    NOT_A_NUMBER: sympy.nan,
}
SAME_FUNCTIONS = {
    **{name: getattr(sympy, name) for name in ("exp", "log", "floor", FACTORIAL)},
    **{
        f"{a}{name}{h}": getattr(sympy, f"{a}{name}{h}")
        for name in ("sin", "cos", "tan")
        for a in ("", "a")
        for h in ("", "h")
    },
    "abs": sympy.Abs,
    "ceil": sympy.ceiling,
    "signum": sympy.sign,
}
SAME_COMPARISONS = {
    "<": sympy.Lt,
    "<=": sympy.Le,
    ">": sympy.Gt,
    ">=": sympy.Ge,
    "=": sympy.Eq,
    "!=": sympy.Ne,
}
SAME_CONNECTIVES = {AND: sympy.And, OR: sympy.Or, XOR: sympy.Xor, NOT: sympy.Not}


def _power(base: Any, exponent: Any) -> Any:
    """The power, left unevaluated where sympy would work out a number past our limit."""
    if exponent.is_Rational and abs(exponent) > 1:
        bits = max((max(abs(each.p), each.q).bit_length() for each in base.atoms(sympy.Rational)), default=0)
        if bits * abs(exponent) > 4 * MAX_DIGITS:
            return sympy.Pow(base, exponent, evaluate=False)
    return sympy.Pow(base, exponent)


_VALUES: dict[str, Callable[..., Any]] = {
    **SAME_FUNCTIONS,
    SUM: sympy.Add,
    PRODUCT: sympy.Mul,
    NEGATION: lambda x: -x,
    RECIPROCAL: lambda x: 1 / x,
    POWER: _power,
    REMAINDER: lambda x, y: x - y * sympy.sign(x / y) * sympy.floor(abs(x / y)),
    FACTORIAL: lambda x: sympy.factorial(x, evaluate=bool(x.is_Integer and x < 1000)),
    "min": sympy.Min,
    "max": sympy.Max,
    "sqrt": sympy.sqrt,
    "cbrt": lambda x: sympy.sign(x) * sympy.cbrt(abs(x)),  # the real root
    "ln": sympy.log,
    "log10": lambda x: sympy.log(x, 10),
    "log1p": lambda x: sympy.log(1 + x),
    "expm1": lambda x: sympy.exp(x) - 1,
    "round": lambda x: sympy.floor(x + sympy.S.Half),
    "LN2": lambda: sympy.log(2),
    "LN10": lambda: sympy.log(10),
    "LOG2E": lambda: 1 / sympy.log(2),
    "LOG10E": lambda: 1 / sympy.log(10),
    "var": sympy.Function("var"),
    "covar": sympy.Function("covar"),
}


def to_sympy(expression: Expression, meanings: Mapping[str, Any] | None = None) -> Any:
    """The sympy expression. A name becomes its entry in ``meanings``, or else a plain symbol.

    Pass a model's ``sympy_symbols`` to get the symbols that its user gave.
    """
    try:
        return _value(expression, meanings or {})
    except (TypeError, ValueError) as error:  # such as a comparison with NaN
        raise InputError(f"sympy has no value for this expression: {quoted(str(error), 100)}") from None


def _value(expression: Expression, meanings: Mapping[str, Any]) -> Any:
    if isinstance(expression, Name):
        return meanings[name] if (name := expression.text) in meanings else sympy.Symbol(name)
    if isinstance(expression, Fraction):
        return sympy.Rational(*expression.as_integer_ratio())
    operator, operands = expression.operator, expression.operands
    if operator in _VALUES:
        return _VALUES[operator](*(_value(operand, meanings) for operand in operands))
    if operator in SAME_CONSTANTS:
        return SAME_CONSTANTS[operator]
    if operator == IF:
        then, otherwise = (_value(operand, meanings) for operand in operands[1:])
        later = otherwise.args if isinstance(otherwise, sympy.Piecewise) else [(otherwise, True)]
        return sympy.Piecewise((then, _condition(operands[0], meanings)), *later)
    if operator in (*SAME_COMPARISONS, *SAME_CONNECTIVES, TRUE, FALSE):
        return sympy.Piecewise((1, _condition(expression, meanings)), (0, True))
    raise InputError(f"{quoted(operator)} has no counterpart in sympy")


def _condition(expression: Expression, meanings: Mapping[str, Any]) -> Any:
    if isinstance(expression, Operation):
        operator, operands = expression.operator, expression.operands
        if operator in SAME_COMPARISONS:
            return SAME_COMPARISONS[operator](*(_value(operand, meanings) for operand in operands))
        if operator in SAME_CONNECTIVES:
            return SAME_CONNECTIVES[operator](*(_condition(operand, meanings) for operand in operands))
        if operator in (TRUE, FALSE):
            return sympy.true if operator == TRUE else sympy.false
    return sympy.Ne(_value(expression, meanings), 0)
