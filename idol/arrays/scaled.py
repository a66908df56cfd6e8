"""Decimals that are too long for floats, as digits and powers of ten."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Bools, Ints, first_rows, joint_keys, ranked
from idol.arrays.tables import Table, Values


class Scaled(Table[Fraction]):
    """A table of ``digits * 10**exponents``, which become fractions only on demand, and then of ``more``."""

    def __init__(self, digits: Ints, exponents: Ints, more: Sequence[Fraction] = ()) -> None:
        self.digits, self.exponents, self.more = digits, exponents, Values(more)

    def __len__(self) -> int:
        return len(self.digits) + len(self.more)

    def __getitem__(self, place: Any) -> Any:
        return self._exact[place]

    def __iter__(self) -> Iterator[Fraction]:
        return iter(self._exact)

    @cached_property
    def _exact(self) -> Values:
        pairs = zip(self.digits.tolist(), self.exponents.tolist(), strict=True)
        return Values(
            [*(Fraction(d, 10**-e) if e < 0 else Fraction(d * 10**e) for d, e in pairs), *self.more]
        )

    def take(self, places: Ints) -> Table[Fraction]:
        if "_exact" in self.__dict__:
            return self if len(places) == len(self) else self._exact.take(places)
        own, more = np.split(places, [np.searchsorted(places, len(self.digits))])
        return Scaled(self.digits[own], self.exponents[own], self.more.take(more - len(self.digits)))

    def extended(self, values: Sequence[Fraction]) -> Table[Fraction]:
        return Scaled(self.digits, self.exponents, [*self.more, *values])

    def nonzero(self) -> Bools:
        return np.append(self.digits != 0, self.more.nonzero())

    def is_all(self, value: Fraction) -> bool:
        return bool((self.digits == self.digits[:1]).all()) and super().is_all(value)


def scaled_column(digits: Ints, exponents: Ints) -> Column[Fraction]:
    """The column of these decimals, whose digits are not negative and end in no 0."""
    index = ranked(joint_keys(digits, exponents - exponents.min()))[1]
    rows = first_rows(index)
    return Column(Scaled(digits[rows], exponents[rows]), index)
