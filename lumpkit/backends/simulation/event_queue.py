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


class _Due(NamedTuple):
    time: float
    event: int
    values: Floats | None  # if they were computed when it triggered


class _Series:
    """The executions of one event. Those of a bouncing ball come ever faster, until the solver cannot resolve
    a bounce. The trigger then stays true, and the ball falls through the floor."""

    def __init__(self, rtol: float) -> None:
        self._resolution = 30 * math.sqrt(rtol)  # a bounce's height goes with the square of its duration
        self._shrinking: list[float] = []  # the latest intervals, as far as they shrink
        self._finest = 0.0  # the interval at which they got too short, while they are
        self.time, self._assigned = math.nan, np.empty(0)

    def add(self, time: float, assigned: Floats) -> None:
        interval, shrinking = time - self.time, self._shrinking
        if shrinking and not interval < shrinking[-1]:
            shrinking.clear()
        if interval > 0:
            shrinking.append(interval)
        if interval > 10 * self._finest:
            is_lost = len(shrinking) > 3 and interval < self._resolution * shrinking[0]
            self._finest = interval if is_lost else 0.0
        self.time, self._assigned = time, assigned

    def fell_through(self, time: float, targets: Floats) -> bool:
        """Given that the trigger still holds. A model that brings its ball to rest leaves the targets be."""
        return 0 < 10 * self._finest < time - self.time and not np.array_equal(targets, self._assigned)


class EventQueue:
    def __init__(self, machine: Machine, rtol: float) -> None:
        self._machine, self._events = machine, machine.program.events
        self._triggers = int32s(each.trigger for each in self._events)
        self._truths = np.array([each.event.starts_true for each in self._events], np.bool_)
        self._pending: list[_Due] = []  # by time
        self._series = [_Series(rtol) for _ in self._events]
        self._random = Random(0)
        self.fired = 0
        self.last: tuple[str, float] | None = None  # the name and time of the latest execution

    @property
    def next_time(self) -> float:
        return self._pending[0].time if self._pending else math.inf

    def run(self) -> None:
        """Execute all that is due at the machine's time. It must be settled, and is so afterwards."""
        machine, counts = self._machine, Counter[int]()
        for place in np.flatnonzero(self._truths).tolist() if len(machine.branching.watched) else ():
            slots, series = self._events[place], self._series[place]
            if series.fell_through(machine.time, machine.state[slots.targets]):
                raise endless(slots.event.name, series.time)
        self._notice_triggers()
        while due := bisect_right(self._pending, machine.time, key=attrgetter("time")):
            _, place, values = self._pending.pop(self._first_of(due))
            slots = self._events[place]
            machine.state[slots.targets] = values = (
                machine.evaluator(slots.sources) if values is None else values
            )
            self._series[place].add(machine.time, values)
            self.fired, self.last = self.fired + 1, (slots.event.name, machine.time)
            counts[place] += 1
            if counts[place] > MAX_FIRINGS_AT_ONCE or due > MAX_FIRINGS_AT_ONCE + len(self._events):
                raise endless(*self.last)
            machine.settle()
            self._notice_triggers()

    def _notice_triggers(self) -> None:
        truths = self._machine.held[self._triggers] != 0
        for place in np.flatnonzero(truths != self._truths).tolist():
            slots = self._events[place]
            if truths[place]:
                values = self._machine.evaluator(slots.sources) if slots.event.uses_trigger_values else None
                insort(self._pending, _Due(self._due_time(slots), place, values), key=attrgetter("time"))
            elif not slots.event.is_persistent:
                self._pending = [each for each in self._pending if each.event != place]
        self._truths = truths

    def _due_time(self, slots: EventSlots) -> float:
        now = self._machine.time
        delay = 0.0 if slots.delay is None else float(self._machine.evaluator(int32s([slots.delay]))[0])
        if not delay >= 0:
            name = quoted(slots.event.name)
            raise ConvergenceError(f"the delay of the event {name} is {delay:g} at t = {now:.6g}")
        # As decimals, 0.1 and 0.2 make 0.3, where another event or an output may be.
        return float(decimal_of(now) + decimal_of(delay)) if 0 < delay < 1e300 else now + delay

    def _first_of(self, due: int) -> int:
        """The place of the one with the highest priority, by lot among equals; those without come last."""
        slots = {at: self._events[each.event].priority for at, each in enumerate(self._pending[:due])}
        ranked = {at: slot for at, slot in slots.items() if slot is not None}
        if due == 1 or not ranked:
            return 0
        priorities = np.fmax(self._machine.evaluator(int32s(ranked.values())), -math.inf)
        return int(self._random.choice(np.array(list(ranked))[priorities == priorities.max()].tolist()))


def endless(name: str, time: float) -> ConvergenceError:
    return ConvergenceError(f"the event {quoted(name)} fires without end at t = {time:.6g}")
