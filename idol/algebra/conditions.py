"""Building comparisons, connectives and choices. A condition has the value 0 or 1, and numbers are folded."""

from collections.abc import Sequence
from fractions import Fraction

from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Operation
from idol.algebra.functions import AND, CONDITIONS, IF, NOT, OR, XOR, exact_value
from idol.support.numbers import ONE, ZERO

_NEUTRAL = {AND: ONE, OR: ZERO, XOR: ZERO}  # the operand that changes nothing
_DECISIVE = {AND: ZERO, OR: ONE}  # the operand that is the result, whatever the others are


def _folded(operator: str, operands: Sequence[Expression]) -> Expression:
    """The operation, or its value if all its operands are numbers."""
    numbers = [operand for operand in operands if type(operand) is Fraction]
    if len(numbers) == len(operands):
        value = exact_value(operator, numbers)
        if value is not None:
            return value
    return tree.call(operator, operands)


def comparison(operator: str, left: Expression, right: Expression) -> Expression:
    """The condition ``left < right``, or another of ``COMPARISONS``."""
    return _folded(operator, [left, right])


def is_condition(value: Expression) -> bool:
    return type(value) is Operation and value.operator in CONDITIONS


def truth(value: Expression) -> Expression:
    """The value as a condition: any number other than 0 is true."""
    if is_condition(value):
        return value
    return comparison("!=", value, ZERO)


def negation(value: Expression) -> Expression:
    return _folded(NOT, [truth(value)])


def connected(connective: str, values: Sequence[Expression]) -> Expression:
    """The values joined by ``and``, ``or`` or ``xor``."""
    operands = [each for each in map(truth, values) if each != _NEUTRAL[connective]]
    if connective in _DECISIVE and _DECISIVE[connective] in operands:
        return _DECISIVE[connective]
    if len(operands) == 1:
        return operands[0]
    return _folded(connective, operands)


def choice(condition: Expression, then: Expression, otherwise: Expression) -> Expression:
    """The value ``then`` where the condition holds, and ``otherwise`` elsewhere."""
    holds = truth(condition)
    if type(holds) is not Fraction:
        return tree.call(IF, [holds, then, otherwise])
    if holds:
        return then
    return otherwise
