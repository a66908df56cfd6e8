"""Sympy expressions as expression trees. The expression is walked; no text is evaluated."""

import re
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial, reduce
from numbers import Rational, Real
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from idol.algebra import expression as tree
from idol.algebra.conditions import choice, comparison, connected, negation
from idol.algebra.expression import Expression, Name
from idol.algebra.functions import FACTORIAL, INFINITY, NOT, NOT_A_NUMBER
from idol.algebra.rewrites import call
from idol.algebra.to_sympy import SAME_COMPARISONS, SAME_CONNECTIVES, SAME_CONSTANTS, SAME_FUNCTIONS
from idol.support.errors import InputError, LimitError, quoted
from idol.support.limits import MAX_TREE_DEPTH
from idol.support.numbers import ONE, ZERO, decimal_of, parse_number, within_limit
from idol.support.spelling import in_ascii

NameOf = Callable[[Any], str]

_IDENTIFIER = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_SUBSCRIPTS = re.compile("[\u2080-\u209c\u1d62-\u1d6a\u2c7c]+")
_SIGNS = str.maketrans({"-": "m", "+": "p", "'": "_prime"})
_CONSTANTS: dict[Any, Expression] = {
    **{value: call(name) for name, value in SAME_CONSTANTS.items()},
    -sympy.oo: tree.negate(call(INFINITY)),
    sympy.true: ONE,
    sympy.false: ZERO,
}
_DOUBLE_PRECISION = 53  # bits
_SMALLEST_DOUBLE = 1e-300  # with a margin; sympy's floats go on where Python's end
_LARGEST_DOUBLE = 1e300


def _joined(connective: str, *parts: Expression) -> Expression:
    return connected(connective, parts)


def _one_over(function: str, x: Expression) -> Expression:
    return tree.invert(call(function, x))


def _of_reciprocal(function: str, x: Expression) -> Expression:
    return call(function, tree.invert(x))


def _modulo(top: Expression, bottom: Expression) -> Expression:
    """The remainder with the sign of the bottom, unlike that of ``%``."""
    times = call("floor", tree.multiply([top, tree.invert(bottom)]))
    return tree.add([top, tree.term(-ONE, [bottom, times])])


def _heaviside(x: Expression, at_zero: Expression) -> Expression:
    unless_positive = choice(comparison("<", x, ZERO), ZERO, at_zero)
    return choice(comparison(">", x, ZERO), ONE, unless_positive)


# For each of sympy's classes, what builds its tree from the trees of its arguments.
_RULES: dict[Any, Callable[..., Expression]] = {
    **{kind: partial(call, name) for name, kind in SAME_FUNCTIONS.items()},
    **{kind: partial(comparison, name) for name, kind in SAME_COMPARISONS.items()},
    **{kind: partial(_joined, name) for name, kind in SAME_CONNECTIVES.items() if name != NOT},
    sympy.Not: negation,
    sympy.ITE: choice,
    sympy.Min: lambda *parts: reduce(partial(call, "min"), parts),
    sympy.Max: lambda *parts: reduce(partial(call, "max"), parts),
    sympy.Mod: _modulo,
    sympy.Heaviside: _heaviside,
    sympy.gamma: lambda x: call(FACTORIAL, tree.add([x, -ONE])),
    sympy.cot: lambda x: tree.multiply([call("cos", x), _one_over("sin", x)]),
    sympy.sec: partial(_one_over, "cos"),
    sympy.csc: partial(_one_over, "sin"),
    sympy.coth: partial(_one_over, "tanh"),
    sympy.sech: partial(_one_over, "cosh"),
    sympy.csch: partial(_one_over, "sinh"),
    sympy.acot: partial(_of_reciprocal, "atan"),
    sympy.asec: partial(_of_reciprocal, "acos"),
    sympy.acsc: partial(_of_reciprocal, "asin"),
    # Every quantity of a model is real.
    sympy.re: lambda x: x,
    sympy.im: lambda _: ZERO,
    sympy.UnevaluatedExpr: lambda x: x,
}


def is_symbol(value: object) -> bool:
    """Whether it can name a quantity: a symbol, ``x[1]``, or a function of one symbol such as ``x(t)``."""
    if isinstance(value, AppliedUndef):
        return len(value.args) == 1 and isinstance(value.args[0], sympy.Symbol)
    if isinstance(value, sympy.Indexed):
        return all(index.is_Integer for index in value.indices)
    return isinstance(value, sympy.Symbol)


def text_of(symbol: Any) -> str:
    """The name of a symbol as its user spelt it. Text stays as it is."""
    return str(getattr(symbol, "name", symbol))


def identifier(text: str) -> str:
    r"""A name that model files can hold: ``alpha`` for ``\alpha`` or the letter, ``x_1`` for ``x_{1}``."""
    if _IDENTIFIER.fullmatch(text):
        return text
    underscored = _SUBSCRIPTS.sub(r"_\g<0>", text)
    plain = in_ascii(underscored, unknown="_").translate(_SIGNS)
    name = "_".join(re.findall(r"[A-Za-z0-9]+", plain))
    if _IDENTIFIER.fullmatch(name):
        return name
    return f"v{name}"


def names_like(symbols: Mapping[str, object]) -> NameOf:
    """What a model with these ``sympy_symbols`` calls a symbol or a text. Assumptions do not matter."""
    by_symbol = {symbol: name for name, symbol in symbols.items()}
    by_text = {text_of(symbol): name for name, symbol in symbols.items()}

    def name_of(symbol: Any) -> str:
        return by_symbol.get(symbol) or by_text.get(text_of(symbol)) or text_of(symbol)

    return name_of


def from_sympy(value: object, name_of: NameOf = text_of) -> Expression:
    """The tree of a sympy expression or a number. A float is the decimal that Python prints for it.

    For an expression in the symbols of a model, pass ``names_like(model.sympy_symbols)``.
    """
    try:
        if isinstance(value, sympy.Basic):
            return _tree(value, name_of)
        return _number(value)
    except RecursionError:
        raise LimitError(f"the expression is past the nesting limit of {MAX_TREE_DEPTH} operations") from None


def _number(value: Any) -> Fraction:
    if isinstance(value, Rational):
        return within_limit(Fraction(int(value.numerator), int(value.denominator)))
    if _is_double(value):
        return decimal_of(float(value))
    if isinstance(value, Real | Decimal | str):
        number = parse_number(str(value))
        if number is not None:
            return number
    if isinstance(value, str):
        raise InputError(f"{quoted(value)} is text, which is not evaluated; give a sympy expression")
    if isinstance(value, Real):
        what = quoted(str(value))
    else:
        what = f"a {type(value).__name__}"
    raise InputError(f"{what} is neither a finite real number nor a sympy expression")


def _is_double(value: Any) -> bool:
    """Whether it is one of sympy's floats that Python's can hold."""
    if not isinstance(value, sympy.Float) or value._prec != _DOUBLE_PRECISION:
        return False
    return bool(_SMALLEST_DOUBLE < abs(value) < _LARGEST_DOUBLE)


def _tree(value: Any, name_of: NameOf) -> Expression:
    if is_symbol(value):
        return Name(name_of(value))
    if value.is_Rational or value.is_Float:
        return _number(value)
    if value.is_Add:
        return tree.add(sorted(_arguments(value, name_of), key=tree.has_minus_sign))
    if value.is_Mul:
        return _product(_arguments(value, name_of))
    if value.is_Pow:
        return _power(*_arguments(value, name_of))
    if isinstance(value, sympy.Piecewise):
        return _choices([_arguments(piece, name_of) for piece in value.args])
    is_log_with_base = type(value) is sympy.log and len(value.args) > 1
    if type(value) in _RULES and not is_log_with_base:
        return _RULES[type(value)](*_arguments(value, name_of))
    if value in _CONSTANTS:
        return _CONSTANTS[value]
    message = f"lumpkit has no counterpart of sympy's {type(value).__name__} in {quoted(str(value))}"
    if value is sympy.I:
        message += "; for a variable called I, use sympy.Symbol('I')"
    raise InputError(message)


def _arguments(value: Any, name_of: NameOf) -> list[Expression]:
    return [_tree(argument, name_of) for argument in value.args]


def _is_divisor(factor: Expression) -> bool:
    return bool(tree.operands_of(factor, tree.RECIPROCAL))


def _product(factors: Sequence[Expression]) -> Expression:
    """The product as one would write it: the sign first, and the divisors last."""
    first, *others = sorted(factors, key=_is_divisor)
    if isinstance(first, Fraction):
        return tree.term(first, others)
    return tree.multiply([first, *others])


def _power(base: Expression, exponent: Expression) -> Expression:
    if isinstance(exponent, Fraction) and exponent < 0:
        return tree.invert(_power(base, -exponent))
    if exponent == ONE / 2:
        return call("sqrt", base)
    return tree.power(base, exponent)


def _choices(pieces: Sequence[Sequence[Expression]]) -> Expression:
    result = call(NOT_A_NUMBER)  # as in sympy, where no condition holds
    for then, condition in reversed(pieces):
        result = choice(condition, then, result)
    return result
