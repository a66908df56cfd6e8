"""Drawing nodes, edges and labels at given places."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from idol.arrays.integers import Floats, Ints
from lumpkit.plots.canvas import SMALL, plain
from lumpkit.plots.graphs import LINE_STYLES, DrawnGraph

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ALL_LABELLED, _FEW_LABELS = 60, 12
_LABEL_WIDTH = 22
_AROUND = np.array([(0, 5), (0, -5), (5, 0), (-5, 0), (4, 4), (-4, 4), (4, -4), (-4, -4)]) / 5
_MOST_ARROWS = 1_000
_MOST_AS_VECTORS = 5_000


def _extent(places: Floats) -> Floats:
    """Half the width and height that the places take with their margin, which is wide around a few."""
    return np.asarray(np.abs(places).max(axis=0) + max(0.18, 2 / len(places)))


def panel_shape(places: Floats) -> float:
    """The height of a panel for these places, over its width."""
    width, height = _extent(places)
    return float(np.clip(height / width, 0.5, 1))


class Drawing:
    """A panel that is ``inches`` wide. Sizes are in points."""

    def __init__(self, axes: "Axes", places: Floats, inches: float, shape: float) -> None:
        from scipy.spatial import KDTree

        self._axes, self._places = axes, places
        extent = _extent(places)
        half = max(extent[0], extent[1] / shape)
        self._limits = np.array([half, half * shape])
        self._covered = np.zeros((0, 4))  # boxes along the edges, which labels avoid
        self._point = 2 * half / (72 * inches)
        self.gaps = gaps = np.ravel(KDTree(places).query(places, [2])[0]) / self._point  # to the nearest
        self.node_size = min(11, 18 * inches / math.sqrt(len(places)), max(2, 0.7 * float(np.median(gaps))))
        self._font = SMALL - (len(places) > 25 or inches < 4) - (len(places) > _ALL_LABELLED) / 2
        axes.set(xlim=(-half, half), ylim=(-half * shape, half * shape), aspect="equal")
        axes.set_axis_off()

    def edges(self, graph: DrawnGraph, colour: str, sizes: Floats) -> None:
        """Edges between the same nodes bend apart. ``sizes`` are the nodes', which loops must clear."""
        from matplotlib.collections import LineCollection, PolyCollection

        is_mutual = np.zeros(len(graph.sources), np.bool_)
        if graph.directed:  # two opposite arcs are one line with two heads
            graph, is_mutual = graph.with_opposites_joined()
        count = len(graph.sources)
        curves = self._curves(graph, sizes)
        width = min(1.1, max(0.3, self.node_size / 8))
        ink = np.abs(curves[:, -1] - curves[:, 0]).sum() * width * self._point / (4 * self._limits.prod())
        look: dict[str, Any] = {
            "alpha": min(0.8, max(0.04, 0.1 / (ink + 1e-9))),
            "rasterized": count > _MOST_AS_VECTORS,
            "clip_on": False,
        }
        for kind in np.unique(graph.kinds):
            lines = list(_pairs(curves[graph.kinds == kind]))
            self._axes.add_collection(
                LineCollection(lines, colors=colour, linewidths=width, linestyles=LINE_STYLES[kind], **look)
            )
        if count <= _MOST_ARROWS:
            points = _pairs(curves).reshape(-1, 2) / self._point
            self._covered = np.column_stack([points, np.full_like(points, 1.5)])
        if graph.directed and count <= _MOST_ARROWS:
            arcs = np.vstack([curves, curves[is_mutual, ::-1]])
            steps = arcs[:, 14] - arcs[:, 13]
            along = steps / (np.abs(steps) + 1e-12) * self._point * (2 + 4 * width)
            heads = arcs[:, 14, None] + along[:, None] * np.array([0.5, -0.5 + 0.35j, -0.5 - 0.35j])
            self._axes.add_collection(PolyCollection(list(_pairs(heads)), color=colour, linewidths=0, **look))

    def _curves(self, graph: DrawnGraph, sizes: Floats) -> Any:
        """Points along each edge, as complex numbers."""
        places, sources, targets = self._places @ np.array([1, 1j]), graph.sources, graph.targets
        pairs = np.minimum(sources, targets) * graph.size + np.maximum(sources, targets)
        order = np.argsort(pairs, kind="stable")
        starts, stops = (np.searchsorted(pairs[order], pairs, side) for side in ("left", "right"))
        ranks = np.argsort(order) - starts
        bends = 0.45 * (ranks - (stops - starts - 1) / 2) * np.sign(targets - sources)
        along, spans = np.linspace(0, 1, 21), places[targets] - places[sources]
        curves = places[sources, None] + spans[:, None] * (along + 1j * bends[:, None] * along * (1 - along))
        loops = np.flatnonzero(sources == targets)
        at, away = places[sources[loops]], np.zeros(graph.size, complex)
        headings = spans / (np.abs(spans) + 1e-12)
        np.add.at(away, np.append(sources, targets), np.append(-headings, headings))
        radii = (0.42 * sizes[sources[loops]] + 2 + 2 * ranks[loops]) * self._point
        reach = radii * np.exp(1j * np.angle(away[sources[loops]]))
        curves[loops] = at[:, None] + reach[:, None] * (1 - np.exp(2j * np.pi * along))
        return curves

    def nodes(self, colours: Sequence[str], sizes: Floats) -> None:
        order = np.argsort(-sizes, kind="stable")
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
        """Label the nodes that rank highest, or all of a few, where they cover least. Rank 0 gets none."""
        from matplotlib.patheffects import withStroke

        places, limits = self._places / self._point, self._limits / self._point + 10
        boxes = np.zeros((0, 4))  # the centre and half the size of each label, in points
        marks = np.vstack([np.column_stack([places, sizes / 2, sizes / 2]), self._covered])
        order = np.argsort(-ranks, kind="stable")[: np.count_nonzero(ranks)][:_ALL_LABELLED]
        halves = [self._half_size(texts[node]) for node in order]
        all_fit = len(texts) <= _ALL_LABELLED and sum(map(np.prod, halves)) < limits.prod() / 6
        for node, half in zip(order if all_fit else order[:most], halves, strict=False):
            centres = places[node] + _AROUND * (half + sizes[node] / 2 + 1)
            outside = np.maximum(np.abs(centres) + half - limits, 0).sum(axis=1)
            clash = _overlaps(centres, half, boxes) + 8 * outside
            best = np.argmin(10 * clash + _overlaps(centres, half, marks))
            if clash[best] <= all_fit * half.prod():
                boxes = np.vstack([boxes, [*centres[best], *half]])
                x, y = centres[best] * self._point
                label = self._axes.text(x, y, plain(texts[node], _LABEL_WIDTH), size=self._font, zorder=4)
                halo = withStroke(linewidth=1.8, foreground="white")
                label.set(ha="center", va="center", path_effects=[halo], in_layout=False)

    def _half_size(self, text: str) -> Floats:
        """An estimate of half a label's width and height."""
        lines, letter = plain(text, _LABEL_WIDTH).split("\n"), 0.34 if text.isupper() else 0.3
        return np.array([letter * max(map(len, lines)) * self._font, 0.6 * len(lines) * self._font])


def _pairs(points: Any) -> Floats:
    return np.stack([points.real, points.imag], axis=-1)


def _overlaps(centres: Floats, half: Floats, boxes: Floats) -> Floats:
    """The area of the boxes that a label would cover at each centre."""
    sides = half + boxes[:, 2:] - np.abs(centres[:, None] - boxes[:, :2])
    return np.asarray(np.clip(sides, 0, 2 * np.minimum(half, boxes[:, 2:])).prod(axis=2).sum(axis=1))
