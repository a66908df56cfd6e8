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
    return csv_bytes(header, []) + "".join(",".join(map(repr, row)) + "\n" for row in rows).encode()


def _columns(times: Floats, variables: Curves, views: Curves) -> Table:
    """The trajectory as a table, with a remark in each heading that would else occur twice."""
    names = [f"{name} (variable)" if name == "time" else name for name in variables]
    names += [f"{name} (view)" if name in variables or name == "time" else name for name in views]
    table = np.column_stack([times, *variables.values(), *views.values()])
    return ["time", *names], (row.tolist() for row in table)


def _final(curves: Curves) -> dict[str, float | None]:
    return {name: float(each[-1]) if math.isfinite(each[-1]) else None for name, each in curves.items()}
