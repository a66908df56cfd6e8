"""Finding the next time at which a switch changes."""

from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Floats, Ints, int32s
from idol.support.jit import Kernel
from idol.support.reporting import warn
from lumpkit.backends.simulation import kernels as op
from lumpkit.backends.simulation.late_compilation import warmed
from lumpkit.backends.simulation.machine import Machine
from lumpkit.backends.simulation.steppers import SolverSettings, Stepper

# The strides and the patience of ``first_change``, for a whole run and for one step.
_RUN_STRIDES = 1_000
_RUN_PATIENCE = 2_000
_STEP_STRIDES = 2
_STEP_PATIENCE = 300

_COEFFICIENTS = 13  # of a path; LSODA's highest order is 12
_STILL_WITHIN = 10  # times a variable's tolerance


class Crossing(NamedTuple):
    time: float
    state: Floats


def _switches(machine: Machine, trace: Ints) -> op.Switches:
    held = machine.held
    return op.Switches(trace, machine.branching.levels, held, low=held.copy(), high=held.copy())


def next_timed_switch(machine: Machine, until: float, duration: float) -> float:
    """The first time, up to ``until``, at which a switch that depends on time alone has changed."""
    trace = machine.branching.timed
    if not (trace[:, op.TRACE_OPERATION] >= op.FIRST_PULSE).any():
        return until
    stride = duration / _RUN_STRIDES
    no_variables = int32s([])
    no_paths = np.empty((0, _COEFFICIENTS))
    switches = _switches(machine, trace)
    search = warmed(op.first_change, 1000 * len(trace))
    time, is_certain = search(
        machine.time, until, stride, _RUN_PATIENCE, machine.clocks, no_variables, no_paths, switches
    )
    if not is_certain:
        warn(
            "the sides of a condition on time stay too close to be told apart, so a pulse shorter than "
            f"{stride:.3g} may be missed; simplify the condition, or shorten --t-end"
        )
    return min(time, until)


class Watch:
    """Looks through each step of a solver for a change of a switch that depends on the state.

    If it ``is_lenient``, a variable counts as standing still until it has moved by more than its tolerance.
    """

    def __init__(self, machine: Machine, settings: SolverSettings, is_lenient: bool) -> None:
        self._machine = machine
        self._settings = settings
        trace = machine.branching.watched
        self._switches = _switches(machine, trace)

        # The free variables that the switches read: their places in the solver's state, and their slots.
        is_read = np.zeros(len(machine.held), np.bool_)
        is_read[trace[:, op.TRACE_A :]] = True
        self._places = np.flatnonzero(is_read[machine.free])
        self._variables = machine.free[self._places]

        self._paths = np.empty((len(self._places), _COEFFICIENTS))
        self._still = np.arange(0)  # the paths of the variables that count as standing still
        if is_lenient:
            self._still = np.arange(len(self._paths))

    def crossing(self, stepper: Stepper, start: float, end: float, before: Floats) -> Crossing | None:
        """Where the last step, which went from ``before`` at ``start`` to ``end``, first changes a switch."""
        self._fit_paths(stepper, before)
        stride = (end - start) / _STEP_STRIDES
        clocks = self._machine.clocks
        search = warmed(op.first_change, 20 * len(self._switches.trace))
        time, _ = search(
            start, end, stride, _STEP_PATIENCE, clocks, self._variables, self._paths, self._switches
        )
        if time > end:
            return None
        overshoot = stepper.length * (end - time) / (end - start)
        (state,) = stepper.at(np.array([stepper.time - overshoot]))
        state[self._places] = self._switches.low[self._variables]  # or rounding could undo the change
        return Crossing(time, state)

    def _fit_paths(self, stepper: Stepper, before: Floats) -> None:
        settings = self._settings
        history, unit = stepper.history()
        fit = warmed(_fit_step, 30 * len(self._places))
        fit(history, stepper.length / unit, before, settings.atol, settings.rtol, self._places, self._paths)
        if len(self._still):
            self._hold_still()

    def _hold_still(self) -> None:
        """Flatten the paths of the variables that have not yet left the values held at the last stop."""
        settings = self._settings
        paths = self._paths[self._still]
        origins = self._machine.held[self._variables[self._still]]
        moves = np.abs(paths[:, 0] - origins) + np.abs(paths[:, 1:]).sum(axis=1)
        tolerances = settings.atol[self._places[self._still]] + settings.rtol * np.abs(origins)
        stays = moves <= _STILL_WITHIN * tolerances
        self._still = self._still[stays]
        self._paths[self._still] = 0
        self._paths[self._still, 0] = origins[stays]


@Kernel
def _fit_step(
    history: Floats, length: float, before: Floats, atol: Floats, rtol: float, places: Ints, paths: Floats
) -> None:
    """Write the paths of some variables during a step, as polynomials on [0, 1] that start at ``before``.

    ``history`` has Taylor coefficients at the step's end, in a unit of time in which it has that length.
    """
    count = len(history)
    for k in range(len(places)):
        place = places[k]
        path = paths[k]

        # Make the step's length the unit of time.
        path[:] = 0
        scale = 1.0
        for power in range(count):
            path[power] = history[power, place] * scale
            scale *= length

        # Move the origin from the step's end to its start, by Horner's scheme.
        for lowest in range(count - 1):
            for power in range(count - 2, lowest - 1, -1):
                path[power] -= path[power + 1]

        bend = 0.0
        for power in range(2, count):
            bend += abs(path[power])
        if bend <= atol[place] + rtol * abs(before[place]):  # such a wiggle is noise, and crosses nothing
            path[2:] = 0

        # Choose the two lowest coefficients so that the path meets the solver's values at both ends.
        path[0] = before[place]
        path[1] = history[0, place] - before[place]
        for power in range(2, count):
            path[1] -= path[power]
