from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

import lumpkit
from crn.conversion import in_form
from tests.definitions import derivative_at
from tests.strategies import model_texts, planted_texts
from tests.support import EXAMPLE, MODELS, emit, inner, odes, parse


@settings(max_examples=120)
@given(
    planted_texts().map(lambda planted: planted[0]) | model_texts(),
    st.sampled_from([None, "reactions"]),
    st.booleans(),
)
def test_the_written_quotient_moves_as_the_original_does(text, form, sums):
    original = in_form(parse(text), form)
    result = lumpkit.reduce(original, sums=sums)
    reduced = parse(emit(result.model))
    point = {name: Fraction(number + 2, 7) for number, block in enumerate(result.partition) for name in block}
    scales = {block[0]: len(block) if sums else 1 for block in result.partition}
    reduced_point = {name: point[name] * scale for name, scale in scales.items()}
    before, after = odes(original), odes(reduced)
    for block in result.partition:
        for name in block:
            expected = scales[block[0]] * derivative_at(before.get(name, {}), point)
            assert derivative_at(after.get(block[0], {}), reduced_point) == expected
    proof = lumpkit.verify(original, reduced)
    assert (proof.valid, proof.coarsest, proof.sums) == (True, True, sums)


def test_the_quotient_of_the_example():
    assert odes(lumpkit.reduce(EXAMPLE).model) == {
        "x1": {"t1*x1": 2, "t1*x3": 1},
        "x3": {"t1*x1": 2},
        "t1": {"x1*x1": 2, "x1*x3": 2},
    }


def test_parameters_and_views_carry_over():
    text = emit(lumpkit.reduce(MODELS / "two_sites.crn").model)
    assert "off = on/3" in text
    assert "bound = 2*Rbu + 2*Rbb" in text


def test_block_sums_start_at_the_sum():
    assert inner(lumpkit.reduce(EXAMPLE, sums=True).model).initial_values.tolist() == [2, 1, 2]


def test_reducing_twice_still_lists_the_first_variables():
    original = parse("a' = a, b' = b, c' = c\nbegin partition {a,b} end partition")
    once = parse(emit(lumpkit.reduce(original).model))
    twice = parse(emit(lumpkit.reduce(once, pre_partition="none").model))
    assert (twice.variables, twice.listing.members) == (["a"], ["a", "b", "c"])
    assert lumpkit.verify(original, twice).valid
    assert lumpkit.verify(once, twice).valid
