"""Where a graph's nodes go. NetworkX places them from a fixed seed, so a picture is the same on every run.

Many nodes with the same neighbours are placed as one *disc*, which they fill afterwards; any other node is a
disc by itself. Each component of the discs is laid out alone, and the smaller ones go around the largest.
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from idol.arrays.integers import Floats, Ints, first_rows, int32s
from idol.support.optional import required
from lumpkit.plots.canvas import largest_first
from lumpkit.plots.graphs import DrawnGraph

_SEED = 1
_MOST_FOR_STRESS = 200  # nodes; Kamada and Kawai's layout is the clearer one, and past this too slow
_MOST_WITHOUT_DISCS = 40  # nodes
_FEWEST_IN_DISC = 5
_LANDMARKS = 50
_PUSHING_ROUNDS = 60
_SPOTS_PER_SIDE = 121
_SPACING = 0.09  # of an edge's length
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def node_places(graph: DrawnGraph, sizes: Ints | None = None, start: Floats | None = None) -> Floats:
    """A row (x, y) for each node, within -1 and 1. Many nodes with the same neighbours fill a disc.

    Nodes get room for their ``sizes``, and the picture stays like ``start``.
    """
    links = _links(graph)
    discs = _discs(links, sizes)
    radii = _SPACING * np.sqrt(np.bincount(discs, sizes) - 1)
    if sizes is not None:
        radii *= max(0.6, math.sqrt(graph.size) / 12)
    centres = _disc_centres(links, first_rows(discs), radii, start)
    places = _centred(centres[discs] + _offsets_in_discs(discs, radii))
    return np.asarray(places / (np.abs(places).max() or 1))


def _links(graph: DrawnGraph) -> Any:
    """The symmetric sparse matrix of which nodes are joined, without loops."""
    from scipy.sparse import csr_array

    rows = np.append(graph.sources, graph.targets)
    columns = np.append(graph.targets, graph.sources)
    links = csr_array((rows != columns, (rows, columns)), shape=(graph.size, graph.size))
    links.eliminate_zeros()
    return links


def _centred(places: Floats) -> Floats:
    middle = (places.min(axis=0) + places.max(axis=0)) / 2
    return np.asarray(places - middle)


def _discs(links: Any, sizes: Ints | None) -> Ints:
    """A number for each node, which a large group of small nodes with the same neighbours shares."""
    count = links.shape[0]
    if count <= _MOST_WITHOUT_DISCS:
        return int32s(range(count))

    # Nodes with the same key share a disc. A node's own number is a key that no other has.
    keys: list[bytes | int] = []
    for node, neighbours in enumerate(np.split(links.indices, links.indptr[1:-1])):
        if sizes is None or sizes[node] == 1:
            keys.append(neighbours.tobytes())
        else:
            keys.append(node)
    group_sizes = Counter(keys)
    for node, key in enumerate(keys):
        if group_sizes[key] < _FEWEST_IN_DISC:
            keys[node] = node
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
    return int32s(numbers[key] for key in keys)


def _disc_centres(links: Any, first_nodes: Ints, radii: Floats, start: Floats | None) -> Floats:
    """Lays out the graph of the discs' first nodes, in which an edge is longer between larger discs."""
    from scipy.sparse.csgraph import connected_components

    edges = links[first_nodes][:, first_nodes].astype(float).tocoo()
    edges.data = 1 + radii[edges.row] / 2 + radii[edges.col] / 2
    lengths = edges.tocsr()
    count, component_of = connected_components(lengths)
    components = [np.flatnonzero(component_of == number) for number in range(count)]
    centres = np.zeros((len(first_nodes), 2))
    for discs in components:
        own_start = None
        if start is not None:
            own_start = start[first_nodes[discs]]
        places = _connected_places(lengths[discs][:, discs], own_start)
        centres[discs] = _pushed_apart(places, radii[discs])
    _pack(centres, radii, components)
    return centres


def _offsets_in_discs(discs: Ints, radii: Floats) -> Floats:
    """From each disc's centre to its nodes, which fill it in a spiral as the seeds of a sunflower do."""
    turns = np.zeros(len(discs))
    for disc in np.flatnonzero(radii):
        is_inside = discs == disc
        turns[is_inside] = np.arange(np.count_nonzero(is_inside))
    offsets = _SPACING * np.sqrt(turns) * np.exp(1j * _GOLDEN_ANGLE * turns)
    return np.column_stack([offsets.real, offsets.imag])


def _connected_places(lengths: Any, start: Floats | None) -> Floats:
    """For one component, at the scale of the given lengths of its edges."""
    from scipy.sparse.csgraph import shortest_path

    networkx = required("networkx")
    count = lengths.shape[0]
    if count <= 2:
        length = lengths.sum() / 2  # the matrix holds an edge twice
        return np.array([[0, 0], [length, 0]])[:count]

    graph = networkx.from_scipy_sparse_array(lengths)
    random = np.random.default_rng(_SEED)
    if start is None:
        start = networkx.rescale_layout(_untangled_places(lengths, random))
    jittered = dict(enumerate(start + random.normal(0, 0.02, (count, 2))))
    if count <= _MOST_FOR_STRESS:
        distances = {node: dict(enumerate(row)) for node, row in enumerate(shortest_path(lengths).tolist())}
        place_of = networkx.kamada_kawai_layout(graph, distances, jittered)
    else:
        place_of = networkx.spring_layout(graph, pos=jittered, weight=None, iterations=30, seed=_SEED)
    places = np.array([place_of[node] for node in range(count)])

    edges = lengths.tocoo()
    drawn_lengths = np.linalg.norm(places[edges.row] - places[edges.col], axis=1)
    return np.asarray(places * edges.data.mean() / drawn_lengths.mean())


def _untangled_places(lengths: Any, random: "np.random.Generator") -> Floats:
    """A start for the layout: classical scaling, on the distances to a few random landmarks.

    The places are the two main axes of the squared distances, once these are centred both ways.
    """
    from scipy.sparse.csgraph import shortest_path

    landmarks = random.permutation(lengths.shape[0])[:_LANDMARKS]
    squares = shortest_path(lengths, indices=landmarks) ** 2
    squares -= squares.mean(axis=0) + squares.mean(axis=1, keepdims=True) - squares.mean()
    _, spreads, axes = np.linalg.svd(squares, full_matrices=False)
    return np.asarray(axes[:2].T * np.sqrt(spreads[:2]))


def _pushed_apart(places: Floats, radii: Floats) -> Floats:
    """The places, with room around each node. That also opens up the dense core of a large graph.

    In each round, any two that overlap move apart by most of the overlap. The smaller one moves further.
    """
    from scipy.spatial import KDTree

    if len(places) <= 2:
        return _centred(places)
    room = 0.9
    if len(places) > 60:
        radius = np.linalg.norm(_centred(places), axis=1).max()
        room = max(room, 0.6 * radius)
    reaches = radii + min(room / math.sqrt(len(places)), 0.25)
    for _ in range(_PUSHING_ROUNDS):
        first, second = KDTree(places).query_pairs(2 * reaches.max(), output_type="ndarray").T
        apart = places[first] - places[second]
        distances = np.linalg.norm(apart, axis=1) + 1e-9
        wanted = reaches[first] + reaches[second]
        overlaps = np.maximum(wanted - distances, 0)
        push = 0.7 * apart * (overlaps / distances / wanted)[:, None]
        np.add.at(places, first, push * reaches[second, None])
        np.subtract.at(places, second, push * reaches[first, None])
    return _centred(places)


def _pack(centres: Floats, radii: Floats, components: Sequence[Ints]) -> None:
    """Move each smaller component to the free spot that lies in the least square around the largest.

    A smaller component counts as a circle, and each spot of a grid knows the largest circle that fits there.
    """
    from scipy.spatial import KDTree

    disc_reaches = np.linalg.norm(centres, axis=1) + radii
    reaches = np.array([disc_reaches[discs].max() for discs in components])
    reaches += 0.12 * max(1.5, reaches.max() / 3)
    largest, *others = largest_first(reaches)
    spots = _spots_from_centre(1.3 * np.linalg.norm(reaches) + 2 * reaches[others].max(initial=0))

    main_discs = components[largest]
    distances, nearest = KDTree(centres[main_discs]).query(spots)
    room = distances - radii[main_discs][nearest] - 0.5
    for component in others:
        is_free = room >= reaches[component]
        if is_free.any():
            spot = spots[np.argmax(is_free)]  # the first free one
        else:
            spot = spots[np.argmax(room)]
        centres[components[component]] += spot
        room = np.minimum(room, np.linalg.norm(spots - spot, axis=1) - reaches[component])


def _spots_from_centre(half_side: float) -> Floats:
    """The points of a square grid, from its centre outwards."""
    side = np.linspace(-1, 1, _SPOTS_PER_SIDE) * half_side
    spots = np.stack(np.meshgrid(side, side), axis=-1).reshape(-1, 2)
    order = np.argsort(np.abs(spots).max(axis=1), kind="stable")
    return spots[order]
