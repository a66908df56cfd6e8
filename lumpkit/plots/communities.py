"""The dendrogram of the links, the modularity of each cut, and the nodes' activities."""

from collections import Counter
from typing import TYPE_CHECKING

import numpy as np

from idol.arrays.integers import Floats
from lumpkit.plots.canvas import new_figure, plain

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from lumpkit import Communities

_NAMED_NODES = 5


def community_figure(title: str, result: "Communities") -> "Figure":
    figure = new_figure(14, 5)
    figure.suptitle(f"{plain(title, 60)}: {result.communities:,} communities of {result.links:,} links")
    tree, profile, activity = figure.subplots(1, 3, width_ratios=[3, 1, 2])
    _dendrogram(tree, result)
    profile.sharey(tree)
    profile.plot(result.profile[:, 1], result.profile[:, 0], drawstyle="steps-pre")
    profile.set(xlabel="link modularity", title=f"greatest: {result.modularity:.4f}")
    for axes in (tree, profile) if result.cut_similarity is not None else ():
        axes.axhline(result.cut_similarity or 0, color="black", linestyle="--", linewidth=0.8)
    _activities(activity, result)
    return figure


def _dendrogram(axes: "Axes", result: "Communities") -> None:
    """Draw the tree without recursion, since single linkage makes it thousands of levels deep."""
    from matplotlib.collections import LineCollection

    count, merges = result.links, result.linkage[:, :2].astype(int)
    sizes, starts = np.append(np.ones(count), result.linkage[:, 3]), np.zeros(2 * count - 1)
    for cluster, (left, right) in reversed(list(enumerate(merges.tolist(), count))):
        starts[left], starts[right] = starts[cluster], starts[cluster] + sizes[left]
    places, owners = starts + 0.5, np.append(result.to_numpy(), np.zeros(count - 1, int))
    for cluster, (left, right) in enumerate(merges.tolist(), count):
        places[cluster] = (places[left] + places[right]) / 2
        owners[cluster] = owners[left] if owners[left] == owners[right] else 0
    levels = 1 - result.linkage[:, 2]
    heights: Floats = np.append(np.full(count, min(levels.max(initial=0) + 0.05, 1)), levels)
    xs = places[merges[:, [0, 0, 1, 1]]]
    ys = np.column_stack([heights[merges[:, 0]], levels, levels, heights[merges[:, 1]]])
    colours = [f"C{(owner - 1) % 10}" if owner else "0.75" for owner in owners[count:].tolist()]
    lines = LineCollection(list(np.dstack([xs, ys])), colors=colours, linewidths=1.2 if count < 300 else 0.3)
    lines.set_rasterized(count > 3000)
    axes.add_collection(lines)
    axes.set(
        xlim=(0, count),
        ylim=(heights.max() + 0.01, heights.min() - 0.03),
        xticks=[],
        xlabel="links",
        ylabel="similarity",
    )


def _activities(axes: "Axes", result: "Communities") -> None:
    counts = Counter((node.layer_activity, node.community_activity) for node in result.nodes)
    layers, communities = np.transpose(list(counts))
    axes.scatter(layers, communities, s=14 * np.sqrt(list(counts.values())), alpha=0.6)
    named = {
        (node.layer_activity, node.community_activity): node.label for node in result.nodes[:_NAMED_NODES]
    }
    for point, label in named.items():
        if counts[point] == 1:
            axes.annotate(
                plain(label, 16), point, xytext=(-5, 0), textcoords="offset points", ha="right", fontsize=8
            )
    axes.locator_params(integer=True)
    axes.set(xlabel="layer activity", ylabel="community activity", title="nodes")
