"""The best nodes and layers, their joint scores, a sweep, and the original against the reduced."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from idol.arrays.integers import Bools, Floats
from lumpkit.backends.approximation import Approximation
from lumpkit.backends.centrality.measures.request import MeasureValues, swept_names
from lumpkit.backends.ranking import best_first
from lumpkit.plots import canvas
from lumpkit.plots.approximation import size_against_error
from lumpkit.plots.canvas import COLOURS, PALE, SMALL, Row, plain, share_text
from translators.multiplex_from_model import Multiplex
from translators.network_from_model import LinearQuotient
from translators.networks.names import Names
from translators.networks.network import Network

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_USUAL_BARS, _MOST_BARS, _MOST_CURVES, _MOST_COLUMNS = 15, 30, 8, 60
_LABEL_WIDTH = 30
_SOLVERS_OWN = ("tolerance", "max_iterations")
_MEASURES = {
    "katz": "Katz centrality",
    "pagerank": "PageRank",
    "total-communicability": "total communicability",
}


def centrality_figure(
    name: str,
    measure: str,
    network: Network | Multiplex | LinearQuotient,
    runs: Sequence[MeasureValues],
    originals: Sequence[MeasureValues],
    approximations: Sequence[Approximation],
    top: int,
) -> "Figure":
    """The scores are those of the first run."""
    run, nodes, layers = runs[0], network.nodes, network.layers
    most, quantity = min(max(top, _USUAL_BARS), _MOST_BARS), _MEASURES.get(measure, f"{measure} centrality")
    has_layers, has_joint = len(layers.ids) > 1, len(layers.ids) > 1 and run.joint is not None
    node_places, layer_places = best_first(run.nodes, most)[0], best_first(run.layers, most)[0]
    height = max(
        canvas.bars_height(_labels(*each)) for each in ((nodes, node_places), (layers, layer_places))
    )
    panels: list[Callable[[Axes], None]] = [
        partial(_bars, "nodes", nodes, run.nodes, node_places, quantity + ", sum over layers" * has_joint)
    ]
    if has_layers:
        panels.append(
            partial(
                _bars, "layers", layers, run.layers, layer_places, quantity + ", sum over nodes" * has_joint
            )
        )
    if originals:
        panels.append(partial(_scatter, originals[0].nodes, run.nodes, quantity))
    if originals and approximations[1:]:
        panels.append(partial(size_against_error, approximations))
    elif runs[1:]:
        panels.append(partial(_sweep, nodes, runs, quantity))
    heat_map, is_wide = partial(_heat_map, network, run, node_places, quantity), len(layers.ids) > 6
    if has_joint and not is_wide:
        panels.insert(2, heat_map)
    first = 2 if len(panels) == 4 else 3
    rows = [Row(height, panels[:first]), Row(3.3, panels[first:])]
    rows[1:1] = [Row(height, [heat_map])] * (has_joint and is_wide)
    tall = height + _column_labels(layers)[1]
    rows = [Row(tall, row.panels) if heat_map in row.panels else row for row in rows]
    accuracy = run.facts.get("accuracy", "exact")
    title = f"{plain(name)}: {quantity}" + f" ({accuracy})" * (accuracy != "exact")
    title += "\n" + canvas.settings_text(
        {key: each for key, each in run.parameters.items() if key not in _SOLVERS_OWN}
    )
    return canvas.figure_of_rows(
        title, [6, 9.5, 12][len(rows[0].panels) - 1], [row for row in rows if row.panels]
    )


def _labels(names: Names, places: Sequence[int], width: int = _LABEL_WIDTH) -> list[str]:
    return [plain(names.labels[place] or names.ids[place], width) for place in places]


def _bars(noun: str, names: Names, values: Floats, places: list[int], quantity: str, axes: "Axes") -> None:
    canvas.bar_chart(axes, _labels(names, places), values[places].tolist())
    axes.set(title=share_text(len(places), len(values), noun, "highest"), xlabel=quantity)


def _column_labels(layers: Names) -> tuple[int, float]:
    """The angle of the layers' labels under the heat map, and the inches that they then need."""
    longest = min(max(map(len, layers.shown)), _LABEL_WIDTH)
    return (0, 0) if longest * len(layers.ids) <= 30 else (45, 0.045 * longest)


def _heat_map(
    network: Network | Multiplex | LinearQuotient,
    run: MeasureValues,
    rows: list[int],
    quantity: str,
    axes: "Axes",
) -> None:
    from matplotlib import colormaps

    assert run.joint is not None
    columns = sorted(best_first(run.layers, _MOST_COLUMNS)[0])
    is_absent = ~_has_edge(network, rows)[:, columns]
    scores = np.ma.masked_array(run.joint[np.ix_(columns, rows)].T, is_absent)
    colours = colormaps["viridis"].with_extremes(bad="white")
    image = axes.imshow(scores, colours, aspect="auto", interpolation="nearest")
    axes.plot(*np.nonzero(is_absent)[::-1], "x", color=PALE, markersize=3)
    angle = _column_labels(network.layers)[0]
    look: dict[str, Any] = {"rotation": angle, "ha": "right", "rotation_mode": "anchor"} if angle else {}
    canvas.label_ticks(axes.yaxis, range(len(rows)), _labels(network.nodes, rows))
    canvas.label_ticks(axes.xaxis, range(len(columns)), _labels(network.layers, columns), **look)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    shown = share_text(len(columns), len(run.layers), "layers", "highest")
    crosses = " (\N{MULTIPLICATION SIGN}: node absent)" * bool(is_absent.any())
    axes.set_title(f"by layer{f', for {shown}' * (len(columns) < len(run.layers))}{crosses}")
    canvas.colour_key(axes, image, f"{quantity} in the layer")


def _has_edge(network: Network | Multiplex | LinearQuotient, nodes: list[int]) -> Bools:
    """Whether each of these nodes has an edge in each layer. A quotient cannot tell, so there all have."""
    found = np.full((len(nodes), len(network.layers.ids)), not isinstance(network, Network))
    if isinstance(network, Network):
        entries, rows = network.adjacency, np.full(len(network.nodes.ids), -1)
        rows[nodes] = np.arange(len(nodes))
        for ends in (rows[entries.sources], rows[entries.targets]):
            found[ends[ends >= 0], entries.layers[ends >= 0]] = True
    return found


def _scatter(original: Floats, reduced: Floats, quantity: str, axes: "Axes") -> None:
    ends = [original.min(), original.max()]
    axes.plot(ends, ends, color="grey", linewidth=0.8, label="equal")
    points = np.unique(original + 1j * reduced)
    look: dict[str, Any] = {"markersize": 4, "fillstyle": "none", "rasterized": len(points) > 2000}
    axes.plot(points.real, points.imag, "o", color=COLOURS[0], label="nodes", **look)
    axes.legend(frameon=False, fontsize=SMALL, loc="upper left")
    axes.set(xlabel=f"{quantity} on the original", ylabel="through the quotient")
    axes.set_title(f"the largest difference is {np.abs(original - reduced).max():.2g}")


def _sweep(nodes: Names, runs: Sequence[MeasureValues], quantity: str, axes: "Axes") -> None:
    swept = swept_names([run.parameters for run in runs])
    ticks = ["\n".join(f"{run.parameters[name]:.3g}" for name in swept) for run in runs]
    places, step = best_first(runs[0].nodes, _MOST_CURVES)[0], 1 + len(runs) // 8
    axes.set_prop_cycle(color=COLOURS)
    lines = axes.plot([run.nodes[places] / run.nodes.max() for run in runs], "o-", markersize=3)
    canvas.label_ticks(axes.xaxis, range(0, len(runs), step), ticks[::step])
    axes.set(xlabel="\n".join(map(canvas.symbol_for, swept)), ylabel=f"{quantity} / the largest")
    axes.set_title(share_text(len(places), len(nodes.ids), "nodes", "highest") + " over the sweep")
    canvas.key_beside(axes, lines, _labels(nodes, places, 22))
