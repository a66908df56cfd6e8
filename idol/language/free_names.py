"""What undeclared names mean, and the check that each name is used where it may be."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

import numpy as np

from idol.algebra.expansion import Scope
from idol.algebra.expression import Expression, Name, Operation, call, names_in, parts_of, substitute
from idol.algebra.functions import CONSTANTS, MOMENTS
from idol.arrays.integers import Ints
from idol.language.draft import Definition, Draft
from idol.model import CoreModel
from idol.support.errors import InputError, listed, located, quoted
from idol.support.reporting import note

_Placed = tuple[int | None, Expression]  # a tree, after its line if that is known


def with_free_names(model: CoreModel, draft: Draft, variables: Mapping[str, int], lines: Ints) -> CoreModel:
    """The model with each undeclared name read as ERODE's constant, or else as a symbolic parameter.

    ``lines`` has the line on which each declared variable is declared.
    """
    path = draft.source.path
    constants = list(_constant_expressions(model, draft, lines))
    _check_constant(constants, variables, path)
    parameters = {*model.parameters, *model.symbols}
    free = _free_names([*constants, *model.dynamics.expressions()], variables, parameters, path)

    symbols = [name for name in free if name not in CONSTANTS]
    if symbols:
        note(f"undeclared, so read as symbolic parameters: {listed(symbols)}", path, free[symbols[0]])
        model = replace(model, symbols=(*model.symbols, *symbols))

    model = _with_known_views(model, draft, variables)
    used = set(free)
    for view in model.views.values():
        used.update(names_in(view))
    undeclared = [name for name in used if name not in parameters and name not in variables]
    erode_constants = sorted(name for name in undeclared if name in CONSTANTS)
    if erode_constants:
        note(f"undeclared, so read as ERODE's constants: {listed(erode_constants)}", path)
        replacements = {name: call(name, []) for name in erode_constants}
        model = model.rewritten(lambda expression: substitute(expression, replacements))

    _check_values(model, draft, lines)
    return model


def _check_constant(expressions: Iterable[_Placed], variables: Mapping[str, int], path: str) -> None:
    for line, expression in expressions:
        for name in names_in(expression):
            if name in variables:
                message = f"this must be constant, but depends on the variable {quoted(name)}"
                raise InputError(message, path, line)


def _free_names(
    expressions: Iterable[_Placed], variables: Mapping[str, int], parameters: set[str], path: str
) -> dict[str, int | None]:
    """Each undeclared name with the line of its first use. A moment, which only views may use, is refused."""
    free: dict[str, int | None] = {}
    for line, expression in expressions:
        for part in parts_of(expression):
            if type(part) is Name and part.text not in variables and part.text not in parameters:
                free.setdefault(part.text, line)
            elif type(part) is Operation and part.operator in MOMENTS:
                raise InputError(f"{part.operator} belongs in views only", path, line)
    return free


def _constant_expressions(model: CoreModel, draft: Draft, lines: Ints) -> Iterator[_Placed]:
    """The trees that must not depend on a variable: constraints, parameters and initial values."""
    for constraint in model.constraints:
        yield draft.section("constraints").line, constraint
    for item in draft.section("parameters").items:
        if isinstance(item, Definition):
            yield item.line, item.expression
    yield from _initial_expressions(model, draft, lines)


def _initial_expressions(model: CoreModel, draft: Draft, lines: Ints) -> Iterator[_Placed]:
    """The initial values that are not plain numbers."""
    legacy_lines = {name: line for line, name, _ in draft.section("initialConcentrations").items}
    is_tree = model.initial.where(lambda value: not isinstance(value, Fraction))
    for variable in np.flatnonzero(is_tree).tolist():
        line = legacy_lines.get(model.variables[variable])
        if line is None and variable < len(lines):
            line = int(lines[variable])
        yield line, model.initial[variable]


def _with_known_views(model: CoreModel, draft: Draft, variables: Mapping[str, int]) -> CoreModel:
    """The model without views of undeclared names, which real files have."""
    known = {*model.parameters, *model.symbols, *CONSTANTS}
    views = dict(model.views)
    for line, view, _ in draft.section("views").items:
        unknown = [name for name in names_in(views[view]) if name not in variables and name not in known]
        if unknown:
            note(f"left out the view {quoted(view)}; {quoted(unknown[0])} is undeclared", model.path, line)
            del views[view]
    return replace(model, views=views)


def _check_values(model: CoreModel, draft: Draft, lines: Ints) -> None:
    """Evaluates each parameter and initial value, so that a faulty one is reported with its line."""
    with located(line=draft.section("constraints").line):
        scope = replace(model, parameters={}).bound(Scope({}))
    for item in draft.section("parameters").items:
        if isinstance(item, Definition):
            with located(line=item.line):
                scope.parameters[item.name] = scope.expand(model.parameters[item.name])
            if item.name in CONSTANTS and not draft.is_bare:
                message = f"{item.name} has the value given here; ERODE uses its own constant"
                note(message, model.path, item.line)
    for line, expression in _initial_expressions(model, draft, lines):
        with located(line=line):
            scope.expand(expression)
