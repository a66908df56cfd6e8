from fractions import Fraction

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from idol.arrays.column import Column
from idol.support.numbers import format_literal

PRIME = 2**61 - 1
DIGITS = st.tuples(st.integers(0, 10**18) | st.integers(0, 1000), st.integers(-30, 12))
FLOATS = st.floats(allow_nan=False, allow_infinity=False) | st.decimals(-999, 999, places=4).map(float)


def check(column, expected, factor):
    assert column.floats().tolist() == list(map(float, expected))
    assert column.nonzero().tolist() == list(map(bool, expected))
    column = Column(column.table.extended([Fraction(1, 3)]), np.append(column.index, len(column.table)))
    factors = np.resize([1, factor], len(column))
    expected = [value * int(each) for value, each in zip([*expected, Fraction(1, 3)], factors, strict=True)]
    column = column.times(factors)
    table, index = column.table, column.index
    assert Column(table.literals("<", ">"), index).tolist() == [f"<{format_literal(v)}>" for v in expected]
    for residue, value in zip(Column(table.residues(PRIME, 5), index).tolist(), expected, strict=True):
        assert (residue * value.denominator - 5 * value.numerator) % PRIME == 0
    assert column.tolist() == expected


@given(st.lists(DIGITS, min_size=1, max_size=6), st.sampled_from([2, -3, 1000]))
def test_digits_act_as_the_fractions_that_they_spell(pairs, factor):
    check(Column.of_digits(*np.transpose(pairs)), [Fraction(f"{d}e{e}") for d, e in pairs], factor)


@given(st.lists(FLOATS, min_size=1, max_size=6), st.sampled_from([2, -3, 1000]))
def test_floats_act_as_the_decimals_that_they_print_as(values, factor):
    check(Column.of_floats(np.array(values)), [Fraction(repr(value)) for value in values], factor)
