"""Simulating a model's quotient beside it, for ``simulate(compare=True)``."""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Floats
from idol.model import CoreModel
from idol.support.errors import LumpkitError
from idol.support.stopwatch import Stopwatch
from lumpkit.api.reduce import reduce
from lumpkit.backends.simulation.trajectory import Options, Trajectory, trajectory
from lumpkit.backends.simulation.trajectory_comparison import TrajectoryComparison, largest_gap
from lumpkit.inputs.keep_option import Keep
from lumpkit.plots.trajectories import Curves
from lumpkit.results.reduction import Reduction
from reducer.engines.choice import load_engine

# For each method, what the variables of its quotient hold.
HELD = {"bde": "blocks", "fde": "block sums", "linear": "linear forms"}

Panels = dict[str, tuple[Curves, Curves]]


class Run(NamedTuple):
    """A model, how it was simulated, and what came of it."""

    model: CoreModel
    times: Floats
    options: Options
    found: Trajectory
    watch: Stopwatch


def compared(run: Run, method: str, keep: Keep, epsilon: Fraction) -> tuple[TrajectoryComparison, Panels]:
    """How far the quotient strays from the run, and the curves of both."""
    load_engine("symbolic")  # an import is no part of the time
    with run.watch.stage("reduction", "reducing"):
        reduction = reduce(run.model, method=method, keep=keep, epsilon=epsilon)
        names = reduction._model.variables[: reduction.dimension]
    with run.watch.stage("reduced", "integrating the quotient"):
        reduced = _quotient_values(run, reduction)
    original = run.found.variables
    lumped, scales = original @ reduction.matrix.T, _scales(run)
    if method == "bde":
        gap = largest_gap(original, reduced[:, reduction.to_numpy()], scales, run.options.rtol)
    else:
        gap = largest_gap(lumped, reduced, abs(reduction.matrix) @ scales, run.options.rtol)
    comparison = TrajectoryComparison(
        approximate=bool(epsilon),
        agree=gap.agree,
        max_abs_difference=gap.absolute,
        max_rel_difference=gap.relative,
        variable=(run.model.variables if method == "bde" else names)[gap.variable],
        time=float(run.times[gap.row]),
        method=method,
        blocks=reduction.dimension,
        **{f"seconds_{stage}": run.watch.seconds[stage] for stage in ("original", "reduction", "reduced")},
    )
    before, after = (dict(zip(names, each.T, strict=True)) for each in (lumped, reduced))
    return comparison, {HELD[method]: (before, after)}


def _quotient_values(run: Run, reduction: Reduction) -> Floats:
    quotient = replace(reduction._model, views={}, files=run.model.files)
    try:
        return trajectory(quotient, run.times, run.options).variables[:, : reduction.dimension]
    except LumpkitError as error:
        which = f" for epsilon = {reduction.epsilon:g}" if reduction.epsilon else ""
        error.message = f"in the quotient{which}, {error.message}"
        raise


def _scales(run: Run) -> Floats:
    """The largest size that each variable reaches, or the size below which its ``atol`` rules."""
    values, atol, rtol = run.found.variables, run.found.solution.atol, run.options.rtol
    floors = np.pad(atol, (0, run.model.algebraic), constant_values=atol.max(initial=1e-300)) / rtol
    return np.asarray(np.fmax(np.fmax.reduce(np.abs(values)), floors))
