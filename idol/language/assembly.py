"""From a draft to a model: resolving names and checking what the grammar cannot."""

from collections.abc import Callable, Sequence
from pathlib import PurePath

import numpy as np

from idol.algebra.expression import Expression, Name, substitute
from idol.arrays.column import Column
from idol.arrays.integers import packed
from idol.language.declarations import declarations, with_legacy_values
from idol.language.draft import Definition, Draft, Symbol
from idol.language.free_names import with_free_names
from idol.language.namespace import Namespace
from idol.language.true_names import read_true_names, restored
from idol.listing import BlockListing, read_listing
from idol.model import CoreModel, Dynamics
from idol.support.errors import InputError, listed, located, quoted
from idol.support.numbers import ONE, ZERO
from idol.support.reporting import note

AssembleDynamics = Callable[[Draft, Namespace], Dynamics]


def assemble(draft: Draft, assemble_dynamics: AssembleDynamics) -> CoreModel:
    source, path = draft.source, draft.source.path
    with located(path):
        named = _unique(draft, "symbolic parameters", "parameters")
        declared, algebraic = declarations(draft)
        namespace = Namespace(source, named, declared.names, declared.lines)
        dynamics = assemble_dynamics(draft, namespace)
        variables = namespace.variables
        if not variables:
            raise InputError("the model has no variables", line=draft.line)
        undeclared = variables[len(declared.names) :]
        if undeclared and not draft.is_bare and "initialConcentrations" not in draft.sections:
            note(f"no init line for {listed(undeclared)}, so the initial value is 0", path)
        default = Column.filled(ONE if draft.is_bare else ZERO, len(undeclared))
        original_names = [*declared.original_names, *[""] * len(undeclared)]
        for name, text in draft.stand_ins.items():
            if name in namespace.index:
                original_names[namespace.index[name]] = original_names[namespace.index[name]] or text
        text_range = slice(source.start_of(draft.lines.start), source.start_of(draft.lines.stop))
        aliases = {alias: Name(name) for alias, name in namespace.aliases.items()}
        model = CoreModel(
            name=draft.name or PurePath(path).stem,
            variables=variables,
            dynamics=dynamics,
            initial=with_legacy_values(draft, namespace, Column.concatenated([declared.initial, default])),
            original_names=original_names,
            parameters=_expressions(named),
            partition=_partition(draft, namespace),
            views={
                name: substitute(view, aliases)
                for name, view in _expressions(_unique(draft, "views")).items()
            },
            listing=_listing(draft, text_range, variables),
            symbols=tuple(name for name, item in named.items() if isinstance(item, Symbol)),
            constraints=tuple(draft.section("constraints").items),
            algebraic=algebraic,
            true_names=read_true_names(source.data, text_range)
            | {name: text for name, text in draft.stand_ins.items() if name not in namespace.index},
            files=(path,),
        )
        return restored(with_free_names(model, draft, namespace.index, declared.lines))


def _listing(draft: Draft, part: slice, variables: list[str]) -> BlockListing | None:
    """The blocks in the comments, which spell odd names as the file does."""
    if not draft.stand_ins:
        return read_listing(draft.source, part, variables)
    listing = read_listing(draft.source, part, [draft.stand_ins.get(name, name) for name in variables])
    return listing and listing.renamed({text: name for name, text in draft.stand_ins.items()}, {})


def _unique(draft: Draft, *kinds: str) -> dict[str, Definition | Symbol]:
    found: dict[str, Definition | Symbol] = {}
    for item in (item for kind in kinds for item in draft.section(kind).items):
        if (first := found.setdefault(item.name, item)) is not item:
            raise draft.source.error(
                f"{quoted(item.name)} is already defined on line {first.line}", item.line
            )
    return found


def _expressions(items: dict[str, Definition | Symbol]) -> dict[str, Expression]:
    return {name: item.expression for name, item in items.items() if isinstance(item, Definition)}


def _partition(draft: Draft, namespace: Namespace) -> tuple[Sequence[int], ...]:
    section = draft.section("partition")
    is_listed = np.zeros(len(namespace.variables), np.bool_)
    blocks, aliases = [], namespace.aliases
    for line, names in [*section.batches, *section.items]:
        members = namespace.look_up([aliases.get(name, name) for name in names] if aliases else names)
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
        blocks.append(packed(members))
    return tuple(blocks)
