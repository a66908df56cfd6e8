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


multiplexes = edge_lists("multiplex", ["edges", "muxviz-config"])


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
            word = score.label.split()[0]
            assert (score.id, word) == (str(wanted["id"]), wanted.get("label", word))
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


@edge_lists("single", ["edge-list", "pajek", "matrixmarket", "gml", "matlab"])
def test_single_layers(case):
    network = lumpkit.read(DATA / "networks" / case["file"], unweighted=True)
    summary = lumpkit.info(network)
    assert (summary.directed, summary.isolated_nodes, summary.self_loops, network.to_scipy()[0].nnz) == tuple(
        map(case.get, ["directed", "isolated_nodes", "self_loops", "nonzeros"])
    )
    check_counts(lumpkit.reduce(network, engine="compiled"), case)
    receivers = lumpkit.reduce(network, engine="compiled", role="receiver")
    assert receivers.node_blocks == case.get("node_blocks_transposed", case["node_blocks"])


@pytest.mark.parametrize(
    "case",
    reference_cases(
        "networks/expected.json", lambda data: {each["file"]: each["file"] for each in data["formats"]}
    ),
)
def test_every_sample_reads(case):
    if case.endswith(("_layers.txt", "_layout.txt")):
        with pytest.raises(lumpkit.InputError, match="a list of nodes or layers"):
            read(case)
    else:
        assert lumpkit.info(read(case)).edges > 0


@needs_data
@pytest.mark.parametrize(
    ("file", "nodes", "layers", "edges", "directed"),
    [
        ("mpx/aucs.mpx", 61, 5, 620, False),
        ("mpx/florentine.mpx", 15, 2, 35, False),
        ("mpx/monastery.mpx", 18, 10, 510, True),
        ("muxviz/data/Florentine/Florentine-Families_multiplex_config.txt", 16, 2, 35, False),
        ("pajek/theory.net", 101, 1, 190, False),
        ("graphml/theory.graphml", 101, 1, 190, False),
        ("pajek/glossTG.paj", 72, 1, 122, True),
        ("matrixmarket/karate.mtx", 34, 1, 78, False),
    ],
)
def test_sizes_that_other_sources_give(file, nodes, layers, edges, directed):
    found = lumpkit.info(read(f"formats/{file}"))
    assert (found.nodes, found.layers, found.edges, found.directed) == (nodes, layers, edges, directed)


@needs_data
def test_padgett_has_the_odes_of_the_authors_own_translation(tmp_path):
    lumpkit.translate(
        read("multiplex/padgett/Padgett-Florentine-Families_multiplex.edges"), tmp_path / "ours.crn"
    )
    theirs = lumpkit.read(DATA / "erode-corpus/mln_crn_Padgett_Florentine_Families_multiplex._ode")
    assert odes(lumpkit.read(tmp_path / "ours.crn")) == odes(theirs)
    assert len(odes(theirs)) == 17
