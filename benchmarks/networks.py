"""Generated networks for the benchmarks."""

from pathlib import Path

import numpy as np

CANNES_NODES, CANNES_LAYERS, CANNES_EDGES = 438_537, 3, 1_000_000


def write_heavy_tailed(path: Path, nodes: int, layers: int, edges: int, real_weights: bool) -> None:
    """Like a retweet network: everyone mentions someone, and a few accounts take most of the mentions.

    Targets follow a power law. Weights are counts, or with ``real_weights`` six random decimals.
    """
    random = np.random.default_rng(0)
    popularity = np.arange(1, nodes + 1) ** -0.9
    sources = np.concatenate([np.arange(nodes), random.integers(nodes, size=edges - nodes)])
    targets = random.permutation(nodes)[random.choice(nodes, edges, p=popularity / popularity.sum())]
    values = random.uniform(0.001, 1, edges) if real_weights else random.zipf(2.5, edges)
    rows = np.stack([random.integers(layers, size=edges) + 1, sources + 1, targets + 1, values], axis=1)
    np.savetxt(path, random.permutation(rows), fmt="%d %d %d %.6g")


def write_path(path: Path, nodes: int) -> None:
    """Refinement needs nodes/2 rounds here, so work that is not local to a split shows as quadratic."""
    np.savetxt(path, np.stack([np.arange(1, nodes), np.arange(2, nodes + 1)], axis=1), fmt="%d")
