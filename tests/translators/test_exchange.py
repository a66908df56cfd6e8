"""Networks to and from other libraries and their files."""

import csv
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import networkx as nx
import numpy as np
import pandas as pd
import pymnet
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import lumpkit
from lumpkit import InputError
from tests.strategies import edge_rows
from tests.support import EXAMPLE, ISLANDS, ROOT, edge_text, entries, network

DECIMALS = st.sampled_from(["1", "2", "0.1", "2.5e-9"])
AWKWARD = ["=1+1", 'a "b"', "c,d;e", "#f", "<g>&", "Zoë 東京", "-h", "'i", "source"]


def same(first, second):
    """Whether a symmetric matrix is called directed makes no difference."""
    return replace(first, name="", directed=False) == replace(second, name="", directed=False)


@given(edge_rows(DECIMALS), st.booleans())
def test_each_library_gives_back_what_it_got(rows, directed):
    given = network(edge_text(rows), directed=directed)
    for copy in (given.to_networkx(), given.to_pandas(), given.to_pymnet()):
        assert entries(lumpkit.read(copy)) == entries(given)
    for copy in (given.to_scipy(), list(given.to_numpy())):
        assert lumpkit.read(copy).adjacency == given.adjacency


def test_a_float_means_its_shortest_decimal():
    for matrix in (np.array([[0, 0.1], [0, 0]]), sparse.csr_matrix([[0, 0.1], [0, 0]], dtype=np.float32)):
        assert entries(lumpkit.read(matrix)) == {("0", "1", "0"): Fraction(1, 10)}
    graph = nx.MultiDiGraph(
        [("a", "c", {"weight": 0.1}), ("a", "c", {"weight": 0.2}), ("b", "c", {"weight": 0.3})]
    )
    assert lumpkit.reduce(graph).to_dict() == {"a": 0, "b": 0, "c": 1}


def test_layers_from_a_dict_and_isolated_nodes():
    first = nx.Graph([(1, 2)])
    first.add_node(7, label="Alone")
    found = lumpkit.read({"bus": first, "rail": pd.DataFrame({"To": [2], "From": [3]})})
    assert (found.nodes, found.layers.ids) == ((["1", "2", "3", "7"], ["", "", "", "Alone"]), ["bus", "rail"])
    assert set(entries(found)) == {
        ("1", "2", "bus"),
        ("2", "1", "bus"),
        ("2", "3", "rail"),
        ("3", "2", "rail"),
    }


def test_pymnets_couplings_are_edges_between_layers():
    given = pymnet.MultiplexNetwork(couplings=("categorical", 0.5))
    given[1, 2, "a"], given[1, 2, "b"] = 2, 1
    assert lumpkit.supra_adjacency(given).toarray()[0].tolist() == [0, 2, 0.5, 0]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (np.ones((2, 3)), "square"),
        (np.ones((2, 2, 2)), "any axis"),
        (np.array([[0, np.nan], [1, 0]]), "row 0, column 1: the weight 'nan'"),
        (nx.Graph([(1, "1")]), "the same as text"),
        (nx.Graph([(1, 2, {"weight": -1})]), "edge 1: the weight '-1' is negative"),
        (pd.DataFrame({"source": [1, None], "target": [2, 3]}), "row 1 has no source"),
        (sparse.coo_array((10**9, 10**9)), "past the limit"),
        (3, "cannot read a network from 'int'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_network(given, cause):
    with pytest.raises(InputError, match=cause):
        lumpkit.read(given)


def test_none_of_the_libraries_is_required():
    script = f"""
import sys
sys.modules.update(dict.fromkeys(["networkx", "pandas", "pymnet", "matplotlib", "distributed"]))
import lumpkit
try:
    lumpkit.centrality({str(ISLANDS)!r}, measure="subgraph").to_frame()
except lumpkit.LumpkitError as error:
    print(error)
"""
    finished = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT)
    assert finished.stdout == "this needs pandas: pip install pandas\n", finished.stderr


@pytest.mark.parametrize("name", ["n.edges", "n.csv", "n.tsv", "n.graphml"])
@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_written_files_are_read_back_whole(tmp_path, name, kind):
    graph = kind(layers={"by bus": "=Bus", "empty": "", "2": ""})
    graph.add_nodes_from(
        (id_, {"label": label}) for id_, label in zip([*AWKWARD, "alone"], ["", *AWKWARD], strict=True)
    )
    graph.add_edges_from(pairwise(AWKWARD), layer="by bus", weight=0.1)
    graph.add_edge("#f", "#f", layer="2", weight=1)
    graph.add_edge("#f", "-h", layer="2", target_layer="by bus", weight=3)
    given = lumpkit.read(graph)
    lumpkit.translate(given, tmp_path / name)
    assert replace(lumpkit.read(tmp_path / name), name="network") == given


def test_networkx_opens_what_was_written(tmp_path):
    graph = nx.karate_club_graph()
    for name, read in (("k.edges", nx.read_weighted_edgelist), ("k.graphml", nx.read_graphml)):
        lumpkit.translate(graph, tmp_path / name)
        copy = read(tmp_path / name)
        assert (nx.to_numpy_array(copy, list(map(str, graph))) == nx.to_numpy_array(graph)).all()
    for name, write in (("t.gml", nx.write_gml), ("t.graphml", nx.write_graphml), ("t.net", nx.write_pajek)):
        write(graph, tmp_path / name)
        assert (lumpkit.read(tmp_path / name).to_numpy()[0] == nx.to_numpy_array(graph)).all()


def test_a_model_gives_its_network_back(tmp_path):
    for system in ("multiplex", "supra"):
        lumpkit.translate(
            ISLANDS, tmp_path / "m.ode", system=system, **{"coupling": "none"} if system == "supra" else {}
        )
        lumpkit.translate(tmp_path / "m.ode", tmp_path / "n.csv")
        assert same(lumpkit.read(tmp_path / "n.csv"), lumpkit.read(ISLANDS))


def test_the_quotient_has_sizes_and_members(tmp_path):
    lumpkit.reduce(nx.star_graph(3), tmp_path / "q.graphml")
    graph = nx.read_graphml(tmp_path / "q.graphml")
    assert graph.nodes["1"] == {"label": "1", "size": 3, "members": "1; 2; 3"}
    assert list(graph.edges(data="weight")) == [("0", "1", 3), ("1", "0", 1)]
    lumpkit.reduce(EXAMPLE, tmp_path / "q.csv")
    assert (tmp_path / "q_nodes.csv").read_text() == "id,label,size,members\n1,,2,1; 2\n3,,1,3\n"


def test_side_lists_never_replace_an_input(write, tmp_path):
    edges, nodes = write("n_multiplex.edges", "1 2\n"), write("n_nodes.txt", "1 a\n2 b\n")
    with pytest.raises(lumpkit.OutputError, match="it is an input"):
        lumpkit.translate(edges, tmp_path / "n.edges")
    assert sorted(tmp_path.iterdir()) == [edges, nodes]


def test_partitions_go_to_csv_with_ids_and_labels(tmp_path):
    graph = nx.Graph([("=a", "b;c"), ("b;c", "d;e")])
    lumpkit.reduce(graph, partition_out=tmp_path / "p.csv")
    header, first, *_ = csv.reader((tmp_path / "p.csv").read_text().splitlines())
    assert (header, first) == (
        ["variable", "block", "kind", "id", "label"],
        ["x1", "1", "node", "'=a", "'=a"],
    )
    assert lumpkit.verify(graph, partition=tmp_path / "p.csv").coarsest


def test_results_as_arrays_dicts_frames_and_html():
    graph = nx.Graph([("<b>", "x"), ("x", "y")])
    scores = lumpkit.centrality(graph, measure="degree", top=1)
    assert (scores.to_numpy().tolist(), scores.to_dict(by="label")) == ([1, 2, 1], {"<b>": 1, "x": 2, "y": 1})
    assert scores.to_frame().query("kind == 'node'")["id"].tolist() == ["x", "<b>", "y"]
    reduction = lumpkit.reduce(graph)
    assert reduction.to_frame()["block"].tolist() == reduction.to_numpy().tolist() == [0, 1, 0]
    for result in (scores, reduction):
        assert "<td>&lt;b&gt;" in result._repr_html_() and result._repr_html_().count("<b>") == 1
    assert lumpkit.verify(graph, reduction.model).to_frame()["valid"].tolist() == [True]
