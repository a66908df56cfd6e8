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

_STRIDES, _PATIENCE = 1_000, 2_000  # for a whole run; see ``first_change``
_STEP_STRIDES, _STEP_PATIENCE = 2, 300  # for one step
_DEGREES = 13  # LSODA's highest order is 12


class Crossing(NamedTuple):
    time: float
    state: Floats


def _switches(machine: Machine, trace: Ints) -> op.Switches:
    return op.Switches(
        trace, machine.branching.levels, machine.held, machine.held.copy(), machine.held.copy()
    )


def next_timed_switch(machine: Machine, until: float, duration: float) -> float:
    """The first time, up to ``until``, at which a switch that depends on time alone has changed."""
    trace = machine.branching.timed
    if not (trace[:, 1] >= op.MIN).any():
        return until
    search, no_paths = warmed(op.first_change, 1000 * len(trace)), (int32s([]), np.empty((0, _DEGREES)))
    time, is_certain = search(
        machine.time,
        until,
        duration / _STRIDES,
        _PATIENCE,
        machine.clocks,
        *no_paths,
        _switches(machine, trace),
    )
    if not is_certain:
        warn(
            "the sides of a condition on time stay too close to be told apart, so a pulse shorter than "
            f"{duration / _STRIDES:.3g} may be missed; simplify the condition, or shorten --t-end"
        )
    return min(time, until)


class Watch:
    """Looks through each step of a solver for a change of a switch that depends on the state.

    If it ``is_lenient``, a variable counts as standing still until it has moved by more than its tolerance.
    """

    def __init__(self, machine: Machine, settings: SolverSettings, is_lenient: bool) -> None:
        self._machine, self._settings, trace = machine, settings, machine.branching.watched
        self._switches, is_read = _switches(machine, trace), np.zeros(len(machine.held), np.bool_)
        is_read[trace[:, 2:]] = True
        self._places = np.flatnonzero(is_read[machine.free])
        self._variables = machine.free[self._places]
        self._still = np.arange(len(self._places) * is_lenient)
        self._paths = np.empty((len(self._places), _DEGREES))

    def crossing(self, stepper: Stepper, start: float, end: float, before: Floats) -> Crossing | None:
        """Where the last step, which went from ``before`` at ``start`` to ``end``, first changes a switch."""
        machine, settings, (history, unit) = self._machine, self._settings, stepper.history()
        warmed(_fit_step, 30 * len(self._places))(
            history, stepper.length / unit, before, settings.atol, settings.rtol, self._places, self._paths
        )
        if len(self._still):
            self._hold_still()
        search, stride = (
            warmed(op.first_change, 20 * len(self._switches.trace)),
            (end - start) / _STEP_STRIDES,
        )
        time, _ = search(
            start, end, stride, _STEP_PATIENCE, machine.clocks, self._variables, self._paths, self._switches
        )
        if time > end:
            return None
        state = stepper.at(np.array([stepper.time - stepper.length * (end - time) / (end - start)]))[0]
        state[self._places] = self._switches.low[self._variables]  # or rounding could undo the change
        return Crossing(time, state)

    def _hold_still(self) -> None:
        still, settings = self._still, self._settings
        origins = self._machine.held[self._variables[still]]
        moves = np.abs(self._paths[still, 0] - origins) + np.abs(self._paths[still, 1:]).sum(axis=1)
        stays = moves <= 10 * (settings.atol[self._places[still]] + settings.rtol * np.abs(origins))
        self._still = still = still[stays]
        self._paths[still], self._paths[still, 0] = 0, origins[stays]


@Kernel
def _fit_step(
    history: Floats, length: float, before: Floats, atol: Floats, rtol: float, places: Ints, paths: Floats
) -> None:
    """Write the paths of some variables during a step, as polynomials on [0, 1] that start at ``before``.

    ``history`` has Taylor coefficients at the step's end, in a unit of time in which it has that length.
    """
    count = len(history)
    for k in range(len(places)):
        place, path, scale = places[k], paths[k], 1.0
        path[:] = 0
        for power in range(count):
            path[power], scale = history[power, place] * scale, scale * length
        for lowest in range(count - 1):
            for power in range(count - 2, lowest - 1, -1):
                path[power] -= path[power + 1]
        path[0], path[1], bend = before[place], history[0, place] - before[place], 0.0
        for power in range(2, count):
            bend += abs(path[power])
        if bend <= atol[place] + rtol * abs(before[place]):  # such a wiggle is noise, and crosses nothing
            path[2:] = 0
        for power in range(2, count):
            path[1] -= path[power]
