"""From a draft to a model: resolving names and checking what the grammar cannot."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from pathlib import PurePath

import numpy as np

from idol.arrays import int32s
from idol.column import Column
from idol.draft import DeclarationBatch, Definition, Draft, Section
from idol.errors import InputError, listed, located, quoted
from idol.expansion import Scope
from idol.expression import Expression, Name, names_in, substitute
from idol.listing import read_listing
from idol.model import Dynamics, Model
from idol.names import ERODE_CONSTANTS
from idol.namespace import Namespace
from idol.numbers import ONE, ZERO
from idol.reporting import note

AssembleDynamics = Callable[[Draft, Namespace], Dynamics]


def assemble(draft: Draft, assemble_dynamics: AssembleDynamics) -> Model:
    path = draft.source.path
    with located(path):
        parameters = _definitions(draft, "parameters")
        constants = _evaluated(draft, draft.section("parameters").items)
        declared = _declarations(draft.section("init"))
        _check_constant(declared, constants)
        namespace = Namespace(draft.source, parameters, declared.names, declared.lines)
        dynamics = assemble_dynamics(draft, namespace)
        variables = namespace.variables
        if not variables:
            raise InputError("the model has no variables", line=1)
        undeclared = variables[len(declared.names) :]
        if undeclared and not draft.is_bare:
            note(f"no init line for {listed(undeclared)}, so the initial value is 0", path)
        if draft.commands:
            note(f"its commands ({listed(draft.commands)}) are neither run nor copied", path)
        default = Column.filled(ONE if draft.is_bare else ZERO, len(undeclared))
        return Model(
            name=draft.name or PurePath(path).stem,
            variables=variables,
            dynamics=dynamics,
            initial=Column.concatenated([declared.initial, default]),
            original_names=[*declared.original_names, *[""] * len(undeclared)],
            parameters=parameters,
            partition=_partition(draft, namespace),
            views=_views(draft, namespace),
            listing=read_listing(draft.source, variables),
            files=(path,),
        )


def _definitions(draft: Draft, kind: str) -> dict[str, Expression]:
    definitions: dict[str, Definition] = {}
    for definition in draft.section(kind).items:
        if (first := definitions.setdefault(definition.name, definition)) is not definition:
            message = f"{quoted(definition.name)} is already defined on line {first.line}"
            raise draft.source.error(message, definition.line)
    return {name: definition.expression for name, definition in definitions.items()}


def _evaluated(draft: Draft, parameters: Sequence[Definition]) -> Scope:
    values: dict[str, Fraction] = {}
    scope = Scope({}, values)
    for line, name, expression in parameters:
        with located(line=line):
            values[name] = scope.value(expression)
        if name in ERODE_CONSTANTS and not draft.is_bare:
            note(f"{name} has the value given here; ERODE uses its own constant", draft.source.path, line)
    return scope


def _declarations(section: Section) -> DeclarationBatch:
    if not section.items and len(section.batches) == 1:
        batch: DeclarationBatch = section.batches[0]
        return batch
    rows = [*section.items]
    for batch in section.batches:
        rows += zip(
            batch.lines.tolist(), batch.names, batch.initial.tolist(), batch.original_names, strict=True
        )
    rows.sort(key=lambda row: row[0])
    lines, names, initial, original_names = zip(*rows, strict=True) if rows else ([], [], [], [])
    return DeclarationBatch(int32s(lines), list(names), Column.of(initial), list(original_names))


def _check_constant(declared: DeclarationBatch, constants: Scope) -> None:
    for row in np.flatnonzero(declared.initial.where(lambda value: not isinstance(value, Fraction))).tolist():
        with located(line=int(declared.lines[row])):
            constants.value(declared.initial[row])


def _partition(draft: Draft, namespace: Namespace) -> tuple[list[int], ...]:
    section = draft.section("partition")
    is_listed = np.zeros(len(namespace.variables), np.bool_)
    blocks = []
    for line, names in [*section.batches, *section.items]:
        members = namespace.look_up([namespace.aliases.get(name, name) for name in names])
        if members.min() < 0:
            message = f"the partition names {quoted(names[int(members.argmin())])}, which is not a variable"
            raise draft.source.error(message, line)
        ordered = np.sort(members)
        repeats = np.concatenate([ordered[is_listed[ordered]], ordered[1:][ordered[1:] == ordered[:-1]]])
        if len(repeats):
            raise draft.source.error(
                f"the partition lists {quoted(namespace.variables[repeats[0]])} twice", line
            )
        is_listed[members] = True
        blocks.append(members.tolist())
    return tuple(blocks)


def _views(draft: Draft, namespace: Namespace) -> dict[str, Expression]:
    aliases = {alias: Name(name) for alias, name in namespace.aliases.items()}
    views = {
        view: substitute(expression, aliases) for view, expression in _definitions(draft, "views").items()
    }
    for line, view, _ in draft.section("views").items:
        names = names_in(views[view])
        unknown = [name for name in names if name not in namespace.index and name not in namespace.parameters]
        if unknown:  # real files have such views, and the dynamics do not depend on them
            note(
                f"left out the view {quoted(view)}; {quoted(unknown[0])} is undeclared",
                draft.source.path,
                line,
            )
            del views[view]
    return views
