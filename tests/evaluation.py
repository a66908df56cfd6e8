"""Models evaluated straight from their trees, as a yardstick that shares no arithmetic with the product."""

import math
import operator
import zlib
from fractions import Fraction

from crn.reactions import Flux
from idol.algebra.expression import Name, Operation

_OPERATORS = {
    "+": lambda *terms: sum(terms),
    "*": lambda *factors: math.prod(factors),
    "-": operator.neg,
    "/": lambda value: 1 / value,
    "^": operator.pow,
    "%": math.fmod,
    "min": min,
    "max": max,
    "abs": abs,
    "ln": math.log,
    "PI": lambda: math.pi,
    "E": lambda: math.e,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "!=": operator.ne,
    "and": lambda *parts: all(parts),
    "or": lambda *parts: any(parts),
    "xor": lambda *parts: sum(parts) % 2,
    "!": operator.not_,
    "true": lambda: 1,
    "false": lambda: 0,
    "signum": lambda value: (value > 0) - (value < 0),
    "factorial": lambda value: math.gamma(value + 1),
    "inf": lambda: math.inf,
    "nan": lambda: math.nan,
}


def value_of(expression, values):
    if isinstance(expression, Name):
        return values[expression.text]
    if isinstance(expression, Operation):
        if expression.operator == "if":
            condition, then, otherwise = expression.operands
            return value_of(then if value_of(condition, values) else otherwise, values)
        function = _OPERATORS.get(expression.operator) or getattr(math, expression.operator)
        return function(*(value_of(operand, values) for operand in expression.operands))
    return expression


def arbitrary_value(name):
    return Fraction(zlib.crc32(name.encode()) % 97 + 1, 53)


def named_values(model, point):
    values = {name: arbitrary_value(model.true_names.get(name, name)) for name in model.symbols}
    for name, expression in model.parameters.items():
        values[name] = value_of(expression, values)
    return values | dict(zip(model.variables, point, strict=False))


def derivatives_at(model, point):
    """Exact where the model is rational. Symbolic parameters get values that depend on their names."""
    values, dynamics = named_values(model, point), model.dynamics
    found = [Fraction(0)] * len(model.variables)

    def product(entries):
        return math.prod(point[item] ** count for item, count in entries)

    if model.form == "odes":
        flat = dynamics.flat
        for target, monomial, value in zip(
            flat.targets, flat.monomials.tolist(), flat.coefficients.tolist(), strict=True
        ):
            found[target] += value * product(monomial)
        for target, expression in dynamics.trees.items():
            found[target] += value_of(expression, values)
        return found
    sides = dynamics.sides.tolist()
    for reactants, products, rate in zip(sides[::2], sides[1::2], dynamics.rates.tolist(), strict=True):
        is_flux = isinstance(rate, Flux)
        flux = value_of(rate.expression, values) if is_flux else value_of(rate, values) * product(reactants)
        for side, sign in ((products, 1), (reactants, -1)):
            for item, count in side:
                found[item] += sign * count * flux
    return found


def reaction_list(model):
    sides = [
        [model.variables[item] for item, count in side for _ in range(count)]
        for side in model.dynamics.sides.tolist()
    ]
    rates = [value_of(rate, named_values(model, [])) for rate in model.dynamics.rates.tolist()]
    return list(zip(sides[::2], sides[1::2], rates, strict=True))
