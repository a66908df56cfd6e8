"""Centralities on the original against those through the quotient."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lumpkit.backends.centrality.measures.request import MeasureValues


class Comparison(NamedTuple):
    """The scores and times of the original against those of the quotient.

    ``paid`` says whether reducing and iterating beat iterating on the original.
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
    approximate: bool = False  # if so, the following are as in ``Approximation``
    rank_correlation: float | None = None
    top_overlap: float | None = None
    top_k: int | None = None


def compared(
    originals: Sequence[MeasureValues],
    reduced: Sequence[MeasureValues],
    allowed: Sequence[float],
    seconds: Mapping[str, float],
) -> Comparison:
    """Compares run by run. ``allowed`` is how far each may differ, and ``seconds`` has each stage's time."""
    differences = [largest_difference(*pair) for pair in zip(originals, reduced, strict=True)]
    is_smaller = reduced[0].facts["blocks"] < originals[0].facts["blocks"]
    saving = seconds["original"] - seconds["reduced"]
    runs = None
    if is_smaller and saving > 0:
        runs = math.floor(seconds["reduction"] / saving) + 1
    return Comparison(
        agree=all(difference <= limit for difference, limit in zip(differences, allowed, strict=True)),
        max_abs_difference=max(differences),
        seconds_original=seconds["original"],
        seconds_reduction=seconds["reduction"],
        seconds_reduced=seconds["reduced"],
        paid=runs == 1,
        break_even_runs=runs,
    )


def largest_difference(first: MeasureValues, second: MeasureValues) -> float:
    """The largest difference in a joint score, or without those in a node's or a layer's."""
    if first.joint is not None and second.joint is not None:
        return float(np.abs(first.joint - second.joint).max())
    differences = np.append(first.nodes - second.nodes, first.layers - second.layers)
    return float(np.abs(differences).max())
