"""Writing formulas in BioNetGen's functions."""

from functools import partial, reduce

from idol.algebra import expression as tree
from idol.algebra.conditions import choice, comparison
from idol.algebra.expression import Expression, Name, Operation, format_expression
from idol.algebra.functions import (
    AND,
    CONDITIONS,
    HYPERBOLIC,
    IF,
    INVERSE_HYPERBOLIC,
    NOT,
    OR,
    REMAINDER,
    TRIGONOMETRIC,
    XOR,
)
from idol.algebra.rewrites import ARITHMETIC, Rewrite, call, fully_rewritten, rewrites_for
from idol.support.errors import InputError, quoted
from idol.support.numbers import ZERO

BEYOND_ERODE = CONDITIONS | {IF, *INVERSE_HYPERBOLIC}  # what ERODE lacks and this module can write

# What BioNetGen has: under our name, under another, and as an operator.
_NAMED_ALIKE = ARITHMETIC.union(
    [IF, "ln", "log10", "exp", "sqrt", "abs", "min", "max"], TRIGONOMETRIC, HYPERBOLIC, INVERSE_HYPERBOLIC
)
_RENAMED = {"log": "ln", "round": "rint"}  # rint rounds halves up
_INFIX = {"<": "<", "<=": "<=", ">": ">", ">=": ">=", "=": "==", "!=": "!=", AND: "&&", OR: "||"}
NATIVE = _NAMED_ALIKE.union(_RENAMED, _INFIX)

_OTHER_WORDS = "rint time sum avg log log2 sign mratio TFUN Sat MM Hill Ele _pi _e"
RESERVED = _NAMED_ALIKE.union(_OTHER_WORDS.split())


def _remainder(top: Expression, bottom: Expression) -> Expression:
    ratio = tree.multiply([top, tree.invert(bottom)])
    times = choice(comparison("<", ratio, ZERO), call("ceil", ratio), call("floor", ratio))
    return tree.add([top, tree.negate(tree.multiply([bottom, times]))])


# The table's formulas for these suit a format without conditions. With conditions, they are shorter.
_BY_CONDITIONS: dict[str, Rewrite] = {
    REMAINDER: _remainder,
    NOT: lambda condition: call("=", condition, ZERO),
    XOR: lambda *conditions: reduce(partial(call, "!="), conditions),
}
_REWRITES = rewrites_for(NATIVE) | _BY_CONDITIONS


def formula_text(expression: Expression) -> str:
    """The formula without blanks, which would end it."""
    if type(expression) is Operation:
        native = fully_rewritten(expression, _REWRITES)
        expression = tree.rewritten(native, _spelled)
    return format_expression(expression).replace(" ", "")


def _spelled(operation: Operation) -> Expression:
    """A tree that ``format_expression`` prints as BioNetGen reads it. A name may hold any text."""
    operator = operation.operator
    if operator in _NAMED_ALIKE:
        return operation
    if operator in _RENAMED:
        return tree.call(_RENAMED[operator], operation.operands)
    if operator in _INFIX:
        text = _INFIX[operator].join(map(format_expression, operation.operands))
        return Name(f"({text})")
    raise InputError(f"BioNetGen has no {quoted(operator)}")
