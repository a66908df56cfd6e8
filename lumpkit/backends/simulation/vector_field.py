"""A model's right-hand side as a function, for solvers other than ours."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from idol.arrays.integers import Floats
from idol.model import CoreModel
from idol.support.errors import InputError, listed
from lumpkit.backends.simulation.machine import Machine
from lumpkit.backends.simulation.program import Program


class VectorField:
    """``f(t, y)`` for scipy's ``solve_ivp``. ``y`` has the values of ``variables``, and starts as ``y0``.

    A model that depends on time has a variable for it, so ``t`` is not used. Another solver does not know
    where the model's conditions switch, and may step over a short pulse.
    """

    def __init__(self, model: CoreModel) -> None:
        if model.events:
            names = listed([event.name for event in model.events])
            raise InputError(f"a vector field cannot hold the events {names}; use simulate", model.path)
        self._program = Program.of(model)
        self.y0: Floats = self._program.initial.copy()
        self.variables = tuple(model.variables[: len(self.y0)])
        self._idle: list[Machine] = []  # each call borrows one, so that threads share none

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_idle": []}

    def __call__(self, t: float, y: Floats) -> Floats:
        """The derivatives."""
        return np.asarray(self._at(y, lambda machine: machine.slopes))

    def jacobian(self, t: float, y: Floats) -> Floats:
        """Row i has the slopes of derivative i. One that is infinite is given as 0."""
        return np.asarray(self._at(y, lambda machine: machine.jacobian(0.0, machine.state)))

    def sparse_jacobian(self, t: float, y: Floats) -> csr_array:
        """The same as a sparse matrix."""
        return csr_array(self._at(y, lambda machine: machine.sparse_jacobian(0.0, machine.state)))

    def _at(self, y: Floats, read: Callable[[Machine], Floats | csr_array]) -> Any:
        """What ``read`` gives for a machine that has settled at ``y``."""
        if np.shape(y) != self.y0.shape:
            raise InputError(f"y must have the shape {self.y0.shape}, not {np.shape(y)}")
        try:
            machine = self._idle.pop()
        except IndexError:
            machine = Machine(self._program, is_plain=True)
        with np.errstate(all="ignore"):
            machine.state[:] = y
            machine.settle()
            found = read(machine)
        self._idle.append(machine)
        return found
