"""What a check of the scores gives, and when they may be called exact."""

from typing import Any, NamedTuple

import numpy as np

from idol.arrays.integers import Floats
from idol.support.errors import InputError

ROUNDING = 2.0**-52
NOISE = 2 * ROUNDING  # what the checks allow for rounding the weights and one product, relatively
EXACT_WITHIN = 1e-8
AGREE_WITHIN = 1e-9  # of the top score: how far the original and the quotient may differ in a comparison
FLOOR = 1e-200  # smaller entries are judged as if they had this size, since they may underflow
_MEANINGLESS = 0.1  # the bounds are of first order
_LARGEST_SCORE = 1e300


class Checked(NamedTuple):
    """Values, and a bound on the relative error of each. It is infinite where the check failed."""

    values: Floats
    error: float


def accuracy_facts(error: float) -> dict[str, Any]:
    """The fields of a result that say how far it can be trusted."""
    bound = float(f"{1.05 * error:.1e}")  # two digits, rounded up
    if bound <= EXACT_WITHIN:
        return {"accuracy": "exact", "error_bound": bound}
    if bound < _MEANINGLESS:
        return {"accuracy": "estimated", "error_bound": bound}
    return {"accuracy": "estimated", "error_bound": None}


def largest(errors: Floats) -> float:
    """The largest of the errors, among which NaN counts as infinite."""
    found = float(errors.max(initial=0))
    if np.isnan(found):
        return np.inf
    return found


def is_finite(values: Floats) -> bool:
    """Whether the values, and any sum of them, are within floating point."""
    return bool(-_LARGEST_SCORE < values.min(initial=0) <= values.max(initial=0) < _LARGEST_SCORE)


def finite(values: Floats) -> Floats:
    """The values, unless they have overflowed."""
    if not is_finite(values):
        raise InputError("the scores are too large for floating point; choose a smaller --alpha or --beta")
    return values
