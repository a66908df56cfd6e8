"""Floats as the decimals that they print as, with no Fraction made until one is needed."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from idol.arrays.integers import Floats, Ints


def decimal_of(value: float) -> Fraction:
    mantissa, _, exponent = repr(value).partition("e")
    whole, _, decimals = mantissa.partition(".")
    digits, shift = int(whole + decimals), int(exponent or 0) - len(decimals)
    return Fraction(digits * 10**shift) if shift >= 0 else Fraction(digits, 10**-shift)


class Decimals(Sequence[Fraction]):
    """A column's table: the floats, which are finite, and then some exact values."""

    def __init__(self, floats: Floats, more: Sequence[Fraction] = ()) -> None:
        self.floats, self.more = floats, more

    def __len__(self) -> int:
        return len(self.floats) + len(self.more)

    def __getitem__(self, place: Any) -> Any:
        return self._values[place]

    def __iter__(self) -> Iterator[Fraction]:
        return iter(self._values)

    @cached_property
    def _values(self) -> list[Fraction]:
        return [*map(decimal_of, self.floats.tolist()), *self.more]

    def take(self, places: Ints) -> Sequence[Fraction]:
        """The places ascend."""
        if "_values" in self.__dict__:
            return self if len(places) == len(self) else [self._values[place] for place in places.tolist()]
        count = int(np.searchsorted(places, len(self.floats)))
        more = [self.more[place - len(self.floats)] for place in places[count:].tolist()]
        return Decimals(self.floats[places[:count]], more)

    def extended(self, values: Sequence[Fraction]) -> Sequence[Fraction]:
        return (
            [*self, *values] if "_values" in self.__dict__ else Decimals(self.floats, [*self.more, *values])
        )
