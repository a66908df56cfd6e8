"""A network layer by layer, with the nodes in the same places; and which variables of a model drive which."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from idol.arrays.integers import Floats, Ints
from idol.model import CoreModel
from idol.support.errors import counted
from idol.support.reporting import note
from lumpkit.plots.canvas import COLOURS, DARK, PALE, SMALL, largest_first, new_figure, plain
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
_MOST_COLOURED_LAYERS = 6
_CORE_NODES = 200
_WIDTH = 11.5  # inches


class _GraphPanel(NamedTuple):
    heading: str
    colour: str
    graph: DrawnGraph


def network_figure(network: Network) -> "Figure":
    """A panel for all layers together, then one for each. Of a large network it shows the core."""
    whole = DrawnGraph.of_entries(network.entries, network.directed)
    nodes = _drawn_nodes(whole)
    layer_count = network.adjacency.layer_count
    if layer_count > 1:
        panels = [_GraphPanel("all layers", DARK, whole), *_layer_panels(network)]
    else:
        panels = [_GraphPanel("", DARK, whole)]

    cuts = _node_cuts(len(nodes), whole.size, "nodes")
    if layer_count > _MOST_LAYERS:
        cuts.append(f"the {_MOST_LAYERS} layers with the most edges")
    if network.between is not None:
        cuts.append("edges between layers in the first panel alone")

    sizes = [
        counted(whole.size, "node"),
        counted(layer_count, "layer"),
        counted(len(network.edges()), "edge"),
    ]
    title = f"{plain(network.name)}: {', '.join(sizes)}"
    labels = [network.nodes.labels[node] or network.nodes.ids[node] for node in nodes.tolist()]
    return _figure(title, cuts, panels, nodes, labels)


def _layer_panels(network: Network) -> list[_GraphPanel]:
    """A panel for each layer, or for those with the most edges, in the network's order."""
    entries = network.adjacency
    rows_by_layer = entries.entries_by_layer()
    fullest = largest_first([len(rows) for rows in rows_by_layer], _MOST_LAYERS)
    names = network.layers.shown
    panels = []
    for place, layer in enumerate(sorted(fullest.tolist())):
        graph = DrawnGraph.of_entries(entries.take(rows_by_layer[layer]), network.directed)
        linked_nodes = int(np.count_nonzero(graph.degrees))
        sizes = f"{counted(linked_nodes, 'node')}, {counted(len(graph.sources), 'edge')}"
        colour = COLOURS[0]
        if len(fullest) <= _MOST_COLOURED_LAYERS:
            colour = COLOURS[place]
        panels.append(_GraphPanel(f"{plain(names[layer], 32)}\n{sizes}", colour, graph))
    return panels


def model_figure(model: CoreModel) -> "Figure":
    """One panel, with an arc from each variable to those that it drives."""
    graph = influence_graph(model)
    nodes = _drawn_nodes(graph)
    title = f"{plain(model.name)}: which of its {counted(graph.size, 'variable')} drives which"
    cuts = _node_cuts(len(nodes), graph.size, "variables")
    labels = variable_labels(model, nodes.tolist())
    return _figure(title, cuts, [_GraphPanel("", DARK, graph)], nodes, labels)


def _drawn_nodes(graph: DrawnGraph) -> Ints:
    if graph.size <= MOST_NODES and len(graph.sources) <= MOST_EDGES:
        return np.arange(graph.size)
    return np.sort(largest_first(graph.degrees, _CORE_NODES))


def _node_cuts(drawn: int, count: int, noun: str) -> list[str]:
    if drawn < count:
        return [f"the {drawn} {noun} with the most neighbours"]
    return []


def _figure(
    title: str, cuts: list[str], panels: Sequence[_GraphPanel], nodes: Ints, labels: Sequence[str]
) -> "Figure":
    """The first panel's graph decides the places. ``cuts`` say what is drawn, where that is not all.

    If nodes are left out, a last panel gives the degrees of all.
    """
    whole = panels[0].graph
    places = node_places(whole.among(nodes))
    if cuts:
        note(f"the plot shows {'; '.join(cuts)}")
        title += f"\nshown: {'; '.join(cuts)}"

    count = len(panels)
    if len(nodes) < whole.size:
        count += 1
    columns = count
    if count > 3:
        columns = math.ceil(math.sqrt(count))
    rows = math.ceil(count / columns)
    shape = panel_shape(places)
    inches = min(max(_WIDTH / columns, 1.9), 6)
    heading_size = 9 if inches > 2.5 else SMALL
    figure = new_figure(title, inches * columns, (inches * shape + 0.35) * rows)

    # Half columns let a short last row stand in the middle.
    grid = figure.add_gridspec(rows, 2 * columns)
    empty_cells = rows * columns - count
    for place in range(count):
        row, column = divmod(place, columns)
        left = 2 * column
        if row == rows - 1:
            left += empty_cells
        axes = figure.add_subplot(grid[row, left : left + 2])
        if place < len(panels):
            heading, colour, graph = panels[place]
            axes.set_title(heading, fontsize=heading_size)
            drawing = Drawing(axes, places, inches * 0.96, shape)
            _draw_graph(drawing, graph.among(nodes), colour, labels, inches)
        else:
            _draw_degrees(axes, panels)
    return figure


def _draw_graph(
    drawing: Drawing, graph: DrawnGraph, colour: str, labels: Sequence[str], inches: float
) -> None:
    """Nodes grow with their degree, and those without an edge here are pale."""
    degrees = graph.degrees
    relative_degrees = degrees / max(degrees.max(), 1)
    sizes: Floats = drawing.node_size * np.where(degrees > 0, 0.75, 0.5)
    sizes += min(drawing.node_size, 4) * np.sqrt(relative_degrees)
    drawing.edges(graph, colour, sizes)
    drawing.nodes(np.where(degrees > 0, colour, PALE).tolist(), sizes)
    ranks = degrees
    if colour == DARK:  # the first panel, where a node without edges may have a label too
        ranks = degrees + 1
    drawing.labels(labels, ranks, sizes, most=int(inches**2 / 2))


def _draw_degrees(axes: "Axes", panels: Sequence[_GraphPanel]) -> None:
    """A curve for each layer, if each has a colour of its own, and else one for all together."""
    whole, *curves = panels
    if not curves or len(curves) > _MOST_COLOURED_LAYERS:
        curves = [whole]
    for heading, colour, graph in curves:
        degrees, counts = np.unique(graph.degrees[graph.degrees > 0], return_counts=True)
        at_least = np.cumsum(counts[::-1])[::-1]
        name, _, _ = heading.rpartition("\n")  # the last line of a layer's heading has its sizes
        label = " " + (name or "all")  # matplotlib would drop a label that starts with an underscore
        axes.loglog(degrees, at_least, ".-", color=colour, markersize=3, label=label)
    axes.set_title("degrees of all nodes", fontsize=9)
    axes.set_xlabel("degree", fontsize=SMALL)
    axes.set_ylabel("nodes with at least that degree", fontsize=SMALL)
    axes.tick_params(labelsize=SMALL)
    axes.spines[["top", "right"]].set_visible(False)
    if len(curves) > 1:
        axes.legend(frameon=False, fontsize=SMALL)
