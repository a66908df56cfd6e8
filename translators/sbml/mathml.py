"""SBML's mathematics to expression trees and back."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from typing import Any

from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name, Operation
from idol.algebra.functions import REMAINDER
from idol.support.errors import InputError, LimitError, quoted
from idol.support.limits import MAX_EXPANSION
from idol.support.numbers import ONE, ZERO, as_float, decimal_of, exact_power, format_number
from idol.support.optional import required
from translators.exchange import conditions
from translators.exchange.inlining import bounded

libsbml = required("libsbml", "'lumpkit[sbml]'")

TIME = "#time"  # no SBML id can be this
LookUp = Callable[[str], Expression]
_SAME = ("abs", "exp", "floor", "sin", "cos", "tan", "sinh", "cosh", "tanh", "min", "max")
_TAGS = {name: name for name in _SAME} | {"ceil": "ceiling", "log": "ln"}
_TAGS |= {f"a{name}": f"arc{name}" for name in ("sin", "cos", "tan")}
_WRITTEN = _TAGS | {"+": "plus", "*": "times", "-": "minus", "^": "power", "%": "rem"}
_WRITTEN |= {"ln": "ln", "log10": "log", "sqrt": "root"}
_FUNCTIONS = {tag: name for name, tag in _TAGS.items()}
_RECIPROCALS = {"sec": "cos", "csc": "sin", "cot": "tan", "sech": "cosh", "csch": "sinh", "coth": "tanh"}
_RELATIONS = {"eq": "==", "neq": "!=", "gt": ">", "geq": ">=", "lt": "<", "leq": "<="}
_KINDS = {
    getattr(libsbml, name): name.removeprefix("AST_").removeprefix("FUNCTION_").lower()
    for name in dir(libsbml)
    if name.startswith("AST_")
}
_PI, _AVOGADRO = tree.call("acos", [-ONE]), Fraction(602214179 * 10**15)


def number(value: float) -> Fraction:
    if not math.isfinite(value):
        raise InputError(f"{value} is not a real number")
    return decimal_of(value)


class MathReader:
    def __init__(self, model: Any) -> None:
        self._model, self._nodes_left = model, 10 * MAX_EXPANSION

    def __call__(self, node: Any, look_up: LookUp) -> Expression:
        self._nodes_left -= 1
        if self._nodes_left < 0:
            raise LimitError("written out, its functions are past the expansion limit")
        kind = _KINDS[node.getType()]
        if kind in ("name", "name_time"):
            return look_up(node.getName() if kind == "name" else TIME)
        if node.isNumber() and kind != "name_avogadro":
            return _number(node, kind)
        arguments = [self(child, look_up) for child in _operands(node, kind)]
        if kind == "piecewise" and (inner := self._sign_of(node, arguments, look_up)) is not None:
            return tree.call("signum", [inner])
        if kind == "function":
            return self._called(node.getName(), arguments)
        try:
            return _applied(kind, arguments)
        except (ValueError, IndexError, TypeError):
            raise InputError(f"{quoted(kind)} has the wrong number of arguments") from None

    def _sign_of(self, node: Any, parts: list[Expression], look_up: LookUp) -> Expression | None:
        """SBML has no signum, so it is written as a choice; this finds its argument again."""
        if parts[::2] != [1, -1, 0] or not node.getChild(1).getNumChildren():
            return None
        inner = self(node.getChild(1).getChild(0), look_up)
        return inner if parts[1::2] == [conditions.comparison(sign, inner, ZERO) for sign in "><"] else None

    def _called(self, name: str, arguments: list[Expression]) -> Expression:
        definition = self._model.getFunctionDefinition(name)
        if (
            definition is None
            or definition.getBody() is None
            or definition.getNumArguments() != len(arguments)
        ):
            raise InputError(f"there is no function {quoted(name)} of {len(arguments)} arguments")
        bound = {definition.getArgument(place).getName(): each for place, each in enumerate(arguments)}

        def look_up(parameter: str) -> Expression:
            if parameter not in bound:
                raise InputError(
                    f"the function {quoted(name)} uses {quoted(parameter)}, which is not its argument"
                )
            return bound[parameter]

        return bounded(self(definition.getBody(), look_up))


def _number(node: Any, kind: str) -> Expression:
    if kind == "rational":
        return tree.multiply([Fraction(node.getNumerator()), tree.invert(Fraction(node.getDenominator()))])
    if kind == "real_e":
        return number(node.getMantissa()) * exact_power(Fraction(10), node.getExponent())
    return Fraction(node.getInteger()) if kind == "integer" else number(node.getReal())


def _operands(node: Any, kind: str) -> list[Any]:
    """The operands of a node, with those of a long sum or product, which libsbml nests two by two."""
    found, pending = [], [node]
    while pending:
        part = pending.pop()
        if part is node or (kind in ("plus", "times") and part.getType() == node.getType()):
            pending += map(part.getChild, reversed(range(part.getNumChildren())))
        else:
            found.append(part)
    return found


def _applied(kind: str, arguments: list[Expression]) -> Expression:
    def call(function: str, *operands: Expression) -> Expression:
        return tree.checked_call(function, operands)

    def quotient(top: Expression, bottom: Expression) -> Expression:
        return tree.multiply([top, tree.invert(bottom)])

    def logarithm(base: Expression, value: Expression) -> Expression:
        return call("log10", value) if base == 10 else quotient(call("log", value), call("log", base))

    def piecewise(*parts: Expression) -> Expression:
        result = parts[-1] if len(parts) % 2 else ZERO
        for value, condition in reversed(list(zip(parts[0::2], parts[1::2], strict=False))):
            result = bounded(conditions.choice(conditions.truth(condition), value, result))
        return result

    truths = list(map(conditions.truth, arguments)) if kind.startswith("logical") else []
    rules: dict[str, Callable[..., Expression]] = {
        "plus": lambda *terms: tree.add(terms),
        "times": lambda *factors: tree.multiply(factors),
        "minus": lambda *terms: tree.add([*terms[:-1], tree.negate(terms[-1])]),
        "divide": quotient,
        "power": tree.power,
        "root": lambda *parts: tree.power(parts[-1], tree.invert(parts[0]) if parts[1:] else ONE / 2),
        "log": lambda *parts: logarithm(parts[0] if parts[1:] else Fraction(10), parts[-1]),
        "rem": lambda top, bottom: tree.call(REMAINDER, [top, bottom]),
        "quotient": lambda top, bottom: quotient(
            tree.add([top, tree.negate(tree.call(REMAINDER, [top, bottom]))]), bottom
        ),
        "piecewise": piecewise,
        "constant_e": lambda: call("exp", ONE),
        "constant_pi": lambda: _PI,
        "constant_true": lambda: ONE,
        "constant_false": lambda: ZERO,
        "name_avogadro": lambda: _AVOGADRO,
        "logical_and": lambda *_: tree.multiply(truths),
        "logical_or": lambda *_: conditions.any_of(truths),
        "logical_not": lambda _: conditions.negation(truths[0]),
        "logical_xor": lambda *_: tree.call(REMAINDER, [tree.add(truths), Fraction(2)]),
        "logical_implies": lambda _, __: conditions.any_of([conditions.negation(truths[0]), truths[1]]),
    }
    if kind in rules:
        return rules[kind](*arguments)
    if kind in ("min", "max"):
        return reduce(lambda first, second: call(kind, first, second), arguments)
    if kind in _FUNCTIONS:
        return call(_FUNCTIONS[kind], *arguments)
    if kind in _RECIPROCALS:
        return tree.invert(call(_RECIPROCALS[kind], *arguments))
    if operator := _RELATIONS.get(kind.removeprefix("relational_")):
        return tree.multiply([conditions.comparison(operator, *pair) for pair in pairwise(arguments)])
    raise InputError(f"lumpkit does not support SBML's function {quoted(kind.replace('rate_of', 'rateOf'))}")


def is_double(value: Fraction) -> bool:
    """Whether it survives libsbml, which writes 15 digits."""
    return decimal_of(float(f"{as_float(value):.15g}")) == value


def math_of(expression: Expression) -> Any:
    spaces = 'xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core"'
    namespaces = libsbml.SBMLNamespaces(3, 2)
    return libsbml.readMathMLFromStringWithNamespaces(
        f"<math {spaces}>{_text(expression)}</math>", namespaces.getNamespaces()
    )


def _apply(tag: str, *operands: str) -> str:
    return f"<apply><{tag}/>{''.join(operands)}</apply>"


def _exact(value: Fraction) -> str:
    if is_double(value):
        return f'<cn sbml:units="dimensionless">{as_float(value)!r}</cn>'
    if "/" in format_number(value):
        return _apply("divide", *(_exact(Fraction(part)) for part in value.as_integer_ratio()))
    if not (head := decimal_of(float(f"{as_float(value):.15g}"))):
        raise InputError("a number is too small for floating point")
    return _apply("plus", _exact(head), _exact(value - head))


def _text(expression: Expression) -> str:
    if isinstance(expression, Name):
        return f"<ci>{expression.text}</ci>"
    if not isinstance(expression, Operation):
        return _exact(expression)
    operator, parts = expression.operator, [_text(operand) for operand in expression.operands]
    return _apply(_WRITTEN[operator], *parts) if operator in _WRITTEN else _derived(operator, parts)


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
        "E": "<exponentiale/>",
        "PI": "<pi/>",
        "LN2": _apply("ln", two),
        "LN10": _apply("ln", ten),
        "LOG2E": _apply("divide", one, _apply("ln", two)),
        "LOG10E": _apply("divide", one, _apply("ln", ten)),
        "PHI": _apply("times", half, _apply("plus", one, _apply("root", five))),
    }
    if operator not in texts:
        raise InputError(f"SBML has no {quoted(operator)}")
    return texts[operator]
