"""What ``simulate`` returns."""

import math
from dataclasses import dataclass, field

import numpy as np

from idol.arrays.integers import Floats
from idol.support.output import csv_bytes
from lumpkit.backends.approximation import Approximation
from lumpkit.backends.simulation.trajectory_comparison import TrajectoryComparison
from lumpkit.plots.trajectories import Curves
from lumpkit.results.result import Result, Table


@dataclass(frozen=True, kw_only=True)
class Simulation(Result):
    """A trajectory: ``values`` and ``views`` have an array over ``times`` for each name.

    ``final`` has the last values. ``final_views`` has None for a view that is not a real number.
    """

    t_end: float
    steps: int
    solver: str
    solver_steps: int
    events: int
    rtol: float
    atol: float
    final: dict[str, float | None]
    final_views: dict[str, float | None]
    comparison: TrajectoryComparison | None
    approximations: list[Approximation]
    files: tuple[str, ...]
    times: Floats = field(repr=False, compare=False)
    values: dict[str, Floats] = field(repr=False, compare=False)
    views: dict[str, Floats] = field(repr=False, compare=False)

    def _table(self) -> Table:
        return _columns(self.times, self.values, self.views)


def trajectory_csv(times: Floats, variables: Curves, views: Curves) -> bytes:
    header, rows = _columns(times, variables, views)
    lines = (",".join(map(repr, row)) + "\n" for row in rows)  # numbers need no escaping
    return csv_bytes(header, []) + "".join(lines).encode()


def _columns(times: Floats, variables: Curves, views: Curves) -> Table:
    """The trajectory as a table, with a remark in each heading that would else occur twice."""
    header = ["time"]
    for name in variables:
        if name == "time":
            name += " (variable)"
        header.append(name)
    for name in views:
        if name == "time" or name in variables:
            name += " (view)"
        header.append(name)
    table = np.column_stack([times, *variables.values(), *views.values()])
    return header, (row.tolist() for row in table)


def final_values(curves: Curves) -> dict[str, float | None]:
    """The last value of each curve, or None where that is not a real number."""
    finals: dict[str, float | None] = dict.fromkeys(curves)
    for name, curve in curves.items():
        if math.isfinite(curve[-1]):
            finals[name] = float(curve[-1])
    return finals
