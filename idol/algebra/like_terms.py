"""Shortening a sum without multiplying sums with each other."""

from collections import Counter
from collections.abc import Iterator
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
    terms: dict[frozenset[object], tuple[Fraction, tuple[Expression, ...]]] = {}
    for coefficient, factors in _terms(expression, ONE):
        key: frozenset[object] = frozenset(factors)
        if len(key) < len(factors):
            key = frozenset(Counter(factors).items())
        if key in terms:
            coefficient, factors = within_limit(terms[key][0] + coefficient), terms[key][1]
        terms[key] = coefficient, factors
    return tree.add([tree.term(value, factors) for value, factors in terms.values() if value])


def _terms(expression: Expression, scale: Fraction) -> Iterator[tuple[Fraction, tuple[Expression, ...]]]:
    """The terms of ``scale`` times a sum. Among several, a number times a sum gives that sum's terms."""
    summands = operands_of(expression, SUM) or [expression]
    for summand in summands:
        coefficient, factors = split_term(summand)
        if Operation in map(type, factors):
            coefficient, factors = split_term(tree.multiply([coefficient, *map(collected, factors)]))
        coefficient = coefficient if scale is ONE else within_limit(scale * coefficient)
        if summands[1:] and len(factors) == 1 and operands_of(factors[0], SUM):
            yield from _terms(factors[0], coefficient)
        else:
            yield coefficient, factors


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
