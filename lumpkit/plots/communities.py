"""The dendrogram of the links, the modularity of each cut, the layers' shares and the nodes' activities."""

from collections import Counter
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from idol.arrays.integers import Floats, Ints
from idol.support.errors import counted
from lumpkit.plots import canvas
from lumpkit.plots.canvas import COLOURS, DARK, PALE, SMALL, Row, plain, share_text
from lumpkit.results.communities import Communities

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

_NAMED_NODES = 5
_MOST_LEAVES = 70  # that are labelled one by one
_MOST_SHOWN = 10  # communities, layers or nodes in a panel
_MIXED = 0  # in the place of a community's number, for a cluster that joins several


def community_figure(name: str, result: Communities) -> "Figure":
    """The dendrogram and the modularity above; below, the communities and the nodes."""
    noun = "community" if result.communities == 1 else "communities"
    title = f"{plain(name)}: {result.communities:,} {noun} of {counted(result.links, 'link')}"
    title += f"\n{canvas.settings_text(result.parameters)}"
    leaves = _leaf_labels(result)
    upper_height = 3.8 + 0.05 * canvas.longest_line(leaves)
    upper_panels = [partial(_dendrogram, result, leaves), partial(_profile, result)]
    if len(result._network.layers.ids) > 1:
        lower_panels = [partial(_layer_shares, result), partial(_activities, result)]
    else:
        lower_panels = [partial(_sizes, result), partial(_most_active, result)]
    rows = [Row(upper_height, upper_panels, widths=[5, 1]), Row(3.2, lower_panels)]
    return canvas.figure_of_rows(title, 10, rows)


def _leaf_labels(result: Communities) -> list[str]:
    """Each link by its ends, if all can be read."""
    if result.links > _MOST_LEAVES:
        return []
    labels = result._network.nodes.shown
    ends = zip(result._links.sources, result._links.targets, strict=True)
    return [plain(f"{labels[source]} \N{EN DASH} {labels[target]}", 50) for source, target in ends]


def _merged_clusters(result: Communities) -> Ints:
    """The two clusters that each merge joins. The links are the first clusters, and each merge adds one."""
    return result.linkage[:, :2].astype(int)


def _clusters(result: Communities) -> tuple[Floats, Ints]:
    """The place of each leaf and cluster along the axis, and its community.

    There is no recursion, since single linkage makes the tree thousands of levels deep.
    """
    count = result.links
    merges = list(enumerate(_merged_clusters(result).tolist(), count))

    # From the root down, each cluster shares out its stretch of the axis.
    sizes = np.append(np.ones(count), result.linkage[:, 3])
    starts = np.zeros(2 * count - 1)
    for cluster, (left, right) in reversed(merges):
        starts[left] = starts[cluster]
        starts[right] = starts[cluster] + sizes[left]

    # From the leaves up, each cluster stands between its two parts.
    places = starts + 0.5
    communities = np.append(result.to_numpy(), np.full(count - 1, _MIXED))
    for cluster, (left, right) in merges:
        places[cluster] = (places[left] + places[right]) / 2
        if communities[left] == communities[right]:
            communities[cluster] = communities[left]
    return places, communities


def _dendrogram(result: Communities, leaves: list[str], axes: "Axes") -> None:
    count = result.links
    places, communities = _clusters(result)
    similarities = 1 - result.linkage[:, 2]
    leaf_height = min(similarities.max(initial=0) + 0.05, 1)
    heights: Floats = np.append(np.full(count, leaf_height), similarities)
    coloured_sizes = [size for size in result.sizes[:_MOST_SHOWN] if size > 1]

    _draw_merges(axes, result, places, heights, communities, len(coloured_sizes))
    _draw_key(axes, result, coloured_sizes)
    axes.set(xlim=(0, count), ylim=(heights.max() + 0.01, heights.min() - 0.03), ylabel="similarity")
    axes.set_title("single linkage of the links")
    leaf_places = places[:count]
    if leaves:
        canvas.label_ticks(axes.xaxis, leaf_places, leaves, rotation=90, fontsize=min(SMALL, 380 / count))
    else:
        wide = [number for number, size in enumerate(coloured_sizes, 1) if size > count / 50]
        middles = [leaf_places[communities[:count] == number].mean() for number in wide]
        canvas.label_ticks(axes.xaxis, middles, [str(number) for number in wide])
        axes.set_xlabel(f"links, by community (up to {_MOST_LEAVES} are named)")


def _draw_merges(
    axes: "Axes", result: Communities, places: Floats, heights: Floats, communities: Ints, coloured: int
) -> None:
    """Each merge is a bracket. The first ``coloured`` communities have a colour; the rest are dark."""
    from matplotlib.collections import LineCollection

    count = result.links
    left, right = _merged_clusters(result).T
    tops = heights[count:]
    xs = np.column_stack([places[left], places[left], places[right], places[right]])
    ys = np.column_stack([heights[left], tops, tops, heights[right]])
    brackets = np.dstack([xs, ys])

    palette = [PALE, *COLOURS[:coloured], DARK]  # by the community's number
    shades = np.minimum(communities[count:], len(palette) - 1)
    width = 1.2
    if count >= 300:
        width = 0.4
    for shade, colour in enumerate(palette):  # one colour to a collection is much quicker to draw
        lines = list(brackets[shades == shade])
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=width, rasterized=count > 3000))


def _draw_key(axes: "Axes", result: Communities, coloured_sizes: list[int]) -> None:
    """The key to the dendrogram's colours, and the line of the cut with its entry."""
    colour_of = {}
    for place, size in enumerate(coloured_sizes):
        colour_of[f"{place + 1}: {size:,} links"] = COLOURS[place]
    if any(size > 1 for size in result.sizes[len(coloured_sizes) :]):
        colour_of["smaller"] = DARK
    colour_of["between communities"] = PALE
    names = list(colour_of)
    marks = []
    for colour in colour_of.values():
        marks += axes.plot([], color=colour)
    if result.cut_similarity is not None:
        marks.append(_draw_cut(axes, result.cut_similarity))
        names.append(f"the cut, at {result.cut_similarity:.3g}")
    canvas.key_beside(axes, marks, names, "community")


def _draw_cut(axes: "Axes", similarity: float) -> "Line2D":
    return axes.axhline(similarity, color="black", linestyle="--", linewidth=0.8)


def _profile(result: Communities, axes: "Axes") -> None:
    """The modularity of each cut, at the height of that cut in the dendrogram beside it."""
    dendrogram_axes = axes.figure.axes[0]
    axes.sharey(dendrogram_axes)
    similarities, modularities = result.profile.T
    axes.plot(modularities, similarities, drawstyle="steps-pre", color=COLOURS[0])
    axes.set(xlabel="link modularity", title=f"best: {result.modularity:.3g}")
    axes.locator_params(axis="x", nbins=3)
    if result.cut_similarity is not None:
        _draw_cut(axes, result.cut_similarity)


def _layer_shares(result: Communities, axes: "Axes") -> None:
    """A link may be in several layers, so a community's shares may add up to more than 1."""
    communities = result.specificity[:_MOST_SHOWN]
    names = result._network.layers
    shares = [[community.get(layer_id, 0) for community in communities] for layer_id in names.ids]
    totals = [sum(row) for row in shares]
    layers = sorted(canvas.largest_first(totals, _MOST_SHOWN).tolist())
    table = [shares[layer] for layer in layers]
    image = axes.imshow(table, "Blues", vmin=0, vmax=1, aspect="auto", interpolation="nearest")
    canvas.label_ticks(axes.xaxis, range(len(communities)), _community_numbers(len(communities)))
    canvas.label_ticks(axes.yaxis, range(len(layers)), [plain(names.shown[layer], 30) for layer in layers])
    title = "layers"
    if len(layers) < len(totals):
        title += f": their {len(layers)} main ones of {len(totals)}"
    axes.set(title=title, xlabel=share_text(len(communities), result.communities, "communities", "largest"))
    canvas.colour_key(axes, image, "share of its links in the layer")


def _community_numbers(count: int) -> list[str]:
    return [str(number) for number in range(1, count + 1)]


def _sizes(result: Communities, axes: "Axes") -> None:
    sizes = result.sizes[:_MOST_SHOWN]
    canvas.bar_chart(axes, _community_numbers(len(sizes)), sizes)
    axes.set(title=share_text(len(sizes), result.communities, "communities", "largest"), xlabel="links")


def _most_active(result: Communities, axes: "Axes") -> None:
    nodes = result.nodes[:_MOST_SHOWN]
    labels = [plain(node.label, 40) for node in nodes]
    canvas.bar_chart(axes, labels, [node.community_activity for node in nodes])
    title = share_text(len(nodes), len(result.nodes), "nodes", "most active")
    axes.set(title=title, xlabel="communities that it is in")


def _activities(result: Communities, axes: "Axes") -> None:
    """A dot for each pair of activities. The most active nodes are named, where that can be read."""
    nodes_at = Counter((node.layer_activity, node.community_activity) for node in result.nodes)
    layers, communities = np.transpose(list(nodes_at))
    counts = np.array(list(nodes_at.values()))
    areas = 12 + 250 * counts / max(20, counts.max())
    axes.scatter(layers, communities, s=areas, color=COLOURS[0], alpha=0.6, linewidths=0)

    line_height = communities.max() / 20
    last_height = np.inf
    for node in result.nodes[:_NAMED_NODES]:
        point = (node.layer_activity, node.community_activity)
        if nodes_at[point] == 1 and last_height - node.community_activity > line_height:
            last_height = node.community_activity
            label = axes.annotate(plain(node.label, 24), point, (-4, 0), textcoords="offset points")
            label.set(ha="right", va="center", fontsize=SMALL)
    axes.locator_params(integer=True, min_n_ticks=1)
    axes.margins(0.1)
    axes.set(xlabel="layers that a node is in", ylabel="communities that it is in")
    axes.set_title("nodes; a larger dot stands for more of them")
