"""Integrating from one stop to the next. A stop is a change of a switch, an event that is due, or the end."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from idol.arrays.integers import Floats
from idol.support.errors import BlowUpError, ConvergenceError, LimitError
from lumpkit.backends.simulation.event_queue import EventQueue, endless
from lumpkit.backends.simulation.failures import LARGEST_VALUE, failure
from lumpkit.backends.simulation.lsoda import turn_of
from lumpkit.backends.simulation.machine import Machine
from lumpkit.backends.simulation.program import Program
from lumpkit.backends.simulation.scipy_probes import new_stepper
from lumpkit.backends.simulation.steppers import EXPLICIT_METHODS, SolverSettings, SolverTask, Stepper
from lumpkit.backends.simulation.switches import Watch, next_timed_switch

SOLVERS = ("auto", "RK45", "DOP853", "LSODA", "BDF", "Radau")
NO_SOLVER = "none"  # what a solution names if the model needed none
MAX_DENSE_VARIABLES = 5_000
LSODA_UP_TO = 300  # variables; it detects stiffness itself, but its Jacobian is dense

_UNRESOLVED_ULPS = 4  # a step that is no longer than this leaves the time where it was
_STALLED_STEPS = 100
_NOISE = 100  # times atol: so far may a solver let a quantity fall below 0
_POWER_ITERATIONS = 30

# Stops in a row that all lie within such a share of the run, and how many of them are too many.
_STALLED_SHARE = 1e-9
_STALLED_SHARE_IN_CHATTER = 1e-3
_CHATTERING_STOPS = 20
_STALLED_STOPS = 1_000


class _StiffnessCheck(NamedTuple):
    every: int  # explicit steps
    worth: int  # the steps that must remain for BDF to pay
    limit: float  # of the step times the spectral radius


_STIFFNESS_CHECKS = {
    "RK45": _StiffnessCheck(every=200, worth=1_000, limit=2.0),
    "LSODA": _StiffnessCheck(every=2_000, worth=200_000, limit=0.4),
}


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
    """One integration. At each stop the machine settles and events fire, and then a new solver starts."""

    def __init__(self, machine: Machine, times: Floats, settings: SolverSettings) -> None:
        if settings.solver == "LSODA" and len(machine.free) > MAX_DENSE_VARIABLES:
            raise LimitError(
                f"LSODA's Jacobian is dense, so its limit is {MAX_DENSE_VARIABLES:,} variables; use BDF"
            )
        self._machine = machine
        self._times = times
        self._atol = settings.atol  # of all variables, whereas a solver sees only the free ones
        self._settings = settings._replace(atol=settings.atol[machine.free])
        self._events = EventQueue(machine, settings.rtol)
        self._states = np.empty((len(times), len(machine.state)))
        self._done = 0  # the rows of the states that are filled

        self._is_auto = settings.solver == "auto"
        self._usual_method = _first_method(settings.solver, len(machine.free))
        self._method = self._usual_method  # after a failure it is Radau, up to the next stop
        self._methods_used: list[str] = []
        self._steps = 0
        self._stops = 0
        self._checked = 0, 0.0  # the steps and the time at the last check for stiffness
        self._chatters = False  # whether a switch has flipped to and fro, which may be noise around 0
        self._is_careful = False  # once LSODA has failed, it goes step by step, and through ``_derivatives``
        self._undefined: int | None = None  # a variable whose derivative was no number in this step

    def solution(self) -> Solution:
        machine = self._machine
        end = float(self._times[-1])
        allowance = 2 * len(machine.program.events)  # the stops that events may well need at one time
        stalled_stops = 0
        stalled_since = 0.0
        self._take_up_switches([])
        self._record_stop()
        while machine.time < end:
            until = min(end, self._events.next_time)
            self._advance(next_timed_switch(machine, until, end))
            self._arrive()
            if machine.time - stalled_since <= self._stalled_share() * end:
                stalled_stops += 1
            else:
                stalled_stops = 0
                stalled_since = machine.time
            if stalled_stops > _CHATTERING_STOPS + allowance:
                self._chatters = True
            if stalled_stops > _STALLED_STOPS + allowance:
                raise self._endless(stalled_since)
        solver = ", then ".join(self._methods_used) or NO_SOLVER
        return Solution(self._states, solver, self._steps, self._events.fired, self._atol)

    def _stalled_share(self) -> float:
        if self._chatters:
            return _STALLED_SHARE_IN_CHATTER
        return _STALLED_SHARE

    def _arrive(self) -> None:
        """Take up a stop. An equality whose sides have just crossed holds for an instant, for the events."""
        if self._machine.program.events:
            equal = self._machine.crossed_equalities()
            if equal:
                self._take_up_switches(equal)
        self._take_up_switches([])
        self._record_stop()

    def _take_up_switches(self, equal: list[int]) -> None:
        """Settle the machine, and execute the events that are due."""
        machine = self._machine
        machine.settle(equal)
        if np.isnan(machine.slopes).any():
            self._lift_to_zero(machine)
        self._events.run()

    def _record_stop(self) -> None:
        """Report the state if this is one of the times, and make sure that a solver can start from it."""
        machine = self._machine
        done = int(self._times.searchsorted(machine.time, "right"))
        self._states[self._done : done] = machine.state
        self._done = done
        has_state = np.isfinite(machine.state[machine.free]).all()
        is_finished = done == len(self._times)
        if not has_state or not (is_finished or np.isfinite(machine.slopes).all()):
            raise failure(machine, self._atol, None)

    def _advance(self, stop: float) -> None:
        """Move the machine to the stop, or as far as the switches and the present method hold."""
        machine = self._machine
        self._stops += 1
        first_row = self._done
        shortest = _UNRESOLVED_ULPS * math.ulp(machine.time) + min(1e-50, 1e-20 * self._times[-1])
        if len(machine.free) and stop - machine.time > shortest:
            if self._method not in self._methods_used:
                self._methods_used.append(self._method)
            with turn_of(self._method):
                time, state = self._solve(stop)
        else:
            time = stop
            state = self._euler_step(stop)
        rows = slice(first_row, self._done)
        self._states[rows, machine.clocks.slots] = machine.clock_values(self._times[rows])
        machine.move(time, state)

    def _euler_step(self, stop: float) -> Floats:
        """The free variables at a stop that is too close for a solver."""
        machine = self._machine
        self._count(1, machine.time)
        state = machine.state[machine.free]
        done = int(self._times.searchsorted(stop))
        self._states[self._done : done, machine.free] = state
        self._done = done
        return state + (stop - machine.time) * machine.slopes[machine.free]

    def _solve(self, stop: float) -> tuple[float, Floats]:
        """Run one solver towards the stop, and return the time and the state at which it ends."""
        machine = self._machine
        start = machine.time
        span = stop - start
        stepper = self._stepper(span)
        watch = None
        if len(machine.branching.watched):
            watch = Watch(machine, self._settings, is_lenient=self._chatters)

        time = start  # with the state, the last point that is known to be good
        state = stepper.state
        stalled_steps = 0
        while stepper.time < span:
            self._undefined = None
            if watch or self._is_careful:
                steps = stepper.advance(None)
            else:
                steps = stepper.advance(self._times[self._done] - start)
            if stepper.time >= span:
                reached = stop
            else:
                reached = min(start + stepper.time, stop)

            if reached - time <= _UNRESOLVED_ULPS * math.ulp(time) * steps:
                stalled_steps += steps
            else:
                stalled_steps = 0
            size = np.abs(stepper.state).max()
            if not steps or stalled_steps > _STALLED_STEPS or not size <= LARGEST_VALUE:
                if steps == 1 and LARGEST_VALUE < size < math.inf:  # this very step shows a blow-up
                    time = reached
                    state = stepper.state
                self._recover(time, state)
                return time, state

            crossing = None
            if watch and reached > time:
                crossing = watch.crossing(stepper, time, reached, state)
            if crossing:
                time, state = crossing
            else:
                time = reached
                state = stepper.state
            if self._times[self._done] < time:
                self._record_step(stepper, start, time)
            self._count(steps, time)
            if crossing:
                break
            if self._proves_stiff(stepper, time):
                self._usual_method = "BDF"
                break
        self._method = self._usual_method
        return time, state

    def _record_step(self, stepper: Stepper, start: float, time: float) -> None:
        """Report the free variables at the times before this one. The stepper counts from ``start``."""
        done = int(self._times.searchsorted(time))
        rows = slice(self._done, done)
        self._states[rows, self._machine.free] = stepper.at(self._times[rows] - start)
        self._done = done

    def _stepper(self, span: float) -> Stepper:
        machine = self._machine
        state = machine.state[machine.free]
        task = SolverTask(self._derivatives, machine.jacobian, machine.sparse_jacobian, state, span)
        if self._method == "LSODA" and not self._is_careful:
            task = task._replace(derivatives=machine.derivatives, find_bare=machine.bare_derivatives)
        return new_stepper(self._method, task, self._settings)

    def _count(self, steps: int, time: float) -> None:
        """Count the steps that led to this time, and raise an error once they are too many."""
        self._steps += steps
        most = self._settings.max_solver_steps
        if self._steps <= most:
            return
        if self._stops > 100 + most / 50:
            hint = f"it had to start {self._stops:,} times, at switches and events, so shorten the run"
        elif self._method in EXPLICIT_METHODS:
            hint = "try --solver BDF"
        else:
            hint = "loosen the tolerances"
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
            self._lift_to_zero(spare)
            slopes = spare.slopes[machine.free]
            if np.isnan(slopes).any():
                self._undefined = int(machine.free[np.isnan(slopes).argmax()])
        return slopes

    def _lift_to_zero(self, machine: Machine) -> None:
        """Settle with 0 in place of each value that is below it by no more than the solver's error."""
        free = self._machine.free
        values = machine.state[free]
        is_noise = (values < 0) & (values > -_NOISE * self._settings.atol)
        machine.state[free[is_noise]] = 0
        machine.settle()

    def _proves_stiff(self, stepper: Stepper, time: float) -> bool:
        """Whether stability, not accuracy, sets the step of an explicit method, with many steps to go.

        LSODA does not notice stiffness in a variable that has fallen below its tolerance.
        """
        if not self._is_auto or not stepper.is_explicit:
            self._checked = self._steps, time
            return False
        check = _STIFFNESS_CHECKS[self._method]
        steps_before, time_before = self._checked
        steps = self._steps - steps_before
        if steps < check.every:
            return False
        self._checked = self._steps, time
        if self._times[-1] - time < check.worth * (time - time_before) / steps:
            return False
        jacobian = self._machine.sparse_jacobian(stepper.time, stepper.state)
        return bool(stepper.length * _spectral_radius(jacobian) > check.limit)

    def _endless(self, since: float) -> ConvergenceError:
        """The error for a run that has stalled since that time."""
        if self._events.last:
            name, time = self._events.last
            if time > since:
                return endless(name, time)
        return ConvergenceError(
            f"a condition switches back and forth without end at t = {since:.6g}: "
            "each branch leads to the other"
        )


def _first_method(solver: str, size: int) -> str:
    if solver != "auto":
        return solver
    if size <= LSODA_UP_TO:
        return "LSODA"
    return "RK45"


def _spectral_radius(matrix: csr_array) -> float:
    """An estimate, by power iteration."""
    vector = np.random.default_rng(0).normal(size=matrix.shape[0])
    radius = 1.0
    for _ in range(_POWER_ITERATIONS):
        vector = matrix @ (vector / radius)
        radius = float(np.linalg.norm(vector)) or 1.0
    return radius
