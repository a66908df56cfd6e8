"""Networks as other libraries' objects. Weights become floats."""

from collections.abc import Iterator
from dataclasses import replace
from importlib import import_module
from typing import Any

import numpy as np

from idol.arrays.integers import Floats
from idol.support.errors import InputError, LimitError
from idol.support.optional import required
from translators.networks.network import Network
from translators.networks.records import TARGET_LAYER

MAX_DENSE_ENTRIES = 500_000_000


def scipy_layers(network: Network) -> Iterator[Any]:
    _refuse_between(network)
    entries, matrix = network.adjacency, import_module("scipy.sparse").csr_array
    weights = entries.weights.floats()
    for rows in entries.entries_by_layer():
        yield matrix(
            (weights[rows], (entries.sources[rows], entries.targets[rows])), shape=(entries.node_count,) * 2
        )


def numpy_layers(network: Network) -> Floats:
    _refuse_between(network)
    entries = network.adjacency
    if entries.layer_count * entries.node_count**2 > MAX_DENSE_ENTRIES:
        raise LimitError(f"the array is past the limit of {MAX_DENSE_ENTRIES:,} entries; use to_scipy()")
    array = np.zeros((entries.layer_count, entries.node_count, entries.node_count))
    array[entries.layers, entries.sources, entries.targets] = entries.weights.floats()
    return array


def _refuse_between(network: Network) -> None:
    if network.between is not None:
        raise InputError(
            "one matrix per layer cannot hold its edges between layers; use lumpkit.supra_adjacency"
        )


def _columns(network: Network) -> dict[str, list[Any]]:
    edges, nodes, layers = (
        network.edges(),
        np.array(network.nodes.ids, object),
        np.array(network.layers.ids, object),
    )
    columns = {
        "source": nodes[edges.sources],
        "target": nodes[edges.targets],
        "weight": edges.weights.floats(),
    }
    if len(layers) > 1:
        columns["layer"] = layers[edges.layers]
    if network.between is not None:
        columns[TARGET_LAYER] = layers[edges.end_layers]
    return {name: column.tolist() for name, column in columns.items()}


def pandas_frame(network: Network) -> Any:
    kind = "directed" if network.directed else "undirected"
    return required("pandas").DataFrame(_columns(network)).assign(type=kind)


def networkx_graph(network: Network) -> Any:
    if (
        network.between is not None
        and not network.directed
        and (network.between.sources != network.between.targets).any()
    ):
        network = replace(network, directed=True)  # an undirected graph forgets which end lies in which layer
    kind = "Multi" * (len(network.layers.ids) > 1) + "Di" * network.directed + "Graph"
    graph = getattr(required("networkx"), kind)(layers=dict(zip(*network.layers, strict=True)))
    graph.add_nodes_from(
        (id_, {"label": label} if label else {}) for id_, label in zip(*network.nodes, strict=True)
    )
    columns = _columns(network)
    names = list(columns)[2:]
    graph.add_edges_from(
        (source, target, dict(zip(names, values, strict=True)))
        for source, target, *values in zip(*columns.values(), strict=True)
    )
    return graph


def pymnet_network(network: Network) -> Any:
    result = required("pymnet").MultilayerNetwork(aspects=1, directed=network.directed)
    for id_ in network.nodes.ids:
        result.add_node(id_)
    for id_ in network.layers.ids:
        result.add_layer(id_)
    columns = _columns(network)
    starts = columns.get("layer") or [network.layers.ids[0]] * len(columns["source"])
    for *edge, weight in zip(
        columns["source"],
        columns["target"],
        starts,
        columns.get(TARGET_LAYER, starts),
        columns["weight"],
        strict=True,
    ):
        result[tuple(edge)] = weight
    return result
