"""Listing scores best first."""

from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Floats
from translators.networks.names import Names

_ROUNDING = 1e-14


class Score(NamedTuple):
    """A node's or a layer's score. ``id`` is as in the user's file, and stands in for a missing label."""

    id: str
    label: str
    value: float


def ranking(names: Names, values: Floats, most: int | None = None) -> list[Score]:
    return [
        Score(names.ids[place], names.labels[place] or names.ids[place], value)
        for place, value in zip(*best_first(values, most), strict=True)
    ]


def best_first(values: Floats, most: int | None = None) -> tuple[list[int], list[float]]:
    """Places and their values. Values that differ by rounding alone are a tie, and ties keep their order."""
    if most and 4 * most < len(values):
        least = np.partition(values, -most)[-most]
        order = np.flatnonzero(values >= least - 1e-9 * abs(least))
        order = order[np.argsort(-values[order], kind="stable")]
    else:
        order = np.argsort(-values, kind="stable")
    ordered = values[order]
    is_new = np.ones(len(order), np.bool_)
    is_new[1:] = ordered[1:] < ordered[:-1] - _ROUNDING * np.abs(ordered[:-1])
    ties = np.cumsum(is_new) - 1
    return order[np.lexsort((order, ties))][:most].tolist(), ordered[is_new][ties][:most].tolist()
