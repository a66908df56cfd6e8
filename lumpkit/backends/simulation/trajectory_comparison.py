"""Trajectories of the original against those of its quotient."""

from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Floats

_GLOBAL_ERROR = 1000  # the tolerances bound the error of one step, and the steps' errors add up


class TrajectoryComparison(NamedTuple):
    """Whether a model and its quotient agree with each other. Both runs use the same solver.

    Under BDE each variable is compared with its block; otherwise each sum or form with its reduced variable.
    ``variable`` and ``time`` say where the difference is largest. ``max_rel_difference`` is relative to the
    largest size that the variable reaches, or to atol/rtol if that is more.
    """

    agree: bool
    max_abs_difference: float
    max_rel_difference: float
    variable: str
    time: float
    method: str
    blocks: int
    seconds_original: float
    seconds_reduction: float
    seconds_reduced: float
    approximate: bool = False


class Gap(NamedTuple):
    agree: bool
    absolute: float
    relative: float
    variable: int
    row: int


def largest_gap(expected: Floats, found: Floats, scales: Floats, rtol: float) -> Gap:
    """Between two tables with a row for each time. Values that are undefined in both count as equal."""
    with np.errstate(all="ignore"):
        is_same = (expected == found) | (np.isnan(expected) & np.isnan(found))
        gaps = np.nan_to_num(np.where(is_same, 0, np.abs(expected - found)), nan=np.finfo(float).max)
        relative = float(np.nan_to_num(gaps.max(axis=0) / np.nan_to_num(scales)).max())
    row, column = map(int, np.unravel_index(gaps.argmax(), gaps.shape))
    return Gap(relative <= _GLOBAL_ERROR * rtol, float(gaps.max()), relative, column, row)
