"""Trajectories of the original against those of its quotient."""

from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Floats, offsets_of
from reducer.partition import Partition

_GLOBAL_ERROR = 1000  # the tolerances bound the error of one step, and the steps' errors add up


class TrajectoryComparison(NamedTuple):
    """Under BDE each variable is compared with its block; under FDE, each block's sum.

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


def block_sums(values: Floats, partition: Partition) -> Floats:
    starts = offsets_of(partition.sizes)[:-1]
    return np.add.reduceat(values[:, partition.members], starts, axis=1)


def largest_gap(
    original: Floats, reduced: Floats, partition: Partition, sums: bool, atol: Floats, rtol: float
) -> Gap:
    floors = np.pad(atol, (0, original.shape[1] - len(atol)), constant_values=atol.max(initial=rtol)) / rtol
    scales = np.maximum(np.abs(original), floors)
    if sums:
        gaps, scales = np.abs(block_sums(original, partition) - reduced), block_sums(scales, partition)
    else:
        gaps = np.abs(original - reduced[:, partition.labels])
    relative = float((gaps.max(axis=0) / scales.max(axis=0)).max())
    row, column = map(int, np.unravel_index(gaps.argmax(), gaps.shape))
    variable = int(partition.representatives[column]) if sums else column
    return Gap(relative <= _GLOBAL_ERROR * rtol, float(gaps.max()), relative, variable, row)
