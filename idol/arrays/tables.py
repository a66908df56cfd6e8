"""The table of values behind a ``Column``: a plain list, or floats that become exact only on demand."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np

from idol.arrays.integers import Bools, Floats, Ints, ranked
from idol.support.numbers import as_float, decimal_of

T = TypeVar("T", covariant=True)


class Table(Sequence[T]):
    """A sequence with the operations that a column needs to be fast."""

    @abstractmethod
    def take(self, places: Ints) -> "Table[T]":
        """The values at these places, which ascend."""

    def extended(self, values: Sequence[Any]) -> "Table[T]":
        return Values([*self, *values])

    def nonzero(self) -> Bools:
        return np.fromiter(map(bool, self), np.bool_, len(self))

    def is_all(self, value: Fraction) -> bool:
        return all(each == value for each in self)

    def floats(self, places: Ints) -> Floats:
        """The numbers at these places, rounded."""
        used, index = ranked(places)
        return np.array([as_float(cast(Fraction, each)) for each in self.take(used)], np.float64)[index]


class Values(list[Any], Table[Any]):
    """A table of Python objects."""

    def take(self, places: Ints) -> "Values":
        return Values(map(self.__getitem__, places.tolist()))


class Decimals(Table[Fraction]):
    """A table of finite floats, each standing for the decimal that it prints as, and then of exact values."""

    def __init__(self, floats: Floats, more: Sequence[Fraction] = ()) -> None:
        self._floats, self._more = floats, Values(more)

    def __len__(self) -> int:
        return len(self._floats) + len(self._more)

    def __getitem__(self, place: Any) -> Any:
        return self._exact[place]

    def __iter__(self) -> Iterator[Fraction]:
        return iter(self._exact)

    @cached_property
    def _exact(self) -> Values:
        return Values([*map(decimal_of, self._floats.tolist()), *self._more])

    def take(self, places: Ints) -> Table[Fraction]:
        if "_exact" in self.__dict__:
            return self if len(places) == len(self) else self._exact.take(places)
        count = int(np.searchsorted(places, len(self._floats)))
        return Decimals(self._floats[places[:count]], self._more.take(places[count:] - len(self._floats)))

    def extended(self, values: Sequence[Fraction]) -> Table[Fraction]:
        if "_exact" in self.__dict__:
            return self._exact.extended(values)
        return Decimals(self._floats, [*self._more, *values])

    def nonzero(self) -> Bools:
        return np.append(self._floats != 0, self._more.nonzero())

    def is_all(self, value: Fraction) -> bool:
        return bool((self._floats == float(value)).all()) and super().is_all(value)

    def floats(self, places: Ints) -> Floats:
        return np.append(self._floats, list(map(as_float, self._more)))[places]
