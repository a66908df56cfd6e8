"""The best nodes and layers, their joint scores, a sweep, and the original against the reduced."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from idol.arrays.integers import Bools, Floats
from lumpkit.backends.approximation import Approximation
from lumpkit.backends.centrality.measures.request import MeasureValues, swept_names
from lumpkit.backends.centrality.measures.table import MEASURES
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

_USUAL_BARS = 15
_MOST_BARS = 30
_MOST_CURVES = 8
_MOST_TICKS = 8  # of a sweep
_MOST_COLUMNS = 60
_MOST_NARROW_COLUMNS = 6  # a heat map with more gets a row of its own
_MOST_VECTOR_POINTS = 2000  # more are drawn as pixels, to keep the file small

# In characters.
_LABEL_WIDTH = 30
_KEY_LABEL_WIDTH = 22
_ROOM_FOR_LEVEL_LABELS = 30

# In inches.
_FIGURE_WIDTHS = {1: 6, 2: 9.5, 3: 12}  # by the number of panels in the first row
_LAST_ROW_HEIGHT = 3.3
_SLANTED_CHARACTER_HEIGHT = 0.045

_SOLVER_PARAMETERS = ("tolerance", "max_iterations")

_Panel = Callable[["Axes"], None]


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
    run = runs[0]
    nodes, layers = network.nodes, network.layers
    quantity = MEASURES[measure].title
    bar_count = min(max(top, _USUAL_BARS), _MOST_BARS)
    best_nodes, _ = best_first(run.nodes, bar_count)
    best_layers, _ = best_first(run.layers, bar_count)
    height = max(
        canvas.bars_height(_labels(nodes, best_nodes)), canvas.bars_height(_labels(layers, best_layers))
    )

    node_quantity = layer_quantity = quantity
    heat_map = None
    if len(layers.ids) > 1 and run.joint is not None:
        node_quantity += ", sum over layers"
        layer_quantity += ", sum over nodes"
        heat_map = partial(_heat_map, network, run, best_nodes, quantity)
    bars: list[_Panel] = [partial(_bars, "nodes", nodes, run.nodes, best_nodes, node_quantity)]
    if len(layers.ids) > 1:
        bars.append(partial(_bars, "layers", layers, run.layers, best_layers, layer_quantity))

    others: list[_Panel] = []
    if originals:
        others.append(partial(_scatter, originals[0].nodes, run.nodes, quantity))
    if originals and len(approximations) > 1:
        others.append(partial(size_against_error, approximations))
    elif len(runs) > 1:
        others.append(partial(_sweep, nodes, runs, quantity))

    rows = _arranged(bars, heat_map, others, height, layers)
    width = _FIGURE_WIDTHS[len(rows[0].panels)]
    return canvas.figure_of_rows(_title(name, quantity, run), width, rows)


def _arranged(
    bars: list[_Panel], heat_map: _Panel | None, others: list[_Panel], height: float, layers: Names
) -> list[Row]:
    """The panels in rows. ``height`` is what the bars need; a heat map needs room for its labels too."""
    if heat_map is None:
        return _in_rows([*bars, *others], height)
    _, label_height = _column_label_slant(layers)
    heat_map_height = height + label_height
    if len(layers.ids) > _MOST_NARROW_COLUMNS:
        rows = _in_rows([*bars, *others], height)
        rows.insert(1, Row(heat_map_height, [heat_map]))
        return rows
    rows = _in_rows([*bars, heat_map, *others], height)
    for place, row in enumerate(rows):
        if heat_map in row.panels:
            rows[place] = Row(heat_map_height, row.panels)
    return rows


def _in_rows(panels: list[_Panel], first_height: float) -> list[Row]:
    """Up to three panels in a row, but four as two and two."""
    if len(panels) <= 3:
        return [Row(first_height, panels)]
    in_first_row = math.ceil(len(panels) / 2)
    return [Row(first_height, panels[:in_first_row]), Row(_LAST_ROW_HEIGHT, panels[in_first_row:])]


def _title(name: str, quantity: str, run: MeasureValues) -> str:
    heading = f"{plain(name)}: {quantity}"
    accuracy = run.facts.get("accuracy", "exact")
    if accuracy != "exact":
        heading += f" ({accuracy})"
    settings = {key: value for key, value in run.parameters.items() if key not in _SOLVER_PARAMETERS}
    return f"{heading}\n{canvas.settings_text(settings)}"


def _labels(names: Names, places: Sequence[int], width: int = _LABEL_WIDTH) -> list[str]:
    return [plain(names.labels[place] or names.ids[place], width) for place in places]


def _bars(noun: str, names: Names, values: Floats, places: list[int], quantity: str, axes: "Axes") -> None:
    canvas.bar_chart(axes, _labels(names, places), values[places].tolist())
    axes.set(title=share_text(len(places), len(values), noun, "highest"), xlabel=quantity)


def _column_label_slant(layers: Names) -> tuple[int, float]:
    """The angle of the layers' labels under the heat map, and the inches that they then need."""
    longest = min(max(map(len, layers.shown)), _LABEL_WIDTH)
    if longest * len(layers.ids) <= _ROOM_FOR_LEVEL_LABELS:
        return 0, 0
    return 45, _SLANTED_CHARACTER_HEIGHT * longest


def _heat_map(
    network: Network | Multiplex | LinearQuotient,
    run: MeasureValues,
    rows: list[int],
    quantity: str,
    axes: "Axes",
) -> None:
    from matplotlib import colormaps

    assert run.joint is not None
    best_layers, _ = best_first(run.layers, _MOST_COLUMNS)
    columns = sorted(best_layers)
    is_absent = ~_has_edge(network, rows)[:, columns]
    scores = np.ma.masked_array(run.joint[np.ix_(columns, rows)].T, is_absent)
    colours = colormaps["viridis"].with_extremes(bad="white")
    image = axes.imshow(scores, colours, aspect="auto", interpolation="nearest")
    absent_rows, absent_columns = np.nonzero(is_absent)
    axes.plot(absent_columns, absent_rows, "x", color=PALE, markersize=3)

    angle, _ = _column_label_slant(network.layers)
    look: dict[str, Any] = {}
    if angle:
        look = {"rotation": angle, "ha": "right", "rotation_mode": "anchor"}
    canvas.label_ticks(axes.yaxis, range(len(rows)), _labels(network.nodes, rows))
    canvas.label_ticks(axes.xaxis, range(len(columns)), _labels(network.layers, columns), **look)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)

    title = "by layer"
    if len(columns) < len(run.layers):
        title += ", for " + share_text(len(columns), len(run.layers), "layers", "highest")
    if is_absent.any():
        title += " (\N{MULTIPLICATION SIGN}: node absent)"
    axes.set_title(title)
    canvas.colour_key(axes, image, f"{quantity} in the layer")


def _has_edge(network: Network | Multiplex | LinearQuotient, nodes: list[int]) -> Bools:
    """Whether each of these nodes has an edge in each layer. A quotient cannot tell, so there all have."""
    shape = (len(nodes), len(network.layers.ids))
    if not isinstance(network, Network):
        return np.ones(shape, np.bool_)
    row_of_node = np.full(len(network.nodes.ids), -1)
    row_of_node[nodes] = np.arange(len(nodes))
    edges = network.adjacency
    has_edge = np.zeros(shape, np.bool_)
    for ends in (edges.sources, edges.targets):
        rows = row_of_node[ends]
        is_shown = rows >= 0
        has_edge[rows[is_shown], edges.layers[is_shown]] = True
    return has_edge


def _scatter(original: Floats, reduced: Floats, quantity: str, axes: "Axes") -> None:
    ends = [original.min(), original.max()]
    axes.plot(ends, ends, color="grey", linewidth=0.8, label="equal")
    points = np.unique(original + 1j * reduced)  # as complex numbers, so that equal points are drawn once
    look: dict[str, Any] = {
        "markersize": 4,
        "fillstyle": "none",
        "rasterized": len(points) > _MOST_VECTOR_POINTS,
    }
    axes.plot(points.real, points.imag, "o", color=COLOURS[0], label="nodes", **look)
    axes.legend(frameon=False, fontsize=SMALL, loc="upper left")
    axes.set(xlabel=f"{quantity} on the original", ylabel="through the quotient")
    axes.set_title(f"the largest difference is {np.abs(original - reduced).max():.2g}")


def _sweep(nodes: Names, runs: Sequence[MeasureValues], quantity: str, axes: "Axes") -> None:
    swept = swept_names([run.parameters for run in runs])
    ticks = ["\n".join(f"{run.parameters[name]:.3g}" for name in swept) for run in runs]
    step = 1 + len(runs) // _MOST_TICKS
    places, _ = best_first(runs[0].nodes, _MOST_CURVES)
    axes.set_prop_cycle(color=COLOURS)
    lines = axes.plot([run.nodes[places] / run.nodes.max() for run in runs], "o-", markersize=3)
    canvas.label_ticks(axes.xaxis, range(0, len(runs), step), ticks[::step])
    axes.set(xlabel="\n".join(map(canvas.symbol_for, swept)), ylabel=f"{quantity} / the largest")
    axes.set_title(share_text(len(places), len(nodes.ids), "nodes", "highest") + " over the sweep")
    canvas.key_beside(axes, lines, _labels(nodes, places, _KEY_LABEL_WIDTH))
