"""The linear measures against dense scipy and NetworkX."""

import csv
import math
from unittest.mock import patch
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.linalg import block_diag, expm

import lumpkit
from lumpkit import InputError
from lumpkit.backends.centrality.linear.equitable import lumped
from tests.strategies import edge_rows
from tests.support import ISLANDS, edge_text, emit, graph, network, parse

WEIGHTS = st.sampled_from(["1", "1", "1", "1", "2", "0.5"])
COUPLINGS = st.sampled_from(["all-to-all", "all-to-all-self", "temporal", "none", "given"])


@st.composite
def supra_cases(draw):
    """A network, the options of its coupling, and its supra-adjacency matrix built plainly."""
    net = network(edge_text(draw(edge_rows(WEIGHTS))), directed=draw(st.booleans()))
    name, omega, count = draw(COUPLINGS), draw(st.sampled_from([1, 1, 0.3])), len(net.layers.ids)
    joints = {
        "all-to-all": 1 - np.eye(count),
        "all-to-all-self": np.ones((count, count)),
        "temporal": np.eye(count, k=1),
        "none": np.zeros((count, count)),
        "given": np.array([[0, 2, 0], [2, 0, 1], [0, 1, 1]])[:count, :count],
    }[name]
    matrix = block_diag(*net.to_numpy()) + omega * np.kron(joints, np.eye(len(net.nodes.ids)))
    return net, {"coupling": joints if name == "given" else name, "omega": omega}, matrix


def joint(*arguments, **options):
    result = lumpkit.centrality(*arguments, compare=True, **options)
    assert (result.comparison.agree, result.accuracy) == (True, "exact")
    return pytest.approx(result.to_numpy("joint").ravel(), rel=1e-10, abs=1e-12)


@given(supra_cases(), st.sampled_from(["broadcaster", "receiver"]))
def test_products_with_a_vector(case, role):
    net, options, matrix = case
    assert lumpkit.supra_adjacency(net, **options).toarray() == pytest.approx(matrix)
    matrix, options = matrix.T if role == "receiver" else matrix, options | {"role": role}
    ones, alpha = np.ones(len(matrix)), 0.9 / matrix.sum(axis=1).max()
    assert lumpkit.supra_adjacency(net, as_operator=True, **options) @ ones == joint(
        net, measure="degree", **options
    )
    assert matrix @ ones == joint(net, measure="degree", **options)
    assert np.linalg.solve(np.diag(ones) - alpha * matrix, ones) == joint(
        net, measure="katz", alpha=alpha, **options
    )
    assert expm(0.7 * matrix) @ ones == joint(net, measure="total-communicability", beta=0.7, **options)
    blocks = lumpkit.centrality(net, measure="degree", **options).blocks
    assert blocks == lumpkit.reduce(net, system="supra", **options).blocks


@given(supra_cases(), st.booleans())
def test_pagerank(case, is_personal):
    net, options, matrix = case
    shares = {"1": 3, net.nodes.ids[-1]: 1} if is_personal else dict.fromkeys(net.nodes.ids, 1)
    restarts = {pair: shares.get(net.nodes.ids[pair % len(net.nodes.ids)], 0) for pair in range(len(matrix))}
    expected = nx.pagerank(nx.from_numpy_array(matrix, create_using=nx.DiGraph), 0.7, restarts, 1000, 1e-14)
    assert list(expected.values()) == joint(
        net, measure="pagerank", damping=0.7, personalization=shares, **options
    )


@settings(max_examples=100)
@given(supra_cases())
def test_the_eigenvector_is_the_limit_from_equal_scores(case):
    net, options, matrix = case
    assume(np.linalg.matrix_power(matrix, len(matrix)).any())
    power = matrix + np.eye(len(matrix))
    for _ in range(32):
        power = power @ power
        power /= power.max()
    result = lumpkit.centrality(net, measure="eigenvector", compare=True, **options)
    vector, radius = result.to_numpy("joint").ravel(), result.parameters["lambda_max"]
    assert (result.comparison.agree, matrix @ vector) == (True, pytest.approx(radius * vector, abs=1e-11))
    assert vector == pytest.approx(power.sum(axis=1) / np.linalg.norm(power.sum(axis=1)), abs=1e-5)


@given(
    supra_cases(),
    st.sampled_from([None, "broadcaster", "receiver"]),
    st.sampled_from(["dense", "krylov", "arnoldi", "quadrature"]),
)
def test_diagonals(case, role, method):
    net, options, matrix = case
    size, is_symmetric = len(matrix), (matrix == matrix.T).all()
    assume(method != "quadrature" or role or is_symmetric)
    if role and not is_symmetric:
        matrix = np.block([[0 * matrix, matrix], [matrix.T, 0 * matrix]])
    part, alpha = slice(-size, None) if role == "receiver" else slice(size), 0.9 / matrix.sum(axis=1).max()
    options |= {"role": role, "method": method}
    with patch("lumpkit.backends.centrality.linear.diagonal.DENSE_UP_TO", 2):
        assert np.diag(expm(0.5 * matrix))[part] == joint(net, measure="subgraph", beta=0.5, **options)
        inverse = np.linalg.inv(np.eye(len(matrix)) - alpha * matrix)
        assert np.diag(inverse)[part] == joint(net, measure="resolvent-subgraph", alpha=alpha, **options)


@pytest.mark.parametrize("measure", ["subgraph", "resolvent-subgraph"])
@pytest.mark.parametrize("steps", [1, 3, 60])
def test_bounds_enclose_the_value(measure, steps):
    exact = lumpkit.centrality(ISLANDS, measure=measure).to_numpy("joint")
    result = lumpkit.centrality(ISLANDS, measure=measure, steps=steps, compare=True)
    rules = result.joint_errors
    assert (result.accuracy, result.comparison.agree) == ("bounded", True)
    assert (rules["lower"] <= exact + 1e-13).all() and (exact <= rules["upper"] + 1e-13).all()
    assert (rules["upper"] - rules["lower"]).max() < {1: 1, 3: 1e-3, 60: 1e-12}[steps]


def test_an_interval_that_misses_the_spectrum_gives_no_bounds():
    assert lumpkit.centrality(ISLANDS, measure="subgraph", steps=1, interval=(-1, 3)).accuracy == "estimated"
    with pytest.raises(InputError, match="does not contain the spectrum"):
        lumpkit.centrality(ISLANDS, measure="subgraph", steps=8, interval=(-1, 3))


def test_estimates():
    options = {"measure": "subgraph", "beta": 0.2}
    full = expm(0.2 * lumpkit.supra_adjacency(ISLANDS).toarray())
    first, again, other = (
        lumpkit.centrality(ISLANDS, vectors=400, seed=seed, **options) for seed in (1, 1, 2)
    )
    assert (first.accuracy, first.method, first.nodes == again.nodes != other.nodes) == (
        "estimated",
        "hutchinson",
        True,
    )
    errors = (
        np.abs(first.to_numpy("joint").ravel() - np.diag(full)) / first.joint_errors["standard_error"].ravel()
    )
    assert 0.5 < errors.mean() < 1.2
    banded = lumpkit.centrality(ISLANDS, method="hadamard", vectors=8, **options).to_numpy("joint").ravel()
    assert banded == pytest.approx([row[place % 8 :: 8].sum() for place, row in enumerate(full)])


def test_a_very_large_network_is_estimated_and_says_so():
    with patch("lumpkit.backends.centrality.measures.closed_walks.EXACT_UP_TO", 1000):
        result = lumpkit.centrality(nx.cycle_graph(400), measure="subgraph", beta=0.1)
    assert (result.accuracy, "--method quadrature" in result.notes[-1]) == ("estimated", True)


def test_small_scores_keep_their_digits_beside_huge_ones():
    """A clique with a long tail; the tail's end has the closed walks of a half-infinite path."""
    result = lumpkit.centrality(nx.lollipop_graph(60, 400), measure="subgraph", beta=1)
    end = sum(1 / (math.factorial(k) * math.factorial(k + 1)) for k in range(20))
    assert (result.method, result.nodes[0].value > 1e23) == ("quadrature", True)
    assert result.to_dict()["459"] == pytest.approx(end, rel=1e-12)


def test_long_paths_and_rings_converge():
    size = 3000
    expected = np.sin(np.pi * np.arange(1, size + 1) / (size + 1))
    found = lumpkit.centrality(nx.path_graph(size), reduce=False).to_numpy()
    assert found == pytest.approx(expected / np.linalg.norm(expected), rel=1e-6)
    ring = nx.cycle_graph(500, nx.DiGraph)
    ring.edges[0, 1]["weight"] = 2
    assert lumpkit.centrality(ring).parameters["lambda_max"] == pytest.approx(2 ** (1 / 500), rel=1e-12)
    chain = lumpkit.centrality(nx.path_graph(size, nx.DiGraph), measure="katz", alpha=1).to_numpy()
    assert chain == pytest.approx(np.arange(size, 0, -1), rel=1e-11)


@pytest.mark.parametrize("reduce", [False, True])
@pytest.mark.parametrize(("pairs", "unique"), [("12 23 34", True), ("12 34", False), ("12 23 45", True)])
def test_uniqueness_is_that_of_the_original(pairs, unique, reduce):
    result = lumpkit.centrality(graph(pairs), reduce=reduce)
    assert (result.unique, any("not unique" in note for note in result.notes)) == (unique, not unique)


def test_pagerank_needs_a_reduction_of_its_own():
    """The three nodes share a block under A (errata)."""
    arcs = network("1 2\n2 1\n3 1", directed=True)
    assert lumpkit.reduce(arcs).blocks == 1
    assert lumpkit.centrality(arcs, measure="pagerank").to_numpy() == pytest.approx(
        [0.486, 0.464, 0.05], abs=5e-4
    )
    with pytest.raises(InputError, match="does not preserve pagerank"):
        lumpkit.centrality(lumpkit.reduce(arcs).model, measure="pagerank")


@pytest.mark.parametrize("sums", [False, True])
@pytest.mark.parametrize("options", [{"system": "supra", "coupling": "temporal"}, {"layers": "bus"}])
def test_translated_and_reduced_files_give_the_same_scores(options, sums):
    own = {name: value for name, value in options.items() if name != "system"}
    expected = lumpkit.centrality(ISLANDS, measure="katz", **own)
    for model in (
        lumpkit.translate(ISLANDS, **options).model,
        lumpkit.reduce(ISLANDS, sums=sums, **options).model,
    ):
        found = lumpkit.centrality(parse(emit(model)), measure="katz")
        assert found.to_dict(by="label") == pytest.approx(expected.to_dict(by="label"), rel=1e-12)
    assert lumpkit.verify(ISLANDS, model, **own).coarsest


@pytest.mark.parametrize(
    "text",
    [
        "0 2 0\n0 0 0.5\n0 0 0\n",
        "from;to;weight\nbus;ferry;2\n2;3;0,5\n",
        "bus,ferry,seaplane\n0,2,0\n0,0,.5\n0,0,0",
    ],
)
def test_a_coupling_from_a_file(write, text):
    found, expected = (
        lumpkit.supra_adjacency(ISLANDS, coupling=each)
        for each in (write("c.txt", text), np.diag([2, 0.5], 1))
    )
    assert (found != expected).nnz == 0


def test_a_bad_cell_of_a_coupling_matrix_is_named(write):
    with pytest.raises(InputError, match=r"c.csv, line 2: the weight 'n/a' is not a number"):
        lumpkit.supra_adjacency(ISLANDS, coupling=write("c.csv", "0,1,1\nn/a,0,1\n1,1,0"))


@pytest.mark.parametrize(
    "text",
    ["1 2\n3 4", "id,weight,remark\n1,2,a\n3,4,b", "Weight;Node\n2;1\n4;3", "id,label,value\n1,a,2\n3,b,4"],
)
def test_restarts_from_a_file(write, text):
    found, expected = (
        lumpkit.centrality(ISLANDS, measure="pagerank", personalization=each).to_dict()
        for each in (write("p.csv", text), {"1": 1, "3": 2})
    )
    assert found == expected


def test_restarts_among_several_columns_need_a_heading(write):
    with pytest.raises(InputError, match="headed 'weight'"):
        lumpkit.centrality(ISLANDS, measure="pagerank", personalization=write("p.csv", "id,a,b\n1,2,3"))


def test_a_node_list_may_have_its_ids_in_any_column(write):
    nodes = write("names.csv", "Label,Group,Id\nAnn,7,1\nBo,7,2")
    assert tuple(lumpkit.read(write("n.edges", "1 2"), nodes_file=nodes).nodes) == (["1", "2"], ["Ann", "Bo"])


def test_a_sweep_shares_one_reduction(cli, tmp_path):
    arguments = [
        "--measure",
        "katz",
        "--alpha-factor",
        "0.1,0.9",
        "-o",
        tmp_path / "s.csv",
        "--plot",
        tmp_path / "s.svg",
    ]
    with patch("lumpkit.backends.centrality.measures.walks.lumped", wraps=lumped) as spy:
        shown = cli("centrality", ISLANDS, *arguments, "--compare", "--json").json
    alone = lumpkit.centrality(ISLANDS, measure="katz", alpha_factor=0.9).to_json()
    assert (spy.call_count, shown["sweep"][1]["joint"], shown["nodes"]) == (
        1,
        alone["joint"],
        shown["sweep"][0]["nodes"],
    )
    rows = list(csv.DictReader((tmp_path / "s.csv").read_text().splitlines()))
    assert (len(rows), len({row["alpha"] for row in rows})) == (2 * (18 + 3 + 54), 2)
    assert ElementTree.parse(tmp_path / "s.svg").getroot().tag.endswith("svg")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"measure": "katz", "alpha": 0.5}, r"alpha must be below 0\.5,"),
        ({"measure": "resolvent-subgraph", "alpha_factor": 1}, r"alpha must be below 0\.5,"),
        ({"measure": "katz", "alpha": 0.1, "alpha_factor": 0.1}, "not both"),
        ({"measure": "katz", "damping": 0.5}, "it is for pagerank"),
        ({"measure": "pagerank", "damping": 1}, "below 1"),
        ({"measure": "pagerank", "personalization": "9"}, "no node '9'"),
        ({"measure": "subgraph", "beta": 1000}, "too large"),
        ({"measure": "subgraph", "vectors": 4, "compare": True}, "nothing to compare"),
        ({"measure": "degree", "coupling": "ring"}, "coupling must be one of"),
        ({"measure": "degree", "omega": -1}, "from 0 up"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(InputError, match=cause):
        lumpkit.centrality(graph("12 23 13"), **options)


def test_dense_work_has_a_limit():
    with pytest.raises(lumpkit.LimitError, match="for dense work"):
        lumpkit.centrality(nx.path_graph(6000), measure="subgraph", beta=1, method="dense")
