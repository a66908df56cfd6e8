from collections import Counter
from fractions import Fraction
from itertools import combinations

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from idol.arrays import joint_keys, offsets_of
from idol.column import Column
from idol.multisets import Multisets
from idol.sums import sum_runs
from tests.support import compiled_kernels

ROW = st.lists(st.tuples(st.integers(0, 30) | st.just(2**31 - 1), st.integers(-2, 3)), max_size=40)


def normal(row):
    totals = Counter()
    for item, count in row:
        totals[item] += count
    return tuple(sorted(entry for entry in totals.items() if entry[1]))


@given(st.lists(st.tuples(ROW, ROW), max_size=5), st.booleans())
def test_multisets_add_row_by_row(pairs, is_compiled):
    with compiled_kernels(is_compiled):
        total = Multisets.of(left for left, _ in pairs).plus(Multisets.of(right for _, right in pairs))
    assert total.tolist() == [normal(left + right) for left, right in pairs]


@given(st.lists(ROW, max_size=6))
def test_keys_compare_as_rows_do(rows):
    rows = [normal(row)[:length] for row in rows for length in (2, 4, 5, 40)]
    keys = Multisets.of(rows).keys().tolist()
    for (row, key), (other_row, other_key) in combinations(zip(rows, keys, strict=True), 2):
        assert (row < other_row, row == other_row) == (key < other_key, key == other_key)


def test_joint_keys_do_not_overflow():
    large = np.array([2**62, 0, 2**62, 2**62])
    keys = joint_keys(large, large[::-1], np.array([1, 1, 1, 0]))
    assert np.argsort(keys).tolist() == [1, 2, 3, 0]


@given(
    st.lists(
        st.lists(st.fractions() | st.just(Fraction(2**61)) | st.just(Fraction(1, 3**400)), min_size=1),
        min_size=1,
    )
)
def test_runs_add_exactly(runs):
    starts = offsets_of(np.array(list(map(len, runs))))[:-1]
    assert sum_runs(Column.of(value for run in runs for value in run), starts).tolist() == list(
        map(sum, runs)
    )
