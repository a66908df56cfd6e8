"""Saying why a solver could not go on."""

import numpy as np

from idol.arrays.integers import Floats
from idol.support.errors import BlowUpError, ConvergenceError, InputError, LumpkitError, quoted
from lumpkit.backends.simulation.machine import Machine

LARGEST_VALUE = 1e150  # its square is still a float

# A variable's reach is how far it would move, relative to its size, at its speed over the time so far.
_BLOW_UP_REACH = 1e9
_RUNAWAY_REACH = 1e7  # in a blow-up, the largest variable with such a reach is named


def failure(machine: Machine, atol: Floats, undefined: int | None) -> LumpkitError:
    """The likeliest reason why a solver failed where this machine has settled.

    ``undefined`` is a variable whose derivative was no number just beyond.
    """
    time = machine.time
    program = machine.program
    state = machine.held[: len(atol)]
    slopes = machine.slopes

    def name(variable: int | np.intp) -> str:
        return quoted(program.variables[int(variable)])

    lost = machine.free[~np.isfinite(state[machine.free])]
    if len(lost):
        if time == 0:
            return InputError(f"the initial value of {name(lost[0])} is not a real number")
        return ConvergenceError(f"the value of {name(lost[0])} at t = {time:.6g} is not a real number")

    sizes = np.abs(state)
    large = machine.free[sizes[machine.free] > LARGEST_VALUE]
    if len(large):
        largest = large[sizes[large].argmax()]
        return BlowUpError(f"{name(largest)} passes {LARGEST_VALUE:g}", time)

    speeds = np.abs(slopes) / np.maximum(sizes, atol)
    reaches = speeds * time
    fastest = np.nan_to_num(speeds, nan=0).argmax()
    has_grown = sizes[fastest] > abs(program.initial[fastest])
    if reaches[fastest] > _BLOW_UP_REACH and has_grown:
        runaway = np.where(reaches > _RUNAWAY_REACH, sizes, 0).argmax()
        return BlowUpError(f"{name(runaway)} is {state[runaway]:.3g} and its derivative has no bound", time)

    if not np.isfinite(slopes).all():
        undefined = int(np.isfinite(slopes).argmin())
    if undefined is not None:
        return ConvergenceError(f"the derivative of {name(undefined)} is not a real number at t = {time:.6g}")
    return ConvergenceError(
        f"the solver cannot get past t = {time:.6g}, where {name(fastest)} changes fastest; "
        "the model may be singular there"
    )
