"""Two graphs side by side: the original, coloured by block, and its quotient."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from idol.arrays.integers import Floats, Ints, int32s
from idol.support.errors import counted
from lumpkit.plots import canvas
from lumpkit.plots.canvas import COLOURS, DARK, PALE, SMALL, plain
from lumpkit.plots.drawing import Drawing, panel_shape
from lumpkit.plots.graphs import LINE_STYLES, DrawnGraph
from lumpkit.plots.layout import node_places

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Blocks = Sequence[Sequence[int]]

PANEL_WIDTH = 4.8  # inches
_EDGE_COLOUR = "#777777"


class GraphPair(NamedTuple):
    """Node b of ``reduced`` stands for the nodes ``blocks[b]`` of ``original``."""

    noun: str
    original: DrawnGraph
    reduced: DrawnGraph
    blocks: Blocks
    labels: Sequence[str]
    remark: str
    kinds: Sequence[str] = ()  # what each style of line means
    forms: Sequence[str] = ()  # the names of a linear lumping's variables


def block_owners(blocks: Blocks, count: int) -> Ints:
    """The block of each variable: -1 for none, and -2 for several."""
    members = int32s(member for block in blocks for member in block)
    owners = np.full(count, -1)
    owners[members] = np.repeat(np.arange(len(blocks)), list(map(len, blocks)))
    return np.where(np.bincount(members, minlength=count) > 1, -2, owners)


def members_text(first_labels: Sequence[str], count: int) -> str:
    """As many labels as fit a key, and the number of the others."""
    fitting = max(1, int(np.searchsorted(np.cumsum([len(label) + 2 for label in first_labels]), 29)))
    fitting += fitting + 1 == count
    return plain(", ".join(first_labels[:fitting]) + f" and {count - fitting:,} more" * (fitting < count), 42)


def side_by_side(title: str, pair: GraphPair) -> "Figure":
    original, reduced, blocks, labels = pair.original, pair.reduced, pair.blocks, pair.labels
    sizes, places = int32s(map(len, blocks)), node_places(original)
    node_colours, block_colours, key = _colouring(pair, sizes)
    middles = np.array([places[list(block)].mean(axis=0) for block in blocks])
    is_same = not pair.forms and reduced.size == original.size
    reduced_places = places if is_same else node_places(reduced, sizes, middles)

    shape = max(panel_shape(places), panel_shape(reduced_places))
    key_lines = sum(1 + text.count("\n") for text in [*key.values(), *pair.kinds])
    title += f"; {pair.remark}" * bool(pair.remark)
    figure = canvas.new_figure(title, 2 * PANEL_WIDTH, PANEL_WIDTH * shape + 0.45 + 0.06 * key_lines)
    left, right = figure.subplots(1, 2)
    stage, part = ("reduced", "linear form") if pair.forms else ("quotient", "block")
    left.set_title(f"original: {counted(original.size, pair.noun)}", fontsize=10)
    right.set_title(f"{stage}: {counted(len(blocks), part)}, sized by members", fontsize=10)

    before, after = (
        Drawing(*panel, PANEL_WIDTH * 0.96, shape) for panel in ((left, places), (right, reduced_places))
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


def _colouring(pair: GraphPair, sizes: Ints) -> tuple[list[str], list[str], dict[str, str]]:
    """The colours of the nodes and of the blocks, and what each means. The largest blocks have their own."""
    is_marked = sizes > (not pair.forms)
    colours, key = [DARK if each else PALE for each in is_marked], {}
    for block, colour in zip(np.argsort(-sizes, kind="stable")[: is_marked.sum()], COLOURS, strict=False):
        members = members_text([pair.labels[each] for each in pair.blocks[block]], int(sizes[block]))
        colours[block], key[colour] = (
            colour,
            f"{plain(pair.forms[block], 42)}: {members}" if pair.forms else members,
        )
    choices = [*colours, DARK, PALE]
    of_nodes = [choices[owner] for owner in block_owners(pair.blocks, pair.original.size)]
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
