"""Telling the species that only fill an empty side of a reaction from those of the modeller."""

import numpy as np

from crn.reactions import Reactions
from idol.language.names import is_sink
from idol.model import Model


def added_species(model: Model) -> list[int]:
    """The sinks that no reaction uses up, and the sources ``I`` that stay at 1."""
    reactions = model.dynamics
    if not isinstance(reactions, Reactions):
        return []
    found = []
    for species, name in enumerate(model.variables):
        is_source = name.rstrip("_") == "I" and model.initial[species] == 1
        if is_source or is_sink(name.rstrip("_")):
            entries = np.flatnonzero(reactions.sides.items == species)
            sides = reactions.sides.offsets.searchsorted(entries, "right") - 1
            before, after = sides[sides % 2 == 0], sides[sides % 2 == 1]
            if len(entries) and (np.array_equal(before + 1, after) if is_source else not len(before)):
                found.append(species)
    return found
