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
    matrix, weights = required("scipy.sparse").csr_array, entries.weights.floats()
    for rows in entries.entries_by_layer():
        yield matrix(
            (weights[rows], (entries.sources[rows], entries.targets[rows])), shape=(entries.node_count,) * 2
        )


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
    nodes, layers = np.array(node_names.ids, object), np.array(layer_names.ids, object)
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


def pandas_frame(edges: Tensor, nodes: Names, layers: Names, directed: bool) -> Any:
    kind = "directed" if directed else "undirected"
    return required("pandas").DataFrame(_columns(edges, nodes, layers)).assign(type=kind)


def networkx_graph(entries: Tensor, nodes: Names, layers: Names, directed: bool) -> Any:
    # An undirected graph forgets which end of an edge lies in which layer.
    directed |= bool(((entries.layers != entries.end_layers) & (entries.sources != entries.targets)).any())
    kind = "Multi" * (len(layers.ids) > 1) + "Di" * directed + "Graph"
    graph = getattr(required("networkx"), kind)(layers=dict(zip(*layers, strict=True)))
    graph.add_nodes_from((id_, {"label": label} if label else {}) for id_, label in zip(*nodes, strict=True))
    columns = _columns(entries if directed else entries.take(entries.is_upper()), nodes, layers)
    names = list(columns)[2:]
    graph.add_edges_from(
        (source, target, dict(zip(names, values, strict=True)))
        for source, target, *values in zip(*columns.values(), strict=True)
    )
    return graph


def pymnet_network(edges: Tensor, nodes: Names, layers: Names, directed: bool) -> Any:
    result = required("pymnet").MultilayerNetwork(aspects=1, directed=directed)
    for id_ in nodes.ids:
        result.add_node(id_)
    for id_ in layers.ids:
        result.add_layer(id_)
    columns = _columns(edges, nodes, layers)
    starts = columns.get("layer") or [layers.ids[0]] * len(columns["source"])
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
