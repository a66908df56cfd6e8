"""Saying why a solver could not go on."""

import numpy as np

from idol.arrays.integers import Floats
from idol.support.errors import BlowUpError, ConvergenceError, InputError, LumpkitError, quoted
from lumpkit.backends.simulation.machine import Machine

LARGEST_VALUE = 1e150  # its square is still a float


def failure(machine: Machine, atol: Floats, undefined: int | None) -> LumpkitError:
    """For a settled machine. ``undefined`` is a variable whose derivative was no number just beyond."""
    time, program = machine.time, machine.program
    state, slopes = machine.held[: len(atol)], machine.slopes

    def name(variable: int | np.intp) -> str:
        return quoted(program.variables[int(variable)])

    if len(lost := machine.free[~np.isfinite(state[machine.free])]):
        if not time:
            return InputError(f"the initial value of {name(lost[0])} is not a real number")
        return ConvergenceError(f"the value of {name(lost[0])} at t = {time:.6g} is not a real number")
    if len(large := machine.free[np.abs(state[machine.free]) > LARGEST_VALUE]):
        return BlowUpError(f"{name(large[np.abs(state[large]).argmax()])} passes {LARGEST_VALUE:g}", time)
    # How far each variable would move, relative to its size, at this speed over the time so far.
    speeds = np.abs(slopes) / np.maximum(np.abs(state), atol)
    fastest = np.nan_to_num(speeds, nan=0).argmax()
    if time and speeds[fastest] * time > 1e9 and abs(state[fastest]) > abs(program.initial[fastest]):
        runaway = np.where(speeds * time > 1e7, np.abs(state), 0).argmax()
        return BlowUpError(f"{name(runaway)} is {state[runaway]:.3g} and its derivative has no bound", time)
    if not np.isfinite(slopes).all():
        undefined = int(np.isfinite(slopes).argmin())
    if undefined is not None:
        return ConvergenceError(f"the derivative of {name(undefined)} is not a real number at t = {time:.6g}")
    return ConvergenceError(
        f"the solver cannot get past t = {time:.6g}, where {name(fastest)} changes fastest; "
        "the model may be singular there"
    )
