"""SBML's mathematics as trees in the file's own ids, with function definitions written out."""

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, partial, reduce
from itertools import pairwise
from operator import is_
from typing import Any

from idol.algebra import expression as tree
from idol.algebra.conditions import choice, comparison, connected, negation, truth
from idol.algebra.expression import Expression, Name, Operation
from idol.algebra.functions import AND, FACTORIAL, IF, INFINITY, NOT_A_NUMBER, OR, REMAINDER, XOR
from idol.support.errors import InputError, LimitError, quoted
from idol.support.limits import MAX_EXPANSION
from idol.support.numbers import ONE, ZERO, decimal_of, exact_power
from idol.support.reporting import warn
from translators.exchange.inlining import Definitions, bounded
from translators.sbml.library import TIME, libsbml

RATE_OF = "rateOf"
RELATIONS = {"eq": "=", "neq": "!=", "gt": ">", "geq": ">=", "lt": "<", "leq": "<="}
_CIRCULAR = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
FUNCTIONS = {name: name for name in ("abs", "exp", "floor", FACTORIAL, *_CIRCULAR)}
FUNCTIONS |= {"ceiling": "ceil", "ln": "log"} | {f"arc{name}": f"a{name}" for name in _CIRCULAR}
_RECIPROCALS = {"sec": "cos", "csc": "sin", "cot": "tan", "sech": "cosh", "csch": "sinh", "coth": "tanh"}
_KINDS = {
    getattr(libsbml, name): name.removeprefix("AST_").removeprefix("FUNCTION_").lower()
    for name in dir(libsbml)
    if name.startswith("AST_")
}
_MOST_NESTED_PIECES = 16


@lru_cache(maxsize=1024)
def number(value: float) -> Expression:
    if math.isfinite(value):
        return decimal_of(value)
    special = tree.call(NOT_A_NUMBER if math.isnan(value) else INFINITY, [])
    return tree.negate(special) if value < 0 else special


def inverse(value: Expression) -> Expression:
    """One over the value. SBML computes in floating point, so that of 0 is infinite."""
    return number(math.inf) if type(value) is Fraction and not value else tree.invert(value)


def _power(base: Expression, exponent: Expression) -> Expression:
    is_infinite = type(exponent) is Fraction and exponent < 0 and base == ZERO
    return number(math.inf) if is_infinite else tree.power(base, exponent)


def _quotient(top: Expression, bottom: Expression) -> Expression:
    return tree.multiply([top, inverse(bottom)])


def _truncated(value: Expression) -> Expression:
    return tree.multiply([tree.call("signum", [value]), tree.call("floor", [tree.call("abs", [value])])])


def _logarithm(base: Expression, value: Expression) -> Expression:
    if base == 10:
        return tree.call("log10", [value])
    return _quotient(tree.call("log", [value]), tree.call("log", [base]))


def _piecewise(*parts: Expression) -> Expression:
    """Values and conditions in turn, and then the value otherwise, which is 0 if it is missing."""
    if len(parts) > 2 * _MOST_NESTED_PIECES:  # halved, so that a long table stays within the nesting limit
        middle = len(parts) // 4 * 2
        first, second = _piecewise(*parts[: middle - 1]), _piecewise(*parts[middle:])
        return bounded(choice(connected(OR, parts[1:middle:2]), first, second))
    if len(parts) < 2:
        return parts[0] if parts else ZERO
    compared = tree.operands_of(parts[1], ">")
    is_sign = parts[::2] == (ONE, -ONE, ZERO) and compared[1:] == (ZERO,)
    if is_sign and compared == tree.operands_of(parts[3], "<"):
        return tree.call("signum", compared[:1])  # which lumpkit writes so
    return choice(parts[1], parts[0], _piecewise(*parts[2:]))


def _chain(operator: str, *parts: Expression) -> Expression:
    return connected(AND, [comparison(operator, *pair) for pair in pairwise(parts)])


def _unary(function: str, argument: Expression) -> Expression:
    return tree.call(function, [argument])


def _extreme(function: str, *parts: Expression) -> Expression:
    return reduce(lambda first, second: tree.call(function, [first, second]), parts)


_RULES: dict[str, Callable[..., Expression]] = {
    "plus": lambda *terms: tree.add(terms),
    "times": lambda *factors: tree.multiply(factors),
    "minus": lambda *terms: tree.add([*terms[:-1], tree.negate(terms[-1])]),
    "divide": _quotient,
    "power": _power,
    "root": lambda *parts: _power(parts[-1], inverse(parts[0]) if parts[1:] else ONE / 2),
    "log": lambda *parts: _logarithm(parts[0] if parts[1:] else Fraction(10), parts[-1]),
    "rem": lambda top, bottom: tree.call(REMAINDER, [top, bottom]),
    "quotient": lambda top, bottom: _truncated(_quotient(top, bottom)),
    "min": partial(_extreme, "min"),
    "max": partial(_extreme, "max"),
    "piecewise": _piecewise,
    "rate_of": partial(_unary, RATE_OF),
    "constant_e": lambda: _unary("exp", ONE),
    "constant_pi": lambda: _unary("acos", -ONE),
    "constant_true": lambda: ONE,
    "constant_false": lambda: ZERO,
    "name_avogadro": lambda: Fraction(602214179 * 10**15),
    "name_time": lambda: Name(TIME),
    "logical_and": lambda *parts: connected(AND, parts),
    "logical_or": lambda *parts: connected(OR, parts),
    "logical_xor": lambda *parts: connected(XOR, parts),
    "logical_not": negation,
    "logical_implies": lambda premise, conclusion: connected(OR, [negation(premise), conclusion]),
    **{tag: partial(_unary, name) for tag, name in FUNCTIONS.items()},
    **{tag: lambda x, of=name: inverse(_unary(of, x)) for tag, name in _RECIPROCALS.items()},
    **{f"arc{tag}": lambda x, of=name: _unary(f"a{of}", inverse(x)) for tag, name in _RECIPROCALS.items()},
    **{f"relational_{tag}": partial(_chain, operator) for tag, operator in RELATIONS.items()},
}


class Resolver:
    """Replaces the names in trees, up to a limit on the work for one file."""

    def __init__(self) -> None:
        self._parts_left = 10 * MAX_EXPANSION

    def __call__(
        self, expression: Expression, meaning: Callable[[Name | Operation], Expression]
    ) -> Expression:
        """The tree with each name and each ``rateOf`` replaced by its meaning."""
        self._parts_left -= 1
        if self._parts_left < 0:
            raise LimitError("written out, its formulas are past the expansion limit")
        if type(expression) is Name:
            return meaning(expression)
        if type(expression) is not Operation:
            return expression
        if expression.operator == RATE_OF:
            return meaning(expression)
        return _rebuilt(expression, [self(operand, meaning) for operand in expression.operands])


def _rebuilt(operation: Operation, operands: Sequence[Expression]) -> Expression:
    operator = operation.operator
    if all(map(is_, operands, operation.operands)):
        return operation
    if operator == "!=" and operands[1] == ZERO:
        return truth(operands[0])
    if operator in (tree.RECIPROCAL, tree.POWER):
        return inverse(*operands) if operator == tree.RECIPROCAL else _power(*operands)
    return choice(*operands) if operator == IF else tree.rebuilt(operation, operands)


class MathReader:
    def __init__(self, sbml: Any) -> None:
        self._sbml, self._resolved, self._bodies = sbml, Resolver(), Definitions(self._body)

    def __call__(self, node: Any, local: Mapping[str, Expression]) -> Expression:
        return self._tree(node, _KINDS[node.getType()], local)

    def _tree(self, node: Any, kind: str, local: Mapping[str, Expression]) -> Expression:
        if kind == "name":
            name = node.getName()
            return local[name] if name in local else Name(name)
        if kind in ("integer", "real", "real_e", "rational"):
            return _number(node, kind)
        arguments = [self._tree(*operand, local) for operand in _operands(node, kind)]
        if kind == "function":
            return self._called(node.getName(), arguments)
        if kind not in _RULES:
            raise InputError(f"lumpkit does not support SBML's function {quoted(kind)}")
        try:
            return _RULES[kind](*arguments)
        except (IndexError, TypeError):
            raise InputError(f"{quoted(kind)} has the wrong number of arguments") from None

    def _called(self, name: str, arguments: list[Expression]) -> Expression:
        definition = self._sbml.getFunctionDefinition(name)
        if definition is None or not definition.getBody() or definition.getNumArguments() != len(arguments):
            raise InputError(f"there is no function {quoted(name)} of {len(arguments)} arguments")
        bound = {f"#{place}": each for place, each in enumerate(arguments)} | {TIME: Name(TIME)}

        def meaning(part: Name | Operation) -> Expression:
            if isinstance(part, Operation):
                return _unary(RATE_OF, self._resolved(part.operands[0], meaning))
            if part.text not in bound:
                raise InputError(f"the function {quoted(name)} uses {quoted(part.text)}, not its argument")
            return bound[part.text]

        if self._bodies.is_open(name):
            raise InputError(f"the function {quoted(name)} calls itself")
        return bounded(self._resolved(self._bodies[name], meaning))

    def _body(self, name: str) -> Expression:
        """A function's formula, in which the arguments are called #0, #1 and so on."""
        definition = self._sbml.getFunctionDefinition(name)
        count, annotation = definition.getNumArguments(), definition.getAnnotationString()
        if count == 1 and "wikipedia.org/wiki/Derivative" in annotation:  # rateOf, before Level 3 Version 2
            return _unary(RATE_OF, Name("#0"))
        if "sbml.org/annotations/distribution" in annotation:
            warn(f"the function {quoted(name)} stands for a random draw; its fixed formula is used instead")
        local = {definition.getArgument(place).getName(): Name(f"#{place}") for place in range(count)}
        return self(definition.getBody(), local)


def _number(node: Any, kind: str) -> Expression:
    if kind == "rational":
        return _quotient(Fraction(node.getNumerator()), Fraction(node.getDenominator()))
    if kind == "real_e":
        return tree.multiply([number(node.getMantissa()), exact_power(Fraction(10), node.getExponent())])
    return Fraction(node.getInteger()) if kind == "integer" else number(node.getReal())


def _operands(node: Any, kind: str) -> list[tuple[Any, str]]:
    """A node's operands, each with its kind. libsbml nests those of a long sum or product two by two."""
    found: list[tuple[Any, str]] = []
    pending = list(map(node.getChild, reversed(range(node.getNumChildren()))))
    while pending:
        part = pending.pop()
        if (inner := _KINDS[part.getType()]) == kind and kind in ("plus", "times"):
            pending += map(part.getChild, reversed(range(part.getNumChildren())))
        else:
            found.append((part, inner))
    return found
