"""Truth values as the numbers 0 and 1, in ERODE's functions. Both branches of a choice are evaluated."""

from collections.abc import Sequence
from fractions import Fraction

from idol.algebra import expression as tree
from idol.algebra.expression import Expression
from idol.support.numbers import ONE, ZERO


def _sign(value: Expression) -> Expression:
    return (
        Fraction((value > 0) - (value < 0)) if isinstance(value, Fraction) else tree.call("signum", [value])
    )


def truth(value: Expression) -> Expression:
    sign = _sign(value)
    return abs(sign) if isinstance(sign, Fraction) else tree.call("abs", [sign])


def negation(condition: Expression) -> Expression:
    return tree.add([ONE, tree.negate(condition)])


def any_of(conditions: Sequence[Expression]) -> Expression:
    return negation(tree.multiply(list(map(negation, conditions))))


def comparison(operator: str, left: Expression, right: Expression) -> Expression:
    if operator in ("<", ">="):
        left, right = right, left
    sign = _sign(left if right == ZERO else tree.add([left, tree.negate(right)]))
    if operator in ("==", "!="):
        holds = truth(sign)
    else:
        holds = max(sign, ZERO) if isinstance(sign, Fraction) else tree.call("max", [sign, ZERO])
    return negation(holds) if operator in ("<=", ">=", "==") else holds


def choice(condition: Expression, then: Expression, otherwise: Expression) -> Expression:
    if isinstance(condition, Fraction):
        return then if condition else otherwise
    branches = [(condition, then), (negation(condition), otherwise)]
    return tree.add([tree.multiply(branch) for branch in branches if branch[1] != ZERO])
