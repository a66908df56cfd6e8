"""Formulas and names in MATLAB's spelling."""

import re
from collections.abc import Callable, Iterable
from fractions import Fraction

from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name, Operation, format_expression
from idol.algebra.functions import AND, FACTORIAL, FALSE, IF, NOT, OR, REMAINDER, TRUE, XOR
from idol.support.numbers import ONE, ZERO

CHOOSE = "choose"  # the file's own function for a choice
KEYWORDS = frozenset(
    """break case catch classdef continue else elseif end for function global if otherwise parfor persistent
    return spmd switch try while do until endif endfor endwhile endswitch endfunction endparfor endspmd
    endclassdef endevents endmethods endproperties endenumeration endarguments end_try_catch unwind_protect
    unwind_protect_cleanup end_unwind_protect""".split()  # noqa: SIM905
)
_LONGEST_NAME = 63
_RENAMED = {"ln": "log", "signum": "sign", REMAINDER: "rem"}
_CONSTANTS = {
    "E": "exp(1)",
    "Euler": "0.5772156649015329",
    "PI": "pi",
    "PHI": "((1 + sqrt(5))/2)",
    "LN2": "log(2)",
    "LN10": "log(10)",
    "LOG2E": "(1/log(2))",
    "LOG10E": "(1/log(10))",
}
_INFIX = {"<": "<", "<=": "<=", ">": ">", ">=": ">=", "=": "==", "!=": "~=", AND: "&&", OR: "||"}
_SPELLINGS: dict[str, Callable[..., Expression]] = {
    "round": lambda x: tree.call("floor", [tree.add([x, ONE / 2])]),
    "cbrt": lambda x: tree.call("nthroot", [x, Fraction(3)]),
    FACTORIAL: lambda x: tree.call("gamma", [tree.add([x, ONE])]),
    TRUE: lambda: ONE,
    FALSE: lambda: ZERO,
    NOT: lambda condition: tree.add([ONE, tree.negate(condition)]),
    XOR: lambda *parts: tree.call("mod", [tree.add(parts), Fraction(2)]),
    # A chain of choices becomes one call, because MATLAB limits how deep brackets nest.
    IF: lambda condition, then, rest: tree.call(
        CHOOSE, [condition, then, *(tree.operands_of(rest, CHOOSE) or [rest])]
    ),
}


def in_matlab(expression: Expression) -> Expression:
    """A tree that ``format_expression`` prints as MATLAB reads it."""
    return tree.rewritten(expression, _spelled)


def _spelled(operation: Operation) -> Expression:
    operator, operands = operation.operator, operation.operands
    if operator in _INFIX:
        return Name("double(" + f" {_INFIX[operator]} ".join(map(format_expression, operands)) + ")")
    if operator in _CONSTANTS:
        return Name(_CONSTANTS[operator])
    if operator in _RENAMED:
        return tree.call(_RENAMED[operator], operands)
    return _SPELLINGS[operator](*operands) if operator in _SPELLINGS else operation


def identifiers(texts: Iterable[str], reserved: frozenset[str] = KEYWORDS) -> dict[str, str]:
    """A distinct MATLAB name for each text, which is the text itself where MATLAB takes it."""
    wanted = {text: re.sub("^(?![A-Za-z])", "x", re.sub("[^A-Za-z0-9_]", "_", text)) for text in texts}
    kept = {text for text, name in wanted.items() if text == name and len(name) <= _LONGEST_NAME} - reserved
    taken, number = {*kept, *reserved}, 1
    for text, name in wanted.items():
        if text not in kept:
            while name in taken or len(name) > _LONGEST_NAME:
                name, number = f"{wanted[text][: _LONGEST_NAME - 10]}_{number}", number + 1
            wanted[text] = name
            taken.add(name)
    return wanted
