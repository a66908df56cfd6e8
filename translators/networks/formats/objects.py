"""Networks from Python: matrices, NetworkX graphs, pandas data frames and pymnet networks."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from idol.support.errors import InputError, quoted
from translators.networks.edges import Edges
from translators.networks.formats.direction import stated_kind
from translators.networks.formats.layer_files import merged_layers
from translators.networks.formats.matrices import layers_of, matrix_edges
from translators.networks.names import Names, text_of
from translators.networks.options import TARGET_LAYER, NetworkOptions
from translators.networks.records import Records
from translators.networks.tables.frames import read_frame


def object_edges(given: Any, options: NetworkOptions) -> Edges:
    packages = _packages(given)
    if "networkx" in packages:
        return _networkx(given, options)
    if "pymnet" in packages:
        return _pymnet(given, options)
    if "pandas" in packages and hasattr(given, "columns"):
        return read_frame(given, options)
    if _is_matrix(given):
        return _matrices(layers_of(given), options)
    if isinstance(given, Mapping) and given:
        edges = _layers(list(given.values()), options)
        return replace(edges, layers=Names.of(_ids(given, "layer")))
    if isinstance(given, list | tuple) and given:
        edges = _layers(list(given), options)
        return replace(edges, layers=Names.numbered(len(given), 0))
    raise InputError(f"cannot read a network from {quoted(type(given).__name__)}")


def _matrices(matrices: list[Any], options: NetworkOptions) -> Edges:
    return matrix_edges(matrices, "matrix", first_id=0, unweighted=bool(options.get("unweighted")))


def _layers(layers: list[Any], options: NetworkOptions) -> Edges:
    """The edges of one object for each layer."""
    if all(map(_is_matrix, layers)):
        return _matrices(layers, options)
    if not all(_packages(layer) & {"networkx", "pandas"} for layer in layers):
        raise InputError("a list or dict of layers must hold matrices, graphs or data frames")
    parts = [object_edges(layer, options) for layer in layers]
    edges = merged_layers(parts, [""] * len(layers))
    if len(edges.layers.ids) > len(layers):
        raise InputError("each item must be one layer; pass layer_attribute='none'")
    return edges


def _packages(given: object) -> set[str]:
    """The packages that define its class and the bases of that, found without importing any."""
    return {kind.__module__.partition(".")[0] for kind in type(given).__mro__}


def _is_matrix(given: object) -> bool:
    return isinstance(given, np.ndarray) or hasattr(given, "tocoo")


def _ids(keys: Any, noun: str) -> list[str]:
    """The keys as text, in which they must differ too."""
    key_by_id: dict[str, object] = {}
    for key in keys:
        earlier = key_by_id.setdefault(text_of(key), key)
        if earlier is not key:
            raise InputError(f"the {noun}s {earlier!r} and {key!r} are the same as text")
    return list(key_by_id)


def _networkx(graph: Any, options: NetworkOptions) -> Edges:
    records = Records(None)
    kind = stated_kind(graph.is_directed())
    ids = dict(zip(graph, _ids(graph, "node"), strict=True))
    for node, data in graph.nodes(data=True):
        label = data.get("label", data.get("name"))
        records.add_node(ids[node], text_of(label))
    layers = graph.graph.get("layers")
    if isinstance(layers, dict):
        records.layers = {text_of(id_): text_of(label) for id_, label in layers.items()}
    for source, target, data in graph.edges(data=True):
        attributes = {str(name): text_of(value) for name, value in data.items()}
        records.add_edge(ids[source], ids[target], kind, attributes)
    return records.edges("NetworkX", options, kind)


def _pymnet(network: Any, options: NetworkOptions) -> Edges:
    if network.aspects > 1:
        raise InputError(f"this network has {network.aspects} aspects, and lumpkit's layers have one")
    records = Records(None)
    kind = stated_kind(network.directed)
    for id_ in _sorted_ids(network.slices[0], "node"):
        records.add_node(id_)
    if network.aspects:
        records.layers = dict.fromkeys(_sorted_ids(network.slices[1], "layer"), "")
    for source, target, *layers, weight in network.edges:
        attributes = dict(zip(("layer", TARGET_LAYER), map(text_of, layers), strict=False))
        attributes["weight"] = text_of(weight)
        records.add_edge(text_of(source), text_of(target), kind, attributes)
    edges = records.edges("pymnet", options, kind)
    return replace(edges, is_coupled=hasattr(network, "couplings"))


def _sorted_ids(keys: set[Any], noun: str) -> list[str]:
    """The ids of a set, in an order that holds from run to run."""
    return _ids(sorted(keys, key=_numbers_first), noun)


def _numbers_first(key: object) -> tuple[int, float | str]:
    if isinstance(key, int | float):
        return 0, key
    return 1, str(key)
