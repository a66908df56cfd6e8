"""Listing scores best first."""

from typing import NamedTuple

import numpy as np

from idol.arrays import Floats
from translators.network import Names

_ROUNDING = 1e-14


class Score(NamedTuple):
    """``id`` is the identifier in the user's file, and stands in for a missing label."""

    id: str
    label: str
    value: float


def ranking(names: Names, values: Floats, most: int | None = None) -> list[Score]:
    """Values that differ by rounding alone are a tie, and ties keep the order of the ids."""
    order = np.argsort(-values, kind="stable")
    ordered = values[order]
    is_new = np.append(True, ordered[1:] < ordered[:-1] * (1 - _ROUNDING))
    ties = np.cumsum(is_new) - 1
    places = order[np.lexsort((order, ties))][:most].tolist()
    tied_values = ordered[is_new][ties][:most].tolist()
    return [
        Score(names.ids[place], names.labels[place] or names.ids[place], value)
        for place, value in zip(places, tied_values, strict=True)
    ]
