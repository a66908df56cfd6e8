"""Giving a parameter or a variable a new value."""

from dataclasses import replace

import numpy as np

from idol.algebra.constraints import solved
from idol.algebra.expansion import Scope
from idol.algebra.expression import Expression, names_in
from idol.language.quick_parse import QuickParser
from idol.model import Model
from idol.support.errors import InputError, quoted
from idol.support.numbers import parse_number
from idol.support.reporting import note


def with_value(model: Model, name: str, text: str) -> Model:
    is_variable = name in model.index or (name in model.original_names and name not in _parameters(model))
    return (with_initial if is_variable else with_parameter)(model, name, text)


def with_parameter(model: Model, name: str, text: str) -> Model:
    if name not in (known := _parameters(model)):
        raise InputError(f"the model has no parameter {quoted(name)}")
    name, value = known[name], _expression(text)
    if model.listing and model.true_names.get(name, name) in model.listing.fixed_parameters:
        advice = "set it on the original, or reduce with --symbolic-parameters"
        raise InputError(f"this quotient relies on the value of {quoted(name)}; {advice}")
    definitions = list(model.parameters.items())
    if name in model.symbols:
        used = set(names_in(value))
        place = max((at for at, (other, _) in enumerate(definitions, 1) if other in used), default=0)
        equalities = solved(model.constraints)[0].items()
        tied = [(other, each) for other, each in equalities if name in names_in(each)]
        definitions[place:place] = [(name, value), *tied]
    parameters = dict(definitions) | {name: value}
    constraints = tuple(each for each in model.constraints if parameters.keys().isdisjoint(names_in(each)))
    if len(constraints) < len(model.constraints):
        note(f"{quoted(name)} now has a value, and so has what must equal it; its constraints are left out")
    edited = replace(
        model,
        parameters=parameters,
        symbols=tuple(each for each in model.symbols if each not in parameters),
        constraints=constraints,
    )
    edited.bound(Scope({}))  # refuses a value that uses a variable or a later parameter
    return edited


def with_initial(model: Model, name: str, text: str) -> Model:
    if name not in model.index and name not in model.original_names:
        raise InputError(f"the model has no variable {quoted(name)}")
    row = model.index[name] if name in model.index else model.original_names.index(name)
    if model.listing and model.variables[row] in model.listing.fixed_initial:
        raise InputError(
            f"this quotient relies on the initial value of {quoted(name)}; set it on the original"
        )
    value = _expression(text)
    model.bound(Scope({})).expand(value)
    return replace(model, initial=model.initial.updated(np.array([row]), [value]))


def _parameters(model: Model) -> dict[str, str]:
    """The parameter that each name means, with the names that a file had to replace."""
    names = [*model.symbols, *model.parameters]
    return {model.true_names.get(name, name): name for name in names} | {name: name for name in names}


def _expression(text: str) -> Expression:
    value = parse_number(text)
    expression = QuickParser().parse(" ".join(text.split())) if value is None else value
    if expression is None:
        raise InputError(f"{quoted(text)} is not an expression, or needs brackets as in -(a^b) or (a^b)^c")
    return expression
