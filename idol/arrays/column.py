"""A long sequence of few values: a table of the values, and an integer index per row."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction
from typing import Generic, TypeVar, cast

import numpy as np

from idol.arrays.decimals import Decimals, Digits, Printed
from idol.arrays.integers import Bools, Floats, Ints, first_rows, int32s, joint_keys, ranked, ranks_of
from idol.arrays.tables import Table, Values

_FEW_VALUES = 1000  # a table this short is not worth compacting

T = TypeVar("T", bound=Hashable, covariant=True)
U = TypeVar("U", bound=Hashable)
V = TypeVar("V", bound=Hashable)


class Column(Generic[T]):
    """Row r is ``table[index[r]]``. The table may hold a value twice, or one that no row uses."""

    def __init__(self, table: Iterable[T], index: Ints) -> None:
        if not isinstance(table, Table):
            table = Values(table)
        self.table: Table[T] = table
        self.index = index

    @staticmethod
    def of(values: Iterable[U]) -> "Column[U]":
        """The values as rows, with a table in which each stands once."""
        places: dict[Hashable, int] = {}
        table: list[U] = []
        index = []
        key: Hashable
        for value in values:
            if type(value) is Fraction:  # hashing a Fraction takes a modular inverse
                key = cast(Fraction, value).as_integer_ratio()
            else:
                key = value
            place = places.setdefault(key, len(table))
            if place == len(table):
                table.append(value)
            index.append(place)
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
        index = ranks_of(joint_keys(digits, exponents - exponents.min()))
        distinct = Digits(digits, exponents).take(first_rows(index))
        return Column(Decimals(distinct), index)

    @staticmethod
    def concatenated(columns: "Sequence[Column[U]]") -> "Column[U]":
        """The rows of all columns. Their tables are joined too, unless they share one."""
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
        column = self
        if len(self.table) > max(len(self), _FEW_VALUES):
            column = self.compact()  # or a table of decimals would make a Fraction of every entry
        return list(map(column.table.__getitem__, column.index.tolist()))

    def take(self, rows: Ints | Bools | slice) -> "Column[T]":
        if len(self.table) != 1 or isinstance(rows, slice):
            return Column(self.table, self.index[rows])
        # With one value the index is all zeros, and untouched zeros take no memory.
        if rows.dtype == bool:
            count = int(rows.sum())
        else:
            count = len(rows)
        return Column(self.table, np.zeros(count, np.int32))

    def updated(self, rows: Ints, values: "Sequence[U] | Column[U]") -> "Column[T | U]":
        """A copy with new values in those rows."""
        if isinstance(values, Column):
            new = values.compact()
        else:
            new = Column(values, np.arange(len(values)))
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
        """The function of each row, with one call for each entry of the table that is used."""
        compact = self.compact()
        return Column(map(function, compact.table), compact.index)

    def combine(self, other: "Column[U]", function: Callable[[T, U], V]) -> "Column[V]":
        """The function of both columns row by row, with one call for each pair of values that occurs."""
        if len(other.table) == 1:
            return self.map(lambda value: function(value, other.table[0]))
        pair_of_row = ranks_of(joint_keys(self.index, other.index))
        sample_rows = first_rows(pair_of_row)
        ours = self.take(sample_rows).tolist()
        theirs = other.take(sample_rows).tolist()
        return Column(map(function, ours, theirs), pair_of_row)

    def times(self: "Column[Fraction]", factors: Ints) -> "Column[Fraction]":
        """Each row times its whole factor, with one product for each pair of them that occurs."""
        if (factors == 1).all():
            return self
        pair_of_row = ranks_of(joint_keys(self.index, factors - factors.min()))
        sample_rows = first_rows(pair_of_row)
        products = self.table.times(self.index[sample_rows], factors[sample_rows])
        return Column(products, pair_of_row)

    def literals(self: "Column[Fraction]", before: str, after: str) -> "Column[str]":
        """Each number as a model file spells it, between two texts."""
        column = self
        if len(self.table) > _FEW_VALUES:
            column = self.compact()
        return Column(column.table.literals(before, after), column.index)

    def where(self, predicate: Callable[[T], object]) -> Bools:
        """Whether the predicate holds for each row."""
        holds_for_entry = np.fromiter(map(predicate, self.table), np.bool_, len(self.table))
        return holds_for_entry[self.index]

    def nonzero(self) -> Bools:
        return self.table.nonzero()[self.index]

    def floats(self) -> Floats:
        return self.table.floats(self.index)

    def matches(self, other: "Column[Hashable]") -> Bools:
        """Whether each row equals that of the other column."""
        if self.table is other.table and np.array_equal(self.index, other.index):
            return np.ones(len(self), np.bool_)
        # Over one table without repeats, equal values have equal places.
        places = Column.concatenated([self, other]).distinct().index
        return np.asarray(places[: len(self)] == places[len(self) :])
