"""The variables that a draft declares, and their initial values."""

from collections.abc import Sequence

from idol.algebra.expression import Expression
from idol.arrays.column import Column
from idol.arrays.integers import int32s
from idol.language.draft import Declaration, DeclarationBatch, Draft, Section
from idol.language.namespace import Namespace
from idol.support.errors import listed, quoted
from idol.support.numbers import ONE, ZERO
from idol.support.reporting import note


def declarations(draft: Draft) -> tuple[DeclarationBatch, int]:
    """The declared variables, with the algebraic ones last, and the number of those."""
    section = draft.section("init")
    if "alginit" in draft.sections or "algebraic" in draft.sections:
        differential = _rows(section)
        algebraic = _algebraic(draft, {row.name for row in differential})
        differential += _undeclared(
            draft, {row.name for row in differential}, {row.name for row in algebraic}
        )
        return _batch([*differential, *algebraic]), len(algebraic)
    if not section.items and len(section.batches) == 1:
        return section.batches[0], 0
    return _batch(_rows(section)), 0


def _rows(section: Section) -> list[Declaration]:
    rows = [*section.items]
    for batch in section.batches:
        rows += map(
            Declaration, batch.lines.tolist(), batch.names, batch.initial.tolist(), batch.original_names
        )
    return sorted(rows, key=lambda row: row.line)


def _batch(rows: Sequence[Declaration]) -> DeclarationBatch:
    lines, names, initial, original_names = zip(*rows, strict=True) if rows else ([], [], [], [])
    return DeclarationBatch(int32s(lines), list(names), Column.of(initial), list(original_names))


def _algebraic(draft: Draft, differential: set[str]) -> list[Declaration]:
    rows: list[Declaration] = [*draft.section("alginit").items]
    declared = {row.name for row in rows}
    defined: dict[str, int] = {}
    for line, name, _ in draft.section("algebraic").items:
        if name in defined:
            raise draft.source.error(f"{quoted(name)} already has an equation on line {defined[name]}", line)
        if name in differential:
            raise draft.source.error(
                f"{quoted(name)} has an algebraic equation, so declare it in alginit", line
            )
        defined[name] = line
        if name not in declared:
            rows.append(Declaration(line, name, ZERO, ""))
    for row in rows:
        if row.name not in defined:
            raise draft.source.error(f"the algebraic variable {quoted(row.name)} has no equation", row.line)
    if rows and "reactions" in draft.sections:
        raise draft.source.error("algebraic variables need an ODE section, not reactions", rows[0].line)
    return rows


def _undeclared(draft: Draft, differential: set[str], algebraic: set[str]) -> list[Declaration]:
    """Variables that have only a derivative; they too must come before the algebraic ones."""
    section = draft.section("ODE")
    heads = [(line, name) for line, name, _ in section.items]
    for batch in section.batches:
        heads += zip(batch.lines.tolist(), map(batch.names.__getitem__, batch.heads.tolist()), strict=True)
    rows: dict[str, Declaration] = {}
    for line, name in sorted(heads, key=lambda head: head[0]):
        if name in algebraic:
            raise draft.source.error(f"{quoted(name)} is algebraic, so it cannot have a derivative", line)
        if name not in differential:
            rows.setdefault(name, Declaration(line, name, ONE if draft.is_bare else ZERO, ""))
    if rows and not draft.is_bare:
        note(f"no init line for {listed(list(rows))}, so the initial value is 0", draft.source.path)
    return list(rows.values())


def with_legacy_values(draft: Draft, namespace: Namespace, initial: Column[Expression]) -> Column[Expression]:
    """The initial values, updated from the legacy dialect's section initialConcentrations."""
    items = draft.section("initialConcentrations").items
    if not items:
        return initial
    index = initial.index.copy()
    for place, (line, name, _) in enumerate(items, len(initial.table)):
        variable = namespace.index.get(namespace.aliases.get(name, name))
        if variable is None:
            raise draft.source.error(f"{quoted(name)} has an initial value, but is not a species", line)
        if index[variable] >= len(initial.table):
            raise draft.source.error(f"{quoted(name)} has a second initial value", line)
        index[variable] = place
    return Column([*initial.table, *(item.expression for item in items)], index).distinct()
