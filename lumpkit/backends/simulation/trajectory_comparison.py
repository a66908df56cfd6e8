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
    """The largest gap between two tables with a row for each time.

    Values that are undefined in both count as equal, and one that is undefined in one as far off as can be.
    """
    with np.errstate(all="ignore"):
        is_same = (expected == found) | (np.isnan(expected) & np.isnan(found))
        gaps = np.where(is_same, 0, np.abs(expected - found))
        gaps = np.nan_to_num(gaps, nan=np.finfo(float).max)
        relative_gaps = gaps.max(axis=0) / np.nan_to_num(scales)
        relative = float(np.nan_to_num(relative_gaps).max())
    row, column = np.unravel_index(gaps.argmax(), gaps.shape)
    return Gap(
        agree=relative <= _GLOBAL_ERROR * rtol,
        absolute=float(gaps.max()),
        relative=relative,
        variable=int(column),
        row=int(row),
    )
