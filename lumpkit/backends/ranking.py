"""Listing scores best first."""

from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Floats, Ints
from translators.networks.names import Names

_TIE = 1e-14  # values this close, relatively, differ by rounding alone
_MARGIN = 1e-9  # so far below the last value that is wanted, a chain of ties with it has ended
_PRESELECT_FROM = 4  # with so many times more values than are wanted, it pays not to sort them all


class Score(NamedTuple):
    """A node's or a layer's score. ``id`` is as in the user's file, and stands in for a missing label."""

    id: str
    label: str
    value: float


def ranking(names: Names, values: Floats, most: int | None = None) -> list[Score]:
    places, best_values = best_first(values, most)
    return [
        Score(names.ids[place], names.labels[place] or names.ids[place], value)
        for place, value in zip(places, best_values, strict=True)
    ]


def best_first(values: Floats, most: int | None = None) -> tuple[list[int], list[float]]:
    """Places and their values. Values that differ by rounding alone are a tie, and ties keep their order."""
    order = _descending(values, most)
    ordered = values[order]
    starts_tie = np.ones(len(order), np.bool_)
    starts_tie[1:] = ordered[1:] < ordered[:-1] - _TIE * np.abs(ordered[:-1])
    ties = np.cumsum(starts_tie) - 1
    places = order[np.lexsort((order, ties))][:most].tolist()
    tie_values = ordered[starts_tie]  # all members of a tie get the value of its largest
    return places, tie_values[ties[:most]].tolist()


def _descending(values: Floats, most: int | None) -> Ints:
    """Places by falling value. Those that cannot be among the first ``most`` may be left out."""
    if not most or len(values) <= _PRESELECT_FROM * most:
        return np.argsort(-values, kind="stable")
    last_wanted = np.partition(values, -most)[-most]
    candidates = np.flatnonzero(values >= last_wanted - _MARGIN * abs(last_wanted))
    return candidates[np.argsort(-values[candidates], kind="stable")]
