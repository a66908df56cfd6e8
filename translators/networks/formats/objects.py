"""Networks from Python: matrices, NetworkX graphs, pandas data frames and pymnet networks."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from idol.support.errors import InputError, quoted
from translators.networks.edges import ARC, EDGE, Edges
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
        return matrix_edges(layers_of(given), "matrix", 0, bool(options.get("unweighted")))
    if isinstance(given, Mapping | list | tuple) and given:
        layers = list(given.values() if isinstance(given, Mapping) else given)
        if all(map(_is_matrix, layers)):
            edges = matrix_edges(layers, "matrix", 0, bool(options.get("unweighted")))
        elif all(_packages(layer) & {"networkx", "pandas"} for layer in layers):
            edges = merged_layers([object_edges(layer, options) for layer in layers], [""] * len(layers))
        else:
            raise InputError("a list or dict of layers must hold matrices, graphs or data frames")
        if len(edges.layers.ids) > len(layers):
            raise InputError("each item must be one layer; pass layer_attribute='none'")
        ids = _ids(given, "layer") if isinstance(given, Mapping) else Names.numbered(len(layers), 0).ids
        return replace(edges, layers=Names.of(ids))
    raise InputError(f"cannot read a network from {quoted(type(given).__name__)}")


def _packages(given: object) -> set[str]:
    """The packages that define its class and the bases of that, found without importing any."""
    return {kind.__module__.partition(".")[0] for kind in type(given).__mro__}


def _is_matrix(given: object) -> bool:
    return isinstance(given, np.ndarray) or hasattr(given, "tocoo")


def _ids(keys: Any, kind: str) -> list[str]:
    found: dict[str, object] = {}
    for key in keys:
        if found.setdefault(text_of(key), key) is not key:
            raise InputError(f"the {kind}s {found[text_of(key)]!r} and {key!r} are the same as text")
    return list(found)


def _networkx(graph: Any, options: NetworkOptions) -> Edges:
    records, kind = Records(None), ARC if graph.is_directed() else EDGE
    ids = dict(zip(graph, _ids(graph, "node"), strict=True))
    for node, data in graph.nodes(data=True):
        records.add_node(ids[node], text_of(data.get("label", data.get("name"))))
    if isinstance(layers := graph.graph.get("layers"), dict):
        records.layers = {text_of(id_): text_of(label) for id_, label in layers.items()}
    for source, target, data in graph.edges(data=True):
        records.add_edge(
            ids[source], ids[target], kind, {str(name): text_of(value) for name, value in data.items()}
        )
    return records.edges("NetworkX", options, kind)


def _pymnet(network: Any, options: NetworkOptions) -> Edges:
    if network.aspects > 1:
        raise InputError(f"this network has {network.aspects} aspects, and lumpkit's layers have one")
    records, kind = Records(None), ARC if network.directed else EDGE
    for id_ in _sorted_ids(network.slices[0], "node"):
        records.add_node(id_)
    if network.aspects:
        records.layers = dict.fromkeys(_sorted_ids(network.slices[1], "layer"), "")
    for source, target, *layers, weight in network.edges:
        attributes = dict(zip(("layer", TARGET_LAYER), map(text_of, layers), strict=False))
        records.add_edge(text_of(source), text_of(target), kind, attributes | {"weight": text_of(weight)})
    return replace(records.edges("pymnet", options, kind), is_coupled=hasattr(network, "couplings"))


def _sorted_ids(keys: set[Any], kind: str) -> list[str]:
    """The ids of a set, in an order that holds from run to run."""
    return _ids(
        sorted(keys, key=lambda key: (0, key) if isinstance(key, int | float) else (1, str(key))), kind
    )
