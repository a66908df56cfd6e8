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
    if _means_variable(model, name):
        return with_initial(model, name, given)
    return with_parameter(model, name, given)


def _means_variable(model: CoreModel, name: str) -> bool:
    if name in model.index or _start_parameter(model, name) is not None:
        return True
    return name in model.original_names and name not in _parameters_by_name(model)


def with_parameter(model: CoreModel, name: str, given: str | Expression) -> CoreModel:
    """The model with a new value for a parameter, or a first value for a symbol."""
    parameter = _parameters_by_name(model).get(name)
    if parameter is None:
        raise InputError(f"the model has no parameter {quoted(name)}")
    value = _expression(given)
    spellings = {parameter, model.true_names.get(parameter)}
    if model.listing and not spellings.isdisjoint(model.listing.fixed_parameters):
        raise InputError(
            f"this quotient relies on the value of {quoted(parameter)}; set it on the original, "
            "or reduce that with --symbolic-parameters"
        )
    if parameter in model.symbols:
        parameters = _parameters_with_symbol(model, parameter, value)
    else:
        parameters = dict(model.parameters)
    parameters[parameter] = value
    constraints = tuple(each for each in model.constraints if parameters.keys().isdisjoint(names_in(each)))
    if len(constraints) < len(model.constraints):
        note(
            f"{quoted(parameter)} now has a value, and so has what must equal it; "
            "its constraints are left out"
        )
    edited = replace(
        model,
        parameters=parameters,
        symbols=tuple(each for each in model.symbols if each not in parameters),
        constraints=constraints,
    )
    edited.bound(Scope({}))  # refuses a value that uses a variable or a later parameter
    return edited


def _parameters_with_symbol(model: CoreModel, symbol: str, value: Expression) -> dict[str, Expression]:
    """The parameters, with the symbol and those that the constraints define by it.

    A parameter can use only earlier ones, so these go right after the last one that the value uses.
    """
    definitions = list(model.parameters.items())
    used = set(names_in(value))
    place = 0
    for count, name in enumerate(model.parameters, 1):
        if name in used:
            place = count
    equalities, _ = solved(model.constraints)
    tied = [(name, each) for name, each in equalities.items() if symbol in names_in(each)]
    return dict([*definitions[:place], (symbol, value), *tied, *definitions[place:]])


def with_initial(model: CoreModel, name: str, given: str | Expression) -> CoreModel:
    """The model with a new initial value for a variable, which may be given by its original name."""
    if name not in model.index and name in model.original_names and not _start_parameter(model, name):
        name = model.variables[model.original_names.index(name)]
    holder = name
    if model.origin:
        holder = model.origin.amounts.get(name, name)
    if model.listing and holder in model.listing.fixed_initial:
        raise InputError(
            f"this quotient relies on the initial value of {quoted(name)}; set it on the original"
        )
    value = _expression(given)
    if start := _start_parameter(model, name):
        needed = model.names_behind([value]) - {start}
        return with_parameter(_with_parameters_first(model, needed), start, value)
    if name not in model.index:
        raise InputError(f"the model has no variable {quoted(name)}")
    model.bound(Scope({})).expand(value)  # refuses a value that is not constant
    return replace(model, initial=model.initial.updated(np.array([model.index[name]]), [value]))


def _start_parameter(model: CoreModel, name: str) -> str | None:
    """The parameter that holds an SBML quantity's initial value, so that what depends on it follows."""
    if model.origin is None:
        return None
    start = model.origin.starts.get(name, "")
    if start not in model.parameters:
        return None
    if name in model.origin.amounts:
        return start
    if name in model.index and model.initial[model.index[name]] == Name(start):
        return start
    return None


def _with_parameters_first(model: CoreModel, names: set[str]) -> CoreModel:
    """The model with these parameters defined before the others, so that any of those can use them."""
    first = {name: value for name, value in model.parameters.items() if name in names}
    return replace(model, parameters=first | dict(model.parameters))


def _parameters_by_name(model: CoreModel) -> dict[str, str]:
    """The parameter that each name means, with the names that a file had to replace."""
    names = [*model.symbols, *model.parameters]
    by_true_name = {model.true_names.get(name, name): name for name in names}
    by_own_name = {name: name for name in names}
    return by_true_name | by_own_name


def _expression(given: str | Expression) -> Expression:
    if not isinstance(given, str):
        return given
    number = parse_number(given)
    if number is not None:
        return number
    one_line = " ".join(given.split())
    expression = QuickParser().parse(one_line)
    if expression is None:
        raise InputError(f"{quoted(given)} is not an expression, or needs brackets as in -(a^b) or (a^b)^c")
    return expression
