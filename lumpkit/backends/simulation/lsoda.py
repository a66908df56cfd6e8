"""LSODA, run through private parts of scipy."""

import math
import threading
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import numpy as np
import scipy
from scipy import integrate

from idol.arrays.integers import Floats
from lumpkit.backends.simulation.machine import Machine
from lumpkit.backends.simulation.steppers import Derivatives, SolverSettings

_STEPS_PER_CALL = 500

# Before scipy 1.17, LSODA keeps its state in one place for the whole process.
LSODA_TURN: AbstractContextManager[Any] = (
    threading.RLock() if np.lib.NumpyVersion(scipy.__version__) < "1.17.0" else nullcontext()
)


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
