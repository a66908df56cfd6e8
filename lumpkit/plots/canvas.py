"""Figures as files, with no window and no global state, and the look that they share."""

import io
import os
import re
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from importlib.util import find_spec
from pathlib import PurePath
from string import ascii_lowercase
from threading import Lock
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from idol.arrays.integers import Ints
from idol.support.errors import OutputError
from idol.support.source import PathLike
from lumpkit.plots.fonts import add_fallback_fonts

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

# Without a date, a figure that is drawn again differs less.
_METADATA: dict[str, dict[str, Any]] = {".png": {}, ".svg": {"Date": None}, ".pdf": {"CreationDate": None}}
_RENDERING = Lock()  # all figures share matplotlib's parser of formulas
_LONGEST_LABEL = 120
_TITLE_LETTERS_PER_INCH = 11
_GREEK = {"alpha": "α", "beta": "β", "epsilon": "ε", "lambda_max": "λmax", "omega": "ω"}  # noqa: RUF001

# The first seven are Okabe and Ito's, which colour-blind readers can tell apart. Grey is kept for "the rest".
_COLOURS = "0072b2 e69f00 009e73 cc79a7 d55e00 56b4e9 f0e442 6a3d9a 8c564b a6d854 b2182b 17becf"
COLOURS = [f"#{code}" for code in _COLOURS.split()]
DARK = "#555555"
PALE = "#bbbbbb"
SMALL = 8  # points


class Row(NamedTuple):
    """Panels side by side, each as the function that draws it. The height is in inches."""

    height: float
    panels: Sequence[Callable[["Axes"], None]]
    widths: Sequence[float] | None = None


def check_plot_path(path: PathLike | None, draws_graphs: bool = False) -> None:
    """Raises if the plot could not be written, so that no long job is done in vain."""
    if path is None:
        return
    if PurePath(path).suffix.lower() not in _METADATA:
        raise OutputError(f"a plot's name must end in one of {', '.join(_METADATA)}", os.fspath(path))
    libraries = ["matplotlib"]
    if draws_graphs:
        libraries.append("networkx")
    for library in libraries:
        if find_spec(library) is None:
            raise OutputError(f"plots need {library}: pip install 'lumpkit[plot]'", os.fspath(path))


def new_figure(title: str, width: float, height: float) -> "Figure":
    """An empty figure with so many inches below its title, which is wrapped to fit."""
    from matplotlib.figure import Figure

    lines = []
    for line in title.split("\n"):
        lines += textwrap.wrap(line, int(width * _TITLE_LETTERS_PER_INCH))
    figure = Figure(figsize=(width, height + 0.1 + 0.2 * len(lines)))
    figure.set_layout_engine("constrained", w_pad=0.08, h_pad=0.06)
    figure.suptitle("\n".join(lines), fontsize=11)
    return figure


def figure_of_rows(title: str, width: float, rows: Sequence[Row]) -> "Figure":
    """Each row fills the width. Several panels get the letters (a), (b), ..."""
    heights = [row.height for row in rows]
    figure = new_figure(title, width, sum(heights))
    strips = figure.subfigures(len(rows), squeeze=False, height_ratios=heights)[:, 0]
    panels: list[tuple[Axes, Callable[[Axes], None]]] = []
    for strip, row in zip(strips, rows, strict=True):
        grid = strip.subplots(1, len(row.panels), squeeze=False, width_ratios=row.widths)
        panels += zip(grid.flat, row.panels, strict=True)
    for letter, (axes, draw) in zip(ascii_lowercase, panels, strict=False):
        axes.spines[["top", "right"]].set_visible(False)
        axes.tick_params(labelsize=SMALL)
        draw(axes)
        # The panel's title moves from the middle to the left.
        heading = axes.get_title()
        if len(panels) > 1:
            heading = f"({letter}) {heading}"
        axes.set_title("")
        axes.set_title(heading, loc="left", fontsize=9.5)
        for axis in (axes.xaxis, axes.yaxis):
            axis.label.set_fontsize(9)
    return figure


def plain(text: str, width: int = _LONGEST_LABEL) -> str:
    """Users' text as a label that wraps at ``width``, starts no formula and holds no control codes."""
    if len(text) > _LONGEST_LABEL:  # similar names tend to differ at one end
        half = _LONGEST_LABEL // 2
        text = text[:half] + "…" + text[-(half - 1) :]
    for character in set(text):
        if not character.isprintable():
            text = text.replace(character, " ")
    return "\n".join(_wrapped(text, width)).replace("$", r"\$")


def _wrapped(text: str, width: int) -> list[str]:
    """Breaks after a space or an underscore, and inside a word only if that is wider than a line."""
    lines = [""]
    for word in re.findall(rf"[^ _]{{1,{width}}}[ _]?|[ _]", text):
        if lines[-1] and len(lines[-1] + word.rstrip()) > width:
            lines.append("")
        lines[-1] += word
    return [line.strip() for line in lines]


def longest_line(labels: Iterable[str]) -> int:
    """The most characters in any line of these labels."""
    lines = "\n".join(labels).split("\n")
    return max(map(len, lines))


def largest_first(values: ArrayLike, most: int | None = None) -> Ints:
    """The places of the largest values. Ties keep their order."""
    return np.argsort(np.negative(values), kind="stable")[:most]


def settings_text(settings: Mapping[str, object]) -> str:
    """Parameters for a title, as in "ω = 1, coupling = temporal"."""
    parts = []
    for name, value in settings.items():
        if isinstance(value, float):
            parts.append(f"{symbol_for(name)} = {value:.4g}")
        elif value is not None:
            parts.append(f"{symbol_for(name)} = {value!s}")
    return ", ".join(map(plain, parts))


def symbol_for(parameter: str) -> str:
    return _GREEK.get(parameter, parameter)


def share_text(shown: int, count: int, noun: str, which: str) -> str:
    """Says what a panel leaves out, as in "the 15 best of 450 nodes"."""
    if shown < count:
        return f"the {shown:,} {which} of {count:,} {noun}"
    return noun


def label_ticks(axis: "Axis", places: Iterable[float], labels: Sequence[str], **look: Any) -> None:
    """Put labels along an axis. Matplotlib's own way swaps the warning filters, which threads share."""
    from matplotlib.ticker import FixedFormatter, FixedLocator

    axis.set_major_locator(FixedLocator(list(places)))
    axis.set_major_formatter(FixedFormatter(labels))
    for label in axis.get_majorticklabels():
        label.set(**look)


def bar_chart(axes: "Axes", labels: Sequence[str], values: Sequence[float]) -> None:
    """Bars from the top down, each with its value."""
    thickness = min(0.75, 0.12 * len(values))
    bars = axes.barh(range(len(values)), values, thickness, color=COLOURS[0])
    label_ticks(axes.yaxis, range(len(values)), labels)
    axes.bar_label(bars, [_bar_text(value) for value in values], padding=3, fontsize=SMALL - 1)
    axes.margins(x=0.25)
    axes.set_ylim(len(values) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.locator_params(axis="x", nbins=4, integer=isinstance(values[0], int))


def _bar_text(value: float) -> str:
    if 1e3 <= value < 1e9:
        return f"{value:,.0f}"
    return f"{value:.4g}"


def bars_height(labels: Sequence[str]) -> float:
    """The inches that a bar chart needs for these labels."""
    lines = 1 + max(label.count("\n") for label in labels)
    bar_height = 0.06 + 0.125 * lines
    return max(2, 0.9 + len(labels) * bar_height)


def key_beside(axes: "Axes", marks: Sequence[Any], labels: Sequence[str], title: str | None = None) -> None:
    look: dict[str, Any] = {"frameon": False, "fontsize": SMALL, "title_fontsize": SMALL}
    axes.legend(marks, labels, title=title, loc="upper left", bbox_to_anchor=(1, 1), **look)


def colour_key(axes: "Axes", image: Any, label: str) -> None:
    bar = axes.figure.colorbar(image, ax=axes, pad=0.02)
    bar.set_label(label, fontsize=SMALL)
    bar.ax.tick_params(labelsize=SMALL)


def figure_bytes(figure: "Figure", path: PathLike) -> bytes:
    """The figure, in the format that the path's ending names."""
    add_fallback_fonts(figure)
    suffix = PurePath(path).suffix.lower()
    buffer = io.BytesIO()
    with _RENDERING:
        figure.savefig(buffer, format=suffix.removeprefix("."), dpi=200, metadata=_METADATA[suffix])
    return buffer.getvalue()
