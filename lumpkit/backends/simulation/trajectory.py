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
from lumpkit.backends.simulation.integration import LSODA_UP_TO, Solution, integrated
from lumpkit.backends.simulation.machine import Evaluator
from lumpkit.backends.simulation.program import Program
from lumpkit.backends.simulation.steppers import SolverSettings

_MARGIN = 1_000  # a default atol is so much below rtol times a variable's size
_UNRESOLVED = 100  # a variable is solved again if its atol is so much above that product
_MOST_REPEATS = 4
_SMALLEST_ATOL = 1e-100


class Options(NamedTuple):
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
    variables, algebraic = solution.states, range(len(program.initial), len(model.variables))
    others = _tabulated(program, variables, [*algebraic, *program.views.values()])
    if algebraic:
        variables = np.hstack([variables, others[:, : len(algebraic)]])
    return Trajectory(variables, dict(zip(program.views, others.T[len(algebraic) :], strict=True)), solution)


def _solution(program: Program, times: Floats, options: Options) -> Solution:
    """Without an ``atol``, it starts from the initial values, and is lowered for what turns out smaller."""
    sizes, rtol = np.abs(program.initial), options.rtol
    usual = max(rtol / _MARGIN * sizes[sizes > 0].min(initial=1.0), 1e-300)
    settings = SolverSettings(options.solver, rtol, np.full(len(sizes), options.atol or usual), *options[3:])
    solution = integrated(program, times, settings)
    if options.atol or solution.solver == "none":
        return solution
    settings = settings._replace(max_solver_steps=min(10 * solution.steps + 5_000, options.max_solver_steps))
    peaks = _peaks(program, solution)
    # A large network always has some rare species, and is dear to repeat.
    is_worth = len(peaks) <= LSODA_UP_TO or 2 * _is_faint(peaks, solution.atol).sum() > np.count_nonzero(
        peaks
    )
    with suppress(ConvergenceError):  # a variable that is all rounding error cannot be resolved
        for _ in range(_MOST_REPEATS if is_worth else 0):
            wanted = np.maximum(rtol / _MARGIN * peaks, _SMALLEST_ATOL)
            is_unresolved = (peaks > 0) & (solution.atol > _MARGIN * _UNRESOLVED * wanted)
            if not is_unresolved.any():
                break
            atol = np.where(is_unresolved, wanted, solution.atol)
            solution = integrated(program, times, settings._replace(atol=atol))
            peaks = _peaks(program, solution)
    if len(faint := np.flatnonzero(_is_faint(peaks, solution.atol))):
        names = listed([program.variables[each] for each in faint.tolist()])
        warn(f"the values of {names} are too small to have three sure digits; a lower --atol may give more")
    return solution


def _peaks(program: Program, solution: Solution) -> Floats:
    return np.asarray(np.maximum(np.abs(solution.states).max(axis=0), np.abs(program.initial)))


def _is_faint(peaks: Floats, atol: Floats) -> Bools:
    return (peaks > 0) & (peaks < 1000 * atol)


def _tabulated(program: Program, states: Floats, slots: list[int]) -> Floats:
    """The slots at each of the states. Where one is undefined it is not a number."""
    table = np.empty((len(states), len(slots)))
    if slots:
        evaluator, roots = Evaluator(program), int32s(slots)
        with np.errstate(all="ignore"):
            for row, state in enumerate(states):
                evaluator.state[:] = state
                table[row] = evaluator(roots)
    return table
