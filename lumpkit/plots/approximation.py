"""The size of each approximate quotient against its error."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from lumpkit.backends.approximation import Approximation
from lumpkit.plots.canvas import COLOURS, SMALL

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def size_against_error(approximations: Sequence[Approximation], axes: "Axes") -> None:
    """A point for each quotient, labelled with the smallest epsilon that gives it."""
    epsilon_at: dict[tuple[int, float], float] = {}
    for approximation in sorted(approximations, key=lambda each: each.epsilon):
        point = (approximation.blocks, approximation.max_abs_difference or 0)
        epsilon_at.setdefault(point, approximation.epsilon)
    sizes, errors = zip(*epsilon_at, strict=True)
    axes.plot(sizes, errors, "o-", color=COLOURS[0])
    for point, epsilon in epsilon_at.items():
        axes.annotate(f"ε = {epsilon:g}", point, xytext=(5, 5), textcoords="offset points", fontsize=SMALL)
    axes.margins(0.12)
    axes.locator_params(axis="x", integer=True)
    axes.set(xlabel="blocks of the quotient", ylabel="largest absolute error", title="approximate quotients")
