"""Trees as SBML's mathematics."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial, reduce
from typing import Any

from idol.algebra.expression import PRODUCT, RECIPROCAL, Expression, Name, Operation, multiply, operands_of
from idol.algebra.functions import AND, FALSE, IF, INFINITY, NOT, NOT_A_NUMBER, OR, TRUE, XOR
from idol.support.errors import InputError, quoted
from idol.support.numbers import ONE, as_float, decimal_of, format_number
from translators.sbml.library import TIME, libsbml
from translators.sbml.math_reader import FUNCTIONS, RELATIONS

_WRITTEN = {name: tag for tag, name in (FUNCTIONS | RELATIONS).items()}
_WRITTEN |= {
    "+": "plus",
    "*": "times",
    "-": "minus",
    "^": "power",
    "%": "rem",
    "log10": "log",
    "sqrt": "root",
}
_WRITTEN |= {name: name for name in ("ln", "min", "max", AND, OR, XOR)} | {NOT: "not"}
_CONSTANTS = {"E": "exponentiale", "PI": "pi", INFINITY: "infinity", NOT_A_NUMBER: "notanumber"}
_CONSTANTS |= {TRUE: TRUE, FALSE: FALSE}
_SPACES = (
    'xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core"'
)
_TIME = '<csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">time</csymbol>'


def is_double(value: Fraction) -> bool:
    """Whether it survives libsbml, which writes 15 digits."""
    return decimal_of(float(f"{as_float(value):.15g}")) == value


def math_of(expression: Expression, has_units: bool) -> Any:
    """libsbml's tree for the expression. With ``has_units``, its numbers are declared dimensionless."""
    text = _text(expression).replace("<cn>", '<cn sbml:units="dimensionless">' if has_units else "<cn>")
    namespaces = libsbml.SBMLNamespaces(3, 2)
    return libsbml.readMathMLFromStringWithNamespaces(
        f"<math {_SPACES}>{text}</math>", namespaces.getNamespaces()
    )


def _apply(tag: str, *operands: str) -> str:
    return f"<apply><{tag}/>{''.join(operands)}</apply>"


def _exact(value: Fraction) -> str:
    if is_double(value):
        return f"<cn>{as_float(value)!r}</cn>"
    if "/" in format_number(value):
        return _apply("divide", *(_exact(Fraction(part)) for part in value.as_integer_ratio()))
    if not (head := decimal_of(float(f"{as_float(value):.15g}"))):
        raise InputError("a number is too small for floating point")
    return _apply("plus", _exact(head), _exact(value - head))


def _text(expression: Expression) -> str:
    if isinstance(expression, Name):
        return _TIME if expression.text == TIME else f"<ci>{expression.text}</ci>"
    if not isinstance(expression, Operation):
        return _exact(expression)
    operator, operands = expression.operator, expression.operands
    if operator in _CONSTANTS:
        return f"<{_CONSTANTS[operator]}/>"
    if operator == IF:
        return _piecewise(expression)
    if operator == PRODUCT and (
        below := [each for part in operands for each in operands_of(part, RECIPROCAL)]
    ):
        above = [part for part in operands if not operands_of(part, RECIPROCAL)]
        return reduce(partial(_apply, "divide"), map(_text, [multiply(above), *below]))
    parts = list(map(_text, operands))
    return _apply(_WRITTEN[operator], *parts) if operator in _WRITTEN else _derived(operator, parts)


def _piecewise(expression: Expression) -> str:
    pieces = []
    while operands := operands_of(expression, IF):
        condition, then, expression = operands
        pieces.append(f"<piece>{_text(then)}{_text(condition)}</piece>")
    return f"<piecewise>{''.join(pieces)}<otherwise>{_text(expression)}</otherwise></piecewise>"


def _derived(operator: str, parts: Sequence[str]) -> str:
    zero, half, one, two, three, five, ten = map(_exact, map(Fraction, (0, 0.5, 1, 2, 3, 5, 10)))
    x = "".join(parts)
    pieces = (
        f"<piece>{value}{_apply(tag, x, zero)}</piece>" for value, tag in ((one, "gt"), (_exact(-ONE), "lt"))
    )
    sign = f"<piecewise>{''.join(pieces)}<otherwise>{zero}</otherwise></piecewise>"
    texts = {
        "/": _apply("divide", one, x),
        "log1p": _apply("ln", _apply("plus", one, x)),
        "expm1": _apply("minus", _apply("exp", x), one),
        "round": _apply("floor", _apply("plus", x, half)),
        "signum": sign,
        "cbrt": _apply("times", sign, _apply("power", _apply("abs", x), _apply("divide", one, three))),
        "LN2": _apply("ln", two),
        "LN10": _apply("ln", ten),
        "LOG2E": _apply("divide", one, _apply("ln", two)),
        "LOG10E": _apply("divide", one, _apply("ln", ten)),
        "PHI": _apply("times", half, _apply("plus", one, _apply("root", five))),
    }
    if operator not in texts:
        raise InputError(f"SBML has no {quoted(operator)}")
    return texts[operator]
