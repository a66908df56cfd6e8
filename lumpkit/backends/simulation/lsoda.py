"""LSODA, run through private parts of scipy. ``scipy_probes`` tries them out first.

scipy's public classes offer neither many steps in one call with an interpolant for the last, nor a failure
without a warning. So this module reaches into ``ode``, for its integrator and for ODEPACK's work arrays.
"""

import math
import threading
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import numpy as np
import scipy
from scipy import integrate

from idol.arrays.integers import Floats
from lumpkit.backends.simulation.steppers import SolverSettings, SolverTask

_STEPS_PER_CALL = 500
_END_ROUNDING = 3e-14  # LSODA counts a time as the end of its span if it is relatively so close

# Places in ``rwork``. The history is Nordsieck's array: a row of Taylor coefficients for each power.
_END_OF_SPAN = 0
_LAST_LENGTH = 10
_NEXT_LENGTH = 11
_TIME_REACHED = 12
_HISTORY = 20

# Places in ``iwork``.
_STEPS_TAKEN = 10
_NEXT_ORDER = 14
_LAST_METHOD = 18
_ADAMS = 1  # the explicit method

# The place of ITASK in ``call_args``, and two of its values. Neither goes beyond the span.
_TASK = 2
_MANY_STEPS = 4
_ONE_STEP = 5

# Values of ISTATE. All lower ones are failures.
SUCCESS = 2
_STEPS_USED_UP = -1  # those of one call

# Before scipy 1.17, LSODA keeps its state in one place for the whole process.
_HAS_SHARED_STATE = np.lib.NumpyVersion(scipy.__version__) < "1.17.0"
_TURN = threading.RLock()


def turn_of(method: str) -> AbstractContextManager[Any]:
    """What a thread must hold from the start of a solver to its last step."""
    if method == "LSODA" and _HAS_SHARED_STATE:
        return _TURN
    return nullcontext()


class DirectLsoda:
    """Takes many steps in one call, and calls the compiled right-hand side with no Python between."""

    def __init__(self, task: SolverTask, settings: SolverSettings) -> None:
        self._task = task
        self._derivatives = task.derivatives
        self._find_bare = task.find_bare
        self.time = 0.0
        self.state = task.state
        self.length = 0.0
        self.is_explicit = True

        max_step = settings.max_step
        if max_step == math.inf:
            max_step = 0.0  # which is how LSODA is told that there is no limit
        solver: Any = integrate.ode(task.derivatives, task.jacobian)
        solver.set_integrator(
            "lsoda",
            rtol=settings.rtol,
            atol=settings.atol,
            max_step=max_step,
            nsteps=min(_STEPS_PER_CALL, settings.max_solver_steps),
            max_hnil=1,
        )
        solver.set_initial_value(self.state)
        self._integrator = solver._integrator
        self._integrator.rwork[_END_OF_SPAN] = task.span
        self.runner = _QuietRunner(self._integrator.runner)
        self._integrator.runner = self.runner

    def advance(self, until: float | None) -> int:
        integrator = self._integrator
        span = self._task.span
        if until is None:
            integrator.call_args[_TASK] = _ONE_STEP
            target = span
        else:
            integrator.call_args[_TASK] = _MANY_STEPS
            soonest = math.nextafter(self.time, math.inf)
            target = min(max(until, soonest), span)
        self._take_bare_derivatives()
        steps_before = int(integrator.iwork[_STEPS_TAKEN])
        integrator.run(self._derivatives, self._task.jacobian, self.state.copy(), self.time, target, (), ())
        if self.runner.status < _STEPS_USED_UP:
            return 0

        # The call returns the state at the target, whereas the work arrays have it at the last step's end.
        rwork, iwork = integrator.rwork, integrator.iwork
        self.length = float(rwork[_LAST_LENGTH])
        self.time = float(rwork[_TIME_REACHED])
        if span - self.time <= _END_ROUNDING * (self.time + rwork[_NEXT_LENGTH]):
            self.time = span
        self.state = rwork[_HISTORY : _HISTORY + len(self.state)].copy()
        self.is_explicit = iwork[_LAST_METHOD] == _ADAMS
        return max(int(iwork[_STEPS_TAKEN]) - steps_before, 1)

    def _take_bare_derivatives(self) -> None:
        if self._find_bare is None:
            return
        bare = self._find_bare()
        if bare is not None:
            self._derivatives = bare
            self._find_bare = None

    def history(self) -> tuple[Floats, float]:
        rwork = self._integrator.rwork
        rows = self._integrator.iwork[_NEXT_ORDER] + 1
        size = len(self.state)
        coefficients = rwork[_HISTORY : _HISTORY + rows * size].reshape(rows, size)
        return coefficients, float(rwork[_NEXT_LENGTH])

    def at(self, times: Floats) -> Floats:
        coefficients, unit = self.history()
        offsets = (times - self.time) / unit
        powers = offsets[:, None] ** np.arange(len(coefficients))
        return np.asarray(powers @ coefficients)


class _QuietRunner:
    """Calls LSODA's routine and keeps its status. scipy is told of a success, so that it does not warn."""

    def __init__(self, routine: Any) -> None:
        self._routine = routine
        self.status = 0

    def __call__(self, *arguments: Any) -> tuple[Floats, float, int]:
        state, time, self.status = self._routine(*arguments)
        return state, time, SUCCESS
