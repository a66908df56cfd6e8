"""The original, coloured by block, beside its quotient; or a summary of the blocks, if it is large."""

from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from crn.added_species import added_species
from idol.arrays.integers import int32s
from idol.model import CoreModel
from idol.support.errors import InputError, counted
from idol.support.reporting import note
from lumpkit.plots import canvas
from lumpkit.plots.canvas import COLOURS, Row, plain
from lumpkit.plots.graphs import LINE_STYLES, MOST_EDGES, MOST_NODES, DrawnGraph
from lumpkit.plots.influences import influence_graph
from lumpkit.plots.side_by_side import (
    PANEL_WIDTH,
    Blocks,
    GraphPair,
    block_owners,
    members_text,
    side_by_side,
)
from reducer.reduced import Reduced
from reducer.subspaces.forms import Forms
from translators.multiplex_from_model import layer_variables
from translators.network_from_model import network_in, variable_labels
from translators.networks.network import Network

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LARGEST = 15
_MOST_STYLED = 400  # edges, past which dashes and dots cannot be told apart


def reduction_figure(reduced: Reduced, method: str) -> "Figure":
    """The blocks of a linear lumping are the variables in each of its forms, and may overlap."""
    model, lumping, epsilon = reduced.original, reduced.lumping, float(reduced.request.epsilon)
    is_linear = lumping.partition is None
    forms = lumping.forms() if lumping.partition is None else Forms.of_sums(lumping.partition)
    members = forms.variables.tolist()
    blocks = [members[start:stop] for start, stop in pairwise(forms.offsets.tolist())]
    method = "linear lumping" if is_linear else method.upper()
    title = f"{plain(model.name)}: " + (f"approximate {method}, ε = {epsilon:g}" if epsilon else method)
    nodes = 0 if is_linear else _node_count(model, blocks)
    count, noun = (nodes, "node") if nodes else (len(model.variables), "variable")
    if count <= MOST_NODES:
        pair = _network_pair(model, blocks, nodes) or _model_pair(model, blocks, reduced.model, is_linear)
        if len(pair.original.sources) <= MOST_EDGES:
            return side_by_side(title, pair)
    limit = f"no graph is drawn past {MOST_NODES:,} {noun}s or {MOST_EDGES:,} edges"
    note(f"the plot is a summary, since {limit}")
    blocks, part = [block for block in blocks if block[0] < count], "form" if is_linear else "block"
    title += f", {counted(count, noun)} in {counted(len(blocks), part)}\na summary, since {limit}"
    return _summary(title, noun, part, model, blocks)


def _node_count(model: CoreModel, blocks: Blocks) -> int:
    """The number of nodes, if they come in order before the layers and share no block with one; else 0."""
    is_layer = layer_variables(model)
    count = 0 if is_layer is None else int(np.count_nonzero(~is_layer))
    is_ordered = all(name == f"x{number}" for number, name in enumerate(model.variables[:count], 1))
    return count * (is_ordered and not any(block[0] < count <= block[-1] for block in blocks))


def _network_pair(model: CoreModel, blocks: Blocks, nodes: int) -> GraphPair | None:
    """None unless the model is the translation of a whole network."""
    try:
        network = network_in(model) if nodes else None
    except InputError:
        return None
    if not isinstance(network, Network):
        return None
    entries, labels = network.adjacency, variable_labels(model, range(len(model.variables)))
    of_nodes, owners = [block for block in blocks if block[0] < nodes], block_owners(blocks, len(labels))
    of_layers = [
        members_text([labels[each] for each in block], len(block)) for block in blocks[len(of_nodes) :]
    ]
    is_styled = 1 < len(of_layers) <= len(LINE_STYLES) and len(entries) <= _MOST_STYLED
    kinds = owners[nodes + entries.layers] - len(of_nodes) if is_styled else None
    remark = f"{entries.layer_count} layers in {counted(len(of_layers), 'block')}, drawn as one"
    return GraphPair(
        "node",
        DrawnGraph.of(nodes, entries.sources, entries.targets, network.directed, kinds),
        DrawnGraph.of(
            len(of_nodes), owners[entries.sources], owners[entries.targets], network.directed, kinds
        ),
        of_nodes,
        labels[:nodes],
        remark * (entries.layer_count > 1 and not is_styled),
        of_layers * is_styled,
    )


def _model_pair(model: CoreModel, blocks: Blocks, reduced: CoreModel, is_linear: bool) -> GraphPair:
    """Without the sinks and sources that only fill a side of a reaction."""
    drawn = np.setdiff1d(np.arange(len(model.variables)), added_species(model))
    numbers = {variable: number for number, variable in enumerate(drawn.tolist())}
    members = [[numbers[each] for each in block if each in numbers] for block in blocks]
    rows = np.flatnonzero(list(map(len, members)))
    return GraphPair(
        "variable",
        influence_graph(model).among(drawn),
        influence_graph(reduced).among(rows),
        list(filter(None, members)),
        variable_labels(model, numbers),
        "edges show which variable drives which",
        forms=variable_labels(reduced, rows) * is_linear,
    )


def _summary(title: str, noun: str, part: str, model: CoreModel, blocks: Blocks) -> "Figure":
    sizes = int32s(map(len, blocks))
    largest = np.argsort(-sizes, kind="stable")[:_LARGEST].tolist()
    labels = [members_text(variable_labels(model, blocks[each][:12]), len(blocks[each])) for each in largest]
    members = f"{noun}s in the {part}"

    def distribution(axes: "Axes") -> None:
        axes.loglog(*np.unique(sizes, return_counts=True), "o", color=COLOURS[0], markersize=4)
        heading = f"{part} sizes ({np.count_nonzero(sizes == 1):,} with one {noun})"
        axes.set(title=heading, xlabel=members, ylabel=f"{part}s of that size")

    def bars(axes: "Axes") -> None:
        canvas.bar_chart(axes, labels, sizes[largest].tolist())
        axes.set(title=canvas.share_text(len(largest), len(blocks), f"{part}s", "largest"), xlabel=members)

    return canvas.figure_of_rows(
        title, 2 * PANEL_WIDTH, [Row(max(canvas.bars_height(labels), 3.5), [distribution, bars])]
    )
