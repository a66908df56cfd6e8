"""Sympy expressions as expression trees. The expression is walked; no text is evaluated."""

import re
from collections.abc import Callable, Iterable, Mapping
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
from idol.algebra.to_sympy import SAME_COMPARISONS, SAME_CONNECTIVES, SAME_CONSTANTS, SAME_FUNCTIONS
from idol.support.errors import InputError, LimitError, quoted
from idol.support.limits import MAX_TREE_DEPTH
from idol.support.numbers import ONE, ZERO, decimal_of, parse_number, within_limit
from idol.support.spelling import in_ascii

NameOf = Callable[[Any], str]

_IDENTIFIER = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_SUBSCRIPTS = re.compile("[\u2080-\u209c\u1d62-\u1d6a\u2c7c]+")
_SIGNS = str.maketrans({"-": "m", "+": "p", "'": "_prime"})
_CONSTANTS: dict[Any, Expression] = {value: tree.call(name, []) for name, value in SAME_CONSTANTS.items()}
_CONSTANTS |= {-sympy.oo: tree.negate(tree.call(INFINITY, [])), sympy.true: ONE, sympy.false: ZERO}


def _function(name: str) -> Callable[..., Expression]:
    return lambda *arguments: tree.call(name, arguments)


def _over(name: str) -> Callable[..., Expression]:
    return lambda x: tree.invert(tree.call(name, [x]))


def _of_reciprocal(name: str) -> Callable[..., Expression]:
    return lambda x: tree.call(name, [tree.invert(x)])


def _modulo(x: Expression, y: Expression) -> Expression:
    return tree.add([x, tree.term(-ONE, [y, tree.call("floor", [tree.multiply([x, tree.invert(y)])])])])


_RULES: dict[Any, Callable[..., Expression]] = {
    **{function: _function(name) for name, function in SAME_FUNCTIONS.items()},
    **{kind: partial(comparison, name) for name, kind in SAME_COMPARISONS.items()},
    **{kind: lambda *parts, name=name: connected(name, parts) for name, kind in SAME_CONNECTIVES.items()},
    SAME_CONNECTIVES[NOT]: negation,
    sympy.ITE: choice,
    sympy.Min: lambda *parts: reduce(_function("min"), parts),
    sympy.Max: lambda *parts: reduce(_function("max"), parts),
    sympy.Mod: _modulo,
    sympy.Heaviside: lambda x, at_0: choice(
        comparison(">", x, ZERO), ONE, choice(comparison("<", x, ZERO), ZERO, at_0)
    ),
    sympy.gamma: lambda x: tree.call(FACTORIAL, [tree.add([x, -ONE])]),
    sympy.cot: lambda x: tree.multiply([tree.call("cos", [x]), _over("sin")(x)]),
    sympy.sec: _over("cos"),
    sympy.csc: _over("sin"),
    sympy.coth: _over("tanh"),
    sympy.sech: _over("cosh"),
    sympy.csch: _over("sinh"),
    sympy.acot: _of_reciprocal("atan"),
    sympy.asec: _of_reciprocal("acos"),
    sympy.acsc: _of_reciprocal("asin"),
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
    text = in_ascii(_SUBSCRIPTS.sub(r"_\g<0>", text), unknown="_").translate(_SIGNS)
    name = "_".join(re.findall(r"[A-Za-z0-9]+", text))
    return name if _IDENTIFIER.fullmatch(name) else f"v{name}"


def names_like(symbols: Mapping[str, object]) -> NameOf:
    """What a model with these ``sympy_symbols`` calls a symbol or a text. Assumptions do not matter."""
    exact = {symbol: name for name, symbol in symbols.items()}
    spelt = {text_of(symbol): name for name, symbol in symbols.items()}
    return lambda symbol: exact.get(symbol) or spelt.get(text_of(symbol)) or text_of(symbol)


def from_sympy(value: object, name_of: NameOf = text_of) -> Expression:
    """The tree of a sympy expression or a number. A float is the decimal that Python prints for it.

    For an expression in the symbols of a model, pass ``names_like(model.sympy_symbols)``.
    """
    try:
        return _tree(value, name_of) if isinstance(value, sympy.Basic) else _number(value)
    except RecursionError:
        raise LimitError(f"the expression is past the nesting limit of {MAX_TREE_DEPTH} operations") from None


def _number(value: Any) -> Fraction:
    if isinstance(value, Rational):
        return within_limit(Fraction(int(value.numerator), int(value.denominator)))
    if isinstance(value, sympy.Float) and value._prec == 53 and 1e-300 < abs(value) < 1e300:
        return decimal_of(float(value))
    if isinstance(value, Real | Decimal | str) and (number := parse_number(str(value))) is not None:
        return number
    if isinstance(value, str):
        raise InputError(f"{quoted(value)} is text, which is not evaluated; give a sympy expression")
    kind = quoted(str(value)) if isinstance(value, Real) else f"a {type(value).__name__}"
    raise InputError(f"{kind} is neither a finite real number nor a sympy expression")


def _tree(value: Any, name_of: NameOf) -> Expression:
    def trees(parts: Iterable[Any]) -> list[Expression]:
        return [_tree(part, name_of) for part in parts]

    if is_symbol(value):
        return Name(name_of(value))
    if value.is_Rational or value.is_Float:
        return _number(value)
    if value.is_Add:
        return tree.add(sorted(trees(value.args), key=_is_negative))
    if value.is_Mul:
        factors = sorted(trees(value.args), key=lambda each: bool(tree.operands_of(each, tree.RECIPROCAL)))
        return (
            tree.term(factors[0], factors[1:]) if isinstance(factors[0], Fraction) else tree.multiply(factors)
        )
    if value.is_Pow:
        return _power(*trees(value.args))
    if isinstance(value, sympy.Piecewise):
        result: Expression = tree.call(NOT_A_NUMBER, [])  # as in sympy, where no condition holds
        for then, condition in reversed([trees(piece.args) for piece in value.args]):
            result = choice(condition, then, result)
        return result
    if type(value) in _RULES and not (type(value) is sympy.log and value.args[1:]):
        return _RULES[type(value)](*trees(value.args))
    if value in _CONSTANTS:
        return _CONSTANTS[value]
    hint = "; for a variable called I, use sympy.Symbol('I')" * (value is sympy.I)
    raise InputError(
        f"lumpkit has no counterpart of sympy's {type(value).__name__} in {quoted(str(value))}{hint}"
    )


def _is_negative(term: Expression) -> bool:
    return term < 0 if isinstance(term, Fraction) else bool(tree.operands_of(term, tree.NEGATION))


def _power(base: Expression, exponent: Expression) -> Expression:
    if isinstance(exponent, Fraction) and exponent < 0:
        return tree.invert(_power(base, -exponent))
    return tree.call("sqrt", [base]) if exponent == ONE / 2 else tree.power(base, exponent)
