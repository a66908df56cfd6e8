"""The variables that a draft declares, and their initial values."""

from collections.abc import Sequence

from idol.algebra.expression import Expression
from idol.arrays.column import Column
from idol.arrays.integers import int32s
from idol.language.draft import Declaration, DeclarationBatch, Draft, Section
from idol.language.namespace import Namespace
from idol.support.errors import listed, quoted
from idol.support.numbers import ZERO
from idol.support.reporting import note


def declarations(draft: Draft) -> tuple[DeclarationBatch, int]:
    """The declared variables, with the algebraic ones last, and the number of those."""
    section = draft.section("init")
    if "alginit" in draft.sections or "algebraic" in draft.sections:
        differential = _rows(section)
        differential_names = {row.name for row in differential}
        algebraic = _algebraic(draft, differential_names)
        undeclared = _undeclared(draft, differential_names, {row.name for row in algebraic})
        return _batch([*differential, *undeclared, *algebraic]), len(algebraic)
    if not section.items and len(section.batches) == 1:  # the scanner took the whole section
        return section.batches[0], 0
    return _batch(_rows(section)), 0


def _rows(section: Section) -> list[Declaration]:
    """The declarations that Lark and the scanner read, in the order of the file."""
    rows = list(section.items)
    for batch in section.batches:
        lines = batch.lines.tolist()
        rows += map(Declaration, lines, batch.names, batch.initial.tolist(), batch.original_names)
    return sorted(rows, key=lambda row: row.line)


def _batch(rows: Sequence[Declaration]) -> DeclarationBatch:
    return DeclarationBatch(
        lines=int32s([row.line for row in rows]),
        names=[row.name for row in rows],
        initial=Column.of([row.initial for row in rows]),
        original_names=[row.original_name for row in rows],
    )


def _algebraic(draft: Draft, differential: set[str]) -> list[Declaration]:
    """The algebraic variables: those of alginit, then those that have only an equation."""
    rows: list[Declaration] = list(draft.section("alginit").items)
    declared = {row.name for row in rows}
    equation_lines: dict[str, int] = {}
    for line, name, _ in draft.section("algebraic").items:
        if name in equation_lines:
            message = f"{quoted(name)} already has an equation on line {equation_lines[name]}"
            raise draft.source.error(message, line)
        if name in differential:
            message = f"{quoted(name)} has an algebraic equation, so declare it in alginit"
            raise draft.source.error(message, line)
        equation_lines[name] = line
        if name not in declared:
            rows.append(Declaration(line, name, ZERO, ""))
    for row in rows:
        if row.name not in equation_lines:
            raise draft.source.error(f"the algebraic variable {quoted(row.name)} has no equation", row.line)
    if rows and "reactions" in draft.sections:
        raise draft.source.error("algebraic variables need an ODE section, not reactions", rows[0].line)
    return rows


def _undeclared(draft: Draft, differential: set[str], algebraic: set[str]) -> list[Declaration]:
    """Variables that have only a derivative; they too must come before the algebraic ones."""
    rows: dict[str, Declaration] = {}
    for line, name in _derivative_heads(draft.section("ODE")):
        if name in algebraic:
            raise draft.source.error(f"{quoted(name)} is algebraic, so it cannot have a derivative", line)
        if name not in differential and name not in rows:
            rows[name] = Declaration(line, name, draft.default_initial, "")
    if rows and not draft.is_bare:
        note(f"no init line for {listed(list(rows))}, so the initial value is 0", draft.source.path)
    return list(rows.values())


def _derivative_heads(section: Section) -> list[tuple[int, str]]:
    """The line and the variable of each equation, in the order of the file."""
    heads = [(line, name) for line, name, _ in section.items]
    for batch in section.batches:
        names = [batch.names[head] for head in batch.heads.tolist()]
        heads += zip(batch.lines.tolist(), names, strict=True)
    return sorted(heads, key=lambda head: head[0])


def with_legacy_values(draft: Draft, namespace: Namespace, initial: Column[Expression]) -> Column[Expression]:
    """The initial values, updated from the legacy dialect's section initialConcentrations."""
    items = draft.section("initialConcentrations").items
    if not items:
        return initial
    # The new values go at the end of the table, so a variable that points there was given one already.
    first_new = len(initial.table)
    index = initial.index.copy()
    for place, (line, name, _) in enumerate(items, first_new):
        variable = namespace.index.get(namespace.aliases.get(name, name))
        if variable is None:
            raise draft.source.error(f"{quoted(name)} has an initial value, but is not a species", line)
        if index[variable] >= first_new:
            raise draft.source.error(f"{quoted(name)} has a second initial value", line)
        index[variable] = place
    new_values = [item.expression for item in items]
    return Column([*initial.table, *new_values], index).distinct()
