"""Checking the options of a simulation."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from idol.arrays.integers import Floats
from idol.support.errors import InputError, LimitError, check_choice, check_whole
from idol.support.numbers import decimal_of
from lumpkit.backends.simulation.integration import SOLVERS
from lumpkit.backends.simulation.trajectory import Options

MAX_OUTPUT_VALUES = 200_000_000
DEFAULT_MAX_SOLVER_STEPS = 500_000

_LOWEST_COUNTS = {"steps": 2, "max_solver_steps": 1}
_EXACT_IN_FLOATS = 2**53


class OutputTimes(NamedTuple):
    """The times of the results. A switch at 0.3 must not miss 3 * 0.1, so the solver gets them rounded."""

    reported: Floats
    as_decimals: Floats


def solver_named(text: str) -> str:
    """The solver's name as scipy spells it, whatever the case of the text."""
    for name in SOLVERS:
        if name.lower() == str(text).lower():
            return name
    check_choice("solver", text, SOLVERS)
    return text


def solver_options(
    *,
    rtol: float,
    atol: float | None,
    max_step: float,
    solver: str = "auto",
    max_solver_steps: int = DEFAULT_MAX_SOLVER_STEPS,
) -> Options:
    """The options, which have passed ``check_numbers``, as the solver takes them."""
    if atol is not None:
        atol = float(atol)
    return Options(solver, float(rtol), atol, float(max_step), max_solver_steps)


def output_times(t_end: float | None, steps: int, times: Sequence[float] | Floats | None) -> OutputTimes:
    if t_end is not None and times is None:
        return even_times(t_end, steps)
    if times is not None and t_end is None:
        return given_times(times)
    raise InputError("give either t_end or times")


def even_times(t_end: float, steps: int) -> OutputTimes:
    check_numbers(t_end=t_end)
    check_output_size(steps)
    reported = np.linspace(0, t_end, steps)
    step = decimal_of(float(t_end)) / (steps - 1)
    if max(step.numerator * steps, step.denominator) >= _EXACT_IN_FLOATS:
        return OutputTimes(reported, reported)
    return OutputTimes(reported, np.arange(steps) * float(step.numerator) / step.denominator)


def given_times(times: Sequence[float] | Floats) -> OutputTimes:
    try:
        given = np.array(times, float)
    except (TypeError, ValueError):
        given = np.empty(0)
    is_list = given.ndim == 1 and len(given) > 0 and np.isfinite(given).all()
    if not is_list or given[0] < 0 or (np.diff(given) <= 0).any():
        raise InputError("times must be a list of numbers that ascend, from 0 or later")
    return OutputTimes(given, given)


def check_output_size(values: int) -> None:
    if values > MAX_OUTPUT_VALUES:
        raise LimitError(f"steps times variables is past the limit of {MAX_OUTPUT_VALUES:,} values")


def check_numbers(**numbers: Any) -> None:
    """Refuses a value that the option of ``simulate`` with that name cannot have."""
    for name, value in numbers.items():
        if name in _LOWEST_COUNTS:
            check_whole(name, value, _LOWEST_COUNTS[name])
        elif name != "atol" or value is not None:
            _check_positive(name, value)
    if "rtol" in numbers and not 1e-13 <= numbers["rtol"] < 1:
        raise InputError(f"rtol must be at least 1e-13 and below 1, not {numbers['rtol']!r}")


def _check_positive(name: str, value: object) -> None:
    if isinstance(value, Real) and float(value) > 0:
        if math.isfinite(value) or name == "max_step":
            return
    raise InputError(f"{name} must be a positive number, not {value!r}")
