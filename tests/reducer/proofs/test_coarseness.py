from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lumpkit
from tests import definitions
from tests.evaluation import reaction_list
from tests.strategies import mass_action_texts
from tests.support import as_sets, ode_file, odes, parse


@settings(max_examples=40)
@given(mass_action_texts(), st.sampled_from(["bde", "fde", "se"]), st.sampled_from("abce"), st.booleans())
def test_the_coarsest_is_that_of_the_definition(text, method, apart, in_arrays):
    model = parse(text)
    refine = getattr(definitions, f"coarsest_{method}")
    dynamics = reaction_list(model) if method == "se" else odes(model)
    blocks = refine(dynamics, [[apart], [name for name in "abce" if name != apart]])
    with patch("reducer.proofs.coarseness._WHOLE_ROUNDS", 32 * in_arrays):
        proof = lumpkit.verify(model, partition=list(map(list, blocks)), method=method, pre_partition="none")
    assert (proof.valid, proof.coarsest) == (True, as_sets(blocks) == refine(dynamics, [list("abce")]))


def test_views_count_only_where_the_start_has_them():
    model = parse(ode_file("d(a) = -a\nd(b) = -b", views="v = a"))
    reduced = lumpkit.reduce(model, method="fde").model
    assert lumpkit.verify(model, reduced).coarsest is True
    assert lumpkit.verify(model, reduced, pre_partition="none").coarsest is False


@pytest.mark.parametrize("term", ["x{}", "1/(1 + x{})"])
def test_a_path_that_takes_many_rounds(term):
    count = 101
    neighbours = ([each for each in (node - 1, node + 1) if 0 <= each < count] for node in range(count))
    model = parse(
        "\n".join(f"x{n}' = {' + '.join(map(term.format, each))}" for n, each in enumerate(neighbours))
    )
    mirrored = [list({f"x{node}", f"x{count - 1 - node}"}) for node in range(count // 2 + 1)]
    assert lumpkit.verify(model, partition=mirrored).coarsest is True
    assert lumpkit.verify(model, partition=[[name] for name in model.variables]).coarsest is False


@pytest.mark.parametrize(("rate", "coarsest"), [(f"{2**64 + 1}", True), ("1 + 1e-300", True), ("3/3", False)])
def test_rates_that_a_machine_word_cannot_tell_apart(rate, coarsest):
    assert lumpkit.verify(parse(f"a' = a\nb' = ({rate})*b"), partition=[["a"], ["b"]]).coarsest is coarsest


@pytest.mark.parametrize(
    ("second", "coarsest"), [("exp(b)^2", None), ("exp(b + a)", False), ("1/(a - b)", None)]
)
def test_it_is_unknown_where_an_identity_or_a_pole_might_decide(second, coarsest):
    model = parse(f"a' = exp(2*a)\nb' = {second}")
    assert lumpkit.verify(model, partition=[["a"], ["b"]]).coarsest is coarsest
