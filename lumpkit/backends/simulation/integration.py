"""Stepping scipy's solvers, so that a failure is reported with its time and its cause."""

import warnings
from typing import Any, NamedTuple

import numpy as np
from scipy import integrate

from idol.arrays.integers import Floats
from idol.support.errors import BlowUpError, ConvergenceError, LimitError, quoted
from lumpkit.backends.simulation.newton_systems import NewtonSystems
from lumpkit.backends.simulation.vector_field import VectorField

SOLVERS = ("auto", "RK45", "DOP853", "LSODA", "BDF", "Radau")
MAX_DENSE_VARIABLES = 5_000

_LSODA_UP_TO = 300  # variables; it detects stiffness itself, but its Jacobian is dense
_STIFFNESS_CHECK_EVERY = 200  # steps
_LARGEST_VALUE = 1e150  # its square is still a float
_STALLED_STEPS = 100


class Settings(NamedTuple):
    solver: str
    rtol: float
    atol: float
    max_step: float
    max_solver_steps: int


class Solution(NamedTuple):
    states: Floats  # a row for each time
    solver: str
    steps: int


def integrated(field: VectorField, times: Floats, settings: Settings) -> Solution:
    if settings.solver == "LSODA" and len(field.initial) > MAX_DENSE_VARIABLES:
        raise LimitError(
            f"LSODA's Jacobian is dense, so its limit is {MAX_DENSE_VARIABLES:,} variables; use BDF"
        )
    if not len(field.initial):
        return Solution(np.zeros((len(times), 0)), "none", 0)
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the solvers warn of what is raised here
        return _Run(field, times, settings).solution()


class _Run:
    def __init__(self, field: VectorField, times: Floats, settings: Settings) -> None:
        self._field, self._times, self._settings = field, times, settings
        self._time, self._state = float(times[0]), field.initial
        self._used: list[str] = []
        self._undefined: int | None = None  # a variable whose derivative was no number in this step

    def solution(self) -> Solution:
        times, is_auto = self._times, self._settings.solver == "auto"
        states = np.empty((len(times), len(self._state)))
        states[0], done, steps, stalled = self._state, 1, 0, 0
        if not np.isfinite(self._derivatives(self._time, self._state)).all():
            raise self._failure()
        first = "LSODA" if len(self._state) <= _LSODA_UP_TO else "RK45"
        solver = self._solver(first if is_auto else self._settings.solver)
        while done < len(times):
            if steps == self._settings.max_solver_steps:
                hint = "try --solver BDF" if self._used[-1] in ("RK45", "DOP853") else "loosen the tolerances"
                raise ConvergenceError(
                    f"{self._used[-1]} reached only t = {self._time:.6g} in {steps:,} steps; "
                    f"{hint}, or raise --max-solver-steps"
                )
            has_stepped = self._step(solver)
            stalled = stalled + 1 if solver.t - self._time <= 4 * np.spacing(self._time) else 0
            if not has_stepped or stalled > _STALLED_STEPS:
                failure = self._failure()
                if not is_auto or self._used[-1] == "Radau" or isinstance(failure, BlowUpError):
                    raise failure
                solver, stalled = self._solver("Radau"), 0
                continue
            self._time, self._state, steps = float(solver.t), solver.y.copy(), steps + 1
            if np.abs(self._state).max() > _LARGEST_VALUE:
                raise self._failure()
            reached = int(np.searchsorted(times, self._time, side="right"))
            if reached > done:
                states[done:reached], done = solver.dense_output()(times[done:reached]).T, reached
            if (
                is_auto
                and self._used[-1] == "RK45"
                and not steps % _STIFFNESS_CHECK_EVERY
                and self._is_stiff(solver)
            ):
                solver = self._solver("BDF")
        return Solution(states, ", then ".join(self._used), steps)

    def _derivatives(self, _: float, state: Floats) -> Floats:
        derivatives = self._field.derivatives(state)
        if np.isnan(derivatives.sum()) and np.isnan(derivatives).any() and np.isfinite(state).all():
            self._undefined = int(np.isnan(derivatives).argmax())
        return derivatives

    def _solver(self, name: str) -> Any:
        self._used.append(name)
        settings, jacobian = self._settings, self._field.derivatives.jacobian
        options: dict[str, Any] = {
            "rtol": settings.rtol,
            "atol": settings.atol,
            "max_step": settings.max_step,
        }
        if name == "LSODA" or (name in ("BDF", "Radau") and len(self._state) <= _LSODA_UP_TO // 10):
            options["jac"] = lambda _, state: jacobian(state).toarray()
        elif name in ("BDF", "Radau"):
            options["jac"] = lambda _, state: jacobian(state)
        solver = getattr(integrate, name)(
            self._derivatives, self._time, self._state, self._times[-1], **options
        )
        if name in ("BDF", "Radau") and len(self._state) > _LSODA_UP_TO:
            NewtonSystems(solver, settings.rtol, settings.atol)
        return solver

    def _step(self, solver: Any) -> bool:
        self._undefined = None
        try:
            solver.step()
        except (RuntimeError, ValueError):  # a singular matrix, or one that is not finite
            return False
        return bool(solver.status != "failed" and np.isfinite(solver.y).all())

    def _is_stiff(self, solver: Any) -> bool:
        """Whether stability, not accuracy, sets the step, with many steps still to go."""
        if self._times[-1] - self._time < 5 * _STIFFNESS_CHECK_EVERY * solver.step_size:
            return False
        jacobian = self._field.derivatives.jacobian(self._state)
        vector, radius = np.random.default_rng(0).normal(size=len(self._state)), 1.0
        for _ in range(30):
            vector = jacobian @ (vector / radius)
            radius = float(np.linalg.norm(vector)) or 1.0
        return bool(solver.step_size * radius > 2)

    def _failure(self) -> ConvergenceError:
        time, state, names = self._time, self._state, self._field.names
        largest, undefined = int(np.abs(state).argmax()), self._undefined
        if abs(state[largest]) > _LARGEST_VALUE:
            return BlowUpError(f"{quoted(names[largest])} passes {_LARGEST_VALUE:g}", time)
        # How far each variable would move, relative to its size, at this speed over the time so far.
        speeds = np.abs(self._field.derivatives(state)) / np.maximum(np.abs(state), self._settings.atol)
        fastest = int(np.nan_to_num(speeds, nan=0).argmax())
        if time and speeds[fastest] * time > 1e9 and abs(state[fastest]) > abs(self._field.initial[fastest]):
            runaway = int((np.abs(state) * (speeds > speeds[fastest] / 100)).argmax())
            return BlowUpError(
                f"{quoted(names[runaway])} is {state[runaway]:.3g} and its derivative has no bound", time
            )
        if undefined is not None or np.isinf(speeds[fastest]):
            name = quoted(names[fastest if undefined is None else undefined])
            return ConvergenceError(f"the derivative of {name} is not a real number at t = {time:.6g}")
        return ConvergenceError(
            f"the solver cannot get past t = {time:.6g}, where {quoted(names[fastest])} changes fastest; "
            "the model may be singular there"
        )
