"""Expression trees as sympy expressions. The tree is walked; no text is evaluated."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import sympy

from idol.algebra.expression import NEGATION, POWER, PRODUCT, RECIPROCAL, SUM, Expression, Name, Operation
from idol.algebra.functions import (
    AND,
    CONDITIONS,
    FACTORIAL,
    FALSE,
    HYPERBOLIC,
    IF,
    INFINITY,
    INVERSE_HYPERBOLIC,
    NOT,
    NOT_A_NUMBER,
    OR,
    TRIGONOMETRIC,
    TRUE,
    XOR,
)
from idol.algebra.rewrites import REWRITES, formula_of
from idol.support.errors import InputError, quoted
from idol.support.limits import MAX_DIGITS

_MOST_BITS = 4 * MAX_DIGITS  # of a power that sympy may work out
_FIRST_UNEVALUATED_FACTORIAL = 1000
_NAMED_ALIKE = ("exp", "log", "floor", FACTORIAL, *TRIGONOMETRIC, *HYPERBOLIC, *INVERSE_HYPERBOLIC)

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
    **{name: getattr(sympy, name) for name in _NAMED_ALIKE},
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
        sizes = [max(abs(number.p), number.q) for number in base.atoms(sympy.Rational)]
        bits = max(sizes, default=0).bit_length()
        if bits * abs(exponent) > _MOST_BITS:
            return sympy.Pow(base, exponent, evaluate=False)
    return sympy.Pow(base, exponent)


def _factorial(x: Any) -> Any:
    is_small = bool(x.is_Integer and x < _FIRST_UNEVALUATED_FACTORIAL)
    return sympy.factorial(x, evaluate=is_small)


# The operations that sympy has, apart from constants and conditions. ``REWRITES`` defines the others.
_OPERATIONS: dict[str, Callable[..., Any]] = {
    **SAME_FUNCTIONS,
    SUM: sympy.Add,
    PRODUCT: sympy.Mul,
    NEGATION: lambda x: -x,
    RECIPROCAL: lambda x: 1 / x,
    POWER: _power,
    FACTORIAL: _factorial,
    "min": sympy.Min,
    "max": sympy.Max,
    "log10": lambda x: sympy.log(x, 10),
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
        if expression.text in meanings:
            return meanings[expression.text]
        return sympy.Symbol(expression.text)
    if isinstance(expression, Fraction):
        return sympy.Rational(*expression.as_integer_ratio())
    operator = expression.operator
    if operator in SAME_CONSTANTS:
        return SAME_CONSTANTS[operator]
    if operator == IF:
        return _piecewise(expression, meanings)
    if operator in CONDITIONS:
        return sympy.Piecewise((1, _condition(expression, meanings)), (0, True))
    if operator not in _OPERATIONS and operator not in REWRITES:
        raise InputError(f"{quoted(operator)} has no counterpart in sympy")
    arguments = [_value(operand, meanings) for operand in expression.operands]
    if operator in _OPERATIONS:
        return _OPERATIONS[operator](*arguments)
    return _value(*formula_of(operator, arguments))


def _piecewise(choice: Operation, meanings: Mapping[str, Any]) -> Any:
    """A chain of choices becomes one list of pieces."""
    condition, *branches = choice.operands
    then, otherwise = (_value(branch, meanings) for branch in branches)
    first_piece = (then, _condition(condition, meanings))
    if isinstance(otherwise, sympy.Piecewise):
        return sympy.Piecewise(first_piece, *otherwise.args)
    return sympy.Piecewise(first_piece, (otherwise, True))


def _condition(expression: Expression, meanings: Mapping[str, Any]) -> Any:
    """The expression as one of sympy's truth values, which are not numbers."""
    if isinstance(expression, Operation):
        operator = expression.operator
        if operator in SAME_COMPARISONS:
            sides = [_value(operand, meanings) for operand in expression.operands]
            return SAME_COMPARISONS[operator](*sides)
        if operator in SAME_CONNECTIVES:
            conditions = [_condition(operand, meanings) for operand in expression.operands]
            return SAME_CONNECTIVES[operator](*conditions)
        if operator == TRUE:
            return sympy.true
        if operator == FALSE:
            return sympy.false
    return sympy.Ne(_value(expression, meanings), 0)
