"""Real model files against ERODE's answers, or the exact answer where ERODE rounds."""

import pytest

import lumpkit
from crn.reader import read_model
from idol.source import read_source
from tests.support import DATA, as_sets, needs_data, reference_cases

PRE_PARTITIONS = {"NO": "none", "IC": "ic", "USER": "user", "USER_AND_IC": "user+ic"}
# ERODE answers for these, but they are not polynomial or not in the current dialect.
REFUSED = {
    "clue_BIOMD0000000113.ode": "not a polynomial",
    "clue_BIOMD0000000313.ode": "not a polynomial",
    "clue_BIOMD0000000448.ode": "not a polynomial",
    "clue_BIOMD0000000526.ode": "not a polynomial",
    "ode_rational.ode": "not a polynomial",
    "legacy.crn": "legacy",
}


def files_in(folder):
    def with_answers(data):
        return {name: (f"{folder}/{name}", entry) for name, entry in data.items() if entry.get("results")}

    return reference_cases(f"{folder}/expected.json", with_answers)


@pytest.mark.parametrize("case", files_in("erode-corpus") + files_in("erode-corpus/tricky"))
def test_blocks_are_the_reference_ones_and_the_quotient_verifies(case, tmp_path):
    path, entry = DATA / case[0], case[1]
    if path.name in REFUSED:
        with pytest.raises(lumpkit.InputError, match=REFUSED[path.name]):
            lumpkit.reduce(path)
        return
    model = lumpkit.read(path)
    if path.stat().st_size < 100_000:
        assert read_model(read_source(path), True) == read_model(read_source(path), False)
    for key, answer in entry["results"].items():
        method, start = key.split("/")
        if method in ("BE", "BDE"):
            result = lumpkit.reduce(model, pre_partition=PRE_PARTITIONS[start], engine="compiled")
            assert result.blocks == answer.get("exact_count", answer["count"])
            if "blocks" in answer:
                assert as_sets(result.partition) == as_sets(answer.get("exact_blocks", answer["blocks"]))
    lumpkit.reduce(model, tmp_path / "reduced.ode", sums=True, engine="compiled")
    assert lumpkit.verify(model, tmp_path / "reduced.ode").coarsest


@needs_data
@pytest.mark.parametrize(
    ("original", "reduced", "valid", "coarsest"),
    [
        ("mln_crn_out_arenasPLsynth2_100_0._ode", "mln_ne_out_arenasPLsynth2_100_0._ode", True, True),
        ("mln_out_arenasPLsynth2_100_0._ode", "mln_be_out_arenasPLsynth2_100_0._ode", True, True),
        ("tricky/homodimer.ode", "tricky/homodimer_BE.ode", True, True),
        ("tricky/homodimer.ode", "tricky/homodimer_BE_OLD.ode", True, True),
        ("tricky/ode_constant.ode", "tricky/ode_constant_BE.ode", True, True),
        ("tricky/sink_source.ode", "tricky/sink_source_BE.ode", True, True),
        ("tricky/rounding_sum.ode", "tricky/rounding_sum_BE.ode", True, False),
        ("tricky/tiny_rates.ode", "tricky/tiny_rates_BE.ode", False, False),
    ],
)
def test_erodes_own_quotients(original, reduced, valid, coarsest):
    proof = lumpkit.verify(DATA / "erode-corpus" / original, DATA / "erode-corpus" / reduced)
    assert (proof.valid, proof.coarsest) == (valid, coarsest)


@needs_data
def test_centrality_from_erodes_own_quotient():
    original, reduced = (
        lumpkit.centrality(DATA / f"erode-corpus/mln_{kind}_out_arenasPLsynth2_100_0._ode", reduce=False)
        for kind in ("crn", "ne")
    )
    assert reduced.node_blocks < original.node_blocks
    assert sorted(reduced.nodes) == [
        (*each[:2], pytest.approx(each.value, abs=1e-12)) for each in sorted(original.nodes)
    ]
