"""Random formulas, built both as text and in sympy, and a way from polynomials in atoms to sympy."""

import operator
from fractions import Fraction
from typing import Any, NamedTuple

import sympy
from hypothesis import strategies as st

from tests.support import ode_file, parse

VARIABLES = sympy.symbols("a b c")
SYMBOL = sympy.Symbol("k")
FUNCTIONS = {"exp": sympy.exp, "sin": sympy.sin, "atan": sympy.atan}
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_ATOMS = {**FUNCTIONS, "/": lambda x: 1 / x, "^": operator.pow}
_POINT = dict(zip([*VARIABLES, SYMBOL], [sympy.Rational(top, 101) for top in (37, 59, 83, 71)], strict=True))


class Formula(NamedTuple):
    text: str
    value: Any


def is_zero(value):
    """Exact for rational functions. Others are tried at one point, in 40 digits."""
    if value.is_rational_function(*_POINT) and not value.atoms(sympy.Function, sympy.NumberSymbol):
        numerator, _ = sympy.together(value).as_numer_denom()
        return sympy.expand(numerator) == 0
    return abs(value.xreplace(_POINT).evalf(40)) < 1e-30


def _combined(left, sign, right):
    if sign == "/" and is_zero(right.value):
        return left
    return Formula(f"({left.text} {sign} {right.text})", _OPERATORS[sign](left.value, right.value))


def _raised(base, exponent):
    if is_zero(base.value):
        return base
    return Formula(f"({base.text}^{exponent})", base.value**exponent)


def _called(function, argument):
    return Formula(f"{function}({argument.text})", FUNCTIONS[function](argument.value))


def formulas(signs="+-*/", exponents=(2, 3, -1, -2), functions=()):
    names = [Formula(str(symbol), symbol) for symbol in (*VARIABLES, SYMBOL)]
    numbers = [Formula(text, sympy.Rational(Fraction(text))) for text in ("1", "2", "0.3")]
    leaves = st.sampled_from(names + numbers)

    def larger(parts):
        choices = [
            st.builds(_combined, parts, st.sampled_from(signs), parts),
            st.builds(_raised, st.builds(_combined, leaves, st.just("+"), parts), st.sampled_from(exponents)),
        ]
        if functions:
            choices.append(st.builds(_called, st.sampled_from(sorted(functions)), parts))
        return st.one_of(choices)

    return larger(larger(leaves) | leaves)


POLYNOMIALS = formulas("+-*", (2, 3))
RATIONAL = formulas()
GENERAL = formulas(functions=FUNCTIONS)


def model_of(*texts):
    """A model in a, b, c and the symbol k, whose first right-hand sides are these."""
    sides = [*texts, "0", "0", "0"]
    equations = "\n".join(f"d({name}) = {side}" for name, side in zip(VARIABLES, sides, strict=False))
    return parse(ode_file(equations, symbolic_parameters="k"))


def in_sympy(items, polynomial):
    def item_value(item):
        if item < len(VARIABLES):
            return VARIABLES[item]
        if item not in items.atoms:
            return SYMBOL
        function, arguments = items.atoms[item]
        return _atom_value(function, [in_sympy(items, argument) for argument in arguments])

    terms = []
    for monomial, coefficient in polynomial.items():
        powers = [item_value(item) ** count for item, count in monomial]
        terms.append(sympy.Rational(coefficient) * sympy.Mul(*powers))
    return sympy.Add(*terms)


def _atom_value(function, arguments):
    if function in _ATOMS:
        return _ATOMS[function](*arguments)
    place, name = function.removeprefix("d").split("_")  # as in d1_exp
    unknowns = sympy.symbols(f"u:{len(arguments)}")
    derivative = _ATOMS[name.replace("pow", "^")](*unknowns).diff(unknowns[int(place) - 1])
    return derivative.xreplace(dict(zip(unknowns, arguments, strict=True)))
