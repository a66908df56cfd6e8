from unittest.mock import patch

import pytest

import lumpkit
from idol.algebra.expression import format_expression
from idol.algebra.like_terms import collected
from idol.language.quick_parse import QuickParser
from tests.support import ISLANDS, emit, parse, reactions_file


@pytest.mark.parametrize(
    ("given", "shortest"),
    [
        ("Rbu + Rbu + 2*Rbb", "2*Rbu + 2*Rbb"),
        ("k*a*b - b*a*k + a", "a"),
        ("a*a*b + a*b*b", "a*a*b + a*b*b"),
        ("2*(k + m) + k", "3*k + 2*m"),
        ("(a + a)/(1 + b + b)", "2*a/(1 + 2*b)"),
    ],
)
def test_like_terms_are_collected(given, shortest):
    assert format_expression(collected(QuickParser().parse(given))) == shortest


def test_reactions_that_differ_only_in_rate_merge():
    lines = [
        "a -> b , k [one]",
        "a -> c , k",
        "a -> b , m [two]",
        "a -> b , 3",
        "a -> b , k",
        "a -> b , arbitrary k*c",
        "a -> b , arbitrary c*k",
        "b -> c , k",
        "b -> c , -k",
    ]
    model = parse(reactions_file("\n".join(lines), "a = 1 b = 2 c = 3", "k = 2 m = 5"))
    text = emit(lumpkit.reduce(model).model)
    assert text.split("begin reactions\n")[1].split("\n end")[0].splitlines() == [
        "  a -> b , 2*k + m + 3 [one two]",
        "  a -> c , k",
        "  a -> b , arbitrary 2*k*c",
    ]


@pytest.mark.parametrize("method", ["bde", "fde", "se"])
def test_the_quotient_does_not_depend_on_the_size_of_the_pieces(method):
    model = emit(lumpkit.translate(ISLANDS, form="reactions").model)
    whole = emit(lumpkit.reduce(parse(model), method=method).model)
    with patch("idol.arrays.pieces.PIECE_ROWS", 7):
        assert emit(lumpkit.reduce(parse(model), method=method).model) == whole
