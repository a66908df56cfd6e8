"""Generated networks for the benchmarks."""

from pathlib import Path

import numpy as np


def write_cannes(path: Path, scale: int = 1, digits: int = 0) -> Path:
    """Like a retweet network: everyone mentions someone, and a few accounts take most of the mentions.

    Targets follow a power law. Weights are counts, or random decimals of so many digits.
    """
    random = np.random.default_rng(0)
    nodes = 438_537 * scale
    layers = 3
    edges = 1_000_000 * scale
    popularity = np.arange(1, nodes + 1) ** -0.9
    sources = np.concatenate([np.arange(nodes), random.integers(nodes, size=edges - nodes)])
    targets = random.permutation(nodes)[random.choice(nodes, edges, p=popularity / popularity.sum())]
    values = random.uniform(0.001, 1, edges) if digits else random.zipf(2.5, edges)
    rows = np.stack([random.integers(layers, size=edges) + 1, sources + 1, targets + 1, values], axis=1)
    np.savetxt(path, random.permutation(rows), fmt=f"%d %d %d %.{digits or 6}g")
    return path


def write_temporal(path: Path, nodes: int = 245_757, layers: int = 124) -> Path:
    """Like casts by year: a node is active in 2 to 5 layers in a row, and has about 4 edges in each."""
    random = np.random.default_rng(0)
    firsts = random.integers(-1, layers, size=nodes)
    stops = firsts + random.integers(2, 6, size=nodes)
    with path.open("w") as file:
        for layer in range(layers):
            active = np.flatnonzero((firsts <= layer) & (layer < stops))
            sources = np.repeat(active, 2)
            rows = [np.full(len(sources), layer), sources, random.choice(active, len(sources)), 0 * sources]
            np.savetxt(file, np.transpose(rows) + 1, fmt="%d")
    return path
