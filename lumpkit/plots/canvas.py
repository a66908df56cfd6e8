"""Figures as files, with no window and no global state."""

import io
import os
from importlib.util import find_spec
from pathlib import PurePath
from typing import TYPE_CHECKING

from idol.support.errors import OutputError
from idol.support.source import PathLike

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS = (".png", ".svg", ".pdf")


def check_plot_path(path: PathLike | None) -> None:
    if path is not None and PurePath(path).suffix.lower() not in _FORMATS:
        raise OutputError(f"a plot's name must end in one of {', '.join(_FORMATS)}", os.fspath(path))
    if path is not None and find_spec("matplotlib") is None:
        raise OutputError("plots need matplotlib: pip install 'lumpkit[plot]'", os.fspath(path))


def new_figure(width: float, height: float) -> "Figure":
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")


def plain(text: str, width: int = 32) -> str:
    """Users' text as a label, which neither starts a formula nor holds control codes."""
    shown = "".join(each if each.isprintable() else " " for each in text[:width])
    return shown.replace("$", r"\$") + "..." * (len(text) > width)


def figure_bytes(figure: "Figure", path: PathLike) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=PurePath(path).suffix[1:].lower(), dpi=130)
    return buffer.getvalue()
