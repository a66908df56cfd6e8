"""A network layer by layer, with the nodes in the same places; and which variables of a model drive which."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from idol.arrays.integers import Floats, Ints
from idol.model import CoreModel
from idol.support.errors import counted
from idol.support.reporting import note
from lumpkit.plots.canvas import COLOURS, DARK, PALE, SMALL, new_figure, plain
from lumpkit.plots.drawing import Drawing, panel_shape
from lumpkit.plots.graphs import MOST_EDGES, MOST_NODES, DrawnGraph
from lumpkit.plots.influences import influence_graph
from lumpkit.plots.layout import node_places
from translators.network_from_model import variable_labels
from translators.networks.network import Network

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_LAYERS = 47
_CORE_NODES = 200
_WIDTH = 11.5


def network_figure(network: Network) -> "Figure":
    """A panel for all layers together, then one for each. Of a large network it shows the core."""
    entries, directed = network.adjacency, network.directed
    whole = DrawnGraph.of_entries(network.entries, directed)
    nodes = _drawn_nodes(whole)
    by_layer = entries.entries_by_layer()
    chosen = np.sort(np.argsort([-len(rows) for rows in by_layer], kind="stable")[:_MOST_LAYERS])
    names = network.layers.shown
    layers = {
        layer: DrawnGraph.of_entries(entries.take(by_layer[layer]), directed) for layer in chosen.tolist()
    }
    sizes = [
        counted(whole.size, "node"),
        counted(len(by_layer), "layer"),
        counted(len(network.edges()), "edge"),
    ]
    cuts = _cuts(len(nodes), whole.size, "nodes")
    if len(chosen) < len(by_layer):
        cuts.append(f"the {len(chosen)} layers with the most edges")
    if network.between is not None:
        cuts.append("edges between layers in the first panel alone")
    panels = [("all layers" * (len(by_layer) > 1), DARK, whole)]
    for place, (layer, graph) in enumerate(layers.items() if len(by_layer) > 1 else ()):
        counts = f"{counted(int((graph.degrees > 0).sum()), 'node')}, {counted(len(graph.sources), 'edge')}"
        colour = COLOURS[place] if len(layers) <= 6 else COLOURS[0]
        panels.append((f"{plain(names[layer], 32)}\n{counts}", colour, graph))
    labels = [network.nodes.labels[node] or network.nodes.ids[node] for node in nodes.tolist()]
    return _figure(f"{plain(network.name)}: {', '.join(sizes)}", cuts, panels, nodes, labels)


def model_figure(model: CoreModel) -> "Figure":
    graph = influence_graph(model)
    nodes = _drawn_nodes(graph)
    title = f"{plain(model.name)}: which of its {counted(graph.size, 'variable')} drives which"
    cuts = _cuts(len(nodes), graph.size, "variables")
    return _figure(title, cuts, [("", DARK, graph)], nodes, variable_labels(model, nodes.tolist()))


def _drawn_nodes(graph: DrawnGraph) -> Ints:
    if graph.size <= MOST_NODES and len(graph.sources) <= MOST_EDGES:
        return np.arange(graph.size)
    return np.sort(np.argsort(-graph.degrees, kind="stable")[:_CORE_NODES])


def _cuts(drawn: int, count: int, noun: str) -> list[str]:
    return [f"the {drawn} {noun} with the most neighbours"] * (drawn < count)


def _figure(
    title: str,
    cuts: list[str],
    panels: Sequence[tuple[str, str, DrawnGraph]],
    nodes: Ints,
    labels: Sequence[str],
) -> "Figure":
    """Each panel has a heading, a colour and a graph. ``cuts`` say what is drawn, where that is not all."""
    whole = panels[0][2]
    core, is_part = whole.among(nodes), len(nodes) < whole.size
    places = node_places(core)
    if cuts:
        note(f"the plot shows {'; '.join(cuts)}")
        title += f"\nshown: {'; '.join(cuts)}"
    count = len(panels) + is_part
    columns = count if count <= 3 else math.ceil(math.sqrt(count))
    rows, shape = math.ceil(count / columns), panel_shape(places)
    inches = min(max(_WIDTH / columns, 1.9), 6)
    figure = new_figure(title, inches * columns, (inches * shape + 0.35) * rows)
    # Half columns let a short last row stand in the middle.
    grid = figure.add_gridspec(rows, 2 * columns)
    for place in range(count):
        row, column = divmod(place, columns)
        left = 2 * column + (row == rows - 1) * (rows * columns - count)
        axes = figure.add_subplot(grid[row, left : left + 2])
        if place == len(panels):
            _degrees(axes, panels[1:] if 1 < len(panels) <= 7 else panels[:1])
            continue
        heading, colour, graph = panels[place]
        axes.set_title(heading, fontsize=9 if inches > 2.5 else SMALL)
        _draw(Drawing(axes, places, inches * 0.96, shape), graph.among(nodes), colour, labels, inches)
    return figure


def _draw(drawing: Drawing, graph: DrawnGraph, colour: str, labels: Sequence[str], inches: float) -> None:
    """Nodes grow with their degree, and those without an edge here are pale."""
    degrees = graph.degrees
    sizes: Floats = drawing.node_size * (0.5 * (degrees == 0) + 0.75 * (degrees > 0))
    sizes += min(drawing.node_size, 4) * np.sqrt(degrees / max(degrees.max(), 1))
    drawing.edges(graph, colour, sizes)
    drawing.nodes([colour if degree else PALE for degree in degrees], sizes)
    ranks = degrees + (colour == DARK)
    drawing.labels(labels, ranks, sizes, most=int(inches**2 / 2))


def _degrees(axes: "Axes", panels: Sequence[tuple[str, str, DrawnGraph]]) -> None:
    for heading, colour, graph in panels:
        degrees, counts = np.unique(graph.degrees[graph.degrees > 0], return_counts=True)
        name = heading.rpartition("\n")[0] or "all"
        axes.loglog(
            degrees, np.cumsum(counts[::-1])[::-1], ".-", color=colour, markersize=3, label=" " + name
        )
    axes.set_title("degrees of all nodes", fontsize=9)
    axes.set_xlabel("degree", fontsize=SMALL)
    axes.set_ylabel("nodes with at least that degree", fontsize=SMALL)
    axes.tick_params(labelsize=SMALL)
    axes.spines[["top", "right"]].set_visible(False)
    if panels[1:]:
        axes.legend(frameon=False, fontsize=SMALL)
