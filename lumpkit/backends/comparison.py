"""Centralities on the original against those through the quotient."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from lumpkit.backends.f_eigenvector import Scores

_ROUNDING = 1e-12


class Comparison(NamedTuple):
    """``paid`` says whether reducing and iterating beat iterating on the original.

    ``break_even_runs`` is how many such computations would have to share the one reduction; None if
    the quotient is no smaller or no faster. The times leave out reading, importing and compiling.
    """

    agree: bool
    max_abs_difference: float
    seconds_original: float
    seconds_reduction: float
    seconds_reduced: float
    paid: bool
    break_even_runs: int | None


def compared(
    original: Scores, reduced: Scores, seconds: Mapping[str, float], tolerance: float, is_smaller: bool
) -> Comparison:
    difference = float(
        np.abs(np.append(original.nodes - reduced.nodes, original.layers - reduced.layers)).max()
    )
    saving = seconds["original"] - seconds["reduced"]
    runs = math.floor(seconds["reduction"] / saving) + 1 if is_smaller and saving > 0 else None
    return Comparison(
        # Rounding can make one of the two stop a step later.
        agree=difference <= max(tolerance, _ROUNDING),
        max_abs_difference=difference,
        seconds_original=seconds["original"],
        seconds_reduction=seconds["reduction"],
        seconds_reduced=seconds["reduced"],
        paid=runs == 1,
        break_even_runs=runs,
    )
