"""Shortening a sum without multiplying anything out."""

from fractions import Fraction

from idol.algebra import expression as tree
from idol.algebra.expression import NEGATION, PRODUCT, SUM, Expression, Operation, operands_of
from idol.support.numbers import ONE, within_limit


def collected(expression: Expression) -> Expression:
    """The expression, with the terms of each sum that differ only in their numbers added up."""
    if not isinstance(expression, Operation):
        return expression
    if expression.operator not in (SUM, PRODUCT, NEGATION):
        return tree.rebuilt(expression, list(map(collected, expression.operands)))
    coefficients: dict[tuple[Expression, ...], Fraction] = {}
    for summand in operands_of(expression, SUM) or [expression]:
        coefficient, factors = split_term(summand)
        if Operation in map(type, factors):
            coefficient, factors = split_term(tree.multiply([coefficient, *map(collected, factors)]))
        earlier = coefficients.get(factors)
        coefficients[factors] = coefficient if earlier is None else within_limit(earlier + coefficient)
    return tree.add([tree.term(value, factors) for factors, value in coefficients.items() if value])


def split_term(term: Expression) -> tuple[Fraction, tuple[Expression, ...]]:
    """A term's number, and its other factors."""
    coefficient, factors, pending = ONE, [], [term]
    while pending:
        factor = pending.pop()
        if type(factor) is Fraction:
            coefficient = factor if coefficient is ONE else within_limit(coefficient * factor)
        elif type(factor) is not Operation or factor.operator not in (NEGATION, PRODUCT):
            factors.append(factor)
        else:
            coefficient = -coefficient if factor.operator == NEGATION else coefficient
            pending += factor.operands[::-1]
    return coefficient, tuple(factors)
