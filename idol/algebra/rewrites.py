"""What each derived function means: one table of formulas in more basic functions.

A writer or an evaluator says which functions it has, and takes all others from here. One that builds trees
calls ``fully_rewritten``. One that turns a tree into something else, such as text or a number, goes on with
what ``formula_of`` gives it.

What is basic depends on the format. ERODE has ``signum`` but no conditions, and SBML the reverse, so each is
defined by the other here; the same goes for ``round`` and ``floor``. A format needs one of each such pair.
"""

from collections.abc import Callable, Container, Mapping, Sequence
from fractions import Fraction
from typing import TypeVar

from idol.algebra import expression as tree
from idol.algebra.conditions import choice, comparison
from idol.algebra.expression import NEGATION, POWER, PRODUCT, RECIPROCAL, SUM, Expression, Name, Operation
from idol.algebra.functions import AND, FALSE, IF, NOT, OR, REMAINDER, TRUE, XOR
from idol.support.numbers import ONE, ZERO

Rewrite = Callable[..., Expression]  # from a function's arguments to its formula
Argument = TypeVar("Argument")

ARITHMETIC = frozenset([SUM, PRODUCT, NEGATION, RECIPROCAL, POWER])  # which every format has

_HALF = Fraction(1, 2)
_TWO = Fraction(2)


def call(function: str, *arguments: Expression) -> Expression:
    """A call as formulas write it, with no list around the arguments."""
    return tree.call(function, arguments)


def truncated(x: Expression) -> Expression:
    """The whole part of x, which is x rounded towards 0."""
    return tree.multiply([call("signum", x), call("floor", call("abs", x))])


def _minus(left: Expression, right: Expression) -> Expression:
    if right == ZERO:
        return left
    return tree.add([left, tree.negate(right)])


def _remainder(top: Expression, bottom: Expression) -> Expression:
    """The remainder with the sign of the top."""
    times = truncated(tree.multiply([top, tree.invert(bottom)]))
    return tree.add([top, tree.term(-ONE, [bottom, times])])


def _signum(x: Expression) -> Expression:
    unless_positive = choice(comparison("<", x, ZERO), -ONE, ZERO)
    return choice(comparison(">", x, ZERO), ONE, unless_positive)


def _cbrt(x: Expression) -> Expression:
    """The real root, which a power of a negative number does not give."""
    return tree.multiply([call("signum", x), tree.power(call("abs", x), Fraction(1, 3))])


def _log_of_root_sum(x: Expression, shift: Fraction) -> Expression:
    """log(x + sqrt(x^2 + shift))."""
    root = tree.power(tree.add([tree.power(x, _TWO), shift]), _HALF)
    return call("log", tree.add([x, root]))


def _asinh(x: Expression) -> Expression:
    """The sign is taken out, because a negative x would cancel against the root."""
    return tree.multiply([call("signum", x), _log_of_root_sum(call("abs", x), ONE)])


def _atanh(x: Expression) -> Expression:
    return tree.multiply([_HALF, _minus(call("log1p", x), call("log1p", tree.negate(x)))])


def _not(condition: Expression) -> Expression:
    """|c - 1|. With 1 - c, multiplying out would double the terms for each piece of a schedule."""
    return call("abs", _minus(condition, ONE))


def _choice(condition: Expression, then: Expression, otherwise: Expression) -> Expression:
    """Each branch times whether it is taken. Unlike the choice itself, this needs a value for both."""
    branches = [(condition, then), (call(NOT, condition), otherwise)]
    return tree.add([tree.multiply([is_taken, value]) for is_taken, value in branches if value != ZERO])


REWRITES: Mapping[str, Rewrite] = {
    # Constants.
    "E": lambda: call("exp", ONE),
    "PI": lambda: call("acos", -ONE),
    "LN2": lambda: call("log", _TWO),
    "LN10": lambda: call("log", Fraction(10)),
    "LOG2E": lambda: tree.invert(call("LN2")),
    "LOG10E": lambda: tree.invert(call("LN10")),
    "PHI": lambda: tree.multiply([_HALF, tree.add([ONE, call("sqrt", Fraction(5))])]),
    # Powers and logarithms. The formulas for expm1 and log1p lose digits near 0, so whatever computes
    # numbers should use its own.
    "sqrt": lambda x: tree.power(x, _HALF),
    "cbrt": _cbrt,
    "expm1": lambda x: tree.add([call("exp", x), -ONE]),
    "ln": lambda x: call("log", x),
    "log1p": lambda x: call("log", tree.add([ONE, x])),
    "asinh": _asinh,
    "acosh": lambda x: _log_of_root_sum(x, -ONE),
    "atanh": _atanh,
    # Functions that jump. Halves are rounded up, as in Java.
    "round": lambda x: call("floor", tree.add([x, _HALF])),
    "floor": lambda x: call("round", tree.add([x, -_HALF])),
    "ceil": lambda x: tree.negate(call("floor", tree.negate(x))),
    "signum": _signum,
    REMAINDER: _remainder,
    # Conditions, which are 0 or 1, and the choice.
    ">": lambda left, right: call("max", call("signum", _minus(left, right)), ZERO),
    "<": lambda left, right: call(">", right, left),
    "<=": lambda left, right: call(NOT, call(">", left, right)),
    ">=": lambda left, right: call(NOT, call("<", left, right)),
    "!=": lambda left, right: call("abs", call("signum", _minus(left, right))),
    "=": lambda left, right: call(NOT, call("!=", left, right)),
    NOT: _not,
    AND: lambda *conditions: tree.multiply(conditions),
    OR: lambda *conditions: call("signum", tree.add(conditions)),
    XOR: lambda *conditions: call(REMAINDER, tree.add(conditions), _TWO),
    TRUE: lambda: ONE,
    FALSE: lambda: ZERO,
    IF: _choice,
}


def rewrites_for(native: Container[str]) -> dict[str, Rewrite]:
    """The part of the table that a format with these functions needs."""
    return {function: rewrite for function, rewrite in REWRITES.items() if function not in native}


def fully_rewritten(
    expression: Expression, rewrites: Mapping[str, Rewrite], finished: Sequence[Expression] = ()
) -> Expression:
    """The expression, rewritten from the inside out until it holds none of the functions of ``rewrites``.

    Its parts that are listed as ``finished`` are not searched again, which keeps nested calls cheap.
    """
    finished_ids = set(map(id, finished))

    def rewritten(part: Expression) -> Expression:
        if type(part) is not Operation or id(part) in finished_ids:
            return part
        part = tree.rebuilt(part, [rewritten(operand) for operand in part.operands])
        if type(part) is not Operation or part.operator not in rewrites:
            return part
        formula = rewrites[part.operator](*part.operands)
        return fully_rewritten(formula, rewrites, finished=part.operands)

    return rewritten(expression)


def formula_of(function: str, arguments: Sequence[Argument]) -> tuple[Expression, dict[str, Argument]]:
    """The function's formula with a name for each argument, and the argument that each name stands for."""
    by_name = {f"#{place}": argument for place, argument in enumerate(arguments)}
    return REWRITES[function](*map(Name, by_name)), by_name
