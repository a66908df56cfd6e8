"""``lumpkit.simulate``."""

import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Unpack

from idol.arrays.integers import Floats
from idol.support.errors import located
from idol.support.numbers import ZERO
from idol.support.output import check_csv_path, write_files
from idol.support.source import PathLike
from idol.support.stopwatch import Stopwatch
from lumpkit.backends.approximation import Approximation
from lumpkit.backends.simulation.trajectory import Options, trajectory
from lumpkit.inputs.keep_option import Keep
from lumpkit.inputs.loading import Input, ModelOptions, as_model, load_for_model
from lumpkit.inputs.set_option import with_values
from lumpkit.jobs.quotient_simulation import Run, compared
from lumpkit.jobs.simulation import _chosen_views, _members
from lumpkit.jobs.simulation_options import _check_size, _checked_solver, _times, check_numbers
from lumpkit.plots.canvas import check_plot_path, figure_bytes
from lumpkit.plots.trajectories import trajectory_figure
from lumpkit.results.result import with_notes
from lumpkit.results.simulation import Simulation, _final, trajectory_csv
from reducer.approximate import Epsilons, epsilons_of


@with_notes
def simulate(
    source: Input,
    output: PathLike | None = None,
    *,
    t_end: float | None = None,
    steps: int = 100,
    times: Sequence[float] | Floats | None = None,
    select: str | Iterable[str] = (),
    lift: bool = False,
    compare: bool = False,
    method: str = "bde",
    keep: Keep = None,
    epsilon: Epsilons = None,
    plot: PathLike | None = None,
    values: Mapping[Any, Any] | None = None,
    solver: str = "auto",
    rtol: float = 1e-8,
    atol: float | None = None,
    max_step: float = math.inf,
    max_solver_steps: int = 500_000,
    system: str | None = None,
    **options: Unpack[ModelOptions],
) -> Simulation:
    """Integrate a model's ODEs from time 0, and evaluate its views.

    Parameters
    ----------
    source : path, Network or Model
    output : path
        A ``.csv`` file with a row per time: the time, the variables, the views.
    t_end, steps
        The results are for ``steps`` evenly spaced times from 0 to ``t_end``, both included.
    times : list of float
        In their place, any ascending times. The run still starts at 0.
    select : list of str
        Variables, views, parameters or compartments, or ``amount(S)`` and ``concentration(S)`` for an SBML
        species. Each joins ``views`` under the text given.
    lift : bool
        For a BDE quotient: report every variable of the original model in place of its own.
    compare : bool
        Also reduce by ``method``, "bde", "fde" or "linear", and see if the two models agree with each other.
    keep : list
        As for `reduce`. What is kept joins ``views``.
    epsilon : float or list of float
        Compare with approximate quotients; ``approximations`` has the size and the error of each.
    plot : path
        A ``.png``, ``.svg`` or ``.pdf`` file. Needs the extra ``plot``.
    values : dict
        New values for parameters, or initial values for variables: numbers, or expressions as text.
    solver : {"auto", "RK45", "DOP853", "LSODA", "BDF", "Radau"}
        scipy's. ``auto`` changes to a stiff one when it has to.
    rtol, atol, max_step
        As in scipy. By default each variable gets an ``atol`` that suits the size that it reaches.
    max_solver_steps : int
        Fail after that many steps.
    system
        As for `translate`.
    **options
        As for `read` and `translate`.

    Raises
    ------
    BlowUpError
        With the ``time`` at which the solution leaves all bounds.
    InputError, OutputError, ConvergenceError

    Examples
    --------
    >>> round(simulate("models/two_sites.crn", t_end=50).final_views["bound"], 4)
    1.9208
    """
    solver = _checked_solver(solver, method)
    check_numbers(steps=steps, rtol=rtol, atol=atol, max_step=max_step, max_solver_steps=max_solver_steps)
    settings = Options(solver, float(rtol), atol and float(atol), float(max_step), max_solver_steps)
    times, exact_times = _times(t_end, steps, times)
    epsilons = epsilons_of(epsilon)
    check_csv_path(output)
    check_plot_path(plot)
    model = as_model(load_for_model(source, options, [output, plot]), system, options)
    keep = list(keep) if isinstance(keep, Iterator) else keep
    with located(model.path):
        model = with_values(model, values or {})
        chosen = _chosen_views(model, select, keep)
        members = _members(model) if lift else None
        _check_size(len(times) * (len(members or model.variables) + len(model.views) + len(chosen) + 1))
    with (watch := Stopwatch()).stage("original", "integrating"):
        found = trajectory(model, exact_times, settings, chosen)
    variables, views = dict(zip(model.variables, found.variables.T, strict=True)), found.views
    if members:
        variables = {name: variables[owner] / count for name, (owner, count) in members.items()}
    run = Run(model, exact_times, settings, found, watch)
    gaps = [compared(run, method, keep, each) for each in epsilons or [ZERO] * compare]
    comparison, panels = gaps[0] if gaps else (None, {"variables": (variables, {})})
    approximations = [
        Approximation(float(each), gap.blocks, gap.max_abs_difference, gap.max_rel_difference)
        for each, (gap, _) in zip(epsilons, gaps, strict=False)
    ]
    contents: dict[str, Iterable[bytes]] = {}
    if output is not None:
        contents[os.fspath(output)] = [trajectory_csv(times, variables, views)]
    if plot is not None:
        figure = trajectory_figure(model, times, panels | {"views": (views, {})}, approximations, values)
        contents[os.fspath(plot)] = [figure_bytes(figure, plot)]
    write_files(contents)
    return Simulation(
        t_end=float(times[-1]),
        steps=len(times),
        solver=found.solution.solver,
        solver_steps=found.solution.steps,
        events=found.solution.events,
        rtol=rtol,
        atol=float(found.solution.atol.min(initial=atol or rtol)),
        final=_final(variables),
        final_views=_final(views),
        comparison=comparison,
        approximations=approximations,
        files=tuple(contents),
        times=times,
        values=variables,
        views=views,
    )
