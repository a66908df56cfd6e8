"""From the reactions of a draft to ``Reactions``."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from crn.language.parser import Hill, ParsedReaction, Side, stoichiometry_error
from crn.reactions import Flux, Rate, Reactions, side_rows
from idol.algebra import expression as tree
from idol.algebra.expansion import check_degree
from idol.algebra.expression import Expression, Name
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
        sides = self.sides.take(side_rows(rows))
        return ReactionBatch(
            self.lines[rows], self.names, sides, self.rates.take(rows), self.labels.take(rows)
        )

    def line_of_entry(self, entry: int) -> int:
        """The line on which this entry of ``sides`` stands."""
        return int(self.lines[self.sides.row_of(entry) // 2])


def assemble_reactions(draft: Draft, namespace: Namespace) -> Reactions:
    """The reactions of a draft, whose batches are emptied to save memory."""
    section = draft.section("reactions")
    batch = _batch_of(section.items)
    while section.batches:
        batch = _merged(section.batches.pop(), batch)
    _check_sizes(batch)
    aliases = namespace.unify_sinks(batch.names)
    if aliases:
        sink = min(aliases.values())
        note(f"{listed(sorted(aliases))} read as {sink!r}, ERODE's one sink", draft.source.path)
    species = namespace.resolve(batch.names, batch.sides.items, batch.line_of_entry)
    rates = _without_hill(draft, batch, species, namespace.variables)
    sides = batch.sides.relabelled_in_place(species)
    reactions = Reactions(len(namespace.variables), sides, rates, batch.labels, batch.lines)
    if reactions.has_plain_rates:
        return reactions
    if aliases:
        replacements = {alias: Name(name) for alias, name in aliases.items()}
        reactions = reactions.rewritten(lambda rate: tree.substitute(rate, replacements))
    return _without_species_in_constants(reactions, namespace, draft.source.path)


def _without_species_in_constants(reactions: Reactions, namespace: Namespace, path: str) -> Reactions:
    """The reactions with an arbitrary rate wherever a rate constant names a species."""

    def has_species(rate: Expression) -> bool:
        return any(name in namespace.index for name in tree.names_in(rate))

    converted = reactions.with_fluxes(has_species, namespace.variables)
    rows = np.setdiff1d(converted.arbitrary_rows(), reactions.arbitrary_rows())
    if len(rows):
        note(
            f"{counted(len(rows), 'rate')} with species, multiplied by the reactants as CLUE does; "
            "if a rate is the whole flux, write 'arbitrary' before it",
            path,
            reactions.line(rows[0]),
        )
    return converted


def _without_hill(draft: Draft, batch: ReactionBatch, species: Ints, names: Sequence[str]) -> Column[Rate]:
    """The rates with each Hill rate written out. The reactants must still be in the order of the file."""
    rates: Column[Any] = batch.rates
    if Hill not in map(type, rates.table):
        return rates
    rows = np.flatnonzero(rates.where(lambda rate: isinstance(rate, Hill)))
    fluxes = []
    for row, reactants in zip(rows.tolist(), batch.sides.take(2 * rows).tolist(), strict=True):
        line = int(batch.lines[row])
        hill = rates[row]
        if sum(count for _, count in reactants) != 2:
            raise draft.source.error("a Hill rate needs exactly two reactants", line)
        written = [int(species[item]) for item, _ in reactants]
        first, second = written[0], written[-1]  # the same species in 2*A
        if first > second and (hill.r1, hill.n1) != (hill.r2, hill.n2):
            note("R1 and n1 of a Hill rate go with the reactant that is written first", draft.source.path)
        with located(line=line):
            fluxes.append(_hill_flux(hill, Name(names[first]), Name(names[second])))
    return rates.updated(rows, fluxes)


def _hill_flux(hill: Hill, first: Name, second: Name) -> Flux:
    first_power = tree.power(first, hill.n1)
    second_power = tree.power(second, hill.n2)
    denominator = tree.multiply([tree.add([hill.r1, first_power]), tree.add([hill.r2, second_power])])
    return Flux(tree.multiply([hill.k, first_power, second_power, tree.invert(denominator)]))


def _batch_of(reactions: Sequence[ParsedReaction]) -> ReactionBatch:
    """The reactions that Lark read, in the arrays that the scanner would give."""
    numbers: dict[str, int] = {}  # of the names, as they first appear

    def numbered(side: Side) -> list[tuple[int, int]]:
        return [(numbers.setdefault(name, len(numbers)), count) for name, count in side]

    sides = Multisets.of(numbered(side) for each in reactions for side in (each.reactants, each.products))
    return ReactionBatch(
        int32s(reaction.line for reaction in reactions),
        list(numbers),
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
    """Refuse a side with too many molecules, or so many reactants that the degree is past its limit."""
    if not len(batch.lines):
        return
    bound = int(batch.sides.counts.max()) * batch.sides.longest()  # cheaper than adding up each side
    if bound <= MAX_DEGREE:
        return
    molecules = batch.sides.totals()
    if molecules.max() > MAX_STOICHIOMETRY:
        raise stoichiometry_error(int(batch.lines[molecules.argmax() // 2]))
    degrees = molecules[::2]
    with located(line=int(batch.lines[degrees.argmax()])):
        check_degree(int(degrees.max()))
