"""The maximum-entropy probabilities of the links around two nodes i and j, given their degrees u and v."""

import numpy as np

from idol.arrays.integers import Floats, Ints

ABSENT, ODDS, BOTH_ABSENT, BOTH_ODDS = range(4)
_IMPOSSIBLE = 1e-25  # stands for 0, which has no logarithm


def log_probabilities(degrees: Ints, nodes: int) -> Floats:
    """By the places of u and v in ``degrees``: log(1 - p) and log(p / (1 - p)) for a link ir, then for ij.

    With s for the link ij, the paper's equations give p_ir = (u - s) / (N - 3), and likewise p_jr. That
    leaves one equation, whose two sides are monotone in s.
    """
    others = nodes - 3
    u, v = np.meshgrid(degrees.astype(float), degrees.astype(float), indexing="ij")
    low, high = np.clip(np.maximum(u, v) - others, 0, 1), np.minimum(np.minimum(u, v), 1)
    for _ in range(60):
        both = (low + high) / 2
        p, q = (u - both) / max(others, 1), (v - both) / max(others, 1)
        is_high = both * (1 - p) * (1 - q) > (1 - both) * p * q
        low, high = np.where(is_high, low, both), np.where(is_high, both, high)
    logs = [np.log(np.clip(each, _IMPOSSIBLE, 1)) for each in (1 - p, p, 1 - both, both)]
    return np.stack([logs[0], logs[1] - logs[0], logs[2], logs[3] - logs[2]], axis=2)
