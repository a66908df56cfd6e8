"""Drawing nodes, edges and labels at given places.

Places are in the panel's own units, and sizes are in points. Curves are complex numbers, since a product
then turns and scales. A *box* is a row of four: its centre, then half its width and height.
"""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from idol.arrays.integers import Bools, Floats, Ints
from lumpkit.plots.canvas import SMALL, largest_first, plain
from lumpkit.plots.graphs import LINE_STYLES, DrawnGraph

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_Complexes = NDArray[np.complex128]

_POINTS_PER_INCH = 72
_MOST_LABELS = 60  # of so many nodes all are labelled, if there is room
_FEW_LABELS = 12
_LABEL_WIDTH = 22
# The directions from its node in which a label is tried.
_AROUND = np.array([(0, 5), (0, -5), (5, 0), (-5, 0), (4, 4), (-4, 4), (4, -4), (-4, -4)]) / 5
_CURVE_POINTS = 21
_HEAD_POINT = 14  # the one of them at which an arrow's head sits, clear of both nodes
_HEAD_CORNERS = np.array([0.5, -0.5 + 0.35j, -0.5 - 0.35j])
_MOST_ARROWS = 1_000
_MOST_AS_VECTORS = 5_000  # edges, past which they are stored as pixels


def _extent(places: Floats) -> Floats:
    """Half the width and height that the places take with their margin, which is wide around a few."""
    margin = max(0.18, 2 / len(places))
    return np.asarray(np.abs(places).max(axis=0) + margin)


def panel_shape(places: Floats) -> float:
    """The height of a panel for these places, over its width."""
    width, height = _extent(places)
    return float(np.clip(height / width, 0.5, 1))


class Drawing:
    """A panel that is ``inches`` wide, and ``shape`` times as high."""

    def __init__(self, axes: "Axes", places: Floats, inches: float, shape: float) -> None:
        from scipy.spatial import KDTree

        self._axes = axes
        self._places = places
        self._edge_boxes = np.zeros((0, 4))  # which labels avoid

        needed_width, needed_height = _extent(places)
        half_width = max(needed_width, needed_height / shape)
        half_height = half_width * shape
        self._limits = np.array([half_width, half_height])
        self._point = 2 * half_width / (_POINTS_PER_INCH * inches)  # in the panel's units
        axes.set(xlim=(-half_width, half_width), ylim=(-half_height, half_height), aspect="equal")
        axes.set_axis_off()

        distances, _ = KDTree(places).query(places, [2])  # the nearest of all is the node itself
        self.gaps = np.ravel(distances) / self._point  # from each node to the nearest other
        size_for_count = 18 * inches / math.sqrt(len(places))
        size_for_gaps = max(2, 0.7 * float(np.median(self.gaps)))
        self.node_size = min(11, size_for_count, size_for_gaps)

        self._font_size = float(SMALL)
        if len(places) > 25 or inches < 4:
            self._font_size -= 1
        if len(places) > _MOST_LABELS:
            self._font_size -= 0.5

    def edges(self, graph: DrawnGraph, colour: str, sizes: Floats) -> None:
        """Edges between the same nodes bend apart. ``sizes`` are the nodes', which loops must clear."""
        from matplotlib.collections import LineCollection, PolyCollection

        is_mutual = np.zeros(len(graph.sources), np.bool_)
        if graph.directed:  # two opposite arcs are one line with two heads
            graph, is_mutual = graph.with_opposites_joined()
        curves = self._curves(graph, sizes)
        width = min(1.1, max(0.3, self.node_size / 8))
        look: dict[str, Any] = {
            "alpha": self._opacity(curves, width),
            "rasterized": len(curves) > _MOST_AS_VECTORS,
            "clip_on": False,
        }
        for kind in np.unique(graph.kinds):
            lines = list(_coordinates(curves[graph.kinds == kind]))
            self._axes.add_collection(
                LineCollection(lines, colors=colour, linewidths=width, linestyles=LINE_STYLES[kind], **look)
            )
        if len(curves) > _MOST_ARROWS:
            return
        centres = _coordinates(curves).reshape(-1, 2) / self._point
        self._edge_boxes = np.column_stack([centres, np.full_like(centres, 1.5)])
        if graph.directed:
            heads = list(self._arrow_heads(curves, is_mutual, width))
            self._axes.add_collection(PolyCollection(heads, color=colour, linewidths=0, **look))

    def _opacity(self, curves: _Complexes, width: float) -> float:
        """The more of the panel the edges cover, the fainter they are."""
        length = np.abs(curves[:, -1] - curves[:, 0]).sum()
        panel_area = 4 * self._limits.prod()
        covered_share = length * width * self._point / panel_area
        return float(min(0.8, max(0.04, 0.1 / (covered_share + 1e-9))))

    def _arrow_heads(self, curves: _Complexes, is_mutual: Bools, width: float) -> Floats:
        """The corners of a triangle on each arc, and of one more, pointing back, on each mutual one."""
        arcs = np.vstack([curves, curves[is_mutual, ::-1]])
        headings = _directions(arcs[:, _HEAD_POINT] - arcs[:, _HEAD_POINT - 1])
        head_axes = headings * self._point * (2 + 4 * width)
        return _coordinates(arcs[:, _HEAD_POINT, None] + head_axes[:, None] * _HEAD_CORNERS)

    def _curves(self, graph: DrawnGraph, sizes: Floats) -> _Complexes:
        """A row of points for each edge: a parabola, flat if it has no parallels, or a circle for a loop."""
        sources, targets = graph.sources, graph.targets
        places = self._places @ np.array([1, 1j])
        spans = places[targets] - places[sources]
        along = np.linspace(0, 1, _CURVE_POINTS)

        # Parallel edges fan out around the straight line, whichever way each of them runs.
        ranks, parallels = _ranks_among_parallels(graph)
        bends = 0.45 * (ranks - (parallels - 1) / 2) * np.sign(targets - sources)
        unit_curves = along + 1j * bends[:, None] * along * (1 - along)
        curves: _Complexes = places[sources, None] + spans[:, None] * unit_curves

        # A loop points away from its node's other edges, and each further loop is larger.
        headings = _directions(spans)
        away = np.zeros(graph.size, complex)
        np.add.at(away, np.append(sources, targets), np.append(-headings, headings))
        loops = np.flatnonzero(sources == targets)
        looped_nodes = sources[loops]
        radii = (0.42 * sizes[looped_nodes] + 2 + 2 * ranks[loops]) * self._point
        to_centres = radii * np.exp(1j * np.angle(away[looped_nodes]))
        unit_loop = 1 - np.exp(2j * np.pi * along)
        curves[loops] = places[looped_nodes, None] + to_centres[:, None] * unit_loop
        return curves

    def nodes(self, colours: Sequence[str], sizes: Floats) -> None:
        order = largest_first(sizes)  # so that no node hides a smaller one
        self._axes.scatter(
            self._places[order, 0],
            self._places[order, 1],
            s=sizes[order] ** 2,
            c=[colours[node] for node in order],
            edgecolors="white",
            linewidths=np.minimum(sizes[order] / 14, 0.7).tolist(),
            zorder=3,
            clip_on=False,
        )

    def labels(self, texts: Sequence[str], ranks: Ints, sizes: Floats, most: int = _FEW_LABELS) -> None:
        """Label the nodes that rank highest, or all of a few, where they cover least. Rank 0 gets none.

        Each label in turn takes the best of the spots around its node. Covering another label or leaving the
        panel is a clash, which counts far more than covering a node or an edge. Too much of it drops a label.
        """
        places = self._places / self._point
        limits = self._limits / self._point + 10
        node_boxes = np.column_stack([places, sizes / 2, sizes / 2])
        graph_boxes = np.vstack([node_boxes, self._edge_boxes])
        label_boxes = np.zeros((0, 4))

        nodes = largest_first(ranks, min(int(np.count_nonzero(ranks)), _MOST_LABELS))
        half_sizes = [self._half_size(texts[node]) for node in nodes]
        needed_area = sum(half_size.prod() for half_size in half_sizes)
        all_fit = len(texts) <= _MOST_LABELS and needed_area < limits.prod() / 6
        if not all_fit:
            nodes = nodes[:most]

        for node, half_size in zip(nodes, half_sizes, strict=False):
            spots = places[node] + _AROUND * (half_size + sizes[node] / 2 + 1)
            outside = np.maximum(np.abs(spots) + half_size - limits, 0).sum(axis=1)
            clashes = _overlaps(spots, half_size, label_boxes) + 8 * outside
            best = np.argmin(10 * clashes + _overlaps(spots, half_size, graph_boxes))
            allowed_clash = half_size.prod() if all_fit else 0
            if clashes[best] <= allowed_clash:
                label_boxes = np.vstack([label_boxes, [*spots[best], *half_size]])
                self._write(texts[node], spots[best])

    def _write(self, text: str, centre: Floats) -> None:
        from matplotlib.patheffects import withStroke

        x, y = centre * self._point
        label = self._axes.text(x, y, plain(text, _LABEL_WIDTH), size=self._font_size, zorder=4)
        halo = withStroke(linewidth=1.8, foreground="white")
        label.set(ha="center", va="center", path_effects=[halo], in_layout=False)

    def _half_size(self, text: str) -> Floats:
        """An estimate of half a label's width and height."""
        lines = plain(text, _LABEL_WIDTH).split("\n")
        half_letter = 0.34 if text.isupper() else 0.3
        half_width = half_letter * max(map(len, lines)) * self._font_size
        half_height = 0.6 * len(lines) * self._font_size
        return np.array([half_width, half_height])


def _ranks_among_parallels(graph: DrawnGraph) -> tuple[Ints, Ints]:
    """For each edge, its place among those that join the same two nodes, and how many these are."""
    pairs = np.minimum(graph.sources, graph.targets) * graph.size + np.maximum(graph.sources, graph.targets)
    order = np.argsort(pairs, kind="stable")
    starts = np.searchsorted(pairs[order], pairs, "left")
    stops = np.searchsorted(pairs[order], pairs, "right")
    places_in_order = np.argsort(order)
    return places_in_order - starts, stops - starts


def _directions(steps: _Complexes) -> _Complexes:
    """The steps scaled to length 1. A step of 0 stays 0."""
    return np.asarray(steps / (np.abs(steps) + 1e-12))


def _coordinates(points: _Complexes) -> Floats:
    return np.stack([points.real, points.imag], axis=-1)


def _overlaps(centres: Floats, half_size: Floats, boxes: Floats) -> Floats:
    """The area of the boxes that a label would cover at each centre."""
    box_centres = boxes[:, :2]
    box_half_sizes = boxes[:, 2:]
    depths = half_size + box_half_sizes - np.abs(centres[:, None] - box_centres)
    shared_sides = np.clip(depths, 0, 2 * np.minimum(half_size, box_half_sizes))
    return np.asarray(shared_sides.prod(axis=2).sum(axis=1))
