"""A table of a million decimals, such as a network's weights, with no Python object for each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from idol.arrays.integers import KEY_BITS, Bools, Floats, Ints
from idol.arrays.tables import Table, Values
from idol.support.numbers import TINY_ZEROS, as_float, digits_of, from_digits

_SAFE_DIGITS = 15  # so many survive as a float
_EXACT_BELOW = 2**53  # a smaller integer is exact as a float
_MAX_EXACT_POWER = 22  # of ten, as a float
_FLOAT_POWERS = np.array([float(10**each) for each in range(_MAX_EXACT_POWER + 1)])
_INTEGER_POWERS = 10 ** np.arange(19)  # all that int64 holds


@dataclass(frozen=True, eq=False)
class Digits:
    """The numbers ``digits * 10**exponents``."""

    digits: Ints
    exponents: Ints

    def __len__(self) -> int:
        return len(self.digits)

    def take(self, places: Ints) -> "Digits":
        return Digits(self.digits[places], self.exponents[places])

    def nonzero(self) -> Bools:
        return np.asarray(self.digits != 0)

    @property
    def spelled(self) -> "Digits":
        return self

    @cached_property
    def floats(self) -> Floats:
        """The nearest floats. One operation gives them where the digits and the power are exact floats."""
        scales = _FLOAT_POWERS.take(np.abs(self.exponents), mode="clip")
        values: Floats = np.where(self.exponents < 0, self.digits / scales, self.digits * scales)
        is_inexact = (np.abs(self.digits) >= _EXACT_BELOW) | (np.abs(self.exponents) > _MAX_EXACT_POWER)
        inexact = np.flatnonzero(is_inexact)
        values[inexact] = _nearest_floats(self.digits[inexact].tolist(), self.exponents[inexact].tolist())
        return values


@dataclass(frozen=True, eq=False)
class Printed:
    """Finite floats, each of which stands for the shortest decimal that prints it."""

    floats: Floats

    def __len__(self) -> int:
        return len(self.floats)

    def take(self, places: Ints) -> "Printed":
        return Printed(self.floats[places])

    def nonzero(self) -> Bools:
        return np.asarray(self.floats != 0)

    @cached_property
    def spelled(self) -> Digits:
        """The digits. If a guess of 15 gives the float back, it is right; the others are printed."""
        exponents = _last_safe_places(self.floats)
        # Clipping keeps a guess within int64. One that is clipped has too many digits, and so is not taken.
        guesses = np.rint(np.clip(self.floats * _FLOAT_POWERS[-exponents], -1e16, 1e16))
        digits = guesses.astype(np.int64)
        gives_float_back = guesses / _FLOAT_POWERS[-exponents] == self.floats
        is_short = np.abs(guesses) < 10**_SAFE_DIGITS
        wrong = np.flatnonzero(~(gives_float_back & is_short))
        if len(wrong):
            printed = list(map(digits_of, self.floats[wrong].tolist()))
            digits[wrong], exponents[wrong] = np.transpose(printed)
        return Digits(digits, exponents)


class Decimals(Table[Fraction]):
    """Decimals in arrays, and after them any other numbers. Fractions are made on demand."""

    def __init__(self, decimals: Digits | Printed, others: Sequence[Fraction] = ()) -> None:
        self._decimals = decimals
        self._others = Values(others)

    def __len__(self) -> int:
        return len(self._decimals) + len(self._others)

    def __getitem__(self, place: Any) -> Any:
        return self._fractions[place]

    def __iter__(self) -> Iterator[Fraction]:
        return iter(self._fractions)

    @cached_property
    def _fractions(self) -> Values:
        spelled = self._decimals.spelled
        return Values([*map(from_digits, spelled.digits.tolist(), spelled.exponents.tolist()), *self._others])

    def _has_made_fractions(self) -> bool:
        return "_fractions" in self.__dict__

    def _count_decimals(self, places: Ints) -> int:
        """How many of these sorted places lie among the decimals."""
        return int(np.searchsorted(places, len(self._decimals)))

    def take(self, places: Ints) -> Table[Fraction]:
        if len(places) == len(self):
            return self
        if self._has_made_fractions():
            return self._fractions.take(places)
        count = self._count_decimals(places)
        decimals = self._decimals.take(places[:count])
        others = self._others.take(places[count:] - len(self._decimals))
        return Decimals(decimals, others)

    def extended(self, values: Sequence[Any]) -> Table[Any]:
        if self._has_made_fractions():
            return self._fractions.extended(values)
        return Decimals(self._decimals, [*self._others, *values])

    def nonzero(self) -> Bools:
        return np.append(self._decimals.nonzero(), self._others.nonzero())

    def is_all(self, value: Fraction) -> bool:
        # The first two entries nearly always settle it, and spare making every Fraction.
        first_entries = Values(self.take(np.arange(min(len(self), 2))))
        return first_entries.is_all(value) and super().is_all(value)

    def holds_only_numbers(self) -> bool:
        return self._others.holds_only_numbers()

    def times(self, places: Ints, factors: Ints) -> Table[Fraction]:
        spelled = self._decimals.spelled
        if _largest_size(spelled.digits) * _largest_size(factors) >= 1 << KEY_BITS:
            return super().times(places, factors)
        count = self._count_decimals(places)
        taken = spelled.take(places[:count])
        others = self._others.times(places[count:] - len(spelled), factors[count:])
        return Decimals(Digits(taken.digits * factors[:count], taken.exponents), others)

    def residues(self, prime: int, factor: int) -> list[int]:
        all_digits = self._decimals.spelled.digits.tolist()
        exponents = self._decimals.spelled.exponents.tolist()
        scales = {exponent: factor * pow(10, exponent, prime) % prime for exponent in set(exponents)}
        pairs = zip(all_digits, exponents, strict=True)
        residues = [digits * scales[exponent] % prime for digits, exponent in pairs]
        return residues + self._others.residues(prime, factor)

    def literals(self, before: str, after: str) -> list[str]:
        """The usual number is its digits with a point among them. The others are spelt as Fractions."""
        shortest = _without_trailing_zeros(self._decimals.spelled)
        texts = _with_points(shortest, before, after)
        unusual = np.flatnonzero(~_is_plain_decimal(shortest))
        unusual_texts = Values(self.take(unusual)).literals(before, after)
        for row, text in zip(unusual.tolist(), unusual_texts, strict=True):
            texts[row] = text
        return texts + self._others.literals(before, after)

    def floats(self, places: Ints) -> Floats:
        entries = np.append(self._decimals.floats, list(map(as_float, self._others)))
        return entries[places]


def _nearest_floats(all_digits: list[int], exponents: list[int]) -> list[float]:
    """Python rounds the quotient of two integers correctly, however long they are."""
    values = []
    for digits, exponent in zip(all_digits, exponents, strict=True):
        if exponent < 0:
            values.append(digits / 10**-exponent)
        else:
            values.append(as_float(Fraction(digits * 10**exponent)))
    return values


def _last_safe_places(floats: Floats) -> Ints:
    """The power of ten of each float's 15th digit, but at most 0 and within the exact powers."""
    sizes = np.maximum(np.abs(floats), 1e-300)  # 0 has no logarithm
    first_places = np.floor(np.log10(sizes)).astype(np.int64)
    return np.clip(first_places + 1 - _SAFE_DIGITS, -_MAX_EXACT_POWER, 0)


def _largest_size(values: Ints) -> int:
    return int(np.abs(values).max(initial=0))


def _without_trailing_zeros(numbers: Digits) -> Digits:
    digits = numbers.digits.copy()
    exponents = numbers.exponents.copy()
    rows = np.flatnonzero(digits)
    while len(rows):
        rows = rows[digits[rows] % 10 == 0]
        digits[rows] //= 10
        exponents[rows] += 1
    return Digits(digits, exponents)


def _with_points(numbers: Digits, before: str, after: str) -> list[str]:
    """Each number as in ``0.025``, between two texts. That is right only for a plain decimal."""
    widths = (1 - numbers.exponents).tolist()  # so that a digit stands before the point
    padded = map(str.zfill, map(str, numbers.digits.tolist()), widths)
    pairs = zip(padded, numbers.exponents.tolist(), strict=True)
    return [f"{before}{text[:exponent]}.{text[exponent:]}{after}" for text, exponent in pairs]


def _is_plain_decimal(numbers: Digits) -> Bools:
    """Whether each number is positive, is not whole, and is large enough to be written without exponent."""
    digit_counts = np.searchsorted(_INTEGER_POWERS, numbers.digits, "right")
    is_tiny = digit_counts + numbers.exponents <= -TINY_ZEROS
    return np.asarray((numbers.digits > 0) & (numbers.exponents < 0) & ~is_tiny)
