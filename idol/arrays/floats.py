"""Exact numbers as floats, for the numerical back ends and for other libraries."""

from fractions import Fraction

import numpy as np

from idol.arrays.column import Column
from idol.arrays.decimals import Decimals
from idol.arrays.integers import Floats
from idol.support.errors import InputError


def as_float(value: Fraction) -> float:
    try:
        return value.numerator / value.denominator
    except OverflowError:
        raise InputError("a number is too large for floating point") from None


def floats_of(column: Column[Fraction]) -> Floats:
    if isinstance(table := column.table, Decimals):
        return np.append(table.floats, list(map(as_float, table.more)))[column.index]
    compact = column.compact()
    return np.array(list(map(as_float, compact.table)), np.float64)[compact.index]
