"""The original, coloured by block, beside its quotient; or a summary of the blocks, if it is large."""

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from crn.added_species import added_species
from idol.arrays.integers import Floats, Ints, int32s
from idol.model import CoreModel
from idol.support.errors import InputError, counted
from idol.support.reporting import note
from lumpkit.plots import canvas
from lumpkit.plots.canvas import COLOURS, DARK, PALE, SMALL, Row, plain
from lumpkit.plots.graphs import LINE_STYLES, MOST_EDGES, MOST_NODES, Drawing, DrawnGraph, panel_shape
from lumpkit.plots.influences import influence_graph
from lumpkit.plots.layout import node_places
from reducer.reduced import Reduced
from reducer.subspaces.forms import Forms
from translators.multiplex_from_model import layer_variables
from translators.network_from_model import network_in, variable_labels
from translators.networks.network import Network

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Blocks = Sequence[Sequence[int]]

_PANEL = 4.8  # inches
_LARGEST = 15
_MOST_STYLED = 400  # edges, past which dashes and dots cannot be told apart
_EDGE_COLOUR = "#777777"


class _Pair(NamedTuple):
    """Node b of ``reduced`` stands for the nodes ``blocks[b]`` of ``original``."""

    noun: str
    original: DrawnGraph
    reduced: DrawnGraph
    blocks: Blocks
    labels: Sequence[str]
    remark: str
    kinds: Sequence[str] = ()  # what each style of line means
    forms: Sequence[str] = ()  # the names of a linear lumping's variables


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
            return _side_by_side(title, pair)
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


def _network_pair(model: CoreModel, blocks: Blocks, nodes: int) -> _Pair | None:
    """None unless the model is the translation of a whole network."""
    try:
        network = network_in(model) if nodes else None
    except InputError:
        return None
    if not isinstance(network, Network):
        return None
    entries, labels = network.adjacency, variable_labels(model, range(len(model.variables)))
    of_nodes, owners = [block for block in blocks if block[0] < nodes], _owners(blocks, len(labels))
    of_layers = [
        _members_text([labels[each] for each in block], len(block)) for block in blocks[len(of_nodes) :]
    ]
    is_styled = 1 < len(of_layers) <= len(LINE_STYLES) and len(entries) <= _MOST_STYLED
    kinds = owners[nodes + entries.layers] - len(of_nodes) if is_styled else None
    remark = f"{entries.layer_count} layers in {counted(len(of_layers), 'block')}, drawn as one"
    return _Pair(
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


def _model_pair(model: CoreModel, blocks: Blocks, reduced: CoreModel, is_linear: bool) -> _Pair:
    """Without the sinks and sources that only fill a side of a reaction."""
    drawn = np.setdiff1d(np.arange(len(model.variables)), added_species(model))
    numbers = {variable: number for number, variable in enumerate(drawn.tolist())}
    members = [[numbers[each] for each in block if each in numbers] for block in blocks]
    rows = np.flatnonzero(list(map(len, members)))
    return _Pair(
        "variable",
        influence_graph(model).among(drawn),
        influence_graph(reduced).among(rows),
        list(filter(None, members)),
        variable_labels(model, numbers),
        "edges show which variable drives which",
        forms=variable_labels(reduced, rows) * is_linear,
    )


def _owners(blocks: Blocks, count: int) -> Ints:
    """The block of each variable: -1 for none, and -2 for several."""
    members = int32s(member for block in blocks for member in block)
    owners = np.full(count, -1)
    owners[members] = np.repeat(np.arange(len(blocks)), list(map(len, blocks)))
    return np.where(np.bincount(members, minlength=count) > 1, -2, owners)


def _members_text(first_labels: Sequence[str], count: int) -> str:
    """As many labels as fit a key, and the number of the others."""
    fitting = max(1, int(np.searchsorted(np.cumsum([len(label) + 2 for label in first_labels]), 29)))
    fitting += fitting + 1 == count
    return plain(", ".join(first_labels[:fitting]) + f" and {count - fitting:,} more" * (fitting < count), 42)


def _side_by_side(title: str, pair: _Pair) -> "Figure":
    original, reduced, blocks, labels = pair.original, pair.reduced, pair.blocks, pair.labels
    sizes, places = int32s(map(len, blocks)), node_places(original)
    node_colours, block_colours, key = _colouring(pair, sizes)
    middles = np.array([places[list(block)].mean(axis=0) for block in blocks])
    is_same = not pair.forms and reduced.size == original.size
    reduced_places = places if is_same else node_places(reduced, sizes, middles)

    shape = max(panel_shape(places), panel_shape(reduced_places))
    key_lines = sum(1 + text.count("\n") for text in [*key.values(), *pair.kinds])
    title += f"; {pair.remark}" * bool(pair.remark)
    figure = canvas.new_figure(title, 2 * _PANEL, _PANEL * shape + 0.45 + 0.06 * key_lines)
    left, right = figure.subplots(1, 2)
    stage, part = ("reduced", "linear form") if pair.forms else ("quotient", "block")
    left.set_title(f"original: {counted(original.size, pair.noun)}", fontsize=10)
    right.set_title(f"{stage}: {counted(len(blocks), part)}, sized by members", fontsize=10)

    before, after = (
        Drawing(*panel, _PANEL * 0.96, shape) for panel in ((left, places), (right, reduced_places))
    )
    names = pair.forms or [labels[block[0]] + f" +{len(block) - 1:,}" * (len(block) > 1) for block in blocks]
    room = (np.minimum(1.3 * after.gaps, 40) / np.sqrt(sizes))[sizes > 1].min(initial=np.inf)
    unit = min(before.node_size, max(room, before.node_size / 2), 50 / np.sqrt(sizes.max()))
    _draw(
        before, original, node_colours, np.full(original.size, before.node_size), labels, original.degrees + 1
    )
    _draw(after, reduced, block_colours, unit * np.sqrt(sizes), names, sizes + reduced.degrees)
    _key(figure, key, pair.kinds)
    return figure


def _colouring(pair: _Pair, sizes: Ints) -> tuple[list[str], list[str], dict[str, str]]:
    """The colours of the nodes and of the blocks, and what each means. The largest blocks have their own."""
    is_marked = sizes > (not pair.forms)
    colours, key = [DARK if each else PALE for each in is_marked], {}
    for block, colour in zip(np.argsort(-sizes, kind="stable")[: is_marked.sum()], COLOURS, strict=False):
        members = _members_text([pair.labels[each] for each in pair.blocks[block]], int(sizes[block]))
        colours[block], key[colour] = (
            colour,
            f"{plain(pair.forms[block], 42)}: {members}" if pair.forms else members,
        )
    choices = [*colours, DARK, PALE]
    of_nodes = [choices[owner] for owner in _owners(pair.blocks, pair.original.size)]
    rest = ("in several or in other forms", "in no form") if pair.forms else ("in other blocks", "not merged")
    key |= {colour: text for colour, text in zip((DARK, PALE), rest, strict=True) if colour in of_nodes}
    return of_nodes, colours, key


def _draw(
    drawing: Drawing,
    graph: DrawnGraph,
    colours: Sequence[str],
    sizes: Floats,
    labels: Sequence[str],
    ranks: Ints,
) -> None:
    drawing.edges(graph, _EDGE_COLOUR, sizes)
    drawing.nodes(colours, sizes)
    drawing.labels(labels, ranks, sizes)


def _key(figure: "Figure", colours: dict[str, str], kinds: Sequence[str]) -> None:
    from matplotlib.lines import Line2D

    marks = [Line2D([], [], color=colour, marker="o", linestyle="none") for colour in colours]
    marks += (Line2D([], [], color=_EDGE_COLOUR, linestyle=style) for style in LINE_STYLES[: len(kinds)])
    texts = [*colours.values(), *kinds]
    columns = 3 if max(len(line) for text in texts for line in text.split("\n")) <= 42 else 2
    figure.legend(marks, texts, loc="outside lower center", ncols=columns, frameon=False, fontsize=SMALL)


def _summary(title: str, noun: str, part: str, model: CoreModel, blocks: Blocks) -> "Figure":
    sizes = int32s(map(len, blocks))
    largest = np.argsort(-sizes, kind="stable")[:_LARGEST].tolist()
    labels = [_members_text(variable_labels(model, blocks[each][:12]), len(blocks[each])) for each in largest]
    members = f"{noun}s in the {part}"

    def distribution(axes: "Axes") -> None:
        axes.loglog(*np.unique(sizes, return_counts=True), "o", color=COLOURS[0], markersize=4)
        heading = f"{part} sizes ({np.count_nonzero(sizes == 1):,} with one {noun})"
        axes.set(title=heading, xlabel=members, ylabel=f"{part}s of that size")

    def bars(axes: "Axes") -> None:
        canvas.bar_chart(axes, labels, sizes[largest].tolist())
        axes.set(title=canvas.share_text(len(largest), len(blocks), f"{part}s", "largest"), xlabel=members)

    return canvas.figure_of_rows(
        title, 2 * _PANEL, [Row(max(canvas.bars_height(labels), 3.5), [distribution, bars])]
    )
