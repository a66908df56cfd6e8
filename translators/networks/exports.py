"""Networks as other libraries' objects. Weights become floats."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from idol.arrays.integers import Floats
from idol.support.errors import InputError, LimitError
from idol.support.optional import required
from translators.networks.names import Names
from translators.networks.options import TARGET_LAYER
from translators.networks.tensor import Tensor

MAX_DENSE_ENTRIES = 500_000_000


def scipy_layers(entries: Tensor) -> Iterator[Any]:
    _refuse_between(entries)
    sparse = required("scipy.sparse")
    weights = entries.weights.floats()
    shape = (entries.node_count, entries.node_count)
    for rows in entries.entries_by_layer():
        yield sparse.csr_array((weights[rows], (entries.sources[rows], entries.targets[rows])), shape=shape)


def numpy_layers(entries: Tensor) -> Floats:
    _refuse_between(entries)
    if entries.layer_count * entries.node_count**2 > MAX_DENSE_ENTRIES:
        raise LimitError(f"the array is past the limit of {MAX_DENSE_ENTRIES:,} entries; use to_scipy()")
    array = np.zeros((entries.layer_count, entries.node_count, entries.node_count))
    array[entries.layers, entries.sources, entries.targets] = entries.weights.floats()
    return array


def _refuse_between(entries: Tensor) -> None:
    if entries.target_layers is not None:
        raise InputError(
            "one matrix per layer cannot hold its edges between layers; use lumpkit.supra_adjacency"
        )


def _columns(edges: Tensor, node_names: Names, layer_names: Names) -> dict[str, list[Any]]:
    """The edges as a table: the ids of both ends, the weights, and the layers if there are several."""
    nodes = np.array(node_names.ids, object)
    layers = np.array(layer_names.ids, object)
    columns = {
        "source": nodes[edges.sources],
        "target": nodes[edges.targets],
        "weight": edges.weights.floats(),
    }
    if len(layers) > 1:
        columns["layer"] = layers[edges.layers]
    if edges.target_layers is not None:
        columns[TARGET_LAYER] = layers[edges.end_layers]
    return {name: column.tolist() for name, column in columns.items()}


def direction_word(directed: bool) -> str:
    """What files and other libraries call the kind of a network's edges."""
    if directed:
        return "directed"
    return "undirected"


def pandas_frame(edges: Tensor, nodes: Names, layers: Names, directed: bool) -> Any:
    frame = required("pandas").DataFrame(_columns(edges, nodes, layers))
    return frame.assign(type=direction_word(directed))


def networkx_graph(entries: Tensor, nodes: Names, layers: Names, directed: bool) -> Any:
    # An undirected graph forgets which end of an edge lies in which layer.
    if ((entries.layers != entries.end_layers) & (entries.sources != entries.targets)).any():
        directed = True
    graph_class = _networkx_class(len(layers.ids), directed)
    graph = graph_class(layers=layers.label_of_id())
    graph.add_nodes_from(nodes.ids)
    for id_, label in zip(nodes.ids, nodes.labels, strict=True):
        if label:
            graph.nodes[id_]["label"] = label

    if directed:
        columns = _columns(entries, nodes, layers)
    else:
        columns = _columns(entries.take(entries.is_upper()), nodes, layers)
    sources = columns.pop("source")
    targets = columns.pop("target")
    graph.add_edges_from(
        (source, target, dict(zip(columns, attributes, strict=True)))
        for source, target, *attributes in zip(sources, targets, *columns.values(), strict=True)
    )
    return graph


def _networkx_class(layer_count: int, directed: bool) -> Any:
    networkx = required("networkx")
    if layer_count > 1:
        if directed:
            return networkx.MultiDiGraph
        return networkx.MultiGraph
    if directed:
        return networkx.DiGraph
    return networkx.Graph


def pymnet_network(edges: Tensor, nodes: Names, layers: Names, directed: bool) -> Any:
    network = required("pymnet").MultilayerNetwork(aspects=1, directed=directed)
    for id_ in nodes.ids:
        network.add_node(id_)
    for id_ in layers.ids:
        network.add_layer(id_)
    columns = _columns(edges, nodes, layers)
    source_layers = columns.get("layer") or [layers.ids[0]] * len(edges)
    target_layers = columns.get(TARGET_LAYER, source_layers)
    rows = zip(
        columns["source"], columns["target"], source_layers, target_layers, columns["weight"], strict=True
    )
    for source, target, source_layer, target_layer, weight in rows:
        network[source, target, source_layer, target_layer] = weight
    return network
