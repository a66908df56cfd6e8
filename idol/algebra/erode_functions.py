"""Conditions, and the functions that ERODE lacks, written in those that it has."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from idol.algebra import expression as tree
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Items
from idol.algebra.expansion import Scope
from idol.algebra.expression import Expression, Name, Operation
from idol.algebra.functions import AND, FALSE, IF, NOT, OR, REMAINDER, TRUE, XOR
from idol.support.numbers import ONE, ZERO

_TWO = Fraction(2)


def _call(function: str, *operands: Expression) -> Expression:
    return tree.call(function, operands)


def _minus(left: Expression, right: Expression) -> Expression:
    return left if right == ZERO else tree.add([left, tree.negate(right)])


def _not(condition: Expression) -> Expression:
    """|c - 1|. With 1 - c, multiplying out would double the terms for each piece of a schedule."""
    return _call("abs", _minus(condition, ONE))


def _above(left: Expression, right: Expression) -> Expression:
    return _call("max", _call("signum", _minus(left, right)), ZERO)


def _differs(left: Expression, right: Expression) -> Expression:
    return _call("abs", _call("signum", _minus(left, right)))


def _choice(condition: Expression, then: Expression, otherwise: Expression) -> Expression:
    branches = [(condition, then), (_not(condition), otherwise)]
    return tree.add([tree.multiply(branch) for branch in branches if branch[1] != ZERO])


def _area(x: Expression, shift: Fraction) -> Expression:
    return _call("log", tree.add([x, tree.power(tree.add([tree.power(x, _TWO), shift]), ONE / 2)]))


SPELLINGS: dict[str, Callable[..., Expression]] = {
    ">": _above,
    "<": lambda left, right: _above(right, left),
    "<=": lambda left, right: _not(_above(left, right)),
    ">=": lambda left, right: _not(_above(right, left)),
    "!=": _differs,
    "=": lambda left, right: _not(_differs(left, right)),
    NOT: _not,
    AND: lambda *parts: tree.multiply(parts),
    OR: lambda *parts: _call("signum", tree.add(parts)),
    XOR: lambda *parts: _call(REMAINDER, tree.add(parts), _TWO),
    TRUE: lambda: ONE,
    FALSE: lambda: ZERO,
    IF: _choice,
    "asinh": lambda x: tree.multiply([_call("signum", x), _area(_call("abs", x), ONE)]),
    "acosh": lambda x: _area(x, -ONE),
    "atanh": lambda x: tree.multiply([ONE / 2, _minus(_call("log1p", x), _call("log1p", tree.negate(x)))]),
}


def respelled(operation: Operation) -> Expression:
    """One operation in ERODE's functions, as a rule for ``rewritten``. A choice then needs both branches."""
    spelling = SPELLINGS.get(operation.operator)
    return spelling(*operation.operands) if spelling else operation


def respelled_polynomial(items: Items, function: str, arguments: Sequence[Polynomial]) -> Polynomial:
    """One of ``SPELLINGS`` applied to polynomials, so that it compares equal to what a file holds for it."""
    scope = Scope({}, items)
    scope.parameters = {str(place): argument for place, argument in enumerate(arguments)}
    return scope.expand(SPELLINGS[function](*map(Name, scope.parameters)))
