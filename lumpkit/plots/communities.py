"""The dendrogram of the links, the modularity of each cut, the layers' shares and the nodes' activities."""

from collections import Counter
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from idol.arrays.integers import Floats, Ints
from idol.support.errors import counted
from lumpkit.plots import canvas
from lumpkit.plots.canvas import COLOURS, DARK, PALE, SMALL, Row, plain, share_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from lumpkit import Communities

_NAMED_NODES = 5
_MOST_LEAVES = 70  # that are labelled one by one
_LARGEST = 10


def community_figure(name: str, result: "Communities") -> "Figure":
    noun = "community" if result.communities == 1 else "communities"
    title = f"{plain(name)}: {result.communities:,} {noun} of {counted(result.links, 'link')}"
    leaves = _leaf_labels(result)
    height = 3.8 + 0.05 * max((len(line) for leaf in leaves for line in leaf.split("\n")), default=0)
    below = (_layer_shares, _activities) if result._network.layers.ids[1:] else (_sizes, _most_active)
    rows = [
        Row(height, [partial(_dendrogram, result, leaves), partial(_profile, result)], [5, 1]),
        Row(3.2, [partial(draw, result) for draw in below]),
    ]
    return canvas.figure_of_rows(f"{title}\n{canvas.settings_text(result.parameters)}", 10, rows)


def _leaf_labels(result: "Communities") -> list[str]:
    """Each link by its ends, if all can be read."""
    if result.links > _MOST_LEAVES:
        return []
    labels, ends = result._network.nodes.shown, zip(result._links.sources, result._links.targets, strict=True)
    return [plain(f"{labels[i]} \N{EN DASH} {labels[j]}", 50) for i, j in ends]


def _clusters(result: "Communities") -> tuple[Floats, Ints]:
    """The place of each leaf and cluster along the axis, and its community; 0 if it joins several.

    There is no recursion, since single linkage makes the tree thousands of levels deep.
    """
    count, merges = result.links, result.linkage[:, :2].astype(int).tolist()
    sizes, starts = np.append(np.ones(count), result.linkage[:, 3]), np.zeros(2 * count - 1)
    for cluster, (left, right) in reversed(list(enumerate(merges, count))):
        starts[left], starts[right] = starts[cluster], starts[cluster] + sizes[left]
    places, owners = starts + 0.5, np.append(result.to_numpy(), np.zeros(count - 1, int))
    for cluster, (left, right) in enumerate(merges, count):
        places[cluster] = (places[left] + places[right]) / 2
        owners[cluster] = owners[left] if owners[left] == owners[right] else 0
    return places, owners


def _dendrogram(result: "Communities", leaves: list[str], axes: "Axes") -> None:
    from matplotlib.collections import LineCollection

    count, merges, levels = result.links, result.linkage[:, :2].astype(int), 1 - result.linkage[:, 2]
    places, owners = _clusters(result)
    heights: Floats = np.append(np.full(count, min(levels.max(initial=0) + 0.05, 1)), levels)
    xs = places[merges[:, [0, 0, 1, 1]]]
    ys = np.column_stack([heights[merges[:, 0]], levels, levels, heights[merges[:, 1]]])
    largest = [size for size in result.sizes[:_LARGEST] if size > 1]
    key = {f"{number}: {size:,} links": COLOURS[number - 1] for number, size in enumerate(largest, 1)}
    key |= {"smaller": DARK} if max(result.sizes[len(largest) :], default=0) > 1 else {}
    colours = [PALE, *COLOURS[: len(largest)], DARK]
    shades = np.minimum(owners[count:], len(largest) + 1)
    for shade, colour in enumerate(colours):  # one colour to a collection is much quicker to draw
        lines = list(np.dstack([xs, ys])[shades == shade])
        width = 1.2 if count < 300 else 0.4
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=width, rasterized=count > 3000))
    marks = [axes.plot([], color=colour)[0] for colour in (*key.values(), PALE)]
    names = [*key, "between communities"]
    if result.cut_similarity is not None:
        marks.append(axes.axhline(result.cut_similarity, color="black", linestyle="--", linewidth=0.8))
        names.append(f"the cut, at {result.cut_similarity:.3g}")
    canvas.key_beside(axes, marks, names, "community")
    axes.set(xlim=(0, count), ylim=(heights.max() + 0.01, heights.min() - 0.03), ylabel="similarity")
    if leaves:
        canvas.label_ticks(axes.xaxis, places[:count], leaves, rotation=90, fontsize=min(SMALL, 380 / count))
        axes.set_title("single linkage of the links")
    else:
        wide = [number for number, size in enumerate(largest, 1) if size > count / 50]
        canvas.label_ticks(
            axes.xaxis,
            [places[:count][owners[:count] == number].mean() for number in wide],
            list(map(str, wide)),
        )
        axes.set(
            title="single linkage of the links",
            xlabel=f"links, by community (up to {_MOST_LEAVES} are named)",
        )


def _profile(result: "Communities", axes: "Axes") -> None:
    axes.sharey(axes.figure.axes[0])
    axes.plot(result.profile[:, 1], result.profile[:, 0], drawstyle="steps-pre", color=COLOURS[0])
    axes.set(xlabel="link modularity", title=f"best: {result.modularity:.3g}")
    axes.locator_params(axis="x", nbins=3)
    if result.cut_similarity is not None:
        axes.axhline(result.cut_similarity, color="black", linestyle="--", linewidth=0.8)


def _layer_shares(result: "Communities", axes: "Axes") -> None:
    """A link may be in several layers, so a community's shares may add up to more than 1."""
    shares, names = result.specificity[:_LARGEST], result._network.layers
    totals = [sum(each.get(layer, 0) for each in shares) for layer in names.ids]
    layers = sorted(np.argsort(np.negative(totals), kind="stable")[:_LARGEST].tolist())
    table = [[each.get(names.ids[layer], 0) for each in shares] for layer in layers]
    image = axes.imshow(table, "Blues", vmin=0, vmax=1, aspect="auto", interpolation="nearest")
    canvas.label_ticks(axes.xaxis, range(len(shares)), [str(number + 1) for number in range(len(shares))])
    canvas.label_ticks(axes.yaxis, range(len(layers)), [plain(names.shown[layer], 30) for layer in layers])
    part = f": their {len(layers)} main ones of {len(totals)}" * (len(layers) < len(totals))
    axes.set(
        title=f"layers{part}", xlabel=share_text(len(shares), result.communities, "communities", "largest")
    )
    canvas.colour_key(axes, image, "share of its links in the layer")


def _sizes(result: "Communities", axes: "Axes") -> None:
    sizes = result.sizes[:_LARGEST]
    canvas.bar_chart(axes, [str(number + 1) for number in range(len(sizes))], sizes)
    axes.set(title=share_text(len(sizes), result.communities, "communities", "largest"), xlabel="links")


def _most_active(result: "Communities", axes: "Axes") -> None:
    nodes = result.nodes[:_LARGEST]
    canvas.bar_chart(
        axes, [plain(node.label, 40) for node in nodes], [node.community_activity for node in nodes]
    )
    axes.set(
        title=share_text(len(nodes), len(result.nodes), "nodes", "most active"),
        xlabel="communities that it is in",
    )


def _activities(result: "Communities", axes: "Axes") -> None:
    counts = Counter((node.layer_activity, node.community_activity) for node in result.nodes)
    layers, communities = np.transpose(list(counts))
    sizes = 12 + 250 * np.array(list(counts.values())) / max(20, *counts.values())
    axes.scatter(layers, communities, s=sizes, color=COLOURS[0], alpha=0.6, linewidths=0)
    last = np.inf
    for node in result.nodes[:_NAMED_NODES]:
        point = node.layer_activity, node.community_activity
        if counts[point] == 1 and last - point[1] > communities.max() / 20:
            last = point[1]
            label = axes.annotate(plain(node.label, 24), point, (-4, 0), textcoords="offset points")
            label.set(ha="right", va="center", fontsize=SMALL)
    axes.locator_params(integer=True, min_n_ticks=1)
    axes.margins(0.1)
    axes.set(xlabel="layers that a node is in", ylabel="communities that it is in")
    axes.set_title("nodes; a larger dot stands for more of them")
