"""Shortening a sum without multiplying anything out."""

from fractions import Fraction

from idol import expression as tree
from idol.expression import NEGATION, PRODUCT, SUM, Expression, operands_of
from idol.numbers import ONE, ZERO, within_limit


def collected(expression: Expression) -> Expression:
    """With the terms of each sum that differ only in their numbers added up."""
    return tree.rewritten(
        expression, lambda part: _collected(part) if part.operator in (SUM, PRODUCT) else part
    )


def _collected(expression: Expression) -> Expression:
    coefficients: dict[tuple[Expression, ...], Fraction] = {}
    for summand in operands_of(expression, SUM) or [expression]:
        coefficient, factors = split_term(summand)
        coefficients[factors] = within_limit(coefficients.get(factors, ZERO) + coefficient)
    return tree.add([tree.term(value, factors) for factors, value in coefficients.items() if value])


def split_term(term: Expression) -> tuple[Fraction, tuple[Expression, ...]]:
    """Its number, and its other factors."""
    coefficient, factors, pending = ONE, [], [term]
    while pending:
        factor = pending.pop()
        if type(factor) is Fraction:
            coefficient = factor if coefficient is ONE else within_limit(coefficient * factor)
        elif type(factor) is not tree.Operation or factor.operator not in (NEGATION, PRODUCT):
            factors.append(factor)
        else:
            coefficient = -coefficient if factor.operator == NEGATION else coefficient
            pending += factor.operands[::-1]
    return coefficient, tuple(factors)
