"""What undeclared names mean, and the check that each name is used where it may be."""

from collections.abc import Iterator, Mapping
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

_Placed = tuple[int | None, Expression]


def with_free_names(model: CoreModel, draft: Draft, variables: Mapping[str, int], lines: Ints) -> CoreModel:
    """The model with each undeclared name read as ERODE's constant, or else as a symbolic parameter."""
    path = draft.source.path
    constants = list(_constant_expressions(model, draft, lines))
    for line, expression in constants:
        if used := [name for name in names_in(expression) if name in variables]:
            raise InputError(
                f"this must be constant, but depends on the variable {quoted(used[0])}", path, line
            )
    free: dict[str, int | None] = {}
    known = {*model.parameters, *model.symbols}
    for line, expression in [*constants, *model.dynamics.expressions()]:
        for part in parts_of(expression):
            if type(part) is Name and part.text not in variables and part.text not in known:
                free.setdefault(part.text, line)
            elif type(part) is Operation and part.operator in MOMENTS:
                raise InputError(f"{part.operator} belongs in views only", path, line)
    if symbols := [name for name in free if name not in CONSTANTS]:
        note(f"undeclared, so read as symbolic parameters: {listed(symbols)}", path, free[symbols[0]])
        model = replace(model, symbols=(*model.symbols, *symbols))
    model = _with_known_views(model, draft, variables)
    in_views = (name for view in model.views.values() for name in names_in(view))
    used = [name for name in {*free, *in_views} if name in CONSTANTS]
    if erodes := sorted(name for name in used if name not in known and name not in variables):
        note(f"undeclared, so read as ERODE's constants: {listed(erodes)}", path)
        replacements = {name: call(name, []) for name in erodes}
        model = model.rewritten(lambda expression: substitute(expression, replacements))
    _check_values(model, draft, lines)
    return model


def _constant_expressions(model: CoreModel, draft: Draft, lines: Ints) -> Iterator[_Placed]:
    yield from ((draft.section("constraints").line, each) for each in model.constraints)
    for item in draft.section("parameters").items:
        if isinstance(item, Definition):
            yield item.line, item.expression
    yield from _initial_expressions(model, draft, lines)


def _initial_expressions(model: CoreModel, draft: Draft, lines: Ints) -> Iterator[_Placed]:
    later = {name: line for line, name, _ in draft.section("initialConcentrations").items}
    for row in np.flatnonzero(model.initial.where(lambda value: not isinstance(value, Fraction))).tolist():
        yield (
            later.get(model.variables[row], int(lines[row]) if row < len(lines) else None),
            model.initial[row],
        )


def _with_known_views(model: CoreModel, draft: Draft, variables: Mapping[str, int]) -> CoreModel:
    """The model without views of undeclared names, which real files have."""
    known = {*model.parameters, *model.symbols, *CONSTANTS}
    views = dict(model.views)
    for line, view, _ in draft.section("views").items:
        if unknown := [name for name in names_in(views[view]) if name not in variables and name not in known]:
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
