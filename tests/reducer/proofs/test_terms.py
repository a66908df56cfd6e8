from collections import Counter
from fractions import Fraction
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reducer.proofs.terms import IS_ONE, Terms

VALUES = st.sampled_from([1, -1, 2, 2**62, -(2**64), Fraction(1, 3), Fraction(-1, 3), Fraction(1, 10**30)])
MONOMIALS = st.dictionaries(st.integers(0, 3), st.integers(1, 2), max_size=2).map(
    lambda powers: tuple(sorted(powers.items()))
)
SYSTEMS = st.dictionaries(st.integers(0, 2), st.dictionaries(MONOMIALS, VALUES.map(Fraction), max_size=4))


@settings(max_examples=40)
@given(SYSTEMS, SYSTEMS, st.lists(st.integers(IS_ONE, 1), min_size=4, max_size=4))
def test_differences_are_those_of_plain_sums(left, right, labels):
    sizes, expected = [1, 2, 3, 1], {row: Counter() for row in range(3)}
    for row, polynomial in left.items():
        for monomial, value in polynomial.items():
            powers = Counter()
            for item, count in monomial:
                powers[labels[item]] += count
                value /= sizes[item] ** count
            del powers[IS_ONE]
            expected[row][tuple(sorted(powers.items()))] += value
    for row, polynomial in right.items():
        expected[row].subtract(polynomial)
    rows = [(row, {key: value for key, value in terms.items() if value}) for row, terms in expected.items()]
    found = Terms.of(left).substituted(np.array(labels), np.array(sizes)).minus(Terms.of(right))
    with patch("reducer.proofs.terms._PIECE", 2):
        assert list(found) == [row for row in rows if row[1]]


@pytest.mark.parametrize("value", [Fraction(2**62), Fraction(1, 3**4000)], ids=["whole", "fraction"])
def test_sums_neither_overflow_nor_need_a_common_denominator(value):
    terms = Terms.of({0: {(): value}, 1: {(): value / 5**2000 if value < 1 else value}})
    summed = terms.gathered(np.array([0, 0, 0, 0, 1]), np.array([0, 0, 0, 0, 1]))
    assert dict(summed.polynomials())[0] == {(): 4 * value}
