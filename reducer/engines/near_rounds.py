"""One round of approximate refinement, in arrays."""

from typing import Any

import numpy as np

from idol.arrays.integers import Ints, run_starts


def _distinct_rows(keys: Ints, lengths: Ints, columns: Ints, values: Any) -> Ints:
    """For each row, the first of the run of equal rows that it lies in."""
    is_like = np.append(False, (keys[1:] == keys[:-1]) & (lengths[1:] == lengths[:-1]))
    rows = np.repeat(np.arange(len(keys)), lengths)
    entries = np.flatnonzero(is_like[rows])
    above = entries - lengths[rows[entries]]
    is_like[rows[entries[(columns[entries] != columns[above]) | (values[entries] != values[above])]]] = False
    runs = np.cumsum(~is_like) - 1
    return np.asarray(run_starts(runs)[runs])
