import json

import networkx as nx

import lumpkit
from tests.support import entries

ARCS = [(2, 0), (0, 1), (1, 2), (1, 0)]  # so the nodes are listed as 2, 0, 1


def read(graph):
    network = lumpkit.parse(json.dumps(graph))
    return {(int(source), int(target)) for source, target, _ in entries(network)}, network.warnings


def test_numbers_that_could_be_ids_or_places():
    by_id = nx.node_link_data(nx.DiGraph(ARCS), edges="links")
    places = {node["id"]: place for place, node in enumerate(by_id["nodes"])}
    by_place = by_id | {"links": [{end: places[id_] for end, id_ in link.items()} for link in by_id["links"]]}
    assert read(by_id) == read(by_place) == (set(ARCS), ())
    del by_id["multigraph"]  # now nothing says that NetworkX wrote it
    arcs, (warning,) = read(by_id)
    assert arcs == set(ARCS) and "were read as ids" in warning
