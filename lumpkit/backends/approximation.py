"""The error that an approximate quotient really makes."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Floats
from lumpkit.backends.centrality.comparison import largest_difference
from lumpkit.backends.centrality.measures.request import MeasureValues
from lumpkit.backends.ranking import best_first


class Approximation(NamedTuple):
    """The size of the quotient for one epsilon; and with a comparison, its errors.

    For centralities, ``rank_correlation`` is Spearman's over the nodes, or None if all tie. ``top_overlap``
    is the share of the ``top_k`` best nodes that both have; ties share their places.
    """

    epsilon: float
    blocks: int
    max_abs_difference: float | None = None
    max_rel_difference: float | None = None
    rank_correlation: float | None = None
    top_overlap: float | None = None
    top_k: int | None = None


def score_errors(epsilon: Fraction, run: MeasureValues, original: MeasureValues, top: int) -> Approximation:
    exact, near, difference = original.nodes, run.nodes, largest_difference(original, run)
    top = min(top, len(exact))
    (first, in_first), (second, in_second) = _ranks(exact, top), _ranks(near, top)
    correlation = float(np.corrcoef(first, second)[0, 1]) if np.ptp(first) and np.ptp(second) else None
    relative = float(np.abs(exact - near).max() / (exact.max() or 1))
    overlap = float(np.minimum(in_first, in_second).sum() / top)
    return Approximation(float(epsilon), run.facts["blocks"], difference, relative, correlation, overlap, top)


def _ranks(values: Floats, top: int) -> tuple[Floats, Floats]:
    """Each one's mean rank among its ties, and its share of the best places."""
    places, ordered = best_first(values)
    _, starts, ties, counts = np.unique(
        np.negative(ordered), return_index=True, return_inverse=True, return_counts=True
    )
    ranks, shares = np.empty((2, len(values)))
    ranks[places], shares[places] = (starts + counts / 2)[ties], np.clip((top - starts) / counts, 0, 1)[ties]
    return ranks, shares
