"""Small files of the kinds that are easily misread."""

from fractions import Fraction

import networkx as nx
import pymnet
import pytest

import lumpkit
from tests.support import CASES, entries

NETWORKS = CASES / "networks"


def counts(given, **options):
    found = lumpkit.info(given, **options)
    return found.nodes, found.edges, found.layers


def read(name, **options):
    return lumpkit.read(NETWORKS / name, **options)


def scores(name, **options):
    return lumpkit.centrality(NETWORKS / name, **options)


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("matrix_bare.txt", {}, (5, 5, 1)),
        ("matrix_labelled.csv", {}, (6, 6, 1)),
        ("matrix_labelled.csv", {"header": True}, (6, 6, 1)),
        ("matrix_names.csv", {}, (3, 2, 1)),
        ("matrix_names.csv", {"header": True}, (3, 2, 1)),
        ("matrix_two_mode.csv", {}, (9, 8, 1)),
        ("header_same_side.tsv", {}, (3, 3, 1)),
        ("header_lone_source.csv", {}, (3, 3, 1)),
        ("named_columns.csv", {"columns": "source=Seller,target=Buyer,layer=Kind,weight=Amount"}, (3, 2, 2)),
        ("named_columns.csv", {"columns": {"source": 4, "target": "buyer", "layer": "2"}}, (3, 2, 2)),
        ("header_as_edge.csv", {}, (3, 2, 1)),
        ("header_as_edge.csv", {"header": True}, (3, 2, 1)),
        ("string_export.tsv", {}, (3, 2, 1)),
        ("layer_first.txt", {"columns": "layer=1,source=2,target=3"}, (4, 5, 2)),
        ("extended_no_weight.txt", {"columns": "source,layer,target,layer"}, (4, 5, 2)),
        ("time_as_weight.csv", {}, (4, 3, 1)),
        ("hashtag_source.csv", {}, (5, 4, 1)),
        ("signed.csv", {"unweighted": True}, (3, 2, 1)),
        ("directed_comment.edges", {}, (3, 3, 1)),
        ("networkx_default.edgelist", {}, (3, 2, 1)),
        ("konect_bipartite.txt", {}, (4, 3, 1)),
        ("text_layer.csv", {}, (3, 3, 2)),
        ("contacts.dat", {"columns": "source=2,target=3"}, (3, 2, 1)),
        ("cytoscape.sif", {}, (4, 2, 2)),
        ("small.gexf", {}, (2, 1, 1)),
        ("gap_ids.edges", {"named_ids": True}, (4, 4, 2)),
    ],
)
def test_read_rightly_without_a_warning(name, options, expected):
    network = read(name, **options)
    assert (counts(network), network.warnings) == (expected, ())


@pytest.mark.parametrize(
    ("name", "warning"),
    [
        ("layer_first.txt", "give --columns layer=1,source=2,target=3 "),
        ("extended_no_weight.txt", "give --columns source=1,layer=2,target=3,target_layer=4 "),
        ("timestamp_as_weight.txt", "skipped column 3 as times"),
        ("sign_column.csv", "the signs in 'sign' are ignored"),
        ("empty_last_field.tsv", "line 1: 1 row without a weight"),
        ("named_columns.csv", "though it has 'Amount'"),
    ],
)
def test_warnings_name_an_option(name, warning):
    (found,) = lumpkit.info(NETWORKS / name).warnings
    assert warning in found and "--" in found


@pytest.mark.parametrize(
    ("name", "refusal"),
    [
        ("signed.csv", "line 3: .* negative; --unweighted"),
        ("contacts.dat", "--columns source="),
        ("../erode/boolean.bnet", "a Boolean network"),
    ],
)
def test_refusals(name, refusal):
    with pytest.raises(lumpkit.InputError, match=refusal):
        read(name)


@pytest.mark.parametrize(
    ("name", "weights"),
    [
        ("string_export.tsv", {Fraction(9, 10), Fraction(7, 10)}),
        ("freq_column.csv", {10, 1}),
        ("networkx_default.edgelist", {Fraction(5, 2), 1}),
        ("time_as_weight.csv", {1}),
        ("empty_last_field.tsv", {1, 2}),
    ],
)
def test_weights(name, weights):
    assert set(entries(read(name)).values()) == weights


def test_what_the_input_states():
    assert read("directed_comment.edges").directed
    assert read("yed_label.graphml").nodes.labels == ["Alpha", "Beta"]
    assert read("header_same_side.tsv").nodes.ids == ["p1", "p2", "p3"]
    assert set(read("header_lone_source.csv").nodes.ids) == {"aa", "bb", "cc"}
    assert not lumpkit.info(NETWORKS / "loop_weighted.txt").weighted


def test_an_adjacency_frame():
    assert counts(nx.to_pandas_adjacency(nx.karate_club_graph())) == (34, 78, 1)


def test_ids_that_graphml_would_merge_are_not_written(tmp_path):
    with pytest.raises(lumpkit.OutputError, match="one id in GraphML"):
        lumpkit.translate(NETWORKS / "control_characters.csv", tmp_path / "n.graphml")
    assert not list(tmp_path.iterdir())
    lumpkit.translate(NETWORKS / "control_characters.csv", tmp_path / "n.csv")
    assert counts(tmp_path / "n.csv") == (4, 2, 1)


@pytest.mark.parametrize("options", [{}, {"layers": "d,u"}])
def test_a_directed_layer_does_not_double_the_others(options):
    for name in ("mixed_layers.mpx", "mixed_layers_ref.mpx"):
        found = scores(name, **options).to_dict()
        assert [found["a"], found["c"]] == pytest.approx([0.3076] * 2, abs=5e-5)


def test_edges_between_layers_name_a_measure_that_uses_them():
    (warning,) = scores("mostly_between_layers.edges").warnings
    assert "left out 3 edges" in warning and "--measure eigenvector" in warning
    with pytest.raises(lumpkit.InputError, match="--measure eigenvector"):
        scores("only_between_layers.edges")
    assert min(scores("only_between_layers.edges", measure="degree").to_numpy()) == 1


def test_ids_that_the_file_never_names():
    assert any("--named-ids" in each for each in scores("gap_ids.edges", measure="pagerank").warnings)
    assert set(scores("gap_ids.edges", measure="pagerank", named_ids=True).to_dict()) == set("1246")


def test_pymnet_without_couplings():
    given = pymnet.MultiplexNetwork(couplings="none")
    for layer in "abc":
        given[1, 2, layer] = 1
    assert lumpkit.centrality(given, measure="degree").to_numpy("joint").ravel().tolist() == [1] * 6
