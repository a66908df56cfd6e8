"""Starting a solver: with private parts of scipy where they work, and else with its public classes alone.

A release of scipy may rename those parts or change their meaning. So before its first use, each is tried
once on equations whose solution is known. The public way meets the same tolerances. It is slower, and scipy
may add a warning of Python's where a solver fails.
"""

import math
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np
from scipy.sparse import csr_array, diags_array

from idol.arrays.integers import Floats
from lumpkit.backends.simulation.lsoda import SUCCESS, DirectLsoda, turn_of
from lumpkit.backends.simulation.newton_systems import NewtonSystems, quiet_lu
from lumpkit.backends.simulation.steppers import (
    DENSE_UP_TO,
    IMPLICIT_METHODS,
    OneByOne,
    SolverSettings,
    SolverTask,
    Stepper,
)

_FACTORED_UP_TO = 300  # variables; above, the Newton systems are solved by iteration

_PROBE_TOLERANCE = 1e-6
_INTERPOLATION_ERROR = 10 * _PROBE_TOLERANCE
_GLOBAL_ERROR = 100 * _PROBE_TOLERANCE
_PROBE_STEPS = 500


def new_stepper(method: str, task: SolverTask, settings: SolverSettings) -> Stepper:
    if method == "LSODA" and direct_lsoda_works():
        return DirectLsoda(task, settings)
    stepper = OneByOne(method, task, settings)
    if method in IMPLICIT_METHODS:
        size = len(task.state)
        is_large = size > _FACTORED_UP_TO
        if (is_large or size <= DENSE_UP_TO) and own_algebra_works(method, is_large):
            _install_own_algebra(stepper.solver, method, is_large, settings)
    return stepper


def _install_own_algebra(solver: Any, method: str, is_large: bool, settings: SolverSettings) -> None:
    if is_large:
        NewtonSystems(solver, settings.rtol, settings.atol, is_radau=method == "Radau").install()
    else:
        solver.lu = quiet_lu


@cache
def direct_lsoda_works() -> bool:
    """Whether each private part that ``DirectLsoda`` uses is there, and means what it is taken to mean."""
    with suppress(Exception), np.errstate(all="ignore"), turn_of("LSODA"):  # a change can raise anything
        return _try_direct_lsoda()
    return False


@cache
def own_algebra_works(method: str, is_large: bool) -> bool:
    """Whether BDF or Radau takes up our way to solve its linear systems, and then finds the solution."""
    with suppress(Exception), np.errstate(all="ignore"):
        return _try_own_algebra(method, is_large)
    return False


def _try_direct_lsoda() -> bool:
    decays = _Decays(2)
    span = 1.0
    stepper = DirectLsoda(decays.task(span), decays.settings("LSODA"))

    # LSODA starts with the explicit method.
    if stepper.advance(None) != 1 or stepper.runner.status != SUCCESS or not stepper.is_explicit:
        return False

    # By half time it has taken many steps, and has noticed the stiffness.
    if stepper.advance(span / 2) <= 1 or stepper.is_explicit or not span / 2 <= stepper.time < span:
        return False

    # The polynomial of one more step reaches back to where that step began.
    time_before, state_before = stepper.time, stepper.state
    if stepper.advance(None) != 1 or not math.isclose(stepper.length, stepper.time - time_before):
        return False
    if not np.allclose(stepper.at(np.array([time_before])), state_before, rtol=0, atol=_INTERPOLATION_ERROR):
        return False

    stepper.advance(span)
    return stepper.time == span and decays.passes_through(span, stepper.state)


def _try_own_algebra(method: str, is_large: bool) -> bool:
    decays = _Decays(DENSE_UP_TO + 1 if is_large else 2)  # the large one has a sparse Jacobian
    span = 1e-3
    settings = decays.settings(method)
    stepper = OneByOne(method, decays.task(span), settings)
    _install_own_algebra(stepper.solver, method, is_large, settings)
    decompose = stepper.solver.lu
    is_called = False

    def noting_lu(matrix: Any) -> Any:
        nonlocal is_called
        is_called = True
        return decompose(matrix)

    stepper.solver.lu = noting_lu
    for _ in range(_PROBE_STEPS):
        if not stepper.advance(None):
            return False
        if stepper.time == span:
            return is_called and decays.passes_through(span, stepper.state)
    return False


class _Decays:
    """Variables that decay from 1, at rates from 1 to 1,000."""

    def __init__(self, size: int) -> None:
        self._rates = np.linspace(1, 1_000, size)

    def task(self, span: float) -> SolverTask:
        rates = self._rates
        return SolverTask(
            derivatives=lambda _, state: -rates * state,
            jacobian=lambda *_: np.diag(-rates),
            sparse_jacobian=lambda *_: csr_array(diags_array(-rates)),
            state=np.ones(len(rates)),
            span=span,
        )

    def settings(self, method: str) -> SolverSettings:
        atol = np.full(len(self._rates), _PROBE_TOLERANCE)
        return SolverSettings(method, _PROBE_TOLERANCE, atol, math.inf, _PROBE_STEPS)

    def passes_through(self, time: float, state: Floats) -> bool:
        errors = np.abs(state - np.exp(-self._rates * time))
        return bool(errors.max() <= _GLOBAL_ERROR)
