"""Telling the species that only fill an empty side of a reaction from those of the modeller."""

import re

import numpy as np

from crn.reactions import Reactions
from idol.model import CoreModel

_NAMES = re.compile(r"\n(?:(I)|(?i:sink|trash|null))_*(?=\n)")


def added_species(model: CoreModel) -> list[int]:
    """The sinks that no reaction uses up, and the sources ``I`` that stay at 1."""
    reactions = model.dynamics
    if not isinstance(reactions, Reactions):
        return []
    found = []
    for match in _NAMES.finditer(names := "\n" + "\n".join(model.variables) + "\n"):
        species, is_source = names.count("\n", 0, match.start()), bool(match[1])
        if not is_source or model.initial[species] == 1:
            entries = np.flatnonzero(reactions.sides.items == species)
            sides = reactions.sides.offsets.searchsorted(entries, "right") - 1
            before, after = sides[sides % 2 == 0], sides[sides % 2 == 1]
            if len(entries) and (np.array_equal(before + 1, after) if is_source else not len(before)):
                found.append(species)
    return found
