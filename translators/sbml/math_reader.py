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
from idol.algebra.functions import (
    AND,
    FACTORIAL,
    HYPERBOLIC,
    IF,
    INFINITY,
    NOT_A_NUMBER,
    OR,
    REMAINDER,
    XOR,
)
from idol.algebra.rewrites import REWRITES, call, truncated
from idol.support.errors import InputError, LimitError, quoted
from idol.support.limits import MAX_EXPANSION
from idol.support.numbers import ONE, ZERO, decimal_of, exact_power
from idol.support.reporting import warn
from translators.exchange.inlining import Definitions, bounded
from translators.sbml.library import TIME, libsbml

RATE_OF = "rateOf"

# Our names, by MathML's tags.
RELATIONS = {"eq": "=", "neq": "!=", "gt": ">", "geq": ">=", "lt": "<", "leq": "<="}
_WITH_INVERSE = ("sin", "cos", "tan", *HYPERBOLIC)
FUNCTIONS = {
    **{name: name for name in ("abs", "exp", "floor", FACTORIAL, *_WITH_INVERSE)},
    **{f"arc{name}": f"a{name}" for name in _WITH_INVERSE},
    "ceiling": "ceil",
    "ln": "log",
}
_RECIPROCALS = {"sec": "cos", "csc": "sin", "cot": "tan", "sech": "cosh", "csch": "sinh", "coth": "tanh"}

# A word for each type of libsbml's nodes, such as "sin" for AST_FUNCTION_SIN.
_KINDS = {
    getattr(libsbml, name): name.removeprefix("AST_").removeprefix("FUNCTION_").lower()
    for name in dir(libsbml)
    if name.startswith("AST_")
}
_MOST_NESTED_PIECES = 16
_AVOGADRO = Fraction(602214179 * 10**15)  # as SBML fixes it


@lru_cache(maxsize=1024)
def number(value: float) -> Expression:
    if math.isnan(value):
        return call(NOT_A_NUMBER)
    if value == math.inf:
        return call(INFINITY)
    if value == -math.inf:
        return tree.negate(call(INFINITY))
    return decimal_of(value)


def inverse(value: Expression) -> Expression:
    """One over the value. SBML computes in floating point, so that of 0 is infinite."""
    if type(value) is Fraction and value == 0:
        return number(math.inf)
    return tree.invert(value)


def _power(base: Expression, exponent: Expression) -> Expression:
    if type(exponent) is Fraction and exponent < 0 and base == ZERO:
        return number(math.inf)
    return tree.power(base, exponent)


def _quotient(top: Expression, bottom: Expression) -> Expression:
    return tree.multiply([top, inverse(bottom)])


def _root(*parts: Expression) -> Expression:
    """The degree, which is 2 if it is missing, and then the value."""
    value = parts[-1]
    if len(parts) == 1:
        return _power(value, ONE / 2)
    return _power(value, inverse(parts[0]))


def _logarithm(*parts: Expression) -> Expression:
    """The base, which is 10 if it is missing, and then the value."""
    base, value = parts[0], parts[-1]
    if len(parts) == 1 or base == 10:
        return call("log10", value)
    return _quotient(call("log", value), call("log", base))


def _piecewise(*parts: Expression) -> Expression:
    """Values and conditions in turn, and then the value otherwise, which is 0 if it is missing."""
    if not parts:
        return ZERO
    if len(parts) == 1:
        return parts[0]
    if len(parts) > 2 * _MOST_NESTED_PIECES:
        return _piecewise_in_halves(parts)
    value, condition, *later = parts
    if _is_signum(parts):
        argument, _ = tree.operands_of(condition, ">")
        return call("signum", argument)
    return choice(condition, value, _piecewise(*later))


def _piecewise_in_halves(parts: Sequence[Expression]) -> Expression:
    """A choice between the halves of a long table, which so stays within the nesting limit."""
    middle = len(parts) // 4 * 2
    first_half = _piecewise(*parts[: middle - 1])  # once it is chosen, its last condition holds
    second_half = _piecewise(*parts[middle:])
    is_in_first_half = connected(OR, parts[1:middle:2])
    return bounded(choice(is_in_first_half, first_half, second_half))


def _is_signum(parts: Sequence[Expression]) -> bool:
    """Whether they say 1 if x > 0, -1 if x < 0 and else 0, as lumpkit writes a signum."""
    values, conditions = parts[::2], parts[1::2]
    if values != (ONE, -ONE, ZERO):
        return False
    sides = tree.operands_of(conditions[0], ">")
    return bool(sides) and sides[1] == ZERO and sides == tree.operands_of(conditions[1], "<")


def _chain(operator: str, *parts: Expression) -> Expression:
    """A comparison such as a < b < c."""
    return connected(AND, [comparison(operator, left, right) for left, right in pairwise(parts)])


def _unary(function: str, argument: Expression) -> Expression:
    return call(function, argument)


def _one_over(function: str, argument: Expression) -> Expression:
    return inverse(call(function, argument))


def _of_reciprocal(function: str, argument: Expression) -> Expression:
    return call(function, inverse(argument))


def _extreme(function: str, *parts: Expression) -> Expression:
    return reduce(partial(call, function), parts)


# For each kind of node, what builds its tree from those of its operands. It fails on a wrong number of them.
_RULES: dict[str, Callable[..., Expression]] = {
    "plus": lambda *terms: tree.add(terms),
    "times": lambda *factors: tree.multiply(factors),
    "minus": lambda *terms: tree.add([*terms[:-1], tree.negate(terms[-1])]),
    "divide": _quotient,
    "power": _power,
    "root": _root,
    "log": _logarithm,
    "rem": lambda top, bottom: call(REMAINDER, top, bottom),
    "quotient": lambda top, bottom: truncated(_quotient(top, bottom)),
    "min": partial(_extreme, "min"),
    "max": partial(_extreme, "max"),
    "piecewise": _piecewise,
    "rate_of": partial(_unary, RATE_OF),
    "constant_e": REWRITES["E"],
    "constant_pi": REWRITES["PI"],
    "constant_true": lambda: ONE,
    "constant_false": lambda: ZERO,
    "name_avogadro": lambda: _AVOGADRO,
    "name_time": lambda: Name(TIME),
    "logical_and": lambda *parts: connected(AND, parts),
    "logical_or": lambda *parts: connected(OR, parts),
    "logical_xor": lambda *parts: connected(XOR, parts),
    "logical_not": negation,
    "logical_implies": lambda premise, conclusion: connected(OR, [negation(premise), conclusion]),
    **{tag: partial(_unary, name) for tag, name in FUNCTIONS.items()},
    **{tag: partial(_one_over, name) for tag, name in _RECIPROCALS.items()},
    **{f"arc{tag}": partial(_of_reciprocal, f"a{name}") for tag, name in _RECIPROCALS.items()},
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
    """The operation on new operands, with conditions folded, and with SBML's division by zero."""
    operator = operation.operator
    if all(map(is_, operands, operation.operands)):
        return operation
    if operator == "!=" and operands[1] == ZERO:
        return truth(operands[0])
    if operator == tree.RECIPROCAL:
        return inverse(*operands)
    if operator == tree.POWER:
        return _power(*operands)
    if operator == IF:
        return choice(*operands)
    return tree.rebuilt(operation, operands)


class MathReader:
    """Turns libsbml's nodes into trees. ``local`` says what the ids of a law's or a function's own mean."""

    def __init__(self, sbml: Any) -> None:
        self._sbml = sbml
        self._resolved = Resolver()
        self._bodies = Definitions(self._body)

    def __call__(self, node: Any, local: Mapping[str, Expression]) -> Expression:
        return self._tree(node, _KINDS[node.getType()], local)

    def _tree(self, node: Any, kind: str, local: Mapping[str, Expression]) -> Expression:
        if kind == "name":
            name = node.getName()
            if name in local:
                return local[name]
            return Name(name)
        if kind in ("integer", "real", "real_e", "rational"):
            return _number(node, kind)
        arguments = [self._tree(operand, its_kind, local) for operand, its_kind in _operands(node, kind)]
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
        count = definition.getNumArguments()
        annotation = definition.getAnnotationString()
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
    if kind == "integer":
        return Fraction(node.getInteger())
    return number(node.getReal())


def _operands(node: Any, kind: str) -> list[tuple[Any, str]]:
    """A node's operands, each with its kind. libsbml nests those of a long sum or product two by two."""
    found: list[tuple[Any, str]] = []
    pending = _children_from_last(node)
    while pending:
        part = pending.pop()
        part_kind = _KINDS[part.getType()]
        if part_kind == kind and kind in ("plus", "times"):
            pending += _children_from_last(part)
        else:
            found.append((part, part_kind))
    return found


def _children_from_last(node: Any) -> list[Any]:
    return [node.getChild(place) for place in reversed(range(node.getNumChildren()))]
