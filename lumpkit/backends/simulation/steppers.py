"""scipy's solvers behind one interface. Each counts time from 0, so that a short span keeps its digits."""

import math
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import Any, NamedTuple, Protocol

import numpy as np
import scipy
from scipy import integrate
from scipy.linalg.lapack import dgetrf, zgetrf

from idol.arrays.integers import Floats
from lumpkit.backends.simulation.machine import Machine
from lumpkit.backends.simulation.newton_systems import NewtonSystems

Derivatives = Callable[[float, Floats], Floats]

_DENSE_UP_TO = 30  # variables, for BDF and Radau
_FACTORED_UP_TO = 300
_STEPS_PER_CALL = 500
_NODES = -(1 - np.cos(np.pi * np.arange(1, 8) / 7)) / 2  # in a step; DOP853 interpolates with the degree 7
_FIT = np.linalg.inv(_NODES[:, None] ** np.arange(1, 8))

# Before scipy 1.17, LSODA keeps its state in one place for the whole process.
LSODA_TURN: AbstractContextManager[Any] = (
    threading.RLock() if np.lib.NumpyVersion(scipy.__version__) < "1.17.0" else nullcontext()
)


class SolverSettings(NamedTuple):
    solver: str
    rtol: float
    atol: Floats  # for each variable
    max_step: float
    max_solver_steps: int


class Stepper(Protocol):
    time: float
    state: Floats
    length: float  # of the last step
    is_explicit: bool  # whether that step did without the Jacobian

    def advance(self, until: float | None) -> int:
        """Take one step, or several on the way past ``until``. Returns how many, or 0 on failure."""
        ...

    def at(self, times: Floats) -> Floats:
        """A row for each of some times within the last step."""
        ...

    def history(self) -> tuple[Floats, float]:
        """A row of Taylor coefficients for each power, at the last step's end, and their unit of time."""
        ...


class Lsoda:
    """LSODA takes many steps in one call, and calls the compiled right-hand side with no Python between.

    scipy's public classes offer neither that nor a failure without a warning, so this one reaches into
    ``ode``. The layout of the work arrays is ODEPACK's.
    """

    def __init__(
        self, machine: Machine, derivatives: Derivatives | None, span: float, settings: SolverSettings
    ) -> None:
        self._machine, self._derivatives, self._span = machine, derivatives, span
        self.time, self.length, self.state = 0.0, 0.0, machine.state[machine.free]
        self.is_explicit = True
        max_step = 0.0 if settings.max_step == math.inf else settings.max_step
        solver: Any = integrate.ode(machine.derivatives, machine.jacobian)
        solver.set_integrator("lsoda", rtol=settings.rtol, atol=settings.atol, max_step=max_step, max_hnil=1)
        self._lsoda = lsoda = solver.set_initial_value(self.state)._integrator
        lsoda.rwork[0], lsoda.iwork[5] = span, min(_STEPS_PER_CALL, settings.max_solver_steps)
        self._status = status = [0]

        def run_quietly(*arguments: Any, run: Any = lsoda.runner) -> tuple[Floats, float, int]:
            state, time, status[0] = run(*arguments)
            return state, time, 2

        lsoda.runner = run_quietly

    def advance(self, until: float | None) -> int:
        lsoda, size = self._lsoda, len(self.state)
        taken = int(lsoda.iwork[10])
        lsoda.call_args[2] = 5 if until is None else 4  # its task: one step or many, never beyond the span
        self._derivatives = self._derivatives or self._machine.bare_derivatives()
        function = self._derivatives or self._machine.derivatives
        target = (
            self._span if until is None else min(max(until, math.nextafter(self.time, math.inf)), self._span)
        )
        lsoda.run(function, self._machine.jacobian, self.state.copy(), self.time, target, (), ())
        if self._status[0] < -1:  # -1 says only that the steps of one call are used up
            return 0
        self.length, self.time = float(lsoda.rwork[10]), float(lsoda.rwork[12])
        if self._span - self.time <= 3e-14 * (self.time + lsoda.rwork[11]):  # what LSODA counts as the end
            self.time = self._span
        self.state, self.is_explicit = lsoda.rwork[20 : 20 + size].copy(), lsoda.iwork[18] == 1
        return max(int(lsoda.iwork[10]) - taken, 1)

    def history(self) -> tuple[Floats, float]:
        rows, size = self._lsoda.iwork[14] + 1, len(self.state)
        return self._lsoda.rwork[20 : 20 + rows * size].reshape(rows, size), float(self._lsoda.rwork[11])

    def at(self, times: Floats) -> Floats:
        history, unit = self.history()
        return np.asarray(((times - self.time) / unit)[:, None] ** np.arange(len(history)) @ history)


class OneByOne:
    """RK45, DOP853, BDF or Radau, which scipy steps in Python."""

    def __init__(
        self, name: str, machine: Machine, derivatives: Derivatives, span: float, settings: SolverSettings
    ) -> None:
        self.time, self.length, self.state = 0.0, 0.0, machine.state[machine.free]
        options: dict[str, Any] = {
            "rtol": settings.rtol,
            "atol": settings.atol,
            "max_step": settings.max_step,
        }
        is_implicit, size = name in ("BDF", "Radau"), len(self.state)
        self.is_explicit = not is_implicit
        if is_implicit:
            options["jac"] = machine.jacobian if size <= _DENSE_UP_TO else machine.sparse_jacobian
        self._solver = solver = getattr(integrate, name)(derivatives, 0.0, self.state, span, **options)
        if is_implicit and size <= _DENSE_UP_TO:  # scipy's own warns of a singular matrix
            solver.lu = lambda matrix: (zgetrf if np.iscomplexobj(matrix) else dgetrf)(matrix)[:2]
        elif is_implicit and size > _FACTORED_UP_TO:
            NewtonSystems(solver, settings.rtol, settings.atol, name == "Radau")

    def advance(self, until: float | None) -> int:
        solver = self._solver
        try:
            solver.step()
        except (RuntimeError, ValueError):  # a singular matrix, or one that is not finite
            return 0
        self.length, self.time, self.state = solver.t - self.time, float(solver.t), solver.y.copy()
        return int(solver.status != "failed")

    def at(self, times: Floats) -> Floats:
        return np.asarray(self._solver.dense_output()(times).T)

    def history(self) -> tuple[Floats, float]:
        changes = self.at(self.time + self.length * _NODES) - self.state
        return np.vstack([self.state, _FIT @ changes]), self.length
