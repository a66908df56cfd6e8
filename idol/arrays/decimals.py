"""A table of a million decimals, such as a network's weights, with no Python object for each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from idol.arrays.integers import Bools, Floats, Ints
from idol.arrays.tables import Table, Values
from idol.support.numbers import as_float, digits_of, from_digits

_SAFE_DIGITS = 15  # so many survive as a float
_POWERS = 10 ** np.arange(19)
_FLOAT_POWERS = np.array([float(10**each) for each in range(23)])  # those that are exact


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
        scales = _FLOAT_POWERS.take(np.abs(self.exponents), mode="clip")
        values: Floats = np.where(self.exponents < 0, self.digits / scales, self.digits * scales)
        odd = np.flatnonzero((np.abs(self.digits) >= 2**53) | (np.abs(self.exponents) >= len(_FLOAT_POWERS)))
        pairs = zip(self.digits[odd].tolist(), self.exponents[odd].tolist(), strict=True)
        values[odd] = [d / 10**-e if e < 0 else as_float(Fraction(d * 10**e)) for d, e in pairs]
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
        sizes = np.log10(np.maximum(np.abs(self.floats), 1e-300))
        exponents = np.clip(np.floor(sizes).astype(np.int64) + 1 - _SAFE_DIGITS, 1 - len(_FLOAT_POWERS), 0)
        scaled = np.rint(np.clip(self.floats * _FLOAT_POWERS[-exponents], -1e16, 1e16))
        digits = scaled.astype(np.int64)
        is_right = (scaled / _FLOAT_POWERS[-exponents] == self.floats) & (np.abs(scaled) < 10**_SAFE_DIGITS)
        if len(odd := np.flatnonzero(~is_right)):
            digits[odd], exponents[odd] = np.transpose(list(map(digits_of, self.floats[odd].tolist())))
        return Digits(digits, exponents)


class Decimals(Table[Fraction]):
    """Decimals in arrays, and then any other numbers. Fractions are made on demand."""

    def __init__(self, own: "Digits | Printed", more: Sequence[Fraction] = ()) -> None:
        self._own, self._more = own, Values(more)

    def __len__(self) -> int:
        return len(self._own) + len(self._more)

    def __getitem__(self, place: Any) -> Any:
        return self._exact[place]

    def __iter__(self) -> Iterator[Fraction]:
        return iter(self._exact)

    @cached_property
    def _exact(self) -> Values:
        own = self._own.spelled
        return Values([*map(from_digits, own.digits.tolist(), own.exponents.tolist()), *self._more])

    def take(self, places: Ints) -> Table[Fraction]:
        if len(places) == len(self):
            return self
        if "_exact" in self.__dict__:
            return self._exact.take(places)
        own, more = np.split(places, [np.searchsorted(places, len(self._own))])
        return Decimals(self._own.take(own), self._more.take(more - len(self._own)))

    def extended(self, values: Sequence[Any]) -> Table[Any]:
        if "_exact" in self.__dict__:
            return self._exact.extended(values)
        return Decimals(self._own, [*self._more, *values])

    def nonzero(self) -> Bools:
        return np.append(self._own.nonzero(), self._more.nonzero())

    def is_all(self, value: Fraction) -> bool:
        return Values(self.take(np.arange(min(len(self), 2)))).is_all(value) and super().is_all(value)

    def holds_only_numbers(self) -> bool:
        return self._more.holds_only_numbers()

    def times(self, places: Ints, factors: Ints) -> Table[Fraction]:
        own, count = self._own.spelled, int(np.searchsorted(places, len(self._own)))
        if int(np.abs(own.digits).max(initial=0)) * int(np.abs(factors).max(initial=0)) >= 2**63:
            return super().times(places, factors)
        own, more = own.take(places[:count]), self._more.times(places[count:] - len(own), factors[count:])
        return Decimals(Digits(own.digits * factors[:count], own.exponents), more)

    def residues(self, prime: int, factor: int) -> list[int]:
        digits, exponents = self._own.spelled.digits.tolist(), self._own.spelled.exponents.tolist()
        scales = {each: factor * pow(10, each, prime) % prime for each in set(exponents)}
        own = [d * scales[e] % prime for d, e in zip(digits, exponents, strict=True)]
        return own + self._more.residues(prime, factor)

    def literals(self, before: str, after: str) -> list[str]:
        digits, exponents = self._own.spelled.digits.copy(), self._own.spelled.exponents.copy()
        rows = np.flatnonzero(digits)
        while len(rows := rows[digits[rows] % 10 == 0]):
            digits[rows] //= 10
            exponents[rows] += 1
        padded = map(str.zfill, map(str, digits.tolist()), (1 - exponents).tolist())
        texts = [f"{before}{s[:e]}.{s[e:]}{after}" for s, e in zip(padded, exponents.tolist(), strict=True)]
        is_tiny = np.searchsorted(_POWERS, digits, "right") + exponents <= -6
        odd = np.flatnonzero((digits <= 0) | (exponents >= 0) | is_tiny)
        for row, text in zip(odd.tolist(), Values(self.take(odd)).literals(before, after), strict=True):
            texts[row] = text
        return texts + self._more.literals(before, after)

    def floats(self, places: Ints) -> Floats:
        return np.append(self._own.floats, list(map(as_float, self._more)))[places]
