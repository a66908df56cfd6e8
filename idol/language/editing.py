"""Giving a parameter or a variable a new value."""

from dataclasses import replace

import numpy as np

from idol.algebra.constraints import solved
from idol.algebra.expansion import Scope
from idol.algebra.expression import Expression, Name, names_in
from idol.language.quick_parse import QuickParser
from idol.model import CoreModel
from idol.support.errors import InputError, quoted
from idol.support.numbers import parse_number
from idol.support.reporting import note


def with_value(model: CoreModel, name: str, given: str | Expression) -> CoreModel:
    """The model with a new value for a parameter, or a new initial value for a variable."""
    is_variable = name in model.index or _start_of(model, name) is not None
    is_variable |= name in model.original_names and name not in _parameters(model)
    return (with_initial if is_variable else with_parameter)(model, name, given)


def with_parameter(model: CoreModel, name: str, given: str | Expression) -> CoreModel:
    if name not in (known := _parameters(model)):
        raise InputError(f"the model has no parameter {quoted(name)}")
    name, value = known[name], _expression(given)
    if model.listing and {name, model.true_names.get(name)} & {*model.listing.fixed_parameters}:
        raise InputError(
            f"this quotient relies on the value of {quoted(name)}; set it on the original, "
            "or reduce that with --symbolic-parameters"
        )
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


def with_initial(model: CoreModel, name: str, given: str | Expression) -> CoreModel:
    if name not in model.index and name in model.original_names and not _start_of(model, name):
        name = model.variables[model.original_names.index(name)]
    held_by = model.origin.amounts.get(name, name) if model.origin else name
    if model.listing and held_by in model.listing.fixed_initial:
        raise InputError(
            f"this quotient relies on the initial value of {quoted(name)}; set it on the original"
        )
    value = _expression(given)
    if start := _start_of(model, name):
        first = _needed(model, value) - {start}
        parameters = {other: each for other, each in model.parameters.items() if other in first}
        return with_parameter(replace(model, parameters=parameters | {**model.parameters}), start, value)
    if name not in model.index:
        raise InputError(f"the model has no variable {quoted(name)}")
    model.bound(Scope({})).expand(value)
    return replace(model, initial=model.initial.updated(np.array([model.index[name]]), [value]))


def _start_of(model: CoreModel, name: str) -> str | None:
    """The parameter that holds an SBML quantity's initial value, so that what depends on it follows."""
    if model.origin is None or (start := model.origin.starts.get(name, "")) not in model.parameters:
        return None
    if name in model.origin.amounts:
        return start
    return start if name in model.index and model.initial[model.index[name]] == Name(start) else None


def _needed(model: CoreModel, expression: Expression) -> set[str]:
    """The names in the expression, and all that those are defined by."""
    found = set(names_in(expression))
    for name, value in reversed(list(model.parameters.items())):
        if name in found:
            found.update(names_in(value))
    return found


def _parameters(model: CoreModel) -> dict[str, str]:
    """The parameter that each name means, with the names that a file had to replace."""
    names = [*model.symbols, *model.parameters]
    return {model.true_names.get(name, name): name for name in names} | {name: name for name in names}


def _expression(text: str | Expression) -> Expression:
    if not isinstance(text, str):
        return text
    value = parse_number(text)
    expression = QuickParser().parse(" ".join(text.split())) if value is None else value
    if expression is None:
        raise InputError(f"{quoted(text)} is not an expression, or needs brackets as in -(a^b) or (a^b)^c")
    return expression
