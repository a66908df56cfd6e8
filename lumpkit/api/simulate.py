"""The public function ``simulate``."""

import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Unpack

from idol.arrays.integers import Floats
from idol.support.errors import located
from idol.support.output import check_csv_path, write_files
from idol.support.source import PathLike
from lumpkit.backends.approximation import Approximation
from lumpkit.inputs.keep_option import Keep
from lumpkit.inputs.loading import Input, ModelOptions, as_model, load_for_model
from lumpkit.inputs.set_option import with_values
from lumpkit.jobs.quotient_simulation import Panels, check_comparable, compare_quotients
from lumpkit.jobs.simulation import run_simulation
from lumpkit.jobs.simulation_options import (
    DEFAULT_MAX_SOLVER_STEPS,
    check_numbers,
    output_times,
    solver_named,
    solver_options,
)
from lumpkit.plots.canvas import check_plot_path, figure_bytes
from lumpkit.plots.trajectories import trajectory_figure
from lumpkit.results.result import with_notes
from lumpkit.results.simulation import Simulation, final_values, trajectory_csv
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
    max_solver_steps: int = DEFAULT_MAX_SOLVER_STEPS,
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
    solver = solver_named(solver)
    check_comparable(method)
    check_numbers(steps=steps, rtol=rtol, atol=atol, max_step=max_step, max_solver_steps=max_solver_steps)
    settings = solver_options(
        solver=solver, rtol=rtol, atol=atol, max_step=max_step, max_solver_steps=max_solver_steps
    )
    grid = output_times(t_end, steps, times)
    epsilons = epsilons_of(epsilon)
    check_csv_path(output)
    check_plot_path(plot)

    model = as_model(load_for_model(source, options, [output, plot]), system, options)
    if isinstance(keep, Iterator):  # it is read again for each quotient
        keep = list(keep)
    with located(model.path):
        model = with_values(model, values or {})
    run = run_simulation(model, grid, settings, select, keep, lift)
    views = run.found.views

    comparison = None
    approximations: list[Approximation] = []
    panels: Panels = {"variables": (run.variables, {})}
    if compare or epsilons:
        comparison, approximations, panels = compare_quotients(run, method, keep, epsilons)

    contents: dict[str, Iterable[bytes]] = {}
    if output is not None:
        contents[os.fspath(output)] = [trajectory_csv(grid.reported, run.variables, views)]
    if plot is not None:
        panels["views"] = (views, {})
        figure = trajectory_figure(model, grid.reported, panels, approximations, values)
        contents[os.fspath(plot)] = [figure_bytes(figure, plot)]
    write_files(contents)

    solution = run.found.solution
    return Simulation(
        t_end=float(grid.reported[-1]),
        steps=len(grid.reported),
        solver=solution.solver,
        solver_steps=solution.steps,
        events=solution.events,
        rtol=rtol,
        atol=float(solution.atol.min(initial=atol or rtol)),
        final=final_values(run.variables),
        final_views=final_values(views),
        comparison=comparison,
        approximations=approximations,
        files=tuple(contents),
        times=grid.reported,
        values=run.variables,
        views=views,
    )
