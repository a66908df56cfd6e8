"""A long sequence of few values: a table of the values, and an integer index per row."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction
from typing import Generic, TypeVar, cast

import numpy as np

from idol.arrays.decimals import Decimals, Digits, Printed
from idol.arrays.integers import Bools, Floats, Ints, first_rows, int32s, joint_keys, ranked
from idol.arrays.tables import Table, Values

_FEW_VALUES = 1000

T = TypeVar("T", bound=Hashable, covariant=True)
U = TypeVar("U", bound=Hashable)
V = TypeVar("V", bound=Hashable)


class Column(Generic[T]):
    """Row r is ``table[index[r]]``. The table may hold a value twice, or one that no row uses."""

    def __init__(self, table: Iterable[T], index: Ints) -> None:
        self.table: Table[T] = table if isinstance(table, Table) else Values(table)
        self.index = index

    @staticmethod
    def of(values: Iterable[U]) -> "Column[U]":
        places: dict[Hashable, int] = {}
        table: list[U] = []
        index = []
        for value in values:
            # Hashing a Fraction takes a modular inverse.
            key = cast(Fraction, value).as_integer_ratio() if type(value) is Fraction else value
            index.append(place := places.setdefault(key, len(table)))
            if place == len(table):
                table.append(value)
        return Column(table, int32s(index))

    @staticmethod
    def filled(value: U, length: int) -> "Column[U]":
        return Column([value], np.zeros(length, np.int32))  # untouched zeros take no memory

    @staticmethod
    def of_integers(values: Ints) -> "Column[Fraction]":
        lowest = int(values.min(initial=0))
        distinct, index = ranked(values - lowest)
        return Column([Fraction(value + lowest) for value in distinct.tolist()], index)

    @staticmethod
    def of_floats(values: Floats) -> "Column[Fraction]":
        """Finite floats, each as the shortest decimal that spells it."""
        distinct, index = np.unique(values, return_inverse=True)
        return Column(Decimals(Printed(distinct)), index.astype(np.int32))

    @staticmethod
    def of_digits(digits: Ints, exponents: Ints) -> "Column[Fraction]":
        """The numbers ``digits * 10**exponents``, whose digits are not negative."""
        index = ranked(joint_keys(digits, exponents - exponents.min()))[1]
        return Column(Decimals(Digits(digits, exponents).take(first_rows(index))), index)

    @staticmethod
    def concatenated(columns: "Sequence[Column[U]]") -> "Column[U]":
        if columns and all(column.table is columns[0].table for column in columns):
            return Column(columns[0].table, np.concatenate([column.index for column in columns]))
        table: list[U] = []
        indices = [int32s([])]
        for column in columns:
            indices.append(column.index + len(table))
            table += column.table
        return Column(table, np.concatenate(indices))

    def __len__(self) -> int:
        return len(self.index)

    def __getitem__(self, row: int) -> T:
        return self.table[int(self.index[row])]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Column) and len(self) == len(other) and bool(self.matches(other).all())

    def tolist(self) -> list[T]:
        column = self.compact() if len(self.table) > max(len(self), _FEW_VALUES) else self
        return list(map(column.table.__getitem__, column.index.tolist()))

    def take(self, rows: Ints | Bools | slice) -> "Column[T]":
        if len(self.table) == 1 and not isinstance(rows, slice):
            return Column(self.table, np.zeros(rows.sum() if rows.dtype == bool else len(rows), np.int32))
        return Column(self.table, self.index[rows])

    def updated(self, rows: Ints, values: "Sequence[U] | Column[U]") -> "Column[T | U]":
        """A copy with new values in those rows."""
        new = values.compact() if isinstance(values, Column) else Column(values, np.arange(len(values)))
        index = self.index.copy()
        index[rows] = new.index + len(self.table)
        return Column(self.table.extended(new.table), index).compact()

    def compact(self) -> "Column[T]":
        """The same rows, without the entries of the table that none uses."""
        used, index = ranked(self.index)
        return Column(self.table.take(used), index)

    def distinct(self) -> "Column[T]":
        """The same rows, with a table in which each value stands once."""
        compact = self.compact()
        return Column.of(compact.table).take(compact.index)

    def map(self, function: Callable[[T], U]) -> "Column[U]":
        compact = self.compact()
        return Column(map(function, compact.table), compact.index)

    def combine(self, other: "Column[U]", function: Callable[[T, U], V]) -> "Column[V]":
        """The function of both columns row by row, with one call for each pair of values that occurs."""
        if len(other.table) == 1:
            return self.map(lambda value: function(value, other.table[0]))
        index = ranked(joint_keys(self.index, other.index))[1]
        rows = first_rows(index)
        return Column(map(function, self.take(rows).tolist(), other.take(rows).tolist()), index)

    def times(self: "Column[Fraction]", factors: Ints) -> "Column[Fraction]":
        """Each row times its whole factor."""
        if (factors == 1).all():
            return self
        index = ranked(joint_keys(self.index, factors - factors.min()))[1]
        rows = first_rows(index)
        return Column(self.table.times(self.index[rows], factors[rows]), index)

    def literals(self: "Column[Fraction]", before: str, after: str) -> "Column[str]":
        """Each number as a model file spells it, between two texts."""
        column = self.compact() if len(self.table) > _FEW_VALUES else self
        return Column(column.table.literals(before, after), column.index)

    def where(self, predicate: Callable[[T], object]) -> Bools:
        return np.fromiter(map(predicate, self.table), np.bool_, len(self.table))[self.index]

    def nonzero(self) -> Bools:
        return self.table.nonzero()[self.index]

    def floats(self) -> Floats:
        return self.table.floats(self.index)

    def matches(self, other: "Column[Hashable]") -> Bools:
        if self.table is other.table and np.array_equal(self.index, other.index):
            return np.ones(len(self), np.bool_)
        index = Column.concatenated([self, other]).distinct().index
        return np.asarray(index[: len(self)] == index[len(self) :])
