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
_KEY_WIDTH = 42  # characters in a line of the key
_ROOM_FOR_MEMBERS = 29  # of those, before "and 12 more"

# In the place of a block's number.
_IN_NONE = -1
_IN_SEVERAL = -2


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
    """The block of each of ``count`` variables. A negative number says that it has none, or several."""
    members = int32s(member for block in blocks for member in block)
    sizes = [len(block) for block in blocks]
    owners = np.full(count, _IN_NONE)
    owners[members] = np.repeat(np.arange(len(blocks)), sizes)
    owners[np.bincount(members, minlength=count) > 1] = _IN_SEVERAL
    return owners


def members_text(first_labels: Sequence[str], count: int) -> str:
    """As many labels as fit a key, and the number of the others."""
    ends = np.cumsum([len(label) + len(", ") for label in first_labels])
    fitting = max(1, int(np.searchsorted(ends, _ROOM_FOR_MEMBERS)))
    if count == fitting + 1:  # the last label says more than "and 1 more"
        fitting = count
    text = ", ".join(first_labels[:fitting])
    if fitting < count:
        text += f" and {count - fitting:,} more"
    return plain(text, _KEY_WIDTH)


def side_by_side(title: str, pair: GraphPair) -> "Figure":
    """A block has the colour of its members, and their area together."""
    original, reduced = pair.original, pair.reduced
    sizes = int32s(map(len, pair.blocks))
    places = node_places(original)
    reduced_places = _reduced_places(pair, places, sizes)
    block_colours, key = _block_colours(pair, sizes)
    node_colours = _node_colours(pair, block_colours)
    key |= _key_to_greys(pair, node_colours)

    if pair.remark:
        title += f"; {pair.remark}"
    shape = max(panel_shape(places), panel_shape(reduced_places))
    key_lines = sum(1 + text.count("\n") for text in [*key.values(), *pair.kinds])
    figure = canvas.new_figure(title, 2 * PANEL_WIDTH, PANEL_WIDTH * shape + 0.45 + 0.06 * key_lines)
    left, right = figure.subplots(1, 2)
    left.set_title(f"original: {counted(original.size, pair.noun)}", fontsize=10)
    right.set_title(_reduced_heading(pair), fontsize=10)

    before = Drawing(left, places, PANEL_WIDTH * 0.96, shape)
    after = Drawing(right, reduced_places, PANEL_WIDTH * 0.96, shape)
    node_sizes = np.full(original.size, before.node_size)
    block_sizes = _drawn_sizes(sizes, before.node_size, after.gaps)
    _draw(before, original, node_colours, node_sizes, pair.labels, ranks=original.degrees + 1)
    _draw(after, reduced, block_colours, block_sizes, _reduced_labels(pair), ranks=sizes + reduced.degrees)
    _draw_key(figure, key, pair.kinds)
    return figure


def _reduced_places(pair: GraphPair, places: Floats, sizes: Ints) -> Floats:
    """Each block starts in the middle of its members, so that the two pictures look alike."""
    if not pair.forms and pair.reduced.size == pair.original.size:  # nothing was merged
        return places
    middles = np.array([places[list(block)].mean(axis=0) for block in pair.blocks])
    return node_places(pair.reduced, sizes, middles)


def _reduced_heading(pair: GraphPair) -> str:
    if pair.forms:
        return f"reduced: {counted(len(pair.blocks), 'linear form')}, sized by members"
    return f"quotient: {counted(len(pair.blocks), 'block')}, sized by members"


def _reduced_labels(pair: GraphPair) -> Sequence[str]:
    """A form has a name. A block goes by its first member, as in "Gull_Island +3"."""
    if pair.forms:
        return pair.forms
    labels = []
    for first, *others in pair.blocks:
        label = pair.labels[first]
        if others:
            label += f" +{len(others):,}"
        labels.append(label)
    return labels


def _drawn_sizes(sizes: Ints, node_size: float, gaps: Floats) -> Floats:
    """The blocks' diameters. A member counts as much as a node of the original, where there is room."""
    roots = np.sqrt(sizes)
    fitting_units = np.minimum(1.3 * gaps, 40) / roots
    unit_for_gaps = max(fitting_units[sizes > 1].min(initial=np.inf), node_size / 2)
    unit_for_largest = 50 / np.sqrt(sizes.max())
    return np.asarray(min(node_size, unit_for_gaps, unit_for_largest) * roots)


def _block_colours(pair: GraphPair, sizes: Ints) -> tuple[list[str], dict[str, str]]:
    """The colour of each block, and the key's text for each colour that one block has to itself.

    Those go to the largest blocks. The others are dark, but a block of one is pale unless it is a form.
    """
    fewest_members = 1 if pair.forms else 2
    is_marked = sizes >= fewest_members
    colours: list[str] = np.where(is_marked, DARK, PALE).tolist()
    key = {}
    largest = canvas.largest_first(sizes, int(is_marked.sum()))
    for block, colour in zip(largest, COLOURS, strict=False):
        labels = [pair.labels[member] for member in pair.blocks[block]]
        text = members_text(labels, len(labels))
        if pair.forms:
            text = f"{plain(pair.forms[block], _KEY_WIDTH)}: {text}"
        colours[block] = colour
        key[colour] = text
    return colours, key


def _node_colours(pair: GraphPair, block_colours: Sequence[str]) -> list[str]:
    colour_of = dict(enumerate(block_colours))
    colour_of[_IN_SEVERAL] = DARK
    colour_of[_IN_NONE] = PALE
    return [colour_of[owner] for owner in block_owners(pair.blocks, pair.original.size).tolist()]


def _key_to_greys(pair: GraphPair, node_colours: Sequence[str]) -> dict[str, str]:
    """What dark and pale mean, as far as they occur."""
    if pair.forms:
        meanings = {DARK: "in several or in other forms", PALE: "in no form"}
    else:
        meanings = {DARK: "in other blocks", PALE: "not merged"}
    return {colour: text for colour, text in meanings.items() if colour in node_colours}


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


def _draw_key(figure: "Figure", colours: dict[str, str], kinds: Sequence[str]) -> None:
    from matplotlib.lines import Line2D

    dots = [Line2D([], [], color=colour, marker="o", linestyle="none") for colour in colours]
    lines = [Line2D([], [], color=_EDGE_COLOUR, linestyle=style) for style in LINE_STYLES[: len(kinds)]]
    texts = [*colours.values(), *kinds]
    columns = 3
    if canvas.longest_line(texts) > _KEY_WIDTH:
        columns = 2
    figure.legend(
        dots + lines, texts, loc="outside lower center", ncols=columns, frameon=False, fontsize=SMALL
    )
