"""Exact sums of runs of rational numbers."""

from fractions import Fraction
from functools import reduce
from itertools import pairwise

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Ints, offsets_of, ranges
from idol.support.numbers import common_denominator, within_limit

_LARGEST_COMMON_DENOMINATOR = 2**512


def sum_runs(values: Column[Fraction], starts: Ints) -> Column[Fraction]:
    """The sum of each run of rows; a run goes from its start to the next one."""
    lengths = np.diff(starts, append=len(values))
    long_runs = np.flatnonzero(lengths > 1)
    index = values.index[starts]
    if not len(long_runs):
        return Column(values.table, index)
    lengths = lengths[long_runs]
    sums = _add_up(values.take(ranges(starts[long_runs], lengths)).compact(), offsets_of(lengths)[:-1])
    index[long_runs] = sums.index + len(values.table)
    return Column(values.table.extended(sums.table), index)


def _add_up(values: Column[Fraction], starts: Ints) -> Column[Fraction]:
    """The sums, added as integers over a common denominator where that is small."""
    denominator = common_denominator(values.table, _LARGEST_COMMON_DENOMINATOR)
    if denominator is None:
        return _add_fractions(values, starts)
    numerators = [value.numerator * (denominator // value.denominator) for value in values.table]
    if max(map(abs, numerators)) * len(values) < 2**62:
        totals = Column.of_integers(np.add.reduceat(np.array(numerators, np.int64)[values.index], starts))
        return totals.map(lambda total: total / denominator)
    large_totals = Column.of(np.add.reduceat(np.array(numerators, object)[values.index], starts).tolist())
    return large_totals.map(lambda total: Fraction(total, denominator))


def _add_fractions(values: Column[Fraction], starts: Ints) -> Column[Fraction]:
    rows, bounds = values.tolist(), pairwise([*starts.tolist(), len(values)])
    return Column.of(reduce(lambda a, b: within_limit(a + b), rows[start:stop]) for start, stop in bounds)
