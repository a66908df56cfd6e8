"""From the reactions of a draft to ``Reactions``."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from crn.language.parser import Hill, ParsedReaction, stoichiometry_error
from crn.reactions import Flux, Rate, Reactions
from idol.algebra import expression as tree
from idol.algebra.expansion import check_degree
from idol.algebra.expression import Name
from idol.arrays.column import Column
from idol.arrays.integers import Ints, int32s
from idol.arrays.multisets import Multisets
from idol.language.draft import Draft
from idol.language.namespace import Namespace
from idol.support.errors import counted, listed, located
from idol.support.limits import MAX_DEGREE, MAX_STOICHIOMETRY
from idol.support.reporting import note


@dataclass(frozen=True)
class ReactionBatch:
    """Reactions as read, in arrays. The items of ``sides`` index ``names``."""

    lines: Ints
    names: Sequence[str]
    sides: Multisets
    rates: Column[Rate | Hill]
    labels: Column[str]

    def take(self, rows: Ints) -> "ReactionBatch":
        sides = self.sides.take(np.stack([2 * rows, 2 * rows + 1], axis=1).ravel())
        return ReactionBatch(
            self.lines[rows], self.names, sides, self.rates.take(rows), self.labels.take(rows)
        )


def assemble_reactions(draft: Draft, namespace: Namespace) -> Reactions:
    """The reactions of a draft, whose batches are emptied to save memory."""
    section = draft.section("reactions")
    batch = _batch_of(section.items)
    while section.batches:
        batch = _merged(section.batches.pop(), batch)
    _check_sizes(batch)
    if aliases := namespace.unify_sinks(batch.names):
        note(
            f"{listed(sorted(aliases))} read as {min(aliases.values())!r}, ERODE's one sink",
            draft.source.path,
        )
    sides = batch.sides
    species = namespace.resolve(
        batch.names, sides.items, lambda entry: int(batch.lines[sides.row_of(entry) // 2])
    )
    rates = _without_hill(draft, batch, species, namespace.variables)
    sides = sides.relabelled_in_place(species)
    reactions = Reactions(len(namespace.variables), sides, rates, batch.labels, batch.lines)
    if reactions.has_plain_rates:
        return reactions
    if aliases:
        replacements = {alias: Name(name) for alias, name in aliases.items()}
        reactions = reactions.rewritten(lambda rate: tree.substitute(rate, replacements))
    converted = reactions.with_fluxes(
        lambda rate: any(name in namespace.index for name in tree.names_in(rate)), namespace.variables
    )
    if len(rows := np.setdiff1d(converted.arbitrary_rows(), reactions.arbitrary_rows())):
        note(
            f"{counted(len(rows), 'rate')} with species, multiplied by the reactants as CLUE does; "
            "if a rate is the whole flux, write 'arbitrary' before it",
            draft.source.path,
            int(batch.lines[rows[0]]),
        )
    return converted


def _without_hill(draft: Draft, batch: ReactionBatch, species: Ints, names: Sequence[str]) -> Column[Rate]:
    rates: Column[Any] = batch.rates
    if Hill not in map(type, rates.table):
        return rates
    rows = np.flatnonzero(rates.where(lambda rate: isinstance(rate, Hill)))
    fluxes = []
    for row, reactants in zip(rows.tolist(), batch.sides.take(2 * rows).tolist(), strict=True):
        line, hill = int(batch.lines[row]), rates[row]
        if sum(count for _, count in reactants) != 2:
            raise draft.source.error("a Hill rate needs exactly two reactants", line)
        first, second = int(species[reactants[0][0]]), int(species[reactants[-1][0]])
        if first > second and (hill.r1, hill.n1) != (hill.r2, hill.n2):
            note("R1 and n1 of a Hill rate go with the reactant that is written first", draft.source.path)
        with located(line=line):
            a, b = tree.power(Name(names[first]), hill.n1), tree.power(Name(names[second]), hill.n2)
            denominator = tree.multiply([tree.add([hill.r1, a]), tree.add([hill.r2, b])])
            fluxes.append(Flux(tree.multiply([hill.k, a, b, tree.invert(denominator)])))
    return rates.updated(rows, fluxes)


def _batch_of(reactions: Sequence[ParsedReaction]) -> ReactionBatch:
    names: dict[str, int] = {}
    sides = Multisets.of(
        [(names.setdefault(name, len(names)), count) for name, count in side]
        for reaction in reactions
        for side in (reaction.reactants, reaction.products)
    )
    return ReactionBatch(
        int32s(reaction.line for reaction in reactions),
        list(names),
        sides,
        Column.of(reaction.rate for reaction in reactions),
        Column.of(reaction.label for reaction in reactions),
    )


def _merged(first: ReactionBatch, second: ReactionBatch) -> ReactionBatch:
    """The reactions of both batches, in the order of the file."""
    if not len(second.lines):
        return first
    both = ReactionBatch(
        np.concatenate([first.lines, second.lines]),
        [*first.names, *second.names],
        Multisets.concatenated([first.sides, second.sides.shifted(len(first.names))]),
        Column.concatenated([first.rates, second.rates]),
        Column.concatenated([first.labels, second.labels]),
    )
    return both.take(np.argsort(both.lines, kind="stable"))


def _check_sizes(batch: ReactionBatch) -> None:
    if not len(batch.lines) or int(batch.sides.counts.max()) * batch.sides.longest() <= MAX_DEGREE:
        return
    molecules = batch.sides.totals()
    if molecules.max() > MAX_STOICHIOMETRY:
        raise stoichiometry_error(int(batch.lines[molecules.argmax() // 2]))
    with located(line=int(batch.lines[molecules[::2].argmax()])):
        check_degree(int(molecules[::2].max()))
