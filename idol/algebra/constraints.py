"""Constraints on symbolic parameters, as trees whose operators are comparisons and connectives."""

from collections.abc import Sequence
from fractions import Fraction

from idol.algebra.expression import Expression, Name, Operation, format_expression, names_in, operands_of
from idol.algebra.functions import AND as AND
from idol.algebra.functions import FALSE, TRUE
from idol.algebra.functions import NOT as NOT
from idol.algebra.functions import OR as OR

IMPLIES = "implies"


def format_condition(condition: Expression) -> str:
    assert isinstance(condition, Operation)
    operator, operands = condition.operator, condition.operands
    if operator in (TRUE, FALSE):
        return operator
    if operator == NOT:
        return f"!({format_condition(operands[0])})"
    if operator in (AND, OR, IMPLIES):
        return "(" + f" {operator} ".join(map(format_condition, operands)) + ")"
    return f" {operator} ".join(map(format_expression, operands))


def solved(constraints: Sequence[Expression]) -> tuple[dict[str, Expression], bool]:
    """The equalities as definitions, in order; and whether they are all that the constraints can imply.

    Bounds that leave each symbol an interval make no two rational functions equal.
    """
    definitions: dict[str, Expression] = {}
    mentioned: set[str] = set()
    bounds: set[tuple[Expression, ...]] = set()
    is_complete = True
    for condition in constraints:
        assert isinstance(condition, Operation)
        operands = condition.operands
        if condition.operator in ("<=", ">="):
            is_complete &= isinstance(operands[1], Fraction) and operands not in bounds
            bounds.add(operands)
        elif operands_of(condition, "="):
            for symbol, value in (operands, operands[::-1]):
                names = set(names_in(value))
                if isinstance(symbol, Name) and symbol.text not in mentioned and symbol.text not in names:
                    definitions[symbol.text] = value
                    mentioned |= {symbol.text, *names}
                    break
            else:
                is_complete = False
        else:
            is_complete &= condition.operator in ("<", ">", "!=", TRUE)
    return definitions, is_complete
