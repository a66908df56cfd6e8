"""Where a graph's nodes go. NetworkX places them from a fixed seed, so a picture is the same on every run."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from idol.arrays.integers import Floats, Ints, first_rows, int32s
from idol.support.optional import required
from lumpkit.plots.graphs import DrawnGraph

_SEED = 1
_MOST_FOR_STRESS = 200  # nodes; Kamada and Kawai's layout is the clearer one, and past this too slow
_FEWEST_IN_DISC = 5
_SPACING = 0.09  # of an edge's length
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def node_places(graph: DrawnGraph, sizes: Ints | None = None, start: Floats | None = None) -> Floats:
    """A row (x, y) for each node, within -1 and 1. Many nodes with the same neighbours fill a disc.

    Nodes get room for their ``sizes``, and the picture stays like ``start``.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    ends = np.append(graph.sources, graph.targets), np.append(graph.targets, graph.sources)
    links = csr_array((ends[0] != ends[1], ends), shape=(graph.size, graph.size))
    links.eliminate_zeros()
    discs = _discs(links, sizes)
    firsts, radii = first_rows(discs), _SPACING * np.sqrt(np.bincount(discs, sizes) - 1)
    radii *= 1 if sizes is None else max(0.6, math.sqrt(graph.size) / 12)
    lengths = links[firsts][:, firsts].astype(float).tocoo()
    lengths.data = 1 + radii[lengths.row] / 2 + radii[lengths.col] / 2
    parts, part_of = connected_components(lengths := lengths.tocsr())
    components = [np.flatnonzero(part_of == part) for part in range(parts)]
    centres = np.zeros((len(firsts), 2))
    for rows in components:
        found = _connected_places(lengths[rows][:, rows], None if start is None else start[firsts[rows]])
        centres[rows] = _pushed_apart(found, radii[rows])
    _pack(centres, radii, components)
    turns = np.zeros(graph.size)
    for disc in np.flatnonzero(radii):
        turns[discs == disc] = np.arange(np.count_nonzero(discs == disc))
    offsets = _SPACING * np.sqrt(turns) * np.exp(1j * _GOLDEN_ANGLE * turns)
    places = _centred(centres[discs] + np.column_stack([offsets.real, offsets.imag]))
    return np.asarray(places / (np.abs(places).max() or 1))


def _centred(places: Floats) -> Floats:
    return np.asarray(places - (places.min(axis=0) + places.max(axis=0)) / 2)


def _discs(links: Any, sizes: Ints | None) -> Ints:
    """A number for each node, which a large group of small nodes with the same neighbours shares."""
    count = links.shape[0]
    rows = enumerate(np.split(links.indices, links.indptr[1:-1]))
    keys = [
        row.tobytes() if count > 40 and (sizes is None or sizes[node] == 1) else node for node, row in rows
    ]
    twins = Counter(keys)
    numbers: dict[object, int] = {}
    keys = [key if twins[key] >= _FEWEST_IN_DISC else node for node, key in enumerate(keys)]
    return int32s(numbers.setdefault(key, len(numbers)) for key in keys)


def _connected_places(lengths: Any, start: Floats | None) -> Floats:
    """For one component, at the scale of the given lengths of its edges."""
    from scipy.sparse.csgraph import shortest_path

    count, networkx = lengths.shape[0], required("networkx")
    if count <= 2:
        return np.array([[0, 0], [lengths.sum() / 2, 0]])[:count]
    graph, random = networkx.from_scipy_sparse_array(lengths), np.random.default_rng(_SEED)
    if start is None:  # the two main axes of the distances to some nodes, so that nothing starts tangled
        far = shortest_path(lengths, indices=random.permutation(count)[:50]) ** 2
        far -= far.mean(axis=0) + far.mean(axis=1, keepdims=True) - far.mean()
        _, spreads, axes = np.linalg.svd(far, full_matrices=False)
        start = networkx.rescale_layout(axes[:2].T * np.sqrt(spreads[:2]))
    found = dict(enumerate(start + random.normal(0, 0.02, (count, 2))))
    if count <= _MOST_FOR_STRESS:
        distances = {node: dict(enumerate(row)) for node, row in enumerate(shortest_path(lengths).tolist())}
        found = networkx.kamada_kawai_layout(graph, distances, found)
    else:
        found = networkx.spring_layout(graph, pos=found, weight=None, iterations=30, seed=_SEED)
    places, edges = np.array([found[node] for node in range(count)]), lengths.tocoo()
    drawn = np.linalg.norm(places[edges.row] - places[edges.col], axis=1)
    return np.asarray(places * edges.data.mean() / drawn.mean())


def _pushed_apart(places: Floats, radii: Floats) -> Floats:
    """The places, with room around each node. That also opens up the dense core of a large graph."""
    from scipy.spatial import KDTree

    room = max(0.9, 0.6 * np.linalg.norm(_centred(places), axis=1).max() * (len(places) > 60))
    reach = radii + min(room / math.sqrt(len(places)), 0.25)
    for _ in range(60 * (len(places) > 2)):
        first, second = KDTree(places).query_pairs(2 * reach.max(), output_type="ndarray").T
        apart = places[first] - places[second]
        distances, wanted = np.linalg.norm(apart, axis=1) + 1e-9, reach[first] + reach[second]
        push = 0.7 * apart * (np.maximum(wanted - distances, 0) / distances / wanted)[:, None]
        np.add.at(places, first, push * reach[second, None])
        np.subtract.at(places, second, push * reach[first, None])
    return _centred(places)


def _pack(centres: Floats, radii: Floats, components: Sequence[Ints]) -> None:
    """Move each smaller component to the free spot that lies in the least square around the largest."""
    from scipy.spatial import KDTree

    reaches = np.array([(np.linalg.norm(centres[rows], axis=1) + radii[rows]).max() for rows in components])
    reaches += 0.12 * max(1.5, reaches.max() / 3)
    largest, *others = np.argsort(-reaches, kind="stable")
    side = np.linspace(-1, 1, 121) * (1.3 * np.linalg.norm(reaches) + 2 * reaches[others].max(initial=0))
    spots = np.stack(np.meshgrid(side, side), axis=-1).reshape(-1, 2)
    spots = spots[np.argsort(np.abs(spots).max(axis=1), kind="stable")]
    rows = components[largest]
    distances, nearest = KDTree(centres[rows]).query(spots)
    room = distances - radii[rows][nearest] - 0.5
    for part in others:
        is_free = room >= reaches[part]
        spot = spots[np.argmax(is_free if is_free.any() else room)]
        centres[components[part]] += spot
        room = np.minimum(room, np.linalg.norm(spots - spot, axis=1) - reaches[part])
