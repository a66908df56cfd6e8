import csv
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.cluster.hierarchy import fcluster, is_monotonic, is_valid_linkage

import lumpkit
from tests import multilink_formulas
from tests.strategies import edge_rows, shuffled_rows, summed_network
from tests.support import DATA, ISLANDS, as_sets, compiled_kernels, needs_data, reference_cases


def partition(result, rename=int):
    found = {}
    for link, community in result.to_dict().items():
        found.setdefault(community, set()).add(tuple(sorted(map(rename, link))))
    return as_sets(found.values())


def similarities(result):
    links = [tuple(map(int, link)) for link in result.to_dict()]
    return {(links[a], links[b]): value for a, b, value in zip(*result.similarities(), strict=True)}


@given(edge_rows(), st.sampled_from([0, 0.4]), st.booleans())
def test_the_formulas(rows, epsilon, is_compiled):
    net = summed_network(rows)
    layers = [
        {(min(i, j), max(i, j)) for each, i, j, _ in rows if each == int(id_) and i != j}
        for id_ in net.layers.ids
    ]
    assume(any(layers))
    with compiled_kernels(is_compiled):
        result = lumpkit.communities(net, epsilon=epsilon)
    pairs = list(multilink_formulas.similarities(layers, len(net.nodes.ids), epsilon))
    assert similarities(result) == pytest.approx({pair[:2]: pair[2] for pair in pairs}, abs=1e-13)
    modularity, communities = multilink_formulas.best_cut(set().union(*layers), pairs)
    assert (result.modularity, partition(result)) == (pytest.approx(modularity), communities)
    if result.links > 1:
        assert is_valid_linkage(result.linkage) and is_monotonic(result.linkage)
    if result.cut_similarity:
        flat = fcluster(result.linkage, 1 - result.cut_similarity, "distance")
        assert len(set(flat)) == len(set(zip(flat, result.to_numpy(), strict=True))) == result.communities


@given(shuffled_rows())
def test_renumbering_nodes_and_layers_changes_nothing(case):
    rows, shuffled, new_node, _ = case
    assume(any(i != j for _, i, j, _ in rows))
    before, after = (lumpkit.communities(summed_network(each)) for each in (rows, shuffled))
    assert (partition(before, lambda id_: new_node[int(id_)]), before.modularity) == (
        partition(after),
        after.modularity,
    )


@pytest.mark.parametrize(
    "case",
    reference_cases("reference/multilink.json", lambda data: {each["id"]: each for each in data["cases"]}),
)
def test_the_reference(case):
    def close(value):
        return pytest.approx(value, rel=1e-9, abs=1e-12)

    groups = ["+".join(map(str, group)) for group in case.get("layer_groups", [])] or None
    result = lumpkit.communities(
        DATA / "reference" / case["edges"], epsilon=case["eps"], z=case["z"], layers=groups
    )
    counts = [result.links, result.incident_pairs, result.communities, result.singletons, result.sizes[:10]]
    assert counts == list(
        map(case.get, ["multilinks", "incident_pairs", "communities", "singletons", "largest_sizes"])
    )
    found = similarities(result)
    assert [result.modularity, result.cut_similarity, sum(found.values())] == close(
        [case["Q"], case["cut_similarity"], case["similarity_sum"]]
    )
    for i, j, k, value in case["similarities"]:
        assert found[tuple(sorted((min(i, j), k))), tuple(sorted((max(i, j), k)))] == close(value)
    if "partition" in case:
        assert partition(result) == as_sets(map(tuple, each) for each in case["partition"])
        for key in ("community_activity", "layer_activity"):
            assert {node.label: getattr(node, key) for node in result.nodes} == case[key]
        return
    assert [[int(node.id), *node[1:3]] for node in result.nodes[:5]] == case["top_community_activity"]
    for shares, expected in zip(result.specificity, case["specificity"], strict=False):
        best = sorted(shares.values(), reverse=True)[: len(expected["top_layers"])]
        assert (len(shares), best) == (
            expected["layers_present"],
            close([value for _, value in expected["top_layers"]]),
        )


@needs_data
def test_three_layers_of_c_elegans_give_other_communities():
    result = lumpkit.communities(
        DATA / "networks/multiplex/celegans-connectome/celegans_connectome_multiplex.edges"
    )
    assert (result.communities, result.singletons, result.sizes[0]) == (854, 681, 946)


def test_the_files(cli, tmp_path):
    links, tree, plot = (tmp_path / name for name in ("links.csv", "tree.csv", "p.svg"))
    shown = cli("communities", ISLANDS, "-o", links, "--linkage-out", tree, "--plot", plot, "--json").json
    rows = list(csv.DictReader(links.read_text().splitlines()))
    assert np.bincount([int(row["community"]) for row in rows])[1:].tolist() == shown["sizes"]
    assert (np.loadtxt(tree, delimiter=",", skiprows=1) == lumpkit.communities(ISLANDS).linkage).all()
    assert ElementTree.parse(plot).getroot().tag.endswith("svg")


@pytest.mark.parametrize(
    ("graph", "options", "cause"),
    [
        (nx.star_graph(10_001), {}, "50,005,000 pairs of links share a node"),
        (nx.empty_graph(3), {}, "no link"),
        (nx.path_graph(3), {"z": 2}, "from 0 to 1"),
    ],
)
def test_refusals(graph, options, cause):
    with pytest.raises(lumpkit.InputError, match=cause):
        lumpkit.communities(graph, **options)
