"""Models with conditions and events, from formulas in Python's syntax. ``t`` is the time."""

import ast
from dataclasses import replace
from fractions import Fraction

from idol.algebra import expression as tree
from idol.events import Event
from idol.model import Equations
from tests.support import inner, ode_file, parse

_RELATIONS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "=", ast.NotEq: "!="}
_BINARY = {
    ast.Add: lambda a, b: tree.add([a, b]),
    ast.Sub: lambda a, b: tree.add([a, tree.negate(b)]),
    ast.Mult: lambda a, b: tree.multiply([a, b]),
    ast.Div: lambda a, b: tree.multiply([a, tree.invert(b)]),
    ast.Pow: tree.power,
    ast.Mod: lambda a, b: tree.call("%", [a, b]),
}


def formula(node):
    match ast.parse(node, mode="eval").body if isinstance(node, str) else node:
        case ast.Constant(value):
            return Fraction(str(value))
        case ast.Name(name):
            return tree.Name(name)
        case ast.UnaryOp(operator, operand):
            inside = formula(operand)
            return tree.call("!", [inside]) if isinstance(operator, ast.Not) else tree.negate(inside)
        case ast.BinOp(left, operator, right):
            return _BINARY[type(operator)](formula(left), formula(right))
        case ast.Compare(left, [relation], [right]):
            return tree.call(_RELATIONS[type(relation)], [formula(left), formula(right)])
        case ast.BoolOp(operator, parts):
            return tree.call(type(operator).__name__.lower(), list(map(formula, parts)))
        case ast.IfExp(condition, then, otherwise):
            return tree.call("if", list(map(formula, (condition, then, otherwise))))
        case ast.Call(ast.Name(name), arguments):
            return tree.call(name, list(map(formula, arguments)))


def event(trigger, assignments, name="e", delay=None, priority=None, **flags):
    pairs = (each.split("=", 1) for each in assignments.split(";"))
    values = {target.strip(): formula(value.strip()) for target, value in pairs}
    return Event(
        name, formula(trigger), values, delay and formula(delay), priority and formula(priority), **flags
    )


def model(*events, views=None, **variables):
    """Each variable is given as its derivative, or as that and its initial value, which is else 0."""
    pairs = {
        name: each if isinstance(each, tuple) else (each, 0)
        for name, each in ({"t": "1"} | variables).items()
    }
    initial = "\n".join(f"{name} = {start}" for name, (_, start) in pairs.items())
    base = inner(parse(ode_file("\n".join(f"d({name}) = 0" for name in pairs), initial)))
    trees = {base.index[name]: formula(derivative) for name, (derivative, _) in pairs.items()}
    shown = {name: formula(view) for name, view in (views or {}).items()}
    return replace(base, dynamics=Equations(base.dynamics.flat, trees), events=events, views=shown)
