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
    """How far the scores of a run on an approximate quotient are from those on the original."""
    top = min(top, len(original.nodes))
    exact_ranks, exact_shares = _ranks(original.nodes, top)
    near_ranks, near_shares = _ranks(run.nodes, top)
    correlation = None
    if np.ptp(exact_ranks) and np.ptp(near_ranks):
        correlation = float(np.corrcoef(exact_ranks, near_ranks)[0, 1])
    largest_node_difference = np.abs(original.nodes - run.nodes).max()
    return Approximation(
        epsilon=float(epsilon),
        blocks=run.facts["blocks"],
        max_abs_difference=largest_difference(original, run),
        max_rel_difference=float(largest_node_difference / (original.nodes.max() or 1)),
        rank_correlation=correlation,
        top_overlap=float(np.minimum(exact_shares, near_shares).sum() / top),
        top_k=top,
    )


def _ranks(values: Floats, top: int) -> tuple[Floats, Floats]:
    """Each one's mean rank among its ties, and its share of the ``top`` best places."""
    places, ordered = best_first(values)
    _, tie_starts, ties, tie_sizes = np.unique(
        np.negative(ordered), return_index=True, return_inverse=True, return_counts=True
    )
    tie_ranks = tie_starts + tie_sizes / 2
    tie_shares = np.clip((top - tie_starts) / tie_sizes, 0, 1)
    ranks = np.empty(len(values))
    ranks[places] = tie_ranks[ties]
    shares = np.empty(len(values))
    shares[places] = tie_shares[ties]
    return ranks, shares
