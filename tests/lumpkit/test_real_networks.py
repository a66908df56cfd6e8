"""Real networks against reference results."""

from functools import cache

import pytest

import lumpkit
from tests.support import DATA, needs_data, odes, reference_cases


def edge_lists(kind, formats):
    cases = reference_cases(
        "networks/expected.json",
        lambda data: {name: case for name, case in data[kind].items() if case["format"] in formats},
    )
    return pytest.mark.parametrize("case", cases)


multiplexes = edge_lists("multiplex", ["edges"])


@cache
def read(file):
    return lumpkit.read(DATA / "networks" / file)


def check_counts(result, case):
    keys = ["nodes", "layers", "node_blocks", "layer_blocks"]
    assert [getattr(result, key) for key in keys] == [case[key] for key in keys]


def check_scores(result, case):
    expected = case["f_centrality"]
    assert result.iterations == expected["iterations"]
    for scores, listed in [(result.nodes, expected["top_nodes"]), (result.layers, expected["top_layers"])]:
        for score, wanted in zip(scores[: len(listed)], listed, strict=True):
            # The reference cuts a label at its first blank.
            assert (score.id, score.label.split()[0]) == (str(wanted["id"]), wanted.get("label", score.id))
            assert score.value == pytest.approx(wanted["value"], rel=0, abs=1e-10)


@multiplexes
def test_blocks_and_scores(case):
    network = read(case["file"])
    summary = lumpkit.info(network)
    assert (summary.rows, summary.isolated_nodes) == (case["edges"], case["isolated_nodes"])
    check_counts(lumpkit.reduce(network), case)
    result = lumpkit.centrality(network, compare=True)
    check_scores(result, case)
    assert result.comparison.max_abs_difference < 1e-12


@multiplexes
@pytest.mark.parametrize("extension", ["crn", "ode"])
def test_after_a_round_trip(case, extension, tmp_path):
    model, reduced = tmp_path / f"model.{extension}", tmp_path / f"reduced.{extension}"
    lumpkit.translate(read(case["file"]), model)
    check_counts(lumpkit.reduce(model, reduced, engine="compiled"), case)
    check_scores(lumpkit.centrality(reduced), case)
    if case["edges"] < 2000:
        assert lumpkit.verify(model, reduced).coarsest


@edge_lists("single", ["edge-list"])
def test_single_layers(case):
    result = lumpkit.reduce(DATA / "networks" / case["file"], directed=case["directed"])
    check_counts(result, case)


@needs_data
def test_padgett_has_the_odes_of_the_authors_own_translation(tmp_path):
    lumpkit.translate(
        read("multiplex/padgett/Padgett-Florentine-Families_multiplex.edges"), tmp_path / "ours.crn"
    )
    theirs = lumpkit.read(DATA / "erode-corpus/mln_crn_Padgett_Florentine_Families_multiplex._ode")
    assert odes(lumpkit.read(tmp_path / "ours.crn")) == odes(theirs)
    assert len(odes(theirs)) == 17
