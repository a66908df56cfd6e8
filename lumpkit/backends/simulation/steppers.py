"""scipy's solvers behind one interface. Each counts time from 0, so that a short span keeps its digits."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np
from scipy import integrate
from scipy.linalg import LinAlgWarning
from scipy.sparse import csr_array

from idol.arrays.integers import Floats

Derivatives = Callable[[float, Floats], Floats]

EXPLICIT_METHODS = ("RK45", "DOP853")
IMPLICIT_METHODS = ("BDF", "Radau")
DENSE_UP_TO = 30  # variables, for the Jacobian of an implicit method

# A polynomial is fitted to a step at Chebyshev's nodes in [-1, 0), counted in steps from its end.
_DEGREE = 7  # that with which DOP853 interpolates
_POWERS = np.arange(1, _DEGREE + 1)
_NODES = -(1 - np.cos(np.pi * _POWERS / _DEGREE)) / 2
_FIT = np.linalg.inv(_NODES[:, None] ** _POWERS)


class SolverTask(NamedTuple):
    """The equations that a solver is to follow from ``state``, for the time ``span``."""

    derivatives: Derivatives
    jacobian: Callable[[float, Floats], Floats]
    sparse_jacobian: Callable[[float, Floats], csr_array]
    state: Floats
    span: float
    find_bare: Callable[[], Derivatives | None] | None = None  # gives faster derivatives, once there are any


class SolverSettings(NamedTuple):
    solver: str
    rtol: float
    atol: Floats  # for each variable
    max_step: float
    max_solver_steps: int


class Stepper(Protocol):
    """A solver on its way through a task."""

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


class OneByOne:
    """Any of scipy's solvers through its public class, which returns to Python after each step."""

    def __init__(self, method: str, task: SolverTask, settings: SolverSettings) -> None:
        self._method = method
        self.time = 0.0
        self.state = task.state
        self.length = 0.0
        self.is_explicit = method not in IMPLICIT_METHODS
        options: dict[str, Any] = {
            "rtol": settings.rtol,
            "atol": settings.atol,
            "max_step": settings.max_step,
        }
        if method in IMPLICIT_METHODS and len(task.state) > DENSE_UP_TO:
            options["jac"] = task.sparse_jacobian
        elif method not in EXPLICIT_METHODS:
            options["jac"] = task.jacobian
        solver_class = getattr(integrate, method)
        # LSODA overwrites the state that it is given.
        self.solver = solver_class(task.derivatives, 0.0, task.state.copy(), task.span, **options)

    def advance(self, until: float | None) -> int:
        solver = self.solver
        jacobians_before = int(solver.njev)
        try:
            solver.step()
        except (RuntimeError, ValueError):  # a singular matrix, or one that is not finite
            return 0
        except (UserWarning, LinAlgWarning):  # scipy's word of a failure, where warnings are made errors
            return 0
        self.length = solver.t - self.time
        self.time = float(solver.t)
        self.state = solver.y.copy()
        if self._method == "LSODA":
            # It does not tell its mode. In the stiff one it renews the Jacobian at least every 20 steps,
            # so a long row of steps without one is explicit.
            self.is_explicit = solver.njev == jacobians_before
        if solver.status == "failed":
            return 0
        return 1

    def at(self, times: Floats) -> Floats:
        interpolant = self.solver.dense_output()
        return np.asarray(interpolant(times).T)

    def history(self) -> tuple[Floats, float]:
        changes = self.at(self.time + self.length * _NODES) - self.state
        return np.vstack([self.state, _FIT @ changes]), self.length
