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

_MOST_CURVES = 10
_MARKS = 20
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
    rows = [
        Row(3, [partial(_draw, model, kind, times, *panel)]) for kind, panel in panels.items() if panel[0]
    ]
    if approximations[1:]:
        rows.append(Row(3, [partial(size_against_error, approximations)]))
    near = approximations[0].epsilon if approximations else 0
    title = plain(model.name) + f", against the approximate quotient for ε = {near:g}" * bool(near)
    return canvas.figure_of_rows(f"{title}\n{canvas.settings_text(values or {})}", 8, rows)


def _draw(model: CoreModel, kind: str, times: Floats, curves: Curves, reduced: Curves, axes: "Axes") -> None:
    if kind != "views":  # a sink or a source that only fills a side of a reaction would squash the rest
        added = {model.variables[each] for each in added_species(model)}
        curves = {name: values for name, values in curves.items() if name not in added} or curves
    moves = {name: np.ptp(np.nan_to_num(values, posinf=0, neginf=0)) for name, values in curves.items()}
    chosen = set(sorted(curves, key=lambda name: -moves[name])[:_MOST_CURVES])
    names = [name for name in curves if name in chosen]
    lines, step = [], max(len(times) // _MARKS, 1)
    for place, (name, colour) in enumerate(zip(names, COLOURS, strict=False)):
        # A curve that lies on an earlier one is dashed, so that both can be seen.
        covered = sum(np.allclose(curves[name], curves[other], 1e-3, 0) for other in names[:place])
        lines += axes.plot(
            times, curves[name], color=colour, linestyle=(0, (4, 4 * covered)) if covered else "-"
        )
        if name in reduced:
            axes.plot(times[::step], reduced[name][::step], "o", color=colour, fillstyle="none", markersize=5)
    labels = [plain(name if kind == "views" else _label(model, name), 36) for name in names]
    if reduced:
        lines += axes.plot([], "o", color=DARK, fillstyle="none", markersize=5)
        labels.append("from the reduced model")
    peaks = np.array([np.nan_to_num(curves[name], posinf=0).max() for name in names])
    is_positive = not any(
        (curves[name] < -1e-9 * peak).any() for name, peak in zip(names, peaks, strict=True)
    )
    if is_positive and peaks.max() > _WIDE_RANGE * np.median(peaks) > 0:
        axes.set(yscale="log", ylim=(max(peaks[peaks > 0].min() / 100, peaks.max() / 1e15), peaks.max() * 2))
    title = f"the {len(names)} of {len(curves):,} {kind} that move most" if len(names) < len(curves) else kind
    axes.set(title=title, xlabel="time", ylabel=labels[0] if len(names) == 1 else "value")
    axes.margins(x=0)
    axes.grid(alpha=0.25)
    canvas.key_beside(axes, lines, labels)


def _label(model: CoreModel, name: str) -> str:
    return variable_labels(model, [model.index[name]])[0] if name in model.index else name
