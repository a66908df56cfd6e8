from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from idol.support.errors import LimitError
from idol.support.numbers import format_number, parse_number


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.1", Fraction(1, 10)),
        ("1.0E-4", Fraction(1, 10_000)),
        (".5", 0.5),
        ("5.", 5),
        ("-2e3", -2000),
        ("1/3", Fraction(1, 3)),
    ],
)
def test_a_number_is_what_its_text_spells(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize("text", ["", ".", "nan", "inf", "1_000", "0x10", "1/0", "1e", "\u0663", "1 2"])
def test_other_text_is_no_number(text):
    assert parse_number(text) is None


@pytest.mark.parametrize("text", ["1e999999999", "1e-2001", "9" * 2001])
def test_huge_numbers_are_refused(text):
    with pytest.raises(LimitError, match="2,000 digits"):
        parse_number(text)


@given(st.fractions() | st.decimals(allow_nan=False, allow_infinity=False, places=30).map(Fraction))
def test_writing_loses_nothing(value):
    assert parse_number(format_number(value)) == value


def test_a_decimal_is_written_where_one_is_exact():
    values = [Fraction(3), Fraction(-1, 8), Fraction(2, 3), Fraction(1, 10**12)]
    assert list(map(format_number, values)) == ["3", "-0.125", "2/3", "1.0e-12"]
