"""Expression trees as instructions. Equal parts share a slot, and constant parts are computed at once."""

import math
import operator
from array import array
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from idol.algebra.expression import NEGATION, POWER, PRODUCT, RECIPROCAL, SUM, Expression, Name, Operation
from idol.algebra.functions import (
    AND,
    COMPARISONS,
    FALSE,
    IF,
    INFINITY,
    NOT,
    NOT_A_NUMBER,
    OR,
    REMAINDER,
    TRUE,
    XOR,
)
from idol.arrays.integers import Ints
from idol.arrays.multisets import Multisets
from idol.support.numbers import ONE, ZERO, as_float
from lumpkit.backends.simulation import kernels as op

Value = int | Fraction | float  # a slot, an exact constant, or a rounded one

_EXACT_BITS = 2_000  # a constant that takes more is rounded
_EXACT: dict[int, Callable[[Fraction, Fraction], Fraction | int | None]] = {
    op.ADD: operator.add,
    op.SUBTRACT: operator.sub,
    op.MULTIPLY: operator.mul,
    op.DIVIDE: lambda a, b: a / b if b else None,
    op.SQUARE: lambda a, _: a * a,
    op.POWER: lambda a, b: a**b.numerator if a and b.denominator == 1 and abs(b) <= 100 else None,
    op.SIGN: lambda a, b: (a > b) - (a < b),
    op.FLOOR: lambda a, _: math.floor(a),
    op.LESS: operator.lt,
    op.IS_ZERO: lambda a, _: a == 0,
    op.MIN: min,
    op.MAX: max,
    op.ABS: lambda a, _: abs(a),
}
_FUNCTIONS = {"ln": op.LOG} | {
    name: getattr(op, name.upper())
    for name in """min max abs exp expm1 log log10 log1p sin cos tan asin acos atan sinh cosh tanh
    asinh acosh atanh cbrt factorial floor""".split()  # noqa: SIM905
}
_CONSTANTS: dict[str, Value] = {
    TRUE: ONE,
    FALSE: ZERO,
    INFINITY: math.inf,
    NOT_A_NUMBER: math.nan,
    "E": math.e,
    "PI": math.pi,
    "Euler": np.euler_gamma,
    "LN2": math.log(2),
    "LN10": math.log(10),
    "LOG2E": math.log2(math.e),
    "LOG10E": math.log10(math.e),
    "PHI": (1 + math.sqrt(5)) / 2,
}


class InstructionGraph:
    """Collects instructions. The first slots are the variables, and ``look_up`` says what a name means."""

    def __init__(self, variables: int, look_up: Callable[[str], Value]) -> None:
        self.look_up = look_up
        self.code = array("i", [op.GIVEN, 0, 0, 0]) * variables
        self.constants: dict[int, float] = {}
        self.unknowns: dict[int, frozenset[str]] = {}  # the names without a value that a slot depends on
        self._slots: dict[object, int] = {}
        self._seen: dict[int, tuple[Operation, Value]] = {}  # by identity, as inlined trees share parts

    def value(self, tree: Expression) -> Value:
        if type(tree) is Name:
            return self.look_up(tree.text)
        if not isinstance(tree, Operation):
            return tree  # type: ignore[return-value]
        if id(tree) not in self._seen:
            self._seen[id(tree)] = tree, self._operation(tree.operator, tree.operands)
        return self._seen[id(tree)][1]

    def slot(self, value: Value) -> int:
        if type(value) is int:
            return value
        number = rounded(value)
        slot = self._instruction(number.hex(), op.GIVEN, 0, 0)
        self.constants[slot] = number
        return slot

    def unknown(self, name: str) -> int:
        slot = self._instruction(("unknown", name), op.GIVEN, 0, 0)
        self.unknowns[slot] = frozenset([name])
        return slot

    def apply(self, operation: int, a: Value, b: Value = ZERO) -> Value:
        if type(a) is int or type(b) is int:
            key = operation, self.slot(a), self.slot(b)
            return self._instruction(key, *key)
        if type(a) is Fraction and type(b) is Fraction and operation in _EXACT:
            exact = _EXACT[operation](a, b)
            if exact is not None and (abs(exact.numerator) | exact.denominator).bit_length() < _EXACT_BITS:
                return exact if type(exact) is Fraction else Fraction(exact)
        return float(op.applied(operation, rounded(a), rounded(b)))

    def sum(self, terms: Sequence[Value]) -> Value:
        return self._folded(op.ADD, terms) if terms else ZERO

    def truth(self, value: Value) -> Value:
        return self._not(self._compared("=", value, ZERO))

    def products(self, first: Ints, monomials: Multisets) -> Ints:
        """A slot for each slot of ``first`` times its monomial, with no Python object for each."""
        factors, one, products = monomials.items.astype(np.int64), self.slot(ONE), first.astype(np.int64)
        raised = np.flatnonzero(monomials.counts > 1)
        pairs = zip(factors[raised].tolist(), monomials.counts[raised].tolist(), strict=True)
        factors[raised] = [self._power(item, Fraction(count)) for item, count in pairs]
        lengths, rows = monomials.lengths, np.arange(len(monomials))
        for place in range(monomials.longest()):
            rows = rows[lengths[rows] > place]
            factor, is_new = factors[monomials.offsets[rows] + place], products[rows] != one
            keys, index = np.unique(products[rows[is_new]] << 32 | factor[is_new], return_inverse=True)
            factor[is_new] = len(self.code) // 4 + index
            products[rows] = factor
            columns = np.full(len(keys), op.MULTIPLY), keys >> 32, keys & 0xFFFFFFFF, np.zeros_like(keys)
            self.code.frombytes(np.stack(columns, axis=1).astype(np.int32).tobytes())
        return products

    def _instruction(self, key: object, operation: int, a: int, b: int, c: int = 0) -> int:
        slot = self._slots.get(key)
        if slot is None:
            slot = self._slots[key] = len(self.code) // 4
            self.code.extend((operation, a, b, c))
            if self.unknowns and operation != op.GIVEN:
                operands = (a, b, c) if operation == op.IF else (a, b)
                if names := frozenset().union(*(self.unknowns.get(each, ()) for each in operands)):
                    self.unknowns[slot] = names
        return slot

    def _operation(self, name: str, operands: Sequence[Expression]) -> Value:
        if name in (SUM, PRODUCT):
            return self._sum(operands) if name == SUM else self._product(operands)
        parts = list(map(self.value, operands))
        if name in _FUNCTIONS:
            return self.apply(_FUNCTIONS[name], *parts)
        if name in _CONSTANTS:
            return _CONSTANTS[name]
        if name in COMPARISONS:
            return self._compared(name, *parts)
        if name in (AND, OR, XOR):
            return self._connected(name, list(map(self.truth, parts)))
        rule = _RULES.get(name)
        return rule(self, *parts) if rule else self.unknown(name)

    def _folded(self, operation: int, parts: Sequence[Value]) -> Value:
        """The parts joined in halves, which keeps the gradients of a long sum short."""
        if len(parts) == 1:
            return parts[0]
        half = (len(parts) + 1) // 2
        return self.apply(
            operation, self._folded(operation, parts[:half]), self._folded(operation, parts[half:])
        )

    def _split(
        self, operands: Sequence[Expression], inverse: str, join: int, undo: int, neutral: Value
    ) -> tuple[Value, list[Value], list[Value]]:
        """A sum or a product as its constant part, the slots that it joins, and those that it takes away."""
        constant, plain, inverted = neutral, list[Value](), list[Value]()
        for operand in operands:
            is_inverted = type(operand) is Operation and operand.operator == inverse
            value = self.value(operand.operands[0] if is_inverted else operand)  # type: ignore[union-attr]
            if type(value) is int:
                (inverted if is_inverted else plain).append(value)
            elif constant is neutral and not is_inverted:
                constant = value
            else:
                constant = self.apply(undo if is_inverted else join, constant, value)
        return constant, plain, inverted

    def _sum(self, operands: Sequence[Expression]) -> Value:
        constant, added, taken = self._split(operands, NEGATION, op.ADD, op.SUBTRACT, ZERO)
        total = self.sum([*added, constant] if constant else added)
        return self.apply(op.SUBTRACT, total, self.sum(taken)) if taken else total

    def _product(self, operands: Sequence[Expression]) -> Value:
        constant, above, below = self._split(operands, RECIPROCAL, op.MULTIPLY, op.DIVIDE, ONE)
        if not constant:  # a rate constant of 0 turns its term off
            return constant
        top = self._folded(op.MULTIPLY, above if above and constant == 1 else [constant, *above])
        return self.apply(op.DIVIDE, top, self._folded(op.MULTIPLY, below)) if below else top

    def _power(self, base: Value, exponent: Value) -> Value:
        if type(exponent) is not int and exponent in (1, 2):
            return base if exponent == 1 else self.apply(op.SQUARE, base)
        return self.apply(op.POWER, base, exponent)

    def _minus(self, value: Value) -> Value:
        return self.apply(op.SUBTRACT, ZERO, value)

    def _not(self, truth: Value) -> Value:
        return self.apply(op.SUBTRACT, ONE, truth)

    def _compared(self, relation: str, left: Value, right: Value) -> Value:
        sign = self.apply(op.SIGN, left, right)
        if relation in ("=", "!="):
            is_equal = self.apply(op.IS_ZERO, sign)
            return is_equal if relation == "=" else self._not(is_equal)
        lower, higher = {"<": (sign, ZERO), "<=": (sign, ONE), ">": (ZERO, sign), ">=": (-ONE, sign)}[
            relation
        ]
        return self.apply(op.LESS, lower, higher)

    def _chosen(self, truth: Value, then: Value, otherwise: Value) -> Value:
        if type(truth) is not int:
            return then if truth else otherwise
        key = op.IF, truth, self.slot(then), self.slot(otherwise)
        return self._instruction(key, *key)

    def _connected(self, connective: str, truths: list[Value]) -> Value:
        """A connective as nested choices, which look no further once a part decides."""
        result: Value = ONE if connective == AND else ZERO
        for truth in reversed(truths):
            then = result if connective == AND else ONE if connective == OR else self._not(result)
            result = self._chosen(truth, then, ZERO if connective == AND else result)
        return result

    def _ceil(self, value: Value) -> Value:
        return self._minus(self.apply(op.FLOOR, self._minus(value)))

    def _remainder(self, top: Value, bottom: Value) -> Value:
        ratio = self.apply(op.DIVIDE, top, bottom)
        whole = self._chosen(self._compared("<", ratio, ZERO), self._ceil(ratio), self.apply(op.FLOOR, ratio))
        return self.apply(op.SUBTRACT, top, self.apply(op.MULTIPLY, bottom, whole))


_RULES: dict[str, Callable[..., Value]] = {
    NEGATION: InstructionGraph._minus,
    RECIPROCAL: lambda graph, x: graph.apply(op.DIVIDE, ONE, x),
    POWER: InstructionGraph._power,
    REMAINDER: InstructionGraph._remainder,
    "sqrt": lambda graph, x: graph.apply(op.POWER, x, ONE / 2),
    "ceil": InstructionGraph._ceil,
    "round": lambda graph, x: graph.apply(op.FLOOR, graph.apply(op.ADD, x, ONE / 2)),
    "signum": lambda graph, x: graph.apply(op.SIGN, x),
    NOT: lambda graph, x: graph._not(graph.truth(x)),
    IF: lambda graph, condition, then, otherwise: graph._chosen(graph.truth(condition), then, otherwise),
}


def rounded(constant: Value) -> float:
    return as_float(constant) if isinstance(constant, Fraction) else float(constant)
