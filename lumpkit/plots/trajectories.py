"""Variables and views over time."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from idol.arrays import Floats
from lumpkit.plots.canvas import new_figure, plain

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_CURVES = 10  # as many as there are colours
_MARKS = 20

Curves = Mapping[str, Floats]


def trajectory_figure(title: str, times: Floats, panels: Mapping[str, tuple[Curves, Curves]]) -> "Figure":
    """Each panel has curves of the original, and of the quotient where there is one to compare."""
    shown = {name: panel for name, panel in panels.items() if panel[0]}
    figure = new_figure(9, 1 + 3 * len(shown))
    figure.suptitle(plain(title, 80))
    all_axes = figure.subplots(len(shown), sharex=True, squeeze=False)[:, 0]
    for axes, (name, (curves, reduced)) in zip(all_axes, shown.items(), strict=True):
        _draw(axes, name, times, curves, reduced)
    all_axes[-1].set_xlabel("time")
    return figure


def _draw(axes: "Axes", kind: str, times: Floats, curves: Curves, reduced: Curves) -> None:
    moves = {name: np.ptp(np.nan_to_num(values)) for name, values in curves.items()}
    chosen = set(sorted(curves, key=lambda name: -moves[name])[:_MOST_CURVES])
    names = [name for name in curves if name in chosen]
    lines = [axes.plot(times, curves[name])[0] for name in names]
    step = max(len(times) // _MARKS, 1)
    for name, line in zip(names, lines, strict=True):
        if reduced:
            axes.plot(times[::step], reduced[name][::step], "o", color=line.get_color(), fillstyle="none")
    part = f": the {len(names)} of {len(curves):,} that move most" if len(names) < len(curves) else ""
    axes.set_title(
        kind + part + " (lines: original, circles: reduced)" * bool(reduced), loc="left", fontsize=10
    )
    axes.legend(lines, map(plain, names), loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)
    axes.grid(alpha=0.3)
