"""The maximum-entropy probabilities of the links around two nodes i and j, given their degrees u and v."""

import numpy as np

from idol.arrays.integers import Floats, Ints

ABSENT, ODDS, DIRECT_ABSENT, DIRECT_ODDS = range(4)
_IMPOSSIBLE = 1e-25  # stands for 0, which has no logarithm
_BISECTIONS = 60


def log_probabilities(degrees: Ints, nodes: int) -> Floats:
    """By the places of u and v in ``degrees``: log(1 - p) and log(p / (1 - p)) for a link ir, then for ij.

    With s for the link ij, the paper's equations give p_ir = (u - s) / (N - 3), and likewise p_jr. That
    leaves one equation, whose two sides are monotone in s, so bisection solves it.
    """
    others = nodes - 3
    u, v = np.meshgrid(degrees.astype(float), degrees.astype(float), indexing="ij")
    low = np.clip(np.maximum(u, v) - others, 0, 1)
    high = np.minimum(np.minimum(u, v), 1)
    for _ in range(_BISECTIONS):
        s = (low + high) / 2
        p_ir = (u - s) / max(others, 1)
        p_jr = (v - s) / max(others, 1)
        is_too_high = s * (1 - p_ir) * (1 - p_jr) > (1 - s) * p_ir * p_jr
        low = np.where(is_too_high, low, s)
        high = np.where(is_too_high, s, high)
    logs = np.empty((len(degrees), len(degrees), 4))
    logs[:, :, ABSENT] = _log(1 - p_ir)
    logs[:, :, ODDS] = _log(p_ir) - logs[:, :, ABSENT]
    logs[:, :, DIRECT_ABSENT] = _log(1 - s)
    logs[:, :, DIRECT_ODDS] = _log(s) - logs[:, :, DIRECT_ABSENT]
    return logs


def _log(probabilities: Floats) -> Floats:
    return np.log(np.clip(probabilities, _IMPOSSIBLE, 1))
