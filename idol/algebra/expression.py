"""Expression trees, with parameters unevaluated. Build them with the functions here, which fold numbers."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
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


SUM = "+"
PRODUCT = "*"
NEGATION = "-"
RECIPROCAL = "/"
POWER = "^"
SPELLED = {POWER: "pow", REMAINDER: "mod"}  # operators as names of functions, as in ``d1_pow``

Expression = Fraction | Name | Operation


def operands_of(expression: Expression, operator: str) -> tuple[Expression, ...]:
    """The operands if the expression is that operation, else nothing."""
    if type(expression) is Operation and expression.operator == operator:
        return expression.operands
    return ()


def summands_of(expression: Expression) -> tuple[Expression, ...]:
    """The operands of a sum. Anything else is its own only summand."""
    return operands_of(expression, SUM) or (expression,)


def has_minus_sign(term: Expression) -> bool:
    """Whether the term is written with a minus in front, whatever its value."""
    if type(term) is Fraction:
        return term < 0
    return bool(operands_of(term, NEGATION))


def _operation(operator: str, operands: Sequence[Expression]) -> Operation:
    """The operation, with a sum in a sum or a product in a product merged into it."""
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
            if len(terms) == 1:
                return term
            return _operation(SUM, terms)
        total = within_limit(total + term)
    return total


def multiply(factors: Sequence[Expression]) -> Expression:
    # isinstance and == take a slow path through the numeric tower when the other side is no Fraction.
    numbers = [factor for factor in factors if type(factor) is Fraction]
    if len(numbers) == len(factors):
        product = ONE
        for number in numbers:
            product = within_limit(product * number)
        return product
    start = 0  # after the leading factors of 1
    while type(factors[start]) is Fraction and factors[start] == 1:
        start += 1
    if start == len(factors) - 1:
        return factors[start]
    return _operation(PRODUCT, factors[start:])


def negate(operand: Expression) -> Expression:
    if type(operand) is Fraction:
        return -operand
    if inner := operands_of(operand, NEGATION):
        return inner[0]
    return _operation(NEGATION, [operand])


def invert(operand: Expression) -> Expression:
    if isinstance(operand, Fraction):
        if not operand:
            raise InputError("division by zero")
        return 1 / operand
    return _operation(RECIPROCAL, [operand])


def power(base: Expression, exponent: Expression) -> Expression:
    if isinstance(base, Fraction) and isinstance(exponent, Fraction) and exponent.denominator == 1:
        return exact_power(base, exponent.numerator)
    if exponent == ONE:
        return base
    return _operation(POWER, [base, exponent])


def call(function: str, arguments: Sequence[Expression]) -> Expression:
    return _operation(function, arguments)


def checked_call(function: str, arguments: Sequence[Expression]) -> Expression:
    """A call as a file spells it. CLUE's files also have ``Rational(p,q)``."""
    arity = ARITIES.get(function)
    if function in ("pow", "Rational"):
        arity = 2
    if arity is None:
        raise InputError(f"{quoted(function)} is not a known function; for a product, write '*' before '('")
    if len(arguments) != arity:
        raise InputError(f"{function} takes {counted(arity, 'argument')}, not {len(arguments)}")
    if function == "Rational":
        numerator, denominator = arguments
        return multiply([numerator, invert(denominator)])
    if function == "pow":
        return power(*arguments)
    return call(function, arguments)


def term(coefficient: Fraction, factors: Iterable[Expression]) -> Expression:
    """The product, with a negative coefficient's sign in front, so that it is written ``- 2*x``."""
    if coefficient.numerator < 0:
        return negate(multiply([-coefficient, *factors]))
    return multiply([coefficient, *factors])


def powers(bases: Sequence[Expression], monomial: Iterable[tuple[int, int]]) -> list[Expression]:
    """The factors of a monomial, given the tree for each item."""
    factors = []
    for item, count in monomial:
        if count == 1:
            factors.append(bases[item])
        else:
            factors.append(power(bases[item], Fraction(count)))
    return factors


def names_in(expression: Expression) -> Iterator[str]:
    return (part.text for part in parts_of(expression) if type(part) is Name)


def operators_in(expression: Expression) -> Iterator[str]:
    return (part.operator for part in parts_of(expression) if type(part) is Operation)


def parts_of(expression: Expression) -> Iterator[Expression]:
    """The expression and all inside it, from left to right."""
    pending = [expression]
    while pending:
        part = pending.pop()
        yield part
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
    if type(result) is not Operation:
        return result
    return rule(result)


def rebuilt(operation: Operation, operands: Sequence[Expression]) -> Expression:
    """The operation on other operands, with numbers folded. With the same ones, it is the same object."""
    if all(map(is_, operands, operation.operands)):
        return operation
    operator = operation.operator
    if operator == SUM:
        return add(operands)
    if operator == PRODUCT:
        return multiply(operands)
    if operator == NEGATION:
        return negate(operands[0])
    if operator == RECIPROCAL:
        return invert(operands[0])
    if operator == POWER:
        return power(*operands)
    return call(operator, operands)


def format_expression(expression: Expression) -> str:
    """Text that means the same to both of ERODE's readers: ``-(x^2)`` and ``(a^b)^c`` keep their brackets."""
    if isinstance(expression, Name):
        return expression.text
    if not isinstance(expression, Operation):
        return format_literal(expression)
    operator = expression.operator
    operands = expression.operands
    if operator == SUM:
        return format_expression(operands[0]) + "".join(map(_later_term, operands[1:]))
    if operator == PRODUCT:
        return _product_text(operands)
    if operator == RECIPROCAL:
        return _product_text([expression])
    if operator == NEGATION:
        return "-" + _bracketed(operands[0], POWER)
    if operator == POWER:
        return "^".join(_bracketed(operand, POWER) for operand in operands)
    if operator == REMAINDER:
        return "(" + "%".join(map(_bracketed, operands)) + ")"
    if operator in COMPARISONS or operator in (AND, OR, XOR):
        return "(" + f" {operator} ".join(map(format_expression, operands)) + ")"
    if not operands:  # a constant, such as PI
        return operator
    return f"{operator}({','.join(map(format_expression, operands))})"


def format_for_people(expression: Expression) -> str:
    """The expression as text, without the brackets that a file needs after a leading minus."""
    text = "".join(map(_later_term, summands_of(expression)))
    if text.startswith(" - "):
        return "-" + text.removeprefix(" - ")
    return text.removeprefix(" + ")


def _later_term(operand: Expression) -> str:
    """A summand with its sign in front, as it follows another."""
    if not has_minus_sign(operand):
        return f" + {format_expression(operand)}"
    positive = negate(operand)
    text = format_expression(positive)
    if operands_of(positive, SUM):
        return f" - ({text})"
    return f" - {text}"


def _product_text(factors: Sequence[Expression]) -> str:
    text = "".join(map(_later_factor, factors))
    if text.startswith("*"):
        return text.removeprefix("*")
    return "1" + text


def _later_factor(operand: Expression) -> str:
    """A factor with ``*`` or ``/`` in front, as it follows another."""
    if type(operand) is Name:
        return "*" + operand.text
    if type(operand) is Fraction:
        text = format_literal(operand)
        if text.startswith("1/"):
            return text.removeprefix("1")
    if inner := operands_of(operand, RECIPROCAL):
        return "/" + _bracketed(inner[0])
    return "*" + _bracketed(operand)


def _bracketed(operand: Expression, *also: str) -> str:
    """The operand's text, in brackets if it binds loosely or has one of the operators ``also``."""
    text = format_expression(operand)
    if isinstance(operand, Operation):
        needs_brackets = operand.operator in (SUM, PRODUCT, NEGATION, RECIPROCAL, *also)
    else:
        needs_brackets = text.startswith("-") or "/" in text
    if needs_brackets:
        return f"({text})"
    return text
