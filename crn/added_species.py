"""Telling the species that only fill an empty side of a reaction from those of the modeller."""

import re

import numpy as np

from crn.reactions import Reactions
from idol.arrays.integers import Ints
from idol.model import CoreModel

_SOURCE_OR_SINK = re.compile(r"\n(?:(?P<source>I)|(?i:sink|trash|null))_*(?=\n)")


def added_species(model: CoreModel) -> list[int]:
    """The sinks that no reaction uses up, and the sources ``I`` that stay at 1."""
    reactions = model.dynamics
    if not isinstance(reactions, Reactions):
        return []
    names = "\n" + "\n".join(model.variables) + "\n"  # one search is far faster than one for each name
    added = []
    for match in _SOURCE_OR_SINK.finditer(names):
        species = names.count("\n", 0, match.start())
        if match["source"]:
            is_added = model.initial[species] == 1 and _is_only_catalyst(species, reactions)
        else:
            is_added = _is_only_product(species, reactions)
        if is_added:
            added.append(species)
    return added


def _is_only_catalyst(species: int, reactions: Reactions) -> bool:
    consuming, producing = _reactions_with(species, reactions)
    return len(consuming) > 0 and np.array_equal(consuming, producing)


def _is_only_product(species: int, reactions: Reactions) -> bool:
    consuming, producing = _reactions_with(species, reactions)
    return len(consuming) == 0 and len(producing) > 0


def _reactions_with(species: int, reactions: Reactions) -> tuple[Ints, Ints]:
    """The reactions that have the species as a reactant, and those that have it as a product."""
    entries = np.flatnonzero(reactions.sides.items == species)
    sides = reactions.sides.rows_of(entries)
    rows = sides // 2
    is_product = sides % 2 == 1
    return rows[~is_product], rows[is_product]
