"""``lumpkit.simulate``."""

import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, Unpack

import numpy as np

from idol.algebra.expression import Expression
from idol.arrays.integers import Floats
from idol.model import CoreModel
from idol.selection import selected
from idol.support.errors import InputError, LimitError, check_choice, check_whole, located
from idol.support.numbers import ZERO, decimal_of
from idol.support.output import check_csv_path, csv_bytes, write_files
from idol.support.reporting import warn
from idol.support.source import PathLike
from idol.support.stopwatch import Stopwatch
from lumpkit.backends.approximation import Approximation
from lumpkit.backends.simulation.integration import SOLVERS
from lumpkit.backends.simulation.trajectory import Options, trajectory
from lumpkit.backends.simulation.trajectory_comparison import TrajectoryComparison
from lumpkit.inputs.keep_option import Keep, with_kept
from lumpkit.inputs.loading import Input, ModelOptions, as_model, load_for_model
from lumpkit.inputs.set_option import with_values
from lumpkit.jobs.quotient_simulation import HELD, Run, compared
from lumpkit.plots.canvas import check_plot_path, figure_bytes
from lumpkit.plots.trajectories import Curves, trajectory_figure
from lumpkit.results.result import Result, Table, with_notes
from reducer.approximate import Epsilons, epsilons_of

MAX_OUTPUT_VALUES = 200_000_000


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


def _checked_solver(solver: str, method: str) -> str:
    solver = next((name for name in SOLVERS if name.lower() == str(solver).lower()), solver)
    check_choice("solver", solver, SOLVERS)
    if method == "se":
        raise InputError("an SE preserves the Markov chain and not the ODEs; compare with bde, fde or linear")
    check_choice("method", method, list(HELD))
    return solver


def _chosen_views(model: CoreModel, select: str | Iterable[str], keep: Keep) -> dict[str, Expression]:
    texts = [select] if isinstance(select, str) else map(str, select)
    kept = with_kept(model, keep)
    forms = {name: kept.model.views[name] for name in kept.added}
    return forms | {text: selected(model, text) for text in texts}


def _members(quotient: CoreModel) -> dict[str, tuple[str, int]]:
    """For each original variable, the quotient's that stands for it, and how many equal ones that adds up."""
    listing = quotient.listing
    if listing is None or not listing.is_backward:
        raise InputError("only a quotient by BDE, with its list of blocks, gives the original's variables")
    sizes = np.bincount(listing.owners).tolist()
    if listing.sums is None and listing.method != "bde" and max(sizes) > 1:
        raise InputError(
            "the file does not say whether a variable holds its block's sum; reduce the model again"
        )
    if listing.epsilon is not None:
        warn("the quotient is approximate, so --lift gives each variable the mean of its block")
    pairs = zip(listing.members, listing.owners, strict=True)
    return {name: (quotient.variables[at], sizes[at] if listing.sums else 1) for name, at in pairs}


def _times(t_end: float | None, steps: int, times: Sequence[float] | Floats | None) -> tuple[Floats, Floats]:
    """The times as they are reported, and rounded as decimals are: a switch at 0.3 must not miss 3 * 0.1."""
    if (t_end is None) == (times is None):
        raise InputError("give either t_end or times")
    if t_end is not None:
        check_numbers(t_end=t_end)
        _check_size(steps)
        top, bottom = (decimal_of(float(t_end)) / (steps - 1)).as_integer_ratio()
        even = np.linspace(0, t_end, steps)
        return even, np.arange(steps) * float(top) / bottom if max(top * steps, bottom) < 2**53 else even
    try:
        given = np.array(times, float)
    except (TypeError, ValueError):
        given = np.empty(0)
    is_list = given.ndim == 1 and len(given) and np.isfinite(given).all()
    if not is_list or given[0] < 0 or (np.diff(given) <= 0).any():
        raise InputError("times must be a list of numbers that ascend, from 0 or later")
    return given, given


def _check_size(values: int) -> None:
    if values > MAX_OUTPUT_VALUES:
        raise LimitError(f"steps times variables is past the limit of {MAX_OUTPUT_VALUES:,} values")


def check_numbers(**numbers: Any) -> None:
    for name, value in numbers.items():
        lowest = {"steps": 2, "max_solver_steps": 1}.get(name)
        if lowest is not None:
            check_whole(name, value, lowest)
            continue
        is_positive = (
            isinstance(value, Real) and float(value) > 0 and (math.isfinite(value) or name == "max_step")
        )
        if not is_positive and (name, value) != ("atol", None):
            raise InputError(f"{name} must be a positive number, not {value!r}")
    if not 1e-13 <= numbers.get("rtol", 0.1) < 1:
        raise InputError(f"rtol must be at least 1e-13 and below 1, not {numbers['rtol']!r}")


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
