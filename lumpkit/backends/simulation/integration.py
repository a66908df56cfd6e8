"""Integrating from one stop to the next. A stop is a change of a switch, an event that is due, or the end."""

import math
from contextlib import nullcontext
from functools import cached_property
from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Floats
from idol.support.errors import BlowUpError, ConvergenceError, LimitError
from lumpkit.backends.simulation.event_queue import EventQueue, endless
from lumpkit.backends.simulation.failures import LARGEST_VALUE, failure
from lumpkit.backends.simulation.lsoda import LSODA_TURN, Lsoda
from lumpkit.backends.simulation.machine import Machine
from lumpkit.backends.simulation.program import Program
from lumpkit.backends.simulation.steppers import OneByOne, SolverSettings, Stepper
from lumpkit.backends.simulation.switches import Watch, next_timed_switch

SOLVERS = ("auto", "RK45", "DOP853", "LSODA", "BDF", "Radau")
MAX_DENSE_VARIABLES = 5_000
LSODA_UP_TO = 300  # variables; it detects stiffness itself, but its Jacobian is dense

# The explicit steps before a check, those that must remain for BDF to pay, and step times spectral radius
# when stiff.
_STIFFNESS_CHECKS = {"RK45": (200, 1_000, 2.0), "LSODA": (2_000, 200_000, 0.4)}
_STALLED_STEPS = 100
_CHATTERING_STOPS, _STALLED_STOPS = 20, 1_000  # with next to no time between them


class Solution(NamedTuple):
    states: Floats  # a row for each time
    solver: str
    steps: int
    events: int  # executions
    atol: Floats


def integrated(program: Program, times: Floats, settings: SolverSettings) -> Solution:
    """The differential variables at the times, which ascend, from their initial values at time 0."""
    with np.errstate(all="ignore"):
        return _Run(Machine(program), times, settings).solution()


class _Run:
    def __init__(self, machine: Machine, times: Floats, settings: SolverSettings) -> None:
        if settings.solver == "LSODA" and len(machine.free) > MAX_DENSE_VARIABLES:
            raise LimitError(
                f"LSODA's Jacobian is dense, so its limit is {MAX_DENSE_VARIABLES:,} variables; use BDF"
            )
        self._machine, self._times, self._atol = machine, times, settings.atol
        self._settings = settings._replace(atol=settings.atol[machine.free])
        self._events = EventQueue(machine, settings.rtol)
        self._states, self._done = np.empty((len(times), len(machine.state))), 0
        self._is_auto = settings.solver == "auto"
        first = "LSODA" if len(machine.free) <= LSODA_UP_TO else "RK45"
        self._method = self._usual_method = first if self._is_auto else settings.solver
        self._used: dict[str, None] = {}
        self._steps, self._stops, self._checked = 0, 0, (0, 0.0)
        self._chatters = False  # whether a switch has flipped to and fro, which may be noise around 0
        self._is_careful = False  # once LSODA has failed, it goes step by step, and through ``_derivatives``
        self._undefined: int | None = None  # a variable whose derivative was no number in this step

    def solution(self) -> Solution:
        machine, end = self._machine, float(self._times[-1])
        stops, since = 0, 0.0
        self._arrive([])
        while machine.time < end:
            self._advance(next_timed_switch(machine, min(end, self._events.next_time), end))
            self._arrive(machine.crossed_equalities() if machine.program.events else [])
            is_stalled = machine.time - since <= (1e-3 if self._chatters else 1e-9) * end
            stops, since = (stops + 1, since) if is_stalled else (0, machine.time)
            self._chatters |= stops > _CHATTERING_STOPS + 2 * len(machine.program.events)
            if stops > _STALLED_STOPS + 2 * len(machine.program.events):
                raise self._endless(since)
        solver = ", then ".join(self._used) or "none"
        return Solution(self._states, solver, self._steps, self._events.fired, self._atol)

    def _arrive(self, equal: list[int]) -> None:
        """Take up the switches and events at a stop, and report the state if this is one of the times."""
        machine = self._machine
        for each in [equal, []] if equal else [[]]:
            machine.settle(each)
            if np.isnan(machine.slopes).any():
                self._raise_to_zero(machine)
            self._events.run()
        done = int(self._times.searchsorted(machine.time, "right"))
        self._states[self._done : done], self._done = machine.state, done
        has_state = np.isfinite(machine.state[machine.free]).all()
        if not has_state or (done < len(self._times) and not np.isfinite(machine.slopes).all()):
            raise failure(machine, self._atol, None)

    def _advance(self, stop: float) -> None:
        """Move the machine to the stop, or as far as the switches and the present method hold."""
        machine, first, self._stops = self._machine, self._done, self._stops + 1
        start, state = machine.time, machine.state[machine.free]
        if len(state) and stop - start > 4 * math.ulp(start) + min(1e-50, 1e-20 * self._times[-1]):
            self._used[self._method] = None
            with LSODA_TURN if self._method == "LSODA" else nullcontext():
                stop, state = self._solve(stop)
        else:
            self._count(1)
            self._done = int(self._times.searchsorted(stop))
            self._states[first : self._done, machine.free] = state
            state = state + (stop - start) * machine.slopes[machine.free]
        self._states[first : self._done, machine.clocks.slots] = machine.clock_values(
            self._times[first : self._done]
        )
        machine.move(stop, state)

    def _solve(self, stop: float) -> tuple[float, Floats]:
        """Run one solver towards the stop, and return the time and the state at which it ends."""
        machine, times = self._machine, self._times
        start = time = machine.time
        stepper = self._stepper(stop - start)
        watch = Watch(machine, self._settings, self._chatters) if len(machine.branching.watched) else None
        state, stalled = stepper.state, 0
        while stepper.time < stop - start:
            self._undefined = None
            steps = stepper.advance(None if watch or self._is_careful else times[self._done] - start)
            now = stop if stepper.time >= stop - start else min(start + stepper.time, stop)
            stalled = stalled + steps if now - time <= 4 * math.ulp(time) * steps else 0
            size = np.abs(stepper.state).max()
            if not steps or stalled > _STALLED_STEPS or not size <= LARGEST_VALUE:
                if steps == 1 and LARGEST_VALUE < size < math.inf:
                    time, state = now, stepper.state
                self._recover(time, state)
                return time, state
            crossing = watch.crossing(stepper, time, now, state) if watch and now > time else None
            time, state = crossing or (now, stepper.state)
            if times[self._done] < time:
                done = int(times.searchsorted(time))
                self._states[self._done : done, machine.free] = stepper.at(times[self._done : done] - start)
                self._done = done
            self._count(steps, time)
            if crossing:
                break
            if self._proves_stiff(stepper, time):
                self._usual_method = "BDF"
                break
        self._method = self._usual_method
        return time, state

    def _stepper(self, span: float) -> Stepper:
        if self._method == "LSODA":
            return Lsoda(self._machine, self._derivatives if self._is_careful else None, span, self._settings)
        return OneByOne(self._method, self._machine, self._derivatives, span, self._settings)

    def _count(self, steps: int, time: float | None = None) -> None:
        self._steps += steps
        time, most = self._machine.time if time is None else time, self._settings.max_solver_steps
        if self._steps > most:
            hint = "try --solver BDF" if self._method in ("RK45", "DOP853") else "loosen the tolerances"
            if self._stops > 100 + most / 50:
                hint = f"it had to start {self._stops:,} times, at switches and events, so shorten the run"
            raise ConvergenceError(
                f"{self._method} reached only t = {time:.6g} in {self._steps:,} steps; "
                f"{hint}, or raise --max-solver-steps"
            )

    def _recover(self, time: float, state: Floats) -> None:
        """Choose a safer way to go on from where a solver failed, or raise the reason."""
        if self._method == "LSODA" and not self._is_careful:
            self._is_careful = True
            return
        self._machine.move(time, state)
        self._machine.settle()
        error = failure(self._machine, self._atol, self._undefined)
        if not self._is_auto or self._method == "Radau" or isinstance(error, BlowUpError):
            raise error
        self._method = "Radau"

    @cached_property
    def _spare(self) -> Machine:
        return Machine(self._machine.program, is_plain=True)

    def _derivatives(self, elapsed: float, state: Floats) -> Floats:
        """The derivatives, with a second try where they are no numbers.

        A solver looks beyond a switch, where the branch that is held may be undefined, and it lets a quantity
        that tends to 0 fall just below.
        """
        machine = self._machine
        slopes = machine.derivatives(elapsed, state)
        if math.isnan(slopes.sum()) and np.isfinite(state).all():
            spare = self._spare
            spare.state[:] = machine.state
            self._raise_to_zero(spare)
            slopes = spare.slopes[machine.free]
            if np.isnan(slopes).any():
                self._undefined = int(machine.free[np.isnan(slopes).argmax()])
        return slopes

    def _raise_to_zero(self, machine: Machine) -> None:
        """Settle with 0 in place of each value that is below it by no more than the solver's error."""
        free = self._machine.free
        values = machine.state[free]
        machine.state[free[(values < 0) & (values > -100 * self._settings.atol)]] = 0
        machine.settle()

    def _proves_stiff(self, stepper: Stepper, time: float) -> bool:
        """Whether stability, not accuracy, sets the step of an explicit method, with many steps to go.

        LSODA does not notice stiffness in a variable that has fallen below its tolerance.
        """
        if not self._is_auto or not stepper.is_explicit:
            self._checked = self._steps, time
            return False
        every, worth, limit = _STIFFNESS_CHECKS[self._method]
        steps, elapsed = self._steps - self._checked[0], time - self._checked[1]
        if steps < every:
            return False
        self._checked = self._steps, time
        if self._times[-1] - time < worth * elapsed / steps:
            return False
        jacobian = self._machine.sparse_jacobian(stepper.time, stepper.state)
        vector, radius = np.random.default_rng(0).normal(size=len(stepper.state)), 1.0
        for _ in range(30):
            vector = jacobian @ (vector / radius)
            radius = float(np.linalg.norm(vector)) or 1.0
        return bool(stepper.length * radius > limit)

    def _endless(self, since: float) -> ConvergenceError:
        if self._events.last and self._events.last[1] > since:
            return endless(*self._events.last)
        return ConvergenceError(
            f"a condition switches back and forth without end at t = {since:.6g}: "
            "each branch leads to the other"
        )
