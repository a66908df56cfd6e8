"""Variables and views over time."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from idol.arrays.integers import Floats
from lumpkit.backends.approximation import Approximation
from lumpkit.plots.approximation import size_against_error
from lumpkit.plots.canvas import new_figure, plain

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_CURVES = 10  # as many as there are colours
_MARKS = 20

Curves = Mapping[str, Floats]


def trajectory_figure(
    title: str,
    times: Floats,
    panels: Mapping[str, tuple[Curves, Curves]],
    approximations: Sequence[Approximation],
) -> "Figure":
    """Each panel has curves of the original, and of the quotient where there is one to compare."""
    shown = {name: panel for name, panel in panels.items() if panel[0]}
    rows = len(shown) + (len(approximations) > 1)
    figure = new_figure(9, 1 + 3 * rows)
    near = approximations[0].epsilon if approximations else 0
    figure.suptitle(plain(title, 80) + f", against the approximate quotient for ε = {near:g}" * bool(near))
    all_axes = figure.subplots(rows, squeeze=False)[:, 0]
    for axes, (name, (curves, reduced)) in zip(all_axes, shown.items(), strict=False):
        _draw(axes, name, times, curves, reduced)
    all_axes[len(shown) - 1].set_xlabel("time")
    if rows > len(shown):
        size_against_error(approximations, all_axes[-1])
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
