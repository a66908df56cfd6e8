"""Variables and views over time."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from crn.added_species import added_species
from idol.arrays.integers import Floats
from idol.model import CoreModel
from lumpkit.backends.approximation import Approximation
from lumpkit.plots import canvas
from lumpkit.plots.approximation import size_against_error
from lumpkit.plots.canvas import COLOURS, DARK, Row, plain
from translators.network_from_model import variable_labels

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

_MOST_CURVES = 10
_MARKS = 20  # on a curve of the reduced model
_WIDE_RANGE = 1e3  # between the curves' largest values, past which the small ones need a logarithmic axis

Curves = Mapping[str, Floats]


def trajectory_figure(
    model: CoreModel,
    times: Floats,
    panels: Mapping[str, tuple[Curves, Curves]],
    approximations: Sequence[Approximation],
    values: Mapping[str, object] | None = None,
) -> "Figure":
    """Each panel has curves of the original, and of the quotient where there is one to compare.

    ``values`` are those that the user set.
    """
    rows = []
    for kind, (curves, reduced) in panels.items():
        if curves:
            rows.append(Row(3, [partial(_draw_panel, model, kind, times, curves, reduced)]))
    if len(approximations) > 1:
        rows.append(Row(3, [partial(size_against_error, approximations)]))
    title = plain(model.name)
    if approximations and approximations[0].epsilon:
        title += f", against the approximate quotient for ε = {approximations[0].epsilon:g}"
    return canvas.figure_of_rows(f"{title}\n{canvas.settings_text(values or {})}", 8, rows)


def _draw_panel(
    model: CoreModel, kind: str, times: Floats, curves: Curves, reduced: Curves, axes: "Axes"
) -> None:
    if kind == "views":
        shown = _most_moving(curves)
        names = list(shown)
    else:
        curves = _without_added_species(model, curves)
        shown = _most_moving(curves)
        names = [_user_label(model, name) for name in shown]

    lines = _draw_curves(axes, times, shown, reduced)
    labels = [plain(name, 36) for name in names]
    if reduced:
        lines += axes.plot([], "o", color=DARK, fillstyle="none", markersize=5)
        labels.append("from the reduced model")
    _choose_scale(axes, shown)

    title = kind
    if len(shown) < len(curves):
        title = f"the {len(shown)} of {len(curves):,} {kind} that move most"
    quantity = "value"
    if len(shown) == 1:
        quantity = labels[0]
    axes.set(title=title, xlabel="time", ylabel=quantity)
    axes.margins(x=0)
    axes.grid(alpha=0.25)
    canvas.key_beside(axes, lines, labels)


def _without_added_species(model: CoreModel, curves: Curves) -> Curves:
    """A sink or a source that only fills a side of a reaction would squash the rest, if there is a rest."""
    added = {model.variables[species] for species in added_species(model)}
    rest = {name: values for name, values in curves.items() if name not in added}
    return rest or curves


def _most_moving(curves: Curves) -> Curves:
    """The curves with the widest ranges, in their own order."""
    spans = {name: np.ptp(np.nan_to_num(values, posinf=0, neginf=0)) for name, values in curves.items()}
    widest_first = sorted(curves, key=lambda name: -spans[name])
    chosen = set(widest_first[:_MOST_CURVES])
    return {name: values for name, values in curves.items() if name in chosen}


def _draw_curves(axes: "Axes", times: Floats, curves: Curves, reduced: Curves) -> "list[Line2D]":
    """Draws each curve as a line, and the reduced model's as circles on it. Returns the lines."""
    step = max(len(times) // _MARKS, 1)
    lines = []
    earlier: list[Floats] = []
    for (name, values), colour in zip(curves.items(), COLOURS, strict=False):
        # A curve that lies on an earlier one is dashed, so that both can be seen.
        covered = sum(np.allclose(values, other, rtol=1e-3, atol=0) for other in earlier)
        if covered:
            lines += axes.plot(times, values, color=colour, linestyle=(0, (4, 4 * covered)))
        else:
            lines += axes.plot(times, values, color=colour, linestyle="-")
        if name in reduced:
            axes.plot(times[::step], reduced[name][::step], "o", color=colour, fillstyle="none", markersize=5)
        earlier.append(values)
    return lines


def _choose_scale(axes: "Axes", curves: Curves) -> None:
    """Makes the axis logarithmic if most curves are far below the highest, and none is negative."""
    peaks = np.array([np.nan_to_num(values, posinf=0).max() for values in curves.values()])
    for values, peak in zip(curves.values(), peaks, strict=True):
        if (values < -1e-9 * peak).any():  # by more than the solver's noise
            return
    highest = peaks.max()
    if highest > _WIDE_RANGE * np.median(peaks) > 0:
        lowest = peaks[peaks > 0].min()
        bottom = max(lowest / 100, highest / 1e15)
        axes.set(yscale="log", ylim=(bottom, highest * 2))


def _user_label(model: CoreModel, name: str) -> str:
    if name not in model.index:  # a linear form, or a lifted variable
        return name
    (label,) = variable_labels(model, [model.index[name]])
    return label
