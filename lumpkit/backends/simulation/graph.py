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
    IF,
    INFINITY,
    NOT,
    NOT_A_NUMBER,
    OR,
    REMAINDER,
    XOR,
)
from idol.algebra.rewrites import REWRITES, formula_of
from idol.arrays.integers import Ints
from idol.arrays.multisets import Multisets
from idol.support.numbers import ONE, ZERO, as_float
from lumpkit.backends.simulation import kernels as op

# An int is always a slot. A Fraction is an exact constant, and a float is a rounded one.
Value = int | Fraction | float

_WIDTH = 4  # of a row of the code
_EXACT_BITS = 2_000  # a constant that takes more is rounded
_LARGEST_EXACT_EXPONENT = 100


def _exact_quotient(top: Fraction, bottom: Fraction) -> Fraction | None:
    if bottom == 0:
        return None
    return top / bottom


def _exact_power(base: Fraction, exponent: Fraction) -> Fraction | None:
    if base == 0 or exponent.denominator != 1 or abs(exponent) > _LARGEST_EXACT_EXPONENT:
        return None
    return base**exponent.numerator


# The operations on exact constants. Where one gives None, the floats decide.
_EXACT: dict[int, Callable[[Fraction, Fraction], Fraction | int | None]] = {
    op.ADD: operator.add,
    op.SUBTRACT: operator.sub,
    op.MULTIPLY: operator.mul,
    op.DIVIDE: _exact_quotient,
    op.SQUARE: lambda a, _: a * a,
    op.POWER: _exact_power,
    op.SIGN: lambda a, b: (a > b) - (a < b),
    op.FLOOR: lambda a, _: math.floor(a),
    op.LESS: operator.lt,
    op.IS_ZERO: lambda a, _: a == 0,
    op.MIN: min,
    op.MAX: max,
    op.ABS: lambda a, _: abs(a),
}
# The functions that have an instruction. Their formulas, where there are any, would lose digits.
_FUNCTIONS = {
    "min": op.MIN,
    "max": op.MAX,
    "abs": op.ABS,
    "exp": op.EXP,
    "expm1": op.EXPM1,
    "log": op.LOG,
    "log10": op.LOG10,
    "log1p": op.LOG1P,
    "sin": op.SIN,
    "cos": op.COS,
    "tan": op.TAN,
    "asin": op.ASIN,
    "acos": op.ACOS,
    "atan": op.ATAN,
    "sinh": op.SINH,
    "cosh": op.COSH,
    "tanh": op.TANH,
    "asinh": op.ASINH,
    "acosh": op.ACOSH,
    "atanh": op.ATANH,
    "cbrt": op.CBRT,
    "factorial": op.FACTORIAL,
    "floor": op.FLOOR,
}
_CONSTANTS: dict[str, Value] = {
    INFINITY: math.inf,
    NOT_A_NUMBER: math.nan,
    "Euler": np.euler_gamma,
    "LOG10E": math.log10(math.e),  # 1 / log(10) is off in the last bit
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
            # The tree is kept too, so that no other takes its identity.
            self._seen[id(tree)] = tree, self._operation(tree.operator, tree.operands)
        _, value = self._seen[id(tree)]
        return value

    def slot(self, value: Value) -> int:
        """The slot that holds the value. A constant is given one."""
        if type(value) is int:
            return value
        number = rounded(value)
        slot = self._instruction(number.hex(), op.GIVEN, 0, 0)
        self.constants[slot] = number
        return slot

    def unknown(self, name: str) -> int:
        """The slot of a name that has no value."""
        slot = self._instruction(("unknown", name), op.GIVEN, 0, 0)
        self.unknowns[slot] = frozenset([name])
        return slot

    def apply(self, operation: int, a: Value, b: Value = ZERO) -> Value:
        """The slot of an instruction, or the result itself if both operands are constants."""
        if type(a) is int or type(b) is int:
            key = operation, self.slot(a), self.slot(b)
            return self._instruction(key, *key)
        if type(a) is Fraction and type(b) is Fraction and operation in _EXACT:
            exact = _EXACT[operation](a, b)
            if exact is not None and max(abs(exact.numerator), exact.denominator).bit_length() < _EXACT_BITS:
                if type(exact) is Fraction:
                    return exact
                return Fraction(exact)  # an int would pass for a slot
        return float(op.applied(operation, rounded(a), rounded(b)))

    def sum(self, terms: Sequence[Value]) -> Value:
        if not terms:
            return ZERO
        return self._folded(op.ADD, terms)

    def truth(self, value: Value) -> Value:
        """0 for the value 0, and 1 for any other."""
        return self._not(self._compared("=", value, ZERO))

    def products(self, first: Ints, monomials: Multisets) -> Ints:
        """A slot for each slot of ``first`` times its monomial, with no Python object for each.

        Round k multiplies every product by the k-th factor of its monomial, if that has so many.
        """
        one = self.slot(ONE)
        factors = self._powers(monomials)
        products = first.astype(np.int64)
        lengths = monomials.lengths
        rows = np.arange(len(monomials))
        for place in range(monomials.longest()):
            rows = rows[lengths[rows] > place]
            slots = factors[monomials.offsets[rows] + place]
            is_needed = products[rows] != one
            slots[is_needed] = self._multiplications(products[rows[is_needed]] << 32 | slots[is_needed])
            products[rows] = slots
        return products

    def _powers(self, monomials: Multisets) -> Ints:
        """A slot for each variable of each monomial, raised to its exponent."""
        slots = monomials.items.astype(np.int64)
        raised = np.flatnonzero(monomials.counts > 1)
        pairs = zip(slots[raised].tolist(), monomials.counts[raised].tolist(), strict=True)
        slots[raised] = [self._power(variable, Fraction(exponent)) for variable, exponent in pairs]
        return slots

    def _multiplications(self, pairs: Ints) -> Ints:
        """A slot for the product of each pair of slots, which are the two halves of a 64-bit word."""
        distinct, places = np.unique(pairs, return_inverse=True)
        rows = np.zeros((len(distinct), _WIDTH), np.int32)
        rows[:, op.CODE_OPERATION] = op.MULTIPLY
        rows[:, op.CODE_A] = distinct >> 32
        rows[:, op.CODE_B] = distinct & 0xFFFFFFFF
        first_slot = len(self.code) // _WIDTH
        self.code.frombytes(rows.tobytes())
        return first_slot + places

    def _instruction(self, key: object, operation: int, a: int, b: int, c: int = 0) -> int:
        """The slot that has this key. A new key appends the instruction."""
        slot = self._slots.get(key)
        if slot is not None:
            return slot
        slot = len(self.code) // _WIDTH
        self._slots[key] = slot
        self.code.extend((operation, a, b, c))
        if self.unknowns and operation != op.GIVEN:
            operands = [a, b]
            if operation == op.IF:
                operands.append(c)
            names = frozenset[str]().union(*(self.unknowns.get(each, ()) for each in operands))
            if names:
                self.unknowns[slot] = names
        return slot

    def _operation(self, name: str, operands: Sequence[Expression]) -> Value:
        if name == SUM:
            return self._sum(operands)
        if name == PRODUCT:
            return self._product(operands)
        parts = list(map(self.value, operands))
        if name in _FUNCTIONS:
            return self.apply(_FUNCTIONS[name], *parts)
        if name in _CONSTANTS:
            return _CONSTANTS[name]
        if name in COMPARISONS:
            return self._compared(name, *parts)
        if name in (AND, OR, XOR):
            return self._connected(name, list(map(self.truth, parts)))
        if name in _RULES:
            return _RULES[name](self, *parts)
        if name in REWRITES:
            return self._by_formula(name, parts)
        return self.unknown(name)

    def _by_formula(self, function: str, parts: Sequence[Value]) -> Value:
        """A derived function. For the time of its formula, the only names are those of its arguments."""
        formula, arguments = formula_of(function, parts)
        outer_look_up = self.look_up
        self.look_up = arguments.__getitem__
        value = self.value(formula)
        self.look_up = outer_look_up
        return value

    def _folded(self, operation: int, parts: Sequence[Value]) -> Value:
        """The parts joined in halves, which keeps the gradients of a long sum short."""
        if len(parts) == 1:
            return parts[0]
        half = (len(parts) + 1) // 2
        left = self._folded(operation, parts[:half])
        right = self._folded(operation, parts[half:])
        return self.apply(operation, left, right)

    def _split(
        self, operands: Sequence[Expression], inverse: str, join: int, undo: int, neutral: Value
    ) -> tuple[Value, list[Value], list[Value]]:
        """A sum or a product as its constant part, the slots that it joins, and those that it takes away."""
        constant = neutral
        plain: list[Value] = []
        inverted: list[Value] = []
        for operand in operands:
            if type(operand) is Operation and operand.operator == inverse:
                value = self.value(operand.operands[0])
                if type(value) is int:
                    inverted.append(value)
                else:
                    constant = self.apply(undo, constant, value)
            else:
                value = self.value(operand)
                if type(value) is int:
                    plain.append(value)
                elif constant is neutral:
                    constant = value
                else:
                    constant = self.apply(join, constant, value)
        return constant, plain, inverted

    def _sum(self, operands: Sequence[Expression]) -> Value:
        constant, added, subtracted = self._split(operands, NEGATION, op.ADD, op.SUBTRACT, ZERO)
        if constant != 0:
            added.append(constant)
        total = self.sum(added)
        if not subtracted:
            return total
        return self.apply(op.SUBTRACT, total, self.sum(subtracted))

    def _product(self, operands: Sequence[Expression]) -> Value:
        constant, above, below = self._split(operands, RECIPROCAL, op.MULTIPLY, op.DIVIDE, ONE)
        if constant == 0:  # a rate constant of 0 turns its term off
            return constant
        if constant != 1 or not above:
            above.insert(0, constant)
        top = self._folded(op.MULTIPLY, above)
        if not below:
            return top
        return self.apply(op.DIVIDE, top, self._folded(op.MULTIPLY, below))

    def _power(self, base: Value, exponent: Value) -> Value:
        if type(exponent) is not int:
            if exponent == 1:
                return base
            if exponent == 2:
                return self.apply(op.SQUARE, base)
        return self.apply(op.POWER, base, exponent)

    def _minus(self, value: Value) -> Value:
        return self.apply(op.SUBTRACT, ZERO, value)

    def _not(self, truth: Value) -> Value:
        return self.apply(op.SUBTRACT, ONE, truth)

    def _compared(self, relation: str, left: Value, right: Value) -> Value:
        """A comparison as a test of the sign of the difference, which is the switch: -1, 0 or 1."""
        sign = self.apply(op.SIGN, left, right)
        if relation == "<":
            return self.apply(op.LESS, sign, ZERO)
        if relation == "<=":
            return self.apply(op.LESS, sign, ONE)
        if relation == ">":
            return self.apply(op.LESS, ZERO, sign)
        if relation == ">=":
            return self.apply(op.LESS, -ONE, sign)
        is_equal = self.apply(op.IS_ZERO, sign)
        if relation == "=":
            return is_equal
        return self._not(is_equal)

    def _chosen(self, truth: Value, then: Value, otherwise: Value) -> Value:
        if type(truth) is not int:
            return then if truth else otherwise
        key = op.IF, truth, self.slot(then), self.slot(otherwise)
        return self._instruction(key, *key)

    def _connected(self, connective: str, truths: list[Value]) -> Value:
        """A connective as nested choices, which look no further once a part decides."""
        rest: Value = ONE if connective == AND else ZERO
        for truth in reversed(truths):
            if connective == AND:
                rest = self._chosen(truth, rest, ZERO)
            elif connective == OR:
                rest = self._chosen(truth, ONE, rest)
            else:
                rest = self._chosen(truth, self._not(rest), rest)
        return rest

    def _remainder(self, top: Value, bottom: Value) -> Value:
        """The remainder that has the sign of ``top``."""
        ratio = self.apply(op.DIVIDE, top, bottom)
        is_negative = self._compared("<", ratio, ZERO)
        whole = self._chosen(is_negative, self._by_formula("ceil", [ratio]), self.apply(op.FLOOR, ratio))
        return self.apply(op.SUBTRACT, top, self.apply(op.MULTIPLY, bottom, whole))


# The operators that are built from instructions in a way of their own, and not by a formula of ``REWRITES``.
_RULES: dict[str, Callable[..., Value]] = {
    NEGATION: InstructionGraph._minus,
    RECIPROCAL: lambda graph, x: graph.apply(op.DIVIDE, ONE, x),
    POWER: InstructionGraph._power,
    REMAINDER: InstructionGraph._remainder,
    "signum": lambda graph, x: graph.apply(op.SIGN, x),
    NOT: lambda graph, x: graph._not(graph.truth(x)),
    IF: lambda graph, condition, then, otherwise: graph._chosen(graph.truth(condition), then, otherwise),
}


def rounded(constant: Value) -> float:
    if isinstance(constant, Fraction):
        return as_float(constant)
    return float(constant)
