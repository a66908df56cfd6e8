"""The original, coloured by block, beside its quotient; or a summary of the blocks, if it is large."""

from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from crn.added_species import added_species
from idol.arrays.integers import int32s
from idol.methods import METHODS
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
from reducer.protocol import Lumping
from reducer.reduced import Reduced
from reducer.subspaces.forms import Forms
from translators.multiplex_from_model import layer_variables
from translators.network_from_model import network_in, variable_labels
from translators.networks.network import Network

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_BARS = 15
_MOST_LABELS = 12  # more than members_text finds room for
_MOST_STYLED = 400  # edges, past which dashes and dots cannot be told apart


def reduction_figure(reduced: Reduced, method: str) -> "Figure":
    """A network is drawn as its nodes and edges, and any other model as which variable drives which."""
    model = reduced.original
    has_forms = reduced.lumping.partition is None
    blocks = _blocks(reduced.lumping)
    title = _title(reduced, method)

    nodes = 0
    if not has_forms:
        nodes = _node_count(model, blocks)
    if nodes:
        count = nodes
        noun = "node"
    else:
        count = len(model.variables)
        noun = "variable"

    if count <= MOST_NODES:
        pair = _network_pair(model, blocks, nodes) or _model_pair(model, blocks, reduced.model, has_forms)
        if len(pair.original.sources) <= MOST_EDGES:
            return side_by_side(title, pair)

    limit = f"no graph is drawn past {MOST_NODES:,} {noun}s or {MOST_EDGES:,} edges"
    note(f"the plot is a summary, since {limit}")
    part = "form" if has_forms else "block"
    blocks_without_layers = [block for block in blocks if block[0] < count]
    title += f", {counted(count, noun)} in {counted(len(blocks_without_layers), part)}"
    title += f"\na summary, since {limit}"
    return _summary(title, noun, part, model, blocks_without_layers)


def _blocks(lumping: Lumping) -> Blocks:
    """The blocks of a linear lumping are the variables in each of its forms, and may overlap."""
    if lumping.partition is None:
        forms = lumping.forms()
    else:
        forms = Forms.of_sums(lumping.partition)
    members = forms.variables.tolist()
    return [members[start:stop] for start, stop in pairwise(forms.offsets.tolist())]


def _title(reduced: Reduced, method: str) -> str:
    name = plain(reduced.original.name)
    method_title = METHODS[method].title
    epsilon = float(reduced.request.epsilon)
    if epsilon:
        return f"{name}: approximate {method_title}, ε = {epsilon:g}"
    return f"{name}: {method_title}"


def _node_count(model: CoreModel, blocks: Blocks) -> int:
    """The number of nodes, if they come in order before the layers and share no block with one; else 0."""
    is_layer = layer_variables(model)
    if is_layer is None:
        return 0
    count = int(np.count_nonzero(~is_layer))
    is_ordered = all(name == f"x{number}" for number, name in enumerate(model.variables[:count], 1))
    if not is_ordered or any(block[0] < count <= block[-1] for block in blocks):
        return 0
    return count


def _network_pair(model: CoreModel, blocks: Blocks, nodes: int) -> GraphPair | None:
    """None unless the model is the translation of a whole network."""
    if not nodes:
        return None
    try:
        network = network_in(model)
    except InputError:
        return None
    if not isinstance(network, Network):
        return None

    entries = network.adjacency
    labels = variable_labels(model, range(len(model.variables)))
    owners = block_owners(blocks, len(labels))
    node_blocks = [block for block in blocks if block[0] < nodes]
    layer_blocks = blocks[len(node_blocks) :]

    # Each block of layers gets a style of line, if there are enough styles and they can be told apart.
    kinds = None
    kind_labels = []
    remark = ""
    if 1 < len(layer_blocks) <= len(LINE_STYLES) and len(entries) <= _MOST_STYLED:
        kinds = owners[nodes + entries.layers] - len(node_blocks)
        for block in layer_blocks:
            kind_labels.append(members_text([labels[layer] for layer in block], len(block)))
    elif entries.layer_count > 1:
        remark = f"{entries.layer_count} layers in {counted(len(layer_blocks), 'block')}, drawn as one"

    source_blocks = owners[entries.sources]
    target_blocks = owners[entries.targets]
    return GraphPair(
        noun="node",
        original=DrawnGraph.of(nodes, entries.sources, entries.targets, network.directed, kinds),
        reduced=DrawnGraph.of(len(node_blocks), source_blocks, target_blocks, network.directed, kinds),
        blocks=node_blocks,
        labels=labels[:nodes],
        remark=remark,
        kinds=kind_labels,
    )


def _model_pair(model: CoreModel, blocks: Blocks, reduced: CoreModel, has_forms: bool) -> GraphPair:
    """Without the sinks and sources that only fill a side of a reaction."""
    drawn = np.setdiff1d(np.arange(len(model.variables)), added_species(model))
    node_of = {variable: node for node, variable in enumerate(drawn.tolist())}
    drawn_members = [[node_of[member] for member in block if member in node_of] for block in blocks]
    drawn_blocks = np.flatnonzero([len(members) for members in drawn_members])
    form_names = []
    if has_forms:
        form_names = variable_labels(reduced, drawn_blocks)
    return GraphPair(
        noun="variable",
        original=influence_graph(model).among(drawn),
        reduced=influence_graph(reduced).among(drawn_blocks),
        blocks=[members for members in drawn_members if members],
        labels=variable_labels(model, drawn.tolist()),
        remark="edges show which variable drives which",
        forms=form_names,
    )


def _summary(title: str, noun: str, part: str, model: CoreModel, blocks: Blocks) -> "Figure":
    """How many blocks there are of each size, beside the members of the largest."""
    sizes = int32s(map(len, blocks))
    largest = canvas.largest_first(sizes, _MOST_BARS).tolist()
    labels = []
    for block in largest:
        first_labels = variable_labels(model, blocks[block][:_MOST_LABELS])
        labels.append(members_text(first_labels, len(blocks[block])))
    size_label = f"{noun}s in the {part}"

    def distribution(axes: "Axes") -> None:
        distinct_sizes, counts = np.unique(sizes, return_counts=True)
        axes.loglog(distinct_sizes, counts, "o", color=COLOURS[0], markersize=4)
        heading = f"{part} sizes ({np.count_nonzero(sizes == 1):,} with one {noun})"
        axes.set(title=heading, xlabel=size_label, ylabel=f"{part}s of that size")

    def bars(axes: "Axes") -> None:
        canvas.bar_chart(axes, labels, sizes[largest].tolist())
        heading = canvas.share_text(len(largest), len(blocks), f"{part}s", "largest")
        axes.set(title=heading, xlabel=size_label)

    height = max(canvas.bars_height(labels), 3.5)
    return canvas.figure_of_rows(title, 2 * PANEL_WIDTH, [Row(height, [distribution, bars])])
