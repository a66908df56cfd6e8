"""Writing formulas in BioNetGen's functions."""

from collections.abc import Callable
from fractions import Fraction
from functools import reduce

from idol.algebra import expression as tree
from idol.algebra.conditions import choice, comparison
from idol.algebra.expression import Expression, Name, Operation, format_expression
from idol.algebra.functions import AND, CONDITIONS, FALSE, IF, NOT, OR, REMAINDER, TRUE, XOR
from idol.support.errors import InputError, quoted
from idol.support.numbers import ONE, ZERO

NATIVE = CONDITIONS | {IF, "asinh", "acosh", "atanh"}  # of the operators that ERODE lacks

_KEPT = """+ * - / ^ if ln log10 rint exp sqrt abs min max
    sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"""
RESERVED = frozenset(f"{_KEPT} time sum avg log log2 sign mratio TFUN Sat MM Hill Ele _pi _e".split())

_INFIX = {"<": "<", "<=": "<=", ">": ">", ">=": ">=", "=": "==", "!=": "!=", AND: "&&", OR: "||"}


def _call(function: str, *operands: Expression) -> Expression:
    return tree.call(function, operands)


def _if_negative(value: Expression, then: Expression, otherwise: Expression) -> Expression:
    return choice(comparison("<", value, ZERO), then, otherwise)


def _remainder(top: Expression, bottom: Expression) -> Expression:
    ratio = tree.multiply([top, tree.invert(bottom)])
    times = _if_negative(ratio, _call("ceil", ratio), _call("floor", ratio))
    return tree.add([top, tree.negate(tree.multiply([bottom, times]))])


_SPELLINGS: dict[str, Callable[..., Expression]] = {
    "log": lambda x: _call("ln", x),
    "log1p": lambda x: _call("ln", tree.add([ONE, x])),
    "expm1": lambda x: tree.add([_call("exp", x), -ONE]),
    "cbrt": lambda x: tree.multiply([_call("signum", x), tree.power(_call("abs", x), ONE / 3)]),
    "signum": lambda x: choice(comparison(">", x, ZERO), ONE, _if_negative(x, -ONE, ZERO)),
    "round": lambda x: _call("rint", x),
    "floor": lambda x: _call("rint", tree.add([x, -ONE / 2])),  # rint rounds halves up
    "ceil": lambda x: tree.negate(_call("floor", tree.negate(x))),
    REMAINDER: _remainder,
    "E": lambda: _call("exp", ONE),
    "PI": lambda: _call("acos", -ONE),
    "LN2": lambda: _call("ln", Fraction(2)),
    "LN10": lambda: _call("ln", Fraction(10)),
    TRUE: lambda: ONE,
    FALSE: lambda: ZERO,
    NOT: lambda condition: _call("=", condition, ZERO),
    XOR: lambda *parts: reduce(lambda left, right: _call("!=", left, right), parts),
}


def formula_text(expression: Expression) -> str:
    """The formula without blanks, which would end it."""
    return format_expression(tree.rewritten(expression, _spelled)).replace(" ", "")


def _spelled(operation: Operation) -> Expression:
    operator, operands = operation.operator, operation.operands
    if operator in _INFIX:
        return Name("(" + _INFIX[operator].join(map(format_expression, operands)) + ")")
    if operator in _SPELLINGS:
        return tree.rewritten(_SPELLINGS[operator](*operands), _spelled)
    if operator not in _KEPT.split():
        raise InputError(f"BioNetGen has no {quoted(operator)}")
    return operation
