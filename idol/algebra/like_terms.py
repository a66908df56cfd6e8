"""Shortening a sum without multiplying sums with each other."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction

from idol.algebra import expression as tree
from idol.algebra.expression import NEGATION, PRODUCT, SUM, Expression, Operation, operands_of
from idol.support.numbers import ONE, within_limit

Factors = tuple[Expression, ...]


def collected(expression: Expression) -> Expression:
    """The expression, with the terms of each sum that differ only in their numbers added up."""
    if not isinstance(expression, Operation):
        return expression
    if expression.operator not in (SUM, PRODUCT, NEGATION):
        return tree.rebuilt(expression, list(map(collected, expression.operands)))
    terms: dict[frozenset[object], tuple[Fraction, Factors]] = {}
    for coefficient, factors in _terms(expression, ONE):
        # The key ignores the order of the factors. They are counted only if one occurs twice.
        key: frozenset[object] = frozenset(factors)
        if len(key) < len(factors):
            key = frozenset(Counter(factors).items())
        if key in terms:
            total, first_factors = terms[key]
            terms[key] = within_limit(total + coefficient), first_factors
        else:
            terms[key] = coefficient, factors
    return tree.add([tree.term(value, factors) for value, factors in terms.values() if value])


def _terms(expression: Expression, scale: Fraction) -> Iterator[tuple[Fraction, Factors]]:
    """The terms of ``scale`` times a sum. Among several, a number times a sum gives that sum's terms."""
    summands = tree.summands_of(expression)
    for summand in summands:
        coefficient, factors = split_term(summand)
        if Operation in map(type, factors):
            shortened = tree.multiply([coefficient, *map(collected, factors)])
            coefficient, factors = split_term(shortened)
        if scale is not ONE:
            coefficient = within_limit(scale * coefficient)
        if len(summands) > 1 and len(factors) == 1 and operands_of(factors[0], SUM):
            yield from _terms(factors[0], coefficient)
        else:
            yield coefficient, factors


def split_term(term: Expression) -> tuple[Fraction, Factors]:
    """A term's number, and its other factors."""
    coefficient = ONE
    factors = []
    pending = [term]
    while pending:
        factor = pending.pop()
        if type(factor) is Fraction:
            if coefficient is ONE:
                coefficient = factor
            else:
                coefficient = within_limit(coefficient * factor)
        elif type(factor) is Operation and factor.operator in (NEGATION, PRODUCT):
            if factor.operator == NEGATION:
                coefficient = -coefficient
            pending += factor.operands[::-1]
        else:
            factors.append(factor)
    return coefficient, tuple(factors)
