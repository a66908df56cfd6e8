"""The trajectory of a model: its variables and views, within tolerances that suit their sizes."""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from idol.algebra.expression import Expression
from idol.arrays.integers import Bools, Floats, int32s
from idol.model import CoreModel
from idol.support.errors import ConvergenceError, LumpkitError, listed
from idol.support.reporting import warn
from lumpkit.backends.simulation.integration import LSODA_UP_TO, NO_SOLVER, Solution, integrated
from lumpkit.backends.simulation.machine import Evaluator
from lumpkit.backends.simulation.program import Program
from lumpkit.backends.simulation.steppers import SolverSettings

_MARGIN = 1_000  # a default atol is so much below rtol times a variable's size
_UNRESOLVED = 100  # a variable is solved again if its atol is so much above that product
_MOST_REPEATS = 4
_SMALLEST_FIRST_ATOL = 1e-300
_SMALLEST_LOWERED_ATOL = 1e-100
_THREE_DIGITS = 1_000


class Options(NamedTuple):
    """How the user wants a model to be solved."""

    solver: str
    rtol: float
    atol: float | None
    max_step: float
    max_solver_steps: int


class Trajectory(NamedTuple):
    variables: Floats  # a row for each time, with the algebraic variables too
    views: dict[str, Floats]
    solution: Solution


def trajectory(
    model: CoreModel, times: Floats, options: Options, selected: Mapping[str, Expression] | None = None
) -> Trajectory:
    program = Program.of(model, selected)
    try:
        solution = _solution(program, times, options)
    except LumpkitError as error:
        error.path = model.path
        raise
    variables = solution.states
    algebraic = range(len(program.initial), len(model.variables))
    derived = _tabulated(program, solution.states, [*algebraic, *program.views.values()])
    if algebraic:
        variables = np.hstack([variables, derived[:, : len(algebraic)]])
    view_curves = derived.T[len(algebraic) :]
    return Trajectory(variables, dict(zip(program.views, view_curves, strict=True)), solution)


def _solution(program: Program, times: Floats, options: Options) -> Solution:
    """Integrate the program.

    Unless the user gives an ``atol``, it is taken from the initial values, and is then lowered for the
    variables that turn out smaller.
    """
    atol = np.full(len(program.initial), options.atol or _first_atol(program, options.rtol))
    settings = SolverSettings(options.solver, options.rtol, atol, options.max_step, options.max_solver_steps)
    solution = integrated(program, times, settings)
    if options.atol or solution.solver == NO_SOLVER:
        return solution

    peaks = _peaks(program, solution)
    if _is_worth_repeating(peaks, solution.atol):
        most_steps = min(10 * solution.steps + 5_000, options.max_solver_steps)
        settings = settings._replace(max_solver_steps=most_steps)
        with suppress(ConvergenceError):  # a variable that is all rounding error cannot be resolved
            for _ in range(_MOST_REPEATS):
                lowered = _lowered_atol(peaks, solution.atol, options.rtol)
                if lowered is None:
                    break
                solution = integrated(program, times, settings._replace(atol=lowered))
                peaks = _peaks(program, solution)

    faint = np.flatnonzero(_is_faint(peaks, solution.atol))
    if len(faint):
        names = listed([program.variables[each] for each in faint.tolist()])
        warn(f"the values of {names} are too small to have three sure digits; a lower --atol may give more")
    return solution


def _first_atol(program: Program, rtol: float) -> float:
    sizes = np.abs(program.initial)
    smallest = float(sizes[sizes > 0].min(initial=1.0))
    return max(rtol / _MARGIN * smallest, _SMALLEST_FIRST_ATOL)


def _lowered_atol(peaks: Floats, atol: Floats, rtol: float) -> Floats | None:
    """The tolerances for another run, or None if these resolve every variable."""
    wanted = np.maximum(rtol / _MARGIN * peaks, _SMALLEST_LOWERED_ATOL)
    is_unresolved = (peaks > 0) & (atol > _MARGIN * _UNRESOLVED * wanted)
    if not is_unresolved.any():
        return None
    return np.where(is_unresolved, wanted, atol)


def _is_worth_repeating(peaks: Floats, atol: Floats) -> bool:
    """A large network always has some rare species, and is dear to repeat. There, most must be faint."""
    if len(peaks) <= LSODA_UP_TO:
        return True
    return bool(2 * _is_faint(peaks, atol).sum() > np.count_nonzero(peaks))


def _peaks(program: Program, solution: Solution) -> Floats:
    """The largest size of each variable, at the start and at the times reported."""
    return np.asarray(np.maximum(np.abs(solution.states).max(axis=0), np.abs(program.initial)))


def _is_faint(peaks: Floats, atol: Floats) -> Bools:
    return (peaks > 0) & (peaks < _THREE_DIGITS * atol)


def _tabulated(program: Program, states: Floats, slots: list[int]) -> Floats:
    """The slots at each of the states. Where one is undefined it is not a number."""
    table = np.empty((len(states), len(slots)))
    if not slots:
        return table
    evaluator = Evaluator(program)
    roots = int32s(slots)
    with np.errstate(all="ignore"):
        for row, state in enumerate(states):
            evaluator.state[:] = state
            table[row] = evaluator(roots)
    return table
