"""Triggering, scheduling and executing events, as SBML defines them."""

import math
from bisect import bisect_right, insort
from collections import Counter
from operator import attrgetter
from random import Random
from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Floats, int32s
from idol.support.errors import ConvergenceError, quoted
from idol.support.numbers import decimal_of
from lumpkit.backends.simulation.machine import Machine
from lumpkit.backends.simulation.program import EventSlots

MAX_FIRINGS_AT_ONCE = 1_000  # of one event
_LONG_PAUSE = 10  # times the interval at which a series got too fast
_DECIMAL_DELAYS_BELOW = 1e300

_by_time = attrgetter("time")


class _Due(NamedTuple):
    """An execution that is scheduled."""

    time: float
    event: int
    values: Floats | None  # if they were computed when it triggered


class _Series:
    """The executions of one event.

    Those of a bouncing ball come ever faster, until the solver cannot resolve a bounce. The trigger then
    stays true, and the ball falls through the floor.
    """

    def __init__(self, rtol: float) -> None:
        self._resolution = 30 * math.sqrt(rtol)  # a bounce's height goes with the square of its duration
        self._shrinking: list[float] = []  # the latest intervals, as far as they shrink
        self._finest = 0.0  # the interval at which they got too short, while they are
        self.time = math.nan  # of the latest execution
        self._assigned = np.empty(0)  # the values that it assigned

    def add(self, time: float, assigned: Floats) -> None:
        interval = time - self.time
        shrinking = self._shrinking
        if shrinking and not interval < shrinking[-1]:
            shrinking.clear()
        if interval > 0:
            shrinking.append(interval)
        if interval > _LONG_PAUSE * self._finest:
            is_lost = len(shrinking) > 3 and interval < self._resolution * shrinking[0]
            self._finest = interval if is_lost else 0.0
        self.time = time
        self._assigned = assigned

    def fell_through(self, time: float, targets: Floats) -> bool:
        """Whether the solver has missed an execution, given that the trigger still holds.

        A model that brings its ball to rest leaves the targets as they were assigned.
        """
        is_overdue = 0 < _LONG_PAUSE * self._finest < time - self.time
        return is_overdue and not np.array_equal(targets, self._assigned)


class EventQueue:
    """The events of a machine. One is scheduled when its trigger turns true, and executed after its delay."""

    def __init__(self, machine: Machine, rtol: float) -> None:
        self._machine = machine
        self._events = machine.program.events
        self._triggers = int32s(each.trigger for each in self._events)
        self._truths = np.array([each.event.starts_true for each in self._events], np.bool_)
        self._pending: list[_Due] = []  # by time
        self._series = [_Series(rtol) for _ in self._events]
        self._random = Random(0)
        self.fired = 0
        self.last: tuple[str, float] | None = None  # the name and time of the latest execution

    @property
    def next_time(self) -> float:
        if not self._pending:
            return math.inf
        return self._pending[0].time

    def run(self) -> None:
        """Execute all that is due at the machine's time. It must be settled, and is so afterwards."""
        machine = self._machine
        if len(machine.branching.watched):
            self._refuse_lost_series()
        self._notice_triggers()
        firings = Counter[int]()
        while due_count := bisect_right(self._pending, machine.time, key=_by_time):
            due = self._pending.pop(self._first_of(due_count))
            self._execute(due)
            firings[due.event] += 1
            is_piling_up = due_count > MAX_FIRINGS_AT_ONCE + len(self._events)
            if firings[due.event] > MAX_FIRINGS_AT_ONCE or is_piling_up:
                raise endless(self._events[due.event].event.name, machine.time)
            machine.settle()
            self._notice_triggers()

    def _refuse_lost_series(self) -> None:
        machine = self._machine
        for place in np.flatnonzero(self._truths).tolist():
            slots = self._events[place]
            series = self._series[place]
            if series.fell_through(machine.time, machine.state[slots.targets]):
                raise endless(slots.event.name, series.time)

    def _execute(self, due: _Due) -> None:
        machine = self._machine
        slots = self._events[due.event]
        values = due.values
        if values is None:
            values = machine.evaluator(slots.sources)
        machine.state[slots.targets] = values
        self._series[due.event].add(machine.time, values)
        self.fired += 1
        self.last = slots.event.name, machine.time

    def _notice_triggers(self) -> None:
        """Schedule the events whose triggers have turned true, and cancel those that do not persist."""
        truths = self._machine.held[self._triggers] != 0
        for place in np.flatnonzero(truths != self._truths).tolist():
            if truths[place]:
                self._schedule(place)
            elif not self._events[place].event.is_persistent:
                self._pending = [each for each in self._pending if each.event != place]
        self._truths = truths

    def _schedule(self, place: int) -> None:
        slots = self._events[place]
        values = None
        if slots.event.uses_trigger_values:
            values = self._machine.evaluator(slots.sources)
        insort(self._pending, _Due(self._due_time(slots), place, values), key=_by_time)

    def _due_time(self, slots: EventSlots) -> float:
        now = self._machine.time
        if slots.delay is None:
            return now
        (delay,) = self._machine.evaluator(int32s([slots.delay])).tolist()
        if not delay >= 0:
            name = quoted(slots.event.name)
            raise ConvergenceError(f"the delay of the event {name} is {delay:g} at t = {now:.6g}")
        if 0 < delay < _DECIMAL_DELAYS_BELOW:
            # As decimals, 0.1 and 0.2 make 0.3, where another event or an output may be.
            return float(decimal_of(now) + decimal_of(delay))
        return now + float(delay)

    def _first_of(self, due_count: int) -> int:
        """The place of the due execution with the highest priority. Those without a priority come last.

        Among equals the lot decides.
        """
        priority_slots = {}
        for place, due in enumerate(self._pending[:due_count]):
            slot = self._events[due.event].priority
            if slot is not None:
                priority_slots[place] = slot
        if due_count == 1 or not priority_slots:
            return 0
        priorities = self._machine.evaluator(int32s(priority_slots.values()))
        priorities = np.fmax(priorities, -math.inf)  # one that is not a number is the lowest
        places = np.array(list(priority_slots))
        highest = places[priorities == priorities.max()]
        return int(self._random.choice(highest.tolist()))


def endless(name: str, time: float) -> ConvergenceError:
    return ConvergenceError(f"the event {quoted(name)} fires without end at t = {time:.6g}")
