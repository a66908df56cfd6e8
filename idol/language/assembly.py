"""From a draft to a model: resolving names and checking what the grammar cannot."""

from collections.abc import Callable, Sequence
from pathlib import PurePath

import numpy as np

from idol.algebra.expression import Expression, Name, substitute
from idol.arrays.column import Column
from idol.arrays.integers import Bools, Ints, packed
from idol.language.declarations import declarations, with_legacy_values
from idol.language.draft import DeclarationBatch, Definition, Draft, Symbol
from idol.language.free_names import with_free_names
from idol.language.namespace import Namespace
from idol.language.true_names import read_true_names, restored
from idol.listing import BlockListing, read_listing
from idol.model import CoreModel, Dynamics
from idol.support.errors import InputError, listed, located, quoted
from idol.support.reporting import note

AssembleDynamics = Callable[[Draft, Namespace], Dynamics]


def assemble(draft: Draft, assemble_dynamics: AssembleDynamics) -> CoreModel:
    """The model of a draft. ``assemble_dynamics`` reads its equations or reactions, and may add variables."""
    source = draft.source
    with located(source.path):
        parameters = _items_by_name(draft, "symbolic parameters", "parameters")
        declared, algebraic_count = declarations(draft)
        namespace = Namespace(source, parameters, declared.names, declared.lines)
        dynamics = assemble_dynamics(draft, namespace)
        if not namespace.variables:
            raise InputError("the model has no variables", line=draft.line)
        byte_range = slice(source.start_of(draft.lines.start), source.start_of(draft.lines.stop))
        model = CoreModel(
            name=draft.name or PurePath(source.path).stem,
            variables=namespace.variables,
            dynamics=dynamics,
            initial=_initial_values(draft, namespace, declared),
            original_names=_original_names(draft, namespace, declared),
            parameters=_expressions(parameters),
            partition=_partition(draft, namespace),
            views=_views(draft, namespace),
            listing=_listing(draft, byte_range, namespace.variables),
            symbols=tuple(name for name, item in parameters.items() if isinstance(item, Symbol)),
            constraints=tuple(draft.section("constraints").items),
            algebraic=algebraic_count,
            true_names=_true_names(draft, namespace, byte_range),
            files=(source.path,),
        )
        return restored(with_free_names(model, draft, namespace.index, declared.lines))


def _initial_values(draft: Draft, namespace: Namespace, declared: DeclarationBatch) -> Column[Expression]:
    undeclared = namespace.variables[len(declared.names) :]
    if undeclared and not draft.is_bare and "initialConcentrations" not in draft.sections:
        note(f"no init line for {listed(undeclared)}, so the initial value is 0", draft.source.path)
    defaults = Column.filled(draft.default_initial, len(undeclared))
    return with_legacy_values(draft, namespace, Column.concatenated([declared.initial, defaults]))


def _original_names(draft: Draft, namespace: Namespace, declared: DeclarationBatch) -> list[str]:
    """The original name of each variable: as declared, else the text that its name stands in for, else ""."""
    undeclared_count = len(namespace.variables) - len(declared.names)
    original_names = list(declared.original_names)
    original_names += [""] * undeclared_count
    for name, text in draft.stand_ins.items():
        variable = namespace.index.get(name)
        if variable is not None and not original_names[variable]:
            original_names[variable] = text
    return original_names


def _true_names(draft: Draft, namespace: Namespace, byte_range: slice) -> dict[str, str]:
    from_comments = read_true_names(draft.source.data, byte_range)
    from_stand_ins = {name: text for name, text in draft.stand_ins.items() if name not in namespace.index}
    return from_comments | from_stand_ins


def _views(draft: Draft, namespace: Namespace) -> dict[str, Expression]:
    aliases = {alias: Name(name) for alias, name in namespace.aliases.items()}
    views = _expressions(_items_by_name(draft, "views"))
    return {name: substitute(view, aliases) for name, view in views.items()}


def _listing(draft: Draft, byte_range: slice, variables: list[str]) -> BlockListing | None:
    """The blocks in the comments, which spell odd names as the file does."""
    if not draft.stand_ins:
        return read_listing(draft.source, byte_range, variables)
    as_spelt = [draft.stand_ins.get(name, name) for name in variables]
    listing = read_listing(draft.source, byte_range, as_spelt)
    if listing is None:
        return None
    stand_in_for = {text: name for name, text in draft.stand_ins.items()}
    return listing.renamed(stand_in_for, {})


def _items_by_name(draft: Draft, *kinds: str) -> dict[str, Definition | Symbol]:
    """The items of these sections. A name that is defined twice is refused."""
    found: dict[str, Definition | Symbol] = {}
    for kind in kinds:
        for item in draft.section(kind).items:
            first = found.setdefault(item.name, item)
            if first is not item:
                message = f"{quoted(item.name)} is already defined on line {first.line}"
                raise draft.source.error(message, item.line)
    return found


def _expressions(items: dict[str, Definition | Symbol]) -> dict[str, Expression]:
    return {name: item.expression for name, item in items.items() if isinstance(item, Definition)}


def _partition(draft: Draft, namespace: Namespace) -> tuple[Sequence[int], ...]:
    section = draft.section("partition")
    is_listed = np.zeros(len(namespace.variables), np.bool_)
    blocks = []
    for line, names in [*section.batches, *section.items]:
        if namespace.aliases:
            members = namespace.look_up([namespace.aliases.get(name, name) for name in names])
        else:
            members = namespace.look_up(names)
        if members.min() < 0:
            unknown = names[int(members.argmin())]
            raise draft.source.error(f"the partition names {quoted(unknown)}, which is not a variable", line)
        repeats = _repeats(members, is_listed)
        if len(repeats):
            repeated = namespace.variables[repeats[0]]
            raise draft.source.error(f"the partition lists {quoted(repeated)} twice", line)
        is_listed[members] = True
        blocks.append(packed(members))
    return tuple(blocks)


def _repeats(members: Ints, is_listed: Bools) -> Ints:
    """The members of a block that an earlier block has, and then those that this one has twice."""
    ordered = np.sort(members)
    in_earlier_blocks = ordered[is_listed[ordered]]
    equals_previous = ordered[1:] == ordered[:-1]
    return np.concatenate([in_earlier_blocks, ordered[1:][equals_previous]])
