"""The values of Bergermann and Stoll 2022, and NetworkX on real graphs."""

import json
from functools import cache

import networkx as nx
import numpy as np
import pytest

import lumpkit
from tests.support import DATA, edge_text, needs_data, network, reference_cases

FILE = "reference/matrix_functions.json"
MEASURES = {"TC": "total-communicability", "KC": "katz", "SC": "subgraph", "SCres": "resolvent-subgraph"}


def close(value):
    return pytest.approx(value, rel=1e-9, abs=1e-12)


def listed(key):
    return pytest.mark.parametrize(
        "case", reference_cases(FILE, lambda data: {each["id"]: each for each in data[key]})
    )


@cache
def read(edges):
    return lumpkit.read(DATA / "reference" / edges, directed="email" in edges)


def scores(case, measure, **options):
    coupling = {name: case[name] for name in ("coupling", "omega", "temporal_weight") if name in case}
    if measure in MEASURES and not options.keys() & {"alpha", "beta"}:
        factor = "beta_factor" if measure in ("TC", "SC") else "alpha_factor"
        options[factor] = case[factor]
    return lumpkit.centrality(
        read(case["edges"]), measure=MEASURES.get(measure, measure), top=10, **coupling, **options
    )


def check(result, expected):
    for found, wanted in [
        (result.joint, "top_joint"),
        (result.nodes, "top_nodes"),
        (result.layers, "top_layers"),
    ]:
        for score, (*ids, value) in zip(found, expected[wanted], strict=False):
            assert (list(map(int, score[: len(ids)])), score.value) == (ids, close(value))
    joint = result.to_numpy("joint")
    assert (joint.sum(), joint.min()) == close((expected["sum"], expected["min"]))


@listed("cases")
def test_cases(case):
    for key, expected in case["measures"].items():
        measure, _, role = key.partition("_")
        result = scores(case, measure, role=role if role not in ("", "diagonal") else None)
        check(result, expected)
        is_bipartite = measure.startswith("SC") and result.role
        if measure != "degree":
            assert result.parameters["lambda_max"] == close(
                (case["bipartite"] if is_bipartite else case)["lambda_max"]
            )
        if measure == "SC" and not is_bipartite:
            assert result.estrada_index == close(case["estrada"])
    rows = case.get("communicability", [])
    result = scores(case, "TC", pairs=[(row[:2], row[2:4]) for row in rows])
    assert result.total_network_communicability == close(case["tnc"])
    assert [each.value for each in result.communicability] == close([row[4] for row in rows])
    if rules := case.get("quadrature"):
        for measure in ("SC", "SCres"):
            for place, steps in enumerate(rules["steps"]):
                found = scores(case, measure, steps=steps).joint_errors
                for rule in rules[measure].keys() - {"exact"}:
                    assert found[rule][rules["layer"] - 1, rules["node"] - 1] == close(
                        rules[measure][rule][place]
                    )
        check(
            scores(case, "SC", method="hadamard", vectors=case["hadamard_SC"]["vectors"]), case["hadamard_SC"]
        )


@needs_data
@pytest.mark.parametrize("steps", range(1, 6))
def test_table_2(steps):
    table = json.loads((DATA / FILE).read_text())["table_II"]
    theirs = table["with_estimated_interval"]
    estimated = scores(
        table, "SC", steps=steps, beta=theirs["beta"], interval=(theirs["lambda_min"], theirs["lambda_max"])
    )
    exact = scores(table, "SC", steps=steps)
    assert (estimated.accuracy, exact.accuracy) == ("estimated", "bounded")
    for rule in ("gauss", "radau_lower", "radau_upper", "lobatto"):
        assert estimated.bounds[rule] == close(theirs[rule][steps - 1])
        printed = table["published"][rule][steps - 1]
        assert f"{estimated.bounds[rule]:.{len(printed.partition('.')[2])}f}" == printed
        assert exact.bounds[rule] == close(table["with_exact_interval"][rule][steps - 1])


@needs_data
def test_table_3():
    data = json.loads((DATA / FILE).read_text())
    table, theirs = data["table_III"], data["table_III"]["with_estimated_lambda_max"]
    for measure in ("KC", "eigenvector", "degree"):
        found = scores(table, measure, **{"alpha": theirs["alpha"]} if measure == "KC" else {}).joint
        assert [[int(node), int(layer), round(value, 4)] for node, layer, value in found] == table[
            "published"
        ][measure]
        if measure == "KC":
            assert [score.value for score in found] == close([row[2] for row in theirs["KC"]])
    estrada = data["table_II"]["estrada_at_estimated_beta"]
    assert scores(table, "SC", beta=estrada["beta"]).estrada_index == close(estrada["value"])


@listed("equitable_partitions")
def test_equitable_partitions(case):
    role = "receiver" if case.get("matrix") == "A transposed" else None
    coupling = {name: case[name] for name in ("coupling", "omega", "temporal_weight") if name in case}
    reduction = lumpkit.reduce(read(case["edges"]), system="supra", role=role, **coupling)
    assert (reduction.variables, reduction.blocks) == (case["size"], case["blocks"])
    assert scores(case, "degree", role=role).blocks == case["blocks"]
    values, blocks = scores(case, "SC", beta=case["beta"]).to_numpy("joint").ravel(), reduction.to_numpy()
    spreads = np.array([np.ptp(values[blocks == block]) for block in range(case["blocks"])])
    assert (spreads > 1e-9).sum() == case["blocks_where_SC_varies"]
    assert spreads.max() == pytest.approx(case["largest_SC_spread"], abs=5e-8)


@listed("counterexamples")
def test_a_bde_does_not_preserve_the_diagonal(case):
    net = network(edge_text(case["edge_list"]), columns="layer,source,target", directed=case["directed"])
    assert (lumpkit.reduce(net, system="supra").to_numpy() + 1).tolist() == case["block"]
    for measure in ("TC", "SC"):
        result = lumpkit.centrality(net, measure=MEASURES[measure], beta=case["beta"])
        assert result.to_numpy("joint").ravel() == close(case[measure])


@pytest.mark.parametrize("case", reference_cases("networks/expected.json", lambda data: data["single"]))
def test_single_layers_agree_with_networkx(case):
    net = lumpkit.read(DATA / "networks" / case["file"], unweighted=True)
    graph = net.to_networkx()

    def ours(measure, **options):
        result = lumpkit.centrality(net, measure=measure, role="receiver", top=1, **options)
        return result.to_numpy(), result.parameters

    def theirs(found):
        return np.array([found[id_] for id_ in net.nodes.ids])

    np.testing.assert_allclose(
        ours("pagerank")[0], theirs(nx.pagerank(graph, tol=3e-14 / len(graph), max_iter=1000)), rtol=1e-9
    )
    matrix = nx.to_scipy_sparse_array(graph).T
    np.testing.assert_array_equal(ours("degree")[0], matrix.sum(axis=1))
    expected = nx.katz_centrality(graph, 0.001, tol=1e-15, normalized=False)
    np.testing.assert_allclose(ours("katz", alpha=0.001)[0], theirs(expected), rtol=1e-11)
    if net.directed and nx.is_directed_acyclic_graph(graph):
        with pytest.raises(lumpkit.InputError, match="no cycle"):
            ours("eigenvector")
        return
    vector, parameters = ours("eigenvector")
    np.testing.assert_allclose(matrix @ vector, parameters["lambda_max"] * vector, atol=1e-11)
    if not net.directed:
        largest = graph.subgraph(nx.node_connected_component(graph, net.nodes.ids[vector.argmax()])).copy()
        expected = dict.fromkeys(graph, 0) | nx.eigenvector_centrality_numpy(largest)
        np.testing.assert_allclose(vector, theirs(expected), atol=1e-11)
    if not net.directed and len(graph) < 200:
        np.testing.assert_allclose(
            ours("subgraph", beta=1)[0], theirs(nx.subgraph_centrality(graph)), rtol=1e-10
        )
