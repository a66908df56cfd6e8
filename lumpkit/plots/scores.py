"""The best nodes and layers, their joint scores, a sweep, and the original against the reduced."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from idol.arrays.integers import Floats
from lumpkit.backends.approximation import Approximation
from lumpkit.backends.centrality.measures.request import Values, swept_names
from lumpkit.backends.ranking import best_first
from lumpkit.plots.approximation import size_against_error
from lumpkit.plots.canvas import new_figure, plain
from translators.networks.names import Names

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_USUAL_BARS, _MOST_BARS, _MOST_CURVES = 15, 30, 8


def score_figure(
    title: str,
    nodes: Names,
    layers: Names,
    runs: Sequence[Values],
    originals: Sequence[Values],
    approximations: Sequence[Approximation],
    top: int,
) -> "Figure":
    run, most = runs[0], min(max(top, _USUAL_BARS), _MOST_BARS)
    panels: list[Callable[[Axes], None]] = [partial(_bars, "nodes", nodes, run.nodes, most)]
    if len(layers.ids) > 1:
        panels.append(partial(_bars, "layers", layers, run.layers, most))
        if run.joint is not None:
            panels.append(partial(_heat_map, nodes, layers, run, most))
    if originals:
        panels.append(partial(_scatter, originals[0].nodes, run.nodes))
    if originals and approximations[1:]:
        panels.append(partial(size_against_error, approximations))
    elif runs[1:]:
        panels.append(partial(_sweep, nodes, runs))
    columns = min(len(panels), 2)
    rows = -(-len(panels) // columns)
    figure = new_figure(6.5 * columns, (1.5 + 0.22 * most) * rows)
    figure.suptitle(plain(title, 90))
    for place, draw in enumerate(panels, 1):
        draw(figure.add_subplot(rows, columns, place))
    return figure


def _labels(names: Names, places: Sequence[int], width: int = 28) -> list[str]:
    return [plain(names.labels[place] or names.ids[place], width) for place in places]


def _bars(kind: str, names: Names, values: Floats, most: int, axes: "Axes") -> None:
    places, best = best_first(values, most)
    bars = axes.barh(range(len(places)), best, tick_label=_labels(names, places))
    axes.bar_label(bars, fmt="%.5g", padding=3, fontsize=8)
    axes.margins(x=0.15)
    axes.set_ylim(max(len(places), 6) - 0.4, -0.6)
    axes.set_title(
        f"{kind}: the best {len(places)} of {len(values):,}" if len(places) < len(values) else kind
    )
    axes.set_xlabel("score")


def _heat_map(nodes: Names, layers: Names, run: Values, most: int, axes: "Axes") -> None:
    assert run.joint is not None
    rows, columns = best_first(run.nodes, most)[0], sorted(best_first(run.layers, _MOST_BARS)[0])
    image = axes.imshow(run.joint[np.ix_(columns, rows)].T, aspect="auto", interpolation="nearest")
    axes.set_yticks(range(len(rows)), _labels(nodes, rows))
    axes.set_xticks(range(len(columns)), _labels(layers, columns, 14), rotation=90, fontsize=8)
    axes.set_title("the best nodes, layer by layer")
    axes.figure.colorbar(image, ax=axes, label="joint score")


def _scatter(original: Floats, reduced: Floats, axes: "Axes") -> None:
    ends = [original.min(), original.max()]
    axes.plot(ends, ends, color="grey", linewidth=0.8)
    axes.plot(original, reduced, "o", markersize=4, fillstyle="none", rasterized=True)
    axes.set(xlabel="on the original", ylabel="through the quotient")
    axes.set_title(f"nodes: largest difference {np.abs(original - reduced).max():.1e}")


def _sweep(nodes: Names, runs: Sequence[Values], axes: "Axes") -> None:
    swept = swept_names([run.parameters for run in runs])
    ticks = [", ".join(f"{run.parameters[name]:.3g}" for name in swept) for run in runs]
    places = best_first(runs[0].nodes, _MOST_CURVES)[0]
    lines = axes.plot([run.nodes[places] / run.nodes.max() for run in runs], "o-")
    axes.set_xticks(range(len(runs)), ticks, rotation=45 * (len(runs) > 6))
    axes.set(xlabel=", ".join(swept), ylabel="score / the largest", title="sweep")
    axes.legend(
        lines, _labels(nodes, places, 18), fontsize=8, loc="upper left", bbox_to_anchor=(1, 1), frameon=False
    )
