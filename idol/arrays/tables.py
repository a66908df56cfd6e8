"""The table of values behind a ``Column``: a plain list here, and long lists of numbers in ``decimals``."""

import operator
from abc import abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeVar, cast

import numpy as np

from idol.arrays.integers import Bools, Floats, Ints, ranked
from idol.support.numbers import as_float, format_literal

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

    def holds_only_numbers(self) -> bool:
        return set(map(type, self)) <= {Fraction}

    def times(self: "Table[Fraction]", places: Ints, factors: Ints) -> "Table[Fraction]":
        """The numbers at these places, which do not descend, each times its whole factor."""
        numbers = map(self.__getitem__, places.tolist())
        return Values(map(operator.mul, numbers, factors.tolist()))

    def residues(self: "Table[Fraction]", prime: int, factor: int) -> list[int]:
        """Each number times the factor, modulo the prime. Raises ValueError if that divides a denominator."""
        ratios = list(map(Fraction.as_integer_ratio, self))
        denominators = {denominator for _, denominator in ratios}
        scales = {each: factor * pow(each, -1, prime) % prime for each in denominators}
        return [numerator * scales[denominator] % prime for numerator, denominator in ratios]

    def literals(self: "Table[Fraction]", before: str, after: str) -> list[str]:
        """Each number as a model file spells it, between two texts."""
        return [before + format_literal(each) + after for each in self]

    def floats(self, places: Ints) -> Floats:
        """The numbers at these places, rounded."""
        used, index = ranked(places)
        used_floats = np.array([as_float(cast(Fraction, each)) for each in self.take(used)], np.float64)
        return used_floats[index]


class Values(list[Any], Table[Any]):
    """A table of Python objects."""

    def take(self, places: Ints) -> "Values":
        return Values(map(self.__getitem__, places.tolist()))
