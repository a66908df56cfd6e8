"""Formulas and names in MATLAB's spelling."""

import re
from collections.abc import Iterable
from fractions import Fraction
from itertools import count

from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name, Operation, format_expression
from idol.algebra.functions import (
    AND,
    FACTORIAL,
    HYPERBOLIC,
    IF,
    INFINITY,
    INVERSE_HYPERBOLIC,
    NOT,
    NOT_A_NUMBER,
    OR,
    REMAINDER,
    TRIGONOMETRIC,
    XOR,
)
from idol.algebra.rewrites import ARITHMETIC, REWRITES, Rewrite, call, fully_rewritten, rewrites_for
from idol.support.errors import InputError, quoted
from idol.support.numbers import ONE

CHOOSE = "choose"  # the file's own function for a choice
KEYWORDS = frozenset(
    """break case catch classdef continue else elseif end for function global if otherwise parfor persistent
    return spmd switch try while do until endif endfor endwhile endswitch endfunction endparfor endspmd
    endclassdef endevents endmethods endproperties endenumeration endarguments end_try_catch unwind_protect
    unwind_protect_cleanup end_unwind_protect""".split()  # noqa: SIM905
)
_LONGEST_NAME = 63
_ROOM_FOR_NUMBER = 10  # characters, at the end of a name that needs one


def _choice(condition: Expression, then: Expression, otherwise: Expression) -> Expression:
    """A chain of choices becomes one call, because MATLAB limits how deep brackets nest."""
    later = tree.operands_of(otherwise, CHOOSE) or [otherwise]
    return call(CHOOSE, condition, then, *later)


def _bracketed(constant: str) -> Expression:
    """The formula of a constant, kept together so that it is rounded as one number."""
    return Name(f"({format_expression(in_matlab(REWRITES[constant]()))})")


# What MATLAB has: under our name, as an operator, and in another way. A name may hold any text.
_NAMED_ALIKE = ARITHMETIC.union(
    ["exp", "expm1", "log", "log10", "log1p", "sqrt", "abs", "min", "max", "floor", "ceil"],
    [INFINITY, NOT_A_NUMBER, *TRIGONOMETRIC, *HYPERBOLIC, *INVERSE_HYPERBOLIC],
)
_INFIX = {"<": "<", "<=": "<=", ">": ">", ">=": ">=", "=": "==", "!=": "~=", AND: "&&", OR: "||"}
_SPELLINGS: dict[str, Rewrite] = {
    "PI": lambda: Name("pi"),
    "Euler": lambda: Name("0.5772156649015329"),
    "PHI": lambda: Name("((1 + sqrt(5))/2)"),
    "LOG2E": lambda: _bracketed("LOG2E"),
    "LOG10E": lambda: _bracketed("LOG10E"),
    "signum": lambda x: call("sign", x),
    "cbrt": lambda x: call("nthroot", x, Fraction(3)),
    REMAINDER: lambda top, bottom: call("rem", top, bottom),
    FACTORIAL: lambda x: call("gamma", tree.add([x, ONE])),
    NOT: lambda condition: tree.add([ONE, tree.negate(condition)]),
    XOR: lambda *conditions: call("mod", tree.add(conditions), Fraction(2)),
    IF: _choice,
}
NATIVE = _NAMED_ALIKE.union(_INFIX, _SPELLINGS)
_REWRITES = rewrites_for(NATIVE)


def in_matlab(expression: Expression) -> Expression:
    """A tree that ``format_expression`` prints as MATLAB reads it."""
    if type(expression) is not Operation:
        return expression
    return tree.rewritten(fully_rewritten(expression, _REWRITES), _spelled)


def _spelled(operation: Operation) -> Expression:
    operator = operation.operator
    if operator in _NAMED_ALIKE:
        return operation
    if operator in _SPELLINGS:
        return _SPELLINGS[operator](*operation.operands)
    if operator in _INFIX:
        text = f" {_INFIX[operator]} ".join(map(format_expression, operation.operands))
        return Name(f"double({text})")
    raise InputError(f"MATLAB has no {quoted(operator)}")


def identifiers(texts: Iterable[str], reserved: frozenset[str] = KEYWORDS) -> dict[str, str]:
    """A distinct MATLAB name for each text, which is the text itself where MATLAB takes it."""
    names = {text: _in_name_characters(text) for text in texts}
    kept = {text for text, name in names.items() if text == name and len(name) <= _LONGEST_NAME} - reserved
    taken = {*kept, *reserved}
    numbers = count(1)
    for text, name in names.items():
        if text in kept:
            continue
        stem = name[: _LONGEST_NAME - _ROOM_FOR_NUMBER]
        while name in taken or len(name) > _LONGEST_NAME:
            name = f"{stem}_{next(numbers)}"
        names[text] = name
        taken.add(name)
    return names


def _in_name_characters(text: str) -> str:
    """The text as letters, digits and underscores, with a letter first."""
    name = re.sub("[^A-Za-z0-9_]", "_", text)
    if name[:1].isalpha():
        return name
    return f"x{name}"
