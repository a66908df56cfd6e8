"""Exact sums of runs of rational numbers."""

from fractions import Fraction
from functools import reduce
from itertools import pairwise

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Ints, offsets_of, ranges
from idol.support.numbers import common_denominator, within_limit

_LARGEST_COMMON_DENOMINATOR = 2**512
_MACHINE_SUMS_BELOW = 2**62  # so that the difference of two sums fits in int64 too


def sum_runs(values: Column[Fraction], starts: Ints) -> Column[Fraction]:
    """The sum of each run of rows; a run goes from its start to the next one.

    Most runs have one row, which is its own sum. Only the others are added up, and their sums join the table.
    """
    lengths = np.diff(starts, append=len(values))
    long_runs = np.flatnonzero(lengths > 1)
    index = values.index[starts]
    if not len(long_runs):
        return Column(values.table, index)
    lengths = lengths[long_runs]
    summands = values.take(ranges(starts[long_runs], lengths)).compact()
    sums = _add_up(summands, offsets_of(lengths)[:-1])
    del summands
    index[long_runs] = sums.index + len(values.table)
    return Column(values.table.extended(sums.table), index)


def _add_up(values: Column[Fraction], starts: Ints) -> Column[Fraction]:
    """The sums, added as integers over a common denominator where that is small."""
    denominator = common_denominator(values.table, _LARGEST_COMMON_DENOMINATOR)
    if denominator is None:
        return _add_fractions(values, starts)
    numerators = [value.numerator * (denominator // value.denominator) for value in values.table]
    bound_on_sums = max(map(abs, numerators)) * len(values)
    if bound_on_sums < _MACHINE_SUMS_BELOW:
        totals = Column.of_integers(_run_totals(np.array(numerators, np.int64), values.index, starts))
        return totals.map(lambda total: total / denominator)
    large_totals = Column.of(_run_totals(np.array(numerators, object), values.index, starts).tolist())
    return large_totals.map(lambda total: Fraction(total, denominator))


def _run_totals(table: Ints, index: Ints, starts: Ints) -> Ints:
    return np.add.reduceat(table[index], starts)


def _add_fractions(values: Column[Fraction], starts: Ints) -> Column[Fraction]:
    """The sums, checked at every step, since their denominators may grow without bound."""
    rows = values.tolist()
    runs = (rows[start:stop] for start, stop in pairwise([*starts.tolist(), len(values)]))
    return Column.of(reduce(_checked_sum, run) for run in runs)


def _checked_sum(total: Fraction, value: Fraction) -> Fraction:
    return within_limit(total + value)
