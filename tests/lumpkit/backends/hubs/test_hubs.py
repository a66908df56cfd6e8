import json
from fractions import Fraction
from functools import cache

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lumpkit
from tests.strategies import edge_rows, shuffled_rows, summed_network
from tests.support import DATA, ISLANDS, compiled_kernels, edge_text, needs_data, network, reference_cases

FILE = "reference/hubs.json"
CHOICES = [{"method": name} for name in ("exact", "naive", "dc1", "dc2", "dc3", "cc1")] + [
    {"by": "closeness"}
]


def hubs(net, **options):
    return list(map(int, lumpkit.hubs(net, **options).hubs))


def options_of(key):
    name, _, detail = key.lower().partition("_")
    return {"method": name} | ({"by": detail} if name == "naive" else {"epsilon": detail or None})


@cache
def aarhus():
    return lumpkit.read(DATA / "networks/multiplex/cs-aarhus/CS-Aarhus_multiplex.edges")


@pytest.mark.parametrize(
    "case", reference_cases(FILE, lambda data: {str(each["layers"]): each for each in data["cases"]})
)
def test_the_reference(case):
    for by in ("degree", "closeness"):
        assert hubs(aarhus(), layers=case["layers"], by=by) == case[f"{by}_hubs"]
    for key, expected in case.get("estimates", {}).items():
        result = lumpkit.hubs(aarhus(), layers=case["layers"], compare=True, **options_of(key))
        assert (list(map(int, result.hubs)), round(result.comparison.jaccard, 6)) == (
            expected,
            case["jaccard"][key],
        )
        if key in case.get("pairwise", {}):
            assert (
                hubs(aarhus(), layers=case["layers"], pairwise=True, **options_of(key))
                == case["pairwise"][key]
            )


@needs_data
def test_the_pairwise_scheme_is_not_associative():
    for case in json.loads((DATA / FILE).read_text())["not_associative"]:
        net = aarhus()
        if "edge_list" in case:
            net = network(edge_text([*([*row, 1] for row in case["edge_list"]), (1, case["nodes"], 1, 0)]))
        for result in case["results"]:
            (first, second), third = result.pop("tree")
            for key, expected in result.items():
                assert hubs(net, layers=[first, second, third], pairwise=True, **options_of(key)) == expected


def exact_closeness_hubs(graph):
    sums = {
        node: sum(Fraction(1, each) for each in distances.values() if each)
        for node, distances in nx.all_pairs_shortest_path_length(graph)
    }
    return sorted(node for node in graph if len(graph) * sums[node] > sum(sums.values()))


@pytest.mark.parametrize("is_compiled", [False, True])
@pytest.mark.parametrize(
    "graph",
    [
        nx.cycle_graph(23),
        nx.petersen_graph(),
        nx.path_graph(70),
        nx.gnm_random_graph(150, 160, seed=1),
        nx.empty_graph(2),
    ],
)
def test_closeness_is_compared_exactly(graph, is_compiled):
    with compiled_kernels(is_compiled):
        assert hubs(graph, by="closeness") == exact_closeness_hubs(graph)


@given(st.lists(edge_rows(), min_size=1, max_size=2), st.booleans())
def test_the_degree_heuristics_name_no_false_hub(parts, pairwise):
    rows = [*parts[0], *((layer, i, j, 1) for _, i, j, _ in parts[-1] for layer in (1, 2, 3))]
    found = [
        lumpkit.hubs(
            summed_network(rows), method=method, up_to=3, pairwise=pairwise and method != "exact"
        ).combinations
        for method in ("dc1", "dc2", "dc3", "exact")
    ]
    for dc1, dc2, dc3, exact in zip(*found, strict=True):
        assert set(dc1.hubs) <= set(dc2.hubs) <= set(dc3.hubs) <= set(exact.hubs)
        assert exact.hubs == lumpkit.hubs(summed_network(rows), layers=exact.layers).hubs


@given(shuffled_rows(), st.sampled_from(CHOICES))
def test_renumbering_nodes_and_layers_changes_nothing(case, options):
    rows, shuffled, new_node, new_layer = case
    before, after = (lumpkit.hubs(summed_network(each), up_to=3, **options) for each in (rows, shuffled))
    assert {new_node[int(id_)] for id_ in before.hubs} == set(map(int, after.hubs))
    assert {
        frozenset(new_layer[int(id_)] for id_ in each.layers): {new_node[int(id_)] for id_ in each.hubs}
        for each in before.combinations
    } == {frozenset(map(int, each.layers)): set(map(int, each.hubs)) for each in after.combinations}


def test_the_command(cli, write, tmp_path):
    source = write("n.csv", "from,to,layer\n=a,b,x\n=a,c,x\nb,c,x\n=a,b,y\n=a,c,y\nc,d,y\n")
    shown = cli(
        "hubs",
        source,
        "--layers",
        "x,y",
        "--method",
        "naive",
        "--compare",
        "-o",
        tmp_path / "h.csv",
        "--json",
    ).json
    assert (shown["hubs"], shown["comparison"]["jaccard"]) == (["=a", "c"], 0.5)
    assert (tmp_path / "h.csv").read_text().splitlines()[1] == "x & y,'=a,'=a"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "dc1", "by": "closeness"}, "estimates degree hubs"),
        ({"epsilon": 0.5}, "is for --method dc3"),
        ({"method": "dc3", "epsilon": 2}, "from 0 to 1"),
        ({"layers": "bus,tram"}, "no layer 'tram'"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(lumpkit.InputError, match=cause):
        lumpkit.hubs(ISLANDS, **options)


def test_the_number_of_combinations_has_a_limit():
    with pytest.raises(lumpkit.LimitError, match="100,000 combinations"):
        lumpkit.hubs([nx.path_graph(2)] * 40, up_to=40)
