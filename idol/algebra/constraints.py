"""Constraints on symbolic parameters, as trees whose operators are comparisons and connectives."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from idol.algebra.expression import Expression, Name, Operation, format_expression, names_in
from idol.algebra.functions import AND as AND
from idol.algebra.functions import FALSE, TRUE
from idol.algebra.functions import NOT as NOT
from idol.algebra.functions import OR as OR

IMPLIES = "implies"


def format_condition(condition: Expression) -> str:
    assert isinstance(condition, Operation)
    operator = condition.operator
    operands = condition.operands
    if operator in (TRUE, FALSE):
        return operator
    if operator == NOT:
        return f"!({format_condition(operands[0])})"
    if operator in (AND, OR, IMPLIES):
        return "(" + f" {operator} ".join(map(format_condition, operands)) + ")"
    return f" {operator} ".join(map(format_expression, operands))


class SolvedConstraints(NamedTuple):
    definitions: dict[str, Expression]  # the equalities, in order, each solved for a symbol
    is_complete: bool  # whether the constraints can imply no other equality


def solved(constraints: Sequence[Expression]) -> SolvedConstraints:
    """The equalities as definitions, and whether they are all that the constraints can imply.

    Bounds that leave each symbol an interval make no two rational functions equal.
    """
    definitions: dict[str, Expression] = {}
    mentioned: set[str] = set()
    bounds: set[tuple[Expression, ...]] = set()
    is_complete = True
    for condition in constraints:
        assert isinstance(condition, Operation)
        if condition.operator in ("<=", ">="):
            _, bound = condition.operands
            # The same two sides again may close the interval, as in k <= 1 and k >= 1.
            if not isinstance(bound, Fraction) or condition.operands in bounds:
                is_complete = False
            bounds.add(condition.operands)
        elif condition.operator == "=":
            definition = _as_definition(condition, mentioned)
            if definition is None:
                is_complete = False
                continue
            symbol, value = definition
            definitions[symbol] = value
            mentioned |= {symbol, *names_in(value)}
        elif condition.operator not in ("<", ">", "!=", TRUE):
            is_complete = False
    return SolvedConstraints(definitions, is_complete)


def _as_definition(equality: Operation, mentioned: set[str]) -> tuple[str, Expression] | None:
    """The side that is a symbol which neither earlier definitions nor the other side hold, and that side."""
    left, right = equality.operands
    for symbol, value in [(left, right), (right, left)]:
        if isinstance(symbol, Name) and symbol.text not in mentioned and symbol.text not in names_in(value):
            return symbol.text, value
    return None
