"""Finding the hubs of combinations of layers."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations

import numpy as np

from idol.arrays.integers import Ints
from idol.support.errors import InputError, LimitError, check_choice, check_whole
from lumpkit.backends.hubs.estimates import METHODS
from translators.coupling import exact

MAX_COMBINATIONS = 100_000


def _checked(
    by: str | None, method: str, epsilon: object, up_to: int | None, pairwise: bool
) -> tuple[str, Fraction]:
    check_choice("method", method, list(METHODS))
    check_choice("by", by, (None, "degree", "closeness"))
    if by and METHODS[method] not in (None, by):
        raise InputError(f"{method} estimates {METHODS[method]} hubs, not {by} hubs")
    if epsilon is not None and method != "dc3":
        raise InputError("the option 'epsilon' is for --method dc3")
    if pairwise and not METHODS[method]:
        raise InputError("the option 'pairwise' is for the methods dc1, dc2, dc3 and cc1")
    if (share := exact("epsilon", epsilon, Fraction(1, 2))) > 1:
        raise InputError(f"epsilon must be a number from 0 to 1, not {epsilon!r}")
    if up_to is not None:
        check_whole("up_to", up_to, 2)
    return by or METHODS[method] or "degree", share


def _combinations(count: int, up_to: int | None) -> Sequence[tuple[int, ...]]:
    sizes, total = range(2, min(up_to or 0, count) + 1), 0
    for size in sizes:
        if (total := total + math.comb(count, size)) > MAX_COMBINATIONS:
            raise LimitError(
                f"up to {size} of {count} layers is past the limit of {MAX_COMBINATIONS:,} combinations"
            )
    return [each for size in sizes for each in combinations(range(count), size)]


def _jaccard(first: Ints, second: Ints) -> float:
    common = len(np.intersect1d(first, second, assume_unique=True))
    return common / (len(first) + len(second) - common) if len(first) + len(second) else 1.0
