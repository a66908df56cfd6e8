import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import lumpkit
from lumpkit import InputError
from tests import definitions
from tests.evaluation import reaction_list
from tests.strategies import mass_action_texts, planted_texts
from tests.support import (
    EXAMPLE,
    ISLANDS,
    MODELS,
    as_sets,
    emit,
    inner,
    ode_file,
    odes,
    parse,
    reactions_file,
)

COARSEST = [["x1", "x2"], ["x3"], ["t1", "t2"]]


def reduced_text(source=EXAMPLE, **options):
    return emit(lumpkit.reduce(source, form="reactions", **options).model)


@given(planted_texts(), st.data())
def test_a_partition_is_valid_exactly_when_it_is_a_bde(planted, data):
    model, blocks = parse(planted[0]), planted[1]
    moved = data.draw(st.sampled_from(model.variables))
    blocks = [[name for name in block if name != moved] for block in [*blocks, []]]
    data.draw(st.sampled_from(blocks)).append(moved)
    blocks = list(filter(None, blocks))
    proof = lumpkit.verify(model, partition=blocks)
    assert proof.valid == (definitions.coarsest_bde(odes(model), blocks) == as_sets(blocks))
    assert proof.coarsest == (definitions.coarsest_bde(odes(model), [model.variables]) == as_sets(blocks))
    assert proof.valid or any(set(proof.witness.variables) <= set(block) for block in blocks)


def test_a_finer_bde_is_valid_but_not_the_coarsest():
    proof = lumpkit.verify(EXAMPLE, partition=[["x1"], ["x2"], ["x3"], ["t1"], ["t2"]])
    assert (proof.valid, proof.coarsest, proof.witness) == (True, False, None)


@pytest.mark.parametrize("sums", [False, True])
def test_a_change_to_any_one_rate_is_caught(sums):
    network, text = lumpkit.read(ISLANDS), reduced_text(ISLANDS, sums=sums)
    assert lumpkit.verify(network, parse(text)).valid
    rates = list(re.finditer(r" , (\S+)\n", text))
    assert len(rates) > 30
    for rate in rates:
        proof = lumpkit.verify(network, parse(f"{text[: rate.end(1)]} + 1e-30{text[rate.end(1) :]}"))
        assert (proof.valid, proof.witness.kind) == (False, "quotient")


@pytest.mark.parametrize(
    ("old", "new", "witness"),
    [
        ("2*x1 + t1 , 2\n  x3", "2*x1 + t1 , 3\n  x3", ("quotient", ("x1", "x1"), "-x1*t1")),
        ("  2*x1 -> 2*x1 + t1 , 2\n", "", ("quotient", ("t1", "t1"), "2*x1^2")),
        ("x3 = 1", "x3 = 4", ("initial value", ("x3", "x3"), "-3")),
    ],
)
def test_the_witness_is_the_difference(old, new, witness):
    assert lumpkit.verify(EXAMPLE, parse(reduced_text().replace(old, new))).witness == lumpkit.Witness(
        *witness
    )


def test_a_file_without_its_comments_needs_the_partition():
    bare = parse(re.sub(r"//.*", "", reduced_text()))
    with pytest.raises(InputError, match="does not list its blocks"):
        lumpkit.verify(EXAMPLE, bare)
    assert lumpkit.verify(EXAMPLE, bare, partition=COARSEST).valid


def test_the_quotient_of_another_model_is_refused():
    with pytest.raises(InputError, match="another model"):
        lumpkit.verify(ISLANDS, parse(reduced_text()))


@pytest.mark.parametrize("name", ["blocks.json", "blocks.csv", "blocks.txt"])
def test_partition_files_are_read_back(tmp_path, name):
    lumpkit.reduce(ISLANDS, partition_out=tmp_path / name)
    assert lumpkit.verify(ISLANDS, partition=tmp_path / name).coarsest


@pytest.mark.parametrize(
    "text",
    [
        "{x1, x2}, {x3},\n{t1,t2}",
        "block;variable\nA;x1\nA;x2\n\nB;x3\nC;t1\nC;t2\n",
        "x1 1\nx2 1\nx3 2\nt1 3\nt2 3",
    ],
)
def test_partitions_as_people_type_them(write, text):
    assert lumpkit.verify(EXAMPLE, partition=write("blocks.txt", text.encode("utf-16"))).coarsest


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"blocks": [["x1", "x2", "x3"], ["t1"]]}', "leaves out 't2'"),
        ('{"blocks": [["x1", "x1"]]}', "'x1' twice"),
        ('{"blocks": [[1, 2]]}', "has the form"),
        ('{"blocks":\n[[', "line 3: not valid JSON"),
        ("x1,1\ny,2\n", "line 2: the partition names 'y'"),
    ],
)
def test_what_is_no_partition_is_bad_input(write, text, cause):
    with pytest.raises(InputError, match=cause):
        lumpkit.verify(EXAMPLE, partition=write("blocks.txt", text))


@given(
    mass_action_texts(), st.sampled_from(["fde", "se"]), st.lists(st.integers(0, 2), min_size=4, max_size=4)
)
def test_fde_and_se_are_valid_exactly_when_the_definitions_say_so(text, method, labels):
    model = parse(text)
    blocks = [
        [name for name, label in zip("abce", labels, strict=True) if label == each] for each in set(labels)
    ]
    if method == "fde":
        refined = definitions.coarsest_fde(odes(model), blocks)
    else:
        refined = definitions.coarsest_se(reaction_list(model), blocks)
    proof = lumpkit.verify(model, partition=blocks, method=method)
    assert proof.valid == (refined == as_sets(blocks)) == (proof.witness is None)


@pytest.mark.parametrize(
    ("method", "witness"),
    [
        ("fde", "the summed derivative F of a's block has dF/da - dF/db = 2*c"),
        ("se", "their total rates together with c into the blocks of a + c differ by 2"),
    ],
)
def test_witnesses_of_fde_and_se(method, witness):
    model = parse(reactions_file("a + c -> 2*c , 1\nb + c -> 2*c , 3"))
    found = lumpkit.verify(model, partition=[["a", "b"], ["c"]], method=method).witness
    assert str(found) == f"a and b share a block, but {witness}"


@pytest.mark.parametrize(("method", "kind"), [("fde", "quotient"), ("se", "quotient rate")])
def test_a_changed_rate_is_caught_for_every_method(method, kind):
    text = reduced_text(MODELS / "two_sites.crn", method=method)
    rates = list(re.finditer(r" , (.+)\n", text))
    assert len(rates) >= 4
    for rate in rates:
        changed = parse(f"{text[: rate.end(1)]} + 1e-30{text[rate.end(1) :]}")
        assert lumpkit.verify(MODELS / "two_sites.crn", changed).witness.kind == kind


@pytest.mark.parametrize(
    ("second", "verdict"),
    [("exp(b + a)", "valid"), ("exp(3*b)", "invalid"), ("exp(b)^2", "undecided"), ("1/(a - b)", "undecided")],
)
def test_what_cannot_be_decided_does_not_pass(cli, write, second, verdict):
    model = write("m.idol", f"a' = exp(2*a)\nb' = {second}")
    outcome = cli("verify", model, "--partition", write("p.txt", "{a,b}"))
    assert (outcome.out.partition(":")[0], outcome.status) == (verdict, int(verdict != "valid"))


def test_a_reduction_for_one_value_fails_for_all_values():
    model = parse(ode_file("d(a) = k*a\nd(b) = j*b", parameters="k = 1\nj = 1"))
    reduced = inner(lumpkit.reduce(model).model)
    assert lumpkit.verify(model, reduced).valid
    assert lumpkit.verify(model, reduced, symbolic_parameters=True).witness.difference == "a*k - a*j"
