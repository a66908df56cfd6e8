"""scipy's solvers behind one interface. Each counts time from 0, so that a short span keeps its digits."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np
from scipy import integrate
from scipy.linalg.lapack import dgetrf, zgetrf

from idol.arrays.integers import Floats
from lumpkit.backends.simulation.machine import Machine
from lumpkit.backends.simulation.newton_systems import NewtonSystems

Derivatives = Callable[[float, Floats], Floats]

_DENSE_UP_TO = 30  # variables, for BDF and Radau
_FACTORED_UP_TO = 300
_NODES = -(1 - np.cos(np.pi * np.arange(1, 8) / 7)) / 2  # in a step; DOP853 interpolates with the degree 7
_FIT = np.linalg.inv(_NODES[:, None] ** np.arange(1, 8))


class SolverSettings(NamedTuple):
    solver: str
    rtol: float
    atol: Floats  # for each variable
    max_step: float
    max_solver_steps: int


class Stepper(Protocol):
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
    """RK45, DOP853, BDF or Radau, which scipy steps in Python."""

    def __init__(
        self, name: str, machine: Machine, derivatives: Derivatives, span: float, settings: SolverSettings
    ) -> None:
        self.time, self.length, self.state = 0.0, 0.0, machine.state[machine.free]
        options: dict[str, Any] = {
            "rtol": settings.rtol,
            "atol": settings.atol,
            "max_step": settings.max_step,
        }
        is_implicit, size = name in ("BDF", "Radau"), len(self.state)
        self.is_explicit = not is_implicit
        if is_implicit:
            options["jac"] = machine.jacobian if size <= _DENSE_UP_TO else machine.sparse_jacobian
        self._solver = solver = getattr(integrate, name)(derivatives, 0.0, self.state, span, **options)
        if is_implicit and size <= _DENSE_UP_TO:  # scipy's own warns of a singular matrix
            solver.lu = lambda matrix: (zgetrf if np.iscomplexobj(matrix) else dgetrf)(matrix)[:2]
        elif is_implicit and size > _FACTORED_UP_TO:
            NewtonSystems(solver, settings.rtol, settings.atol, name == "Radau")

    def advance(self, until: float | None) -> int:
        solver = self._solver
        try:
            solver.step()
        except (RuntimeError, ValueError):  # a singular matrix, or one that is not finite
            return 0
        self.length, self.time, self.state = solver.t - self.time, float(solver.t), solver.y.copy()
        return int(solver.status != "failed")

    def at(self, times: Floats) -> Floats:
        return np.asarray(self._solver.dense_output()(times).T)

    def history(self) -> tuple[Floats, float]:
        changes = self.at(self.time + self.length * _NODES) - self.state
        return np.vstack([self.state, _FIT @ changes]), self.length
