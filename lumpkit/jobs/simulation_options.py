"""Checking the options of a simulation."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np

from idol.arrays.integers import Floats
from idol.support.errors import InputError, LimitError, check_choice, check_whole
from idol.support.numbers import decimal_of
from lumpkit.backends.simulation.integration import SOLVERS
from lumpkit.jobs.quotient_simulation import HELD

MAX_OUTPUT_VALUES = 200_000_000


def _checked_solver(solver: str, method: str) -> str:
    solver = next((name for name in SOLVERS if name.lower() == str(solver).lower()), solver)
    check_choice("solver", solver, SOLVERS)
    if method == "se":
        raise InputError("an SE preserves the Markov chain and not the ODEs; compare with bde, fde or linear")
    check_choice("method", method, list(HELD))
    return solver


def _times(t_end: float | None, steps: int, times: Sequence[float] | Floats | None) -> tuple[Floats, Floats]:
    """The times as they are reported, and rounded as decimals are: a switch at 0.3 must not miss 3 * 0.1."""
    if (t_end is None) == (times is None):
        raise InputError("give either t_end or times")
    if t_end is not None:
        check_numbers(t_end=t_end)
        _check_size(steps)
        top, bottom = (decimal_of(float(t_end)) / (steps - 1)).as_integer_ratio()
        even = np.linspace(0, t_end, steps)
        return even, np.arange(steps) * float(top) / bottom if max(top * steps, bottom) < 2**53 else even
    try:
        given = np.array(times, float)
    except (TypeError, ValueError):
        given = np.empty(0)
    is_list = given.ndim == 1 and len(given) and np.isfinite(given).all()
    if not is_list or given[0] < 0 or (np.diff(given) <= 0).any():
        raise InputError("times must be a list of numbers that ascend, from 0 or later")
    return given, given


def _check_size(values: int) -> None:
    if values > MAX_OUTPUT_VALUES:
        raise LimitError(f"steps times variables is past the limit of {MAX_OUTPUT_VALUES:,} values")


def check_numbers(**numbers: Any) -> None:
    for name, value in numbers.items():
        lowest = {"steps": 2, "max_solver_steps": 1}.get(name)
        if lowest is not None:
            check_whole(name, value, lowest)
            continue
        is_positive = (
            isinstance(value, Real) and float(value) > 0 and (math.isfinite(value) or name == "max_step")
        )
        if not is_positive and (name, value) != ("atol", None):
            raise InputError(f"{name} must be a positive number, not {value!r}")
    if not 1e-13 <= numbers.get("rtol", 0.1) < 1:
        raise InputError(f"rtol must be at least 1e-13 and below 1, not {numbers['rtol']!r}")
