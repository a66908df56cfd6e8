"""Building comparisons, connectives and choices. A condition has the value 0 or 1, and numbers are folded."""

from collections.abc import Sequence
from fractions import Fraction

from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Operation
from idol.algebra.functions import AND, CONDITIONS, IF, NOT, OR, exact_value
from idol.support.numbers import ONE, ZERO


def _folded(operator: str, operands: Sequence[Expression]) -> Expression:
    numbers = [operand for operand in operands if type(operand) is Fraction]
    value = exact_value(operator, numbers) if len(numbers) == len(operands) else None
    return tree.call(operator, operands) if value is None else value


def comparison(operator: str, left: Expression, right: Expression) -> Expression:
    """The condition ``left < right``, or another of ``COMPARISONS``."""
    return _folded(operator, [left, right])


def truth(value: Expression) -> Expression:
    """The value as a condition: any number other than 0 is true."""
    is_condition = type(value) is Operation and value.operator in CONDITIONS
    return value if is_condition else comparison("!=", value, ZERO)


def negation(value: Expression) -> Expression:
    return _folded(NOT, [truth(value)])


def connected(connective: str, values: Sequence[Expression]) -> Expression:
    """The values joined by ``and``, ``or`` or ``xor``."""
    neutral = ONE if connective == AND else ZERO
    operands = [each for each in map(truth, values) if each != neutral]
    if connective in (AND, OR) and 1 - neutral in operands:
        return 1 - neutral
    return operands[0] if len(operands) == 1 else _folded(connective, operands)


def choice(condition: Expression, then: Expression, otherwise: Expression) -> Expression:
    """The value ``then`` where the condition holds, and ``otherwise`` elsewhere."""
    if type(condition := truth(condition)) is Fraction:
        return then if condition else otherwise
    return tree.call(IF, [condition, then, otherwise])
