"""Trees as SBML's mathematics."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from idol.algebra import expression as tree
from idol.algebra.expression import NEGATION, POWER, PRODUCT, RECIPROCAL, SUM, Expression, Name, Operation
from idol.algebra.functions import AND, FALSE, IF, INFINITY, NOT, NOT_A_NUMBER, OR, REMAINDER, TRUE, XOR
from idol.algebra.rewrites import REWRITES, formula_of
from idol.support.errors import InputError, quoted
from idol.support.numbers import ONE, as_float, decimal_of, format_number
from translators.sbml.library import TIME, libsbml
from translators.sbml.math_reader import FUNCTIONS, RELATIONS

# MathML's tags for what SBML has, besides division and the choice. ``REWRITES`` defines the rest.
_TAGS = {
    **{name: tag for tag, name in (FUNCTIONS | RELATIONS).items()},
    SUM: "plus",
    PRODUCT: "times",
    NEGATION: "minus",
    POWER: "power",
    REMAINDER: "rem",
    "log10": "log",
    "sqrt": "root",
    "min": "min",
    "max": "max",
    AND: "and",
    OR: "or",
    XOR: "xor",
    NOT: "not",
}
_CONSTANT_TAGS = {
    "E": "exponentiale",
    "PI": "pi",
    INFINITY: "infinity",
    NOT_A_NUMBER: "notanumber",
    TRUE: "true",
    FALSE: "false",
}
_SPACES = (
    'xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core"'
)
_TIME = '<csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">time</csymbol>'


def is_double(value: Fraction) -> bool:
    """Whether it survives libsbml's writing."""
    return _as_libsbml_rounds(value) == value


def _as_libsbml_rounds(value: Fraction) -> Fraction:
    """The value in the 15 digits that libsbml writes."""
    return decimal_of(float(f"{as_float(value):.15g}"))


def math_of(expression: Expression, has_units: bool) -> Any:
    """libsbml's tree for the expression. With ``has_units``, its numbers are declared dimensionless."""
    text = _text(expression, {TIME: _TIME})
    if has_units:
        text = text.replace("<cn>", '<cn sbml:units="dimensionless">')
    namespaces = libsbml.SBMLNamespaces(3, 2)
    math = f"<math {_SPACES}>{text}</math>"
    return libsbml.readMathMLFromStringWithNamespaces(math, namespaces.getNamespaces())


def _apply(tag: str, *operands: str) -> str:
    return f"<apply><{tag}/>{''.join(operands)}</apply>"


def _number(value: Fraction) -> str:
    """The exact value: as one number if libsbml keeps its digits, and else as a quotient or a sum of such."""
    if is_double(value):
        return f"<cn>{as_float(value)!r}</cn>"
    if "/" in format_number(value):
        return _apply("divide", _number(Fraction(value.numerator)), _number(Fraction(value.denominator)))
    head = _as_libsbml_rounds(value)
    if head == 0:
        raise InputError("a number is too small for floating point")
    return _apply("plus", _number(head), _number(value - head))


def _text(expression: Expression, special: Mapping[str, str]) -> str:
    """The expression as MathML. ``special`` has the MathML for each name that is not an id."""
    if isinstance(expression, Name):
        if expression.text in special:
            return special[expression.text]
        return f"<ci>{expression.text}</ci>"
    if not isinstance(expression, Operation):
        return _number(expression)
    operator = expression.operator
    if operator in _CONSTANT_TAGS:
        return f"<{_CONSTANT_TAGS[operator]}/>"
    if operator == IF:
        return _piecewise(expression, special)
    if operator == PRODUCT and any(tree.operands_of(each, RECIPROCAL) for each in expression.operands):
        return _quotient(expression.operands, special)
    operands = [_text(operand, special) for operand in expression.operands]
    if operator == RECIPROCAL:
        return _apply("divide", _number(ONE), *operands)
    if operator in _TAGS:
        return _apply(_TAGS[operator], *operands)
    if operator in REWRITES:
        return _derived(operator, operands)
    raise InputError(f"SBML has no {quoted(operator)}")


def _quotient(factors: Sequence[Expression], special: Mapping[str, str]) -> str:
    """The product of the plain factors, divided by each divisor in turn."""
    plain = [factor for factor in factors if not tree.operands_of(factor, RECIPROCAL)]
    text = _text(tree.multiply(plain), special)
    for factor in factors:
        for divisor in tree.operands_of(factor, RECIPROCAL):
            text = _apply("divide", text, _text(divisor, special))
    return text


def _piecewise(expression: Expression, special: Mapping[str, str]) -> str:
    """A chain of choices becomes one list of pieces."""
    pieces = []
    rest = expression
    while operands := tree.operands_of(rest, IF):
        condition, then, rest = operands
        pieces.append(f"<piece>{_text(then, special)}{_text(condition, special)}</piece>")
    return f"<piecewise>{''.join(pieces)}<otherwise>{_text(rest, special)}</otherwise></piecewise>"


def _derived(function: str, operands: Sequence[str]) -> str:
    """The formula of a function that SBML lacks. One such as exp(x) - 1 is written as a difference."""
    formula, special = formula_of(function, operands)
    match tree.operands_of(formula, SUM):
        case (term, Fraction() as number) if number < 0:
            return _apply("minus", _text(term, special), _number(-number))
    return _text(formula, special)
