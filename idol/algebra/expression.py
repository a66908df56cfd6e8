"""Expression trees, with parameters unevaluated. Build them with the functions here, which fold numbers."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from operator import is_

from idol.algebra.functions import AND, ARITIES, COMPARISONS, OR, REMAINDER, XOR
from idol.support.errors import InputError, LimitError, counted, quoted
from idol.support.limits import MAX_TREE_DEPTH
from idol.support.numbers import ONE, ZERO, exact_power, format_literal, within_limit


@dataclass(frozen=True, slots=True)
class Name:
    text: str


@dataclass(frozen=True, slots=True)
class Operation:
    """An operator with its operands: one of the five below, or one that ``functions`` names."""

    operator: str
    operands: "tuple[Expression, ...]"
    depth: int = field(compare=False, repr=False)


SUM, PRODUCT, NEGATION, RECIPROCAL, POWER = "+", "*", "-", "/", "^"
SPELLED = {POWER: "pow", REMAINDER: "mod"}  # operators as names of functions, as in ``d1_pow``

Expression = Fraction | Name | Operation


def operands_of(expression: Expression, operator: str) -> tuple[Expression, ...]:
    """The operands if the expression is that operation, else nothing."""
    return expression.operands if type(expression) is Operation and expression.operator == operator else ()


def _operation(operator: str, operands: Sequence[Expression]) -> Operation:
    flat: list[Expression] = []
    depth = 1
    for operand in operands:
        if type(operand) is not Operation:
            flat.append(operand)
        elif operand.operator == operator and operator in (SUM, PRODUCT):
            flat += operand.operands
            depth = max(depth, operand.depth)
        else:
            flat.append(operand)
            depth = max(depth, operand.depth + 1)
    if depth > MAX_TREE_DEPTH:
        raise LimitError(f"the expression is past the nesting limit of {MAX_TREE_DEPTH} operations")
    return Operation(operator, tuple(flat), depth)


def add(terms: Sequence[Expression]) -> Expression:
    total = ZERO
    for term in terms:
        if not isinstance(term, Fraction):
            return terms[0] if len(terms) == 1 else _operation(SUM, terms)
        total = within_limit(total + term)
    return total


def multiply(factors: Sequence[Expression]) -> Expression:
    # isinstance and == take a slow path through the numeric tower when the other side is no Fraction.
    numbers = [factor for factor in factors if type(factor) is Fraction]
    if len(numbers) == len(factors):
        return reduce(lambda product, factor: within_limit(product * factor), numbers, ONE)
    start = 0
    while type(factors[start]) is Fraction and factors[start] == 1:
        start += 1
    return factors[start] if start + 1 == len(factors) else _operation(PRODUCT, factors[start:])


def negate(operand: Expression) -> Expression:
    if type(operand) is Fraction:
        return -operand
    return inner[0] if (inner := operands_of(operand, NEGATION)) else _operation(NEGATION, [operand])


def invert(operand: Expression) -> Expression:
    if isinstance(operand, Fraction):
        if not operand:
            raise InputError("division by zero")
        return 1 / operand
    return _operation(RECIPROCAL, [operand])


def power(base: Expression, exponent: Expression) -> Expression:
    if isinstance(base, Fraction) and isinstance(exponent, Fraction) and exponent.denominator == 1:
        return exact_power(base, exponent.numerator)
    return base if exponent == ONE else _operation(POWER, [base, exponent])


def call(function: str, arguments: Sequence[Expression]) -> Expression:
    return _operation(function, arguments)


def checked_call(function: str, arguments: Sequence[Expression]) -> Expression:
    """A call as a file spells it. CLUE's files also have ``Rational(p,q)``."""
    arity = 2 if function in ("pow", "Rational") else ARITIES.get(function)
    if arity is None:
        raise InputError(f"{quoted(function)} is not a known function; for a product, write '*' before '('")
    if len(arguments) != arity:
        raise InputError(f"{function} takes {counted(arity, 'argument')}, not {len(arguments)}")
    if function == "Rational":
        return multiply([arguments[0], invert(arguments[1])])
    return power(*arguments) if function == "pow" else call(function, arguments)


def term(coefficient: Fraction, factors: Iterable[Expression]) -> Expression:
    """The product, with a negative coefficient's sign in front, so that it is written ``- 2*x``."""
    if coefficient.numerator < 0:
        return negate(multiply([-coefficient, *factors]))
    return multiply([coefficient, *factors])


def powers(bases: Sequence[Expression], monomial: Iterable[tuple[int, int]]) -> list[Expression]:
    return [bases[item] if count == 1 else power(bases[item], Fraction(count)) for item, count in monomial]


def names_in(expression: Expression) -> Iterator[str]:
    return (part.text for part in parts_of(expression) if type(part) is Name)


def operators_in(expression: Expression) -> Iterator[str]:
    return (part.operator for part in parts_of(expression) if type(part) is Operation)


def parts_of(expression: Expression) -> Iterator[Expression]:
    """The expression and all inside it, from left to right."""
    pending = [expression]
    while pending:
        yield (part := pending.pop())
        if type(part) is Operation:
            pending += part.operands[::-1]


def substitute(expression: Expression, replacements: Mapping[str, Expression]) -> Expression:
    if type(expression) is Name:
        try:
            return replacements[expression.text]
        except KeyError:
            return expression
    if type(expression) is not Operation:
        return expression
    return rebuilt(expression, [substitute(operand, replacements) for operand in expression.operands])


def rewritten(expression: Expression, rule: Callable[[Operation], Expression]) -> Expression:
    """The expression with the rule applied to each operation, from the inside out."""
    if type(expression) is not Operation:
        return expression
    result = rebuilt(expression, [rewritten(operand, rule) for operand in expression.operands])
    return rule(result) if type(result) is Operation else result


def rebuilt(operation: Operation, operands: Sequence[Expression]) -> Expression:
    operator = operation.operator
    if all(map(is_, operands, operation.operands)):
        return operation
    if operator in (SUM, PRODUCT):
        return add(operands) if operator == SUM else multiply(operands)
    if operator in (NEGATION, RECIPROCAL):
        return negate(operands[0]) if operator == NEGATION else invert(operands[0])
    return power(*operands) if operator == POWER else call(operator, operands)


def format_expression(expression: Expression) -> str:
    """Text that means the same to both of ERODE's readers: ``-(x^2)`` and ``(a^b)^c`` keep their brackets."""
    if isinstance(expression, Name):
        return expression.text
    if not isinstance(expression, Operation):
        return format_literal(expression)
    operator, operands = expression.operator, expression.operands
    if operator == SUM:
        return format_expression(operands[0]) + "".join(map(_later_term, operands[1:]))
    if operator in (PRODUCT, RECIPROCAL):
        text = "".join(map(_later_factor, operands if operator == PRODUCT else [expression]))
        return text[1:] if text.startswith("*") else "1" + text
    if operator == NEGATION:
        return "-" + _bracketed(operands[0], POWER)
    if operator == POWER:
        return "^".join(_bracketed(operand, POWER) for operand in operands)
    if operator == REMAINDER:
        return "(" + "%".join(map(_bracketed, operands)) + ")"
    if operator in COMPARISONS or operator in (AND, OR, XOR):
        return "(" + f" {operator} ".join(map(format_expression, operands)) + ")"
    return f"{operator}({','.join(map(format_expression, operands))})" if operands else operator


def format_for_people(expression: Expression) -> str:
    """The expression as text, without the brackets that a file needs after a leading minus."""
    text = "".join(map(_later_term, operands_of(expression, SUM) or [expression]))
    return "-" * text.startswith(" - ") + text[3:]


def _later_term(operand: Expression) -> str:
    if operands_of(operand, NEGATION) or (type(operand) is Fraction and operand < 0):
        positive = negate(operand)
        text = format_expression(positive)
        return f" - ({text})" if operands_of(positive, SUM) else f" - {text}"
    return f" + {format_expression(operand)}"


def _later_factor(operand: Expression) -> str:
    if type(operand) is Name:
        return "*" + operand.text
    if type(operand) is Fraction and (text := format_literal(operand)).startswith("1/"):
        return text[1:]
    inner = operands_of(operand, RECIPROCAL)
    return "/" + _bracketed(inner[0]) if inner else "*" + _bracketed(operand)


def _bracketed(operand: Expression, *also: str) -> str:
    text = format_expression(operand)
    if isinstance(operand, Operation):
        needs_brackets = operand.operator in (SUM, PRODUCT, NEGATION, RECIPROCAL, *also)
    else:
        needs_brackets = text.startswith("-") or "/" in text
    return f"({text})" if needs_brackets else text
