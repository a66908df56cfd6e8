"""Simulating a model's quotient beside it, for ``simulate(compare=True)``."""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Floats
from idol.methods import METHODS, Method, alternatives
from idol.support.errors import InputError, LumpkitError, check_choice
from idol.support.stopwatch import Stopwatch
from lumpkit.backends.approximation import Approximation
from lumpkit.backends.simulation.trajectory import trajectory
from lumpkit.backends.simulation.trajectory_comparison import TrajectoryComparison, largest_gap
from lumpkit.inputs.keep_option import Keep
from lumpkit.jobs.reduction import reduction_request, run_reduction
from lumpkit.jobs.simulation import SimulationRun
from lumpkit.plots.trajectories import Curves
from reducer.engines.choice import load_engine
from reducer.reduced import Reduced

Panels = dict[str, tuple[Curves, Curves]]  # by title: the original's curves, and the quotient's


class ComparedQuotients(NamedTuple):
    """The comparison and the curves are those of the first quotient."""

    comparison: TrajectoryComparison
    approximations: list[Approximation]
    panels: Panels


def check_comparable(method_name: str) -> None:
    """Refuses a method whose quotient need not follow the model's ODEs."""
    comparable = [method for method in METHODS.values() if not method.is_stochastic]
    for method in METHODS.values():
        if method.is_stochastic and method.name == method_name:
            cause = f"{method.title_with_article} preserves the Markov chain and not the ODEs"
            raise InputError(f"{cause}; compare with {alternatives(comparable)}")
    check_choice("method", method_name, [method.name for method in comparable])


def compare_quotients(
    run: SimulationRun, method_name: str, keep: Keep, epsilons: list[Fraction]
) -> ComparedQuotients:
    """Simulates the quotient for each epsilon, or the exact one if there is none."""
    if not epsilons:
        comparison, panels = _compared(run, method_name, keep, Fraction(0))
        return ComparedQuotients(comparison, [], panels)
    results = [_compared(run, method_name, keep, epsilon) for epsilon in epsilons]
    approximations = [
        Approximation(float(epsilon), each.blocks, each.max_abs_difference, each.max_rel_difference)
        for epsilon, (each, _) in zip(epsilons, results, strict=True)
    ]
    comparison, panels = results[0]
    return ComparedQuotients(comparison, approximations, panels)


def _compared(
    run: SimulationRun, method_name: str, keep: Keep, epsilon: Fraction
) -> tuple[TrajectoryComparison, Panels]:
    """How far the quotient strays from the run, and the curves of both."""
    load_engine("symbolic")  # an import is no part of the time
    with run.watch.stage("reduction", "reducing"):
        request = reduction_request(method_name, epsilon=epsilon)
        reduced = run_reduction(run.model, request, Stopwatch(), keep).reduced
        names = reduced.model.variables[: len(reduced.lumping)]
    with run.watch.stage("reduced", "integrating the quotient"):
        quotient_values = _quotient_values(run, reduced)

    method = request.method
    matrix = reduced.matrix()
    lumped_values = run.found.variables @ matrix.T
    scales = _scales(run)
    if method.is_backward:  # it gives every variable of the original, so each is compared
        compared_names = run.model.variables
        lifted_values = quotient_values[:, reduced.blocks.labels]
        gap = largest_gap(run.found.variables, lifted_values, scales, run.options.rtol)
    else:
        compared_names = names
        gap = largest_gap(lumped_values, quotient_values, abs(matrix) @ scales, run.options.rtol)

    comparison = TrajectoryComparison(
        approximate=not method.is_exact,
        agree=gap.agree,
        max_abs_difference=gap.absolute,
        max_rel_difference=gap.relative,
        variable=compared_names[gap.variable],
        time=float(run.times.as_decimals[gap.row]),
        method=method.name,
        blocks=len(reduced.lumping),
        seconds_original=run.watch.seconds["original"],
        seconds_reduction=run.watch.seconds["reduction"],
        seconds_reduced=run.watch.seconds["reduced"],
    )
    before = dict(zip(names, lumped_values.T, strict=True))
    after = dict(zip(names, quotient_values.T, strict=True))
    return comparison, {_what_is_held(method): (before, after)}


def _what_is_held(method: Method) -> str:
    if not method.has_blocks:
        return "linear forms"
    if method.is_backward:
        return "blocks"
    return "block sums"


def _quotient_values(run: SimulationRun, reduced: Reduced) -> Floats:
    quotient = replace(reduced.model_with_values, views={}, files=run.model.files)
    try:
        found = trajectory(quotient, run.times.as_decimals, run.options)
    except LumpkitError as error:
        place = "in the quotient"
        if reduced.request.epsilon:
            place += f" for epsilon = {float(reduced.request.epsilon):g}"
        error.message = f"{place}, {error.message}"
        raise
    return found.variables[:, : len(reduced.lumping)]  # reactions may have added a source


def _scales(run: SimulationRun) -> Floats:
    """The largest size that each variable reaches, or the size below which its ``atol`` rules."""
    largest_sizes = np.fmax.reduce(np.abs(run.found.variables))
    atol = run.found.solution.atol
    with_algebraic = np.pad(atol, (0, run.model.algebraic), constant_values=atol.max(initial=1e-300))
    return np.asarray(np.fmax(largest_sizes, with_algebraic / run.options.rtol))
