"""Networks from Python: matrices, NetworkX graphs, pandas edge tables and pymnet networks."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from idol.arrays.column import Column
from idol.support.errors import InputError, quoted
from idol.support.numbers import ONE
from idol.support.reporting import note
from translators.networks.edges import ARC, EDGE, Edges
from translators.networks.formats.layer_files import merged_layers
from translators.networks.formats.matrices import layers_of, matrix_edges
from translators.networks.names import Names
from translators.networks.options import TARGET_LAYER, NetworkOptions
from translators.networks.records import Records, one_line
from translators.networks.tables.edge_list import table_edges
from translators.networks.tables.header import SKIP, header_roles, parse_columns
from translators.networks.tables.weights import number_weights


def object_edges(given: Any, options: NetworkOptions) -> Edges:
    packages = _packages(given)
    if "networkx" in packages:
        return _networkx(given, options)
    if "pymnet" in packages:
        return _pymnet(given, options)
    if "pandas" in packages and hasattr(given, "columns"):
        return _frame(given, options)
    if _is_matrix(given):
        return matrix_edges(layers_of(given), "matrix", 0)
    if isinstance(given, Mapping | list | tuple) and given:
        layers = list(given.values() if isinstance(given, Mapping) else given)
        if all(map(_is_matrix, layers)):
            edges = matrix_edges(layers, "matrix", 0)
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


def _text(value: object) -> str:
    return "" if value is None else one_line(str(int(value) if isinstance(value, bool | np.bool_) else value))


def _ids(keys: Any, kind: str) -> list[str]:
    found: dict[str, object] = {}
    for key in keys:
        if found.setdefault(_text(key), key) is not key:
            raise InputError(f"the {kind}s {found[_text(key)]!r} and {key!r} are the same as text")
    return list(found)


def _networkx(graph: Any, options: NetworkOptions) -> Edges:
    records, kind = Records(None), ARC if graph.is_directed() else EDGE
    ids = dict(zip(graph, _ids(graph, "node"), strict=True))
    for node, data in graph.nodes(data=True):
        records.add_node(ids[node], _text(data.get("label", data.get("name"))))
    if isinstance(layers := graph.graph.get("layers"), dict):
        records.layers = {_text(id_): _text(label) for id_, label in layers.items()}
    for source, target, data in graph.edges(data=True):
        records.add_edge(
            ids[source], ids[target], kind, {str(name): _text(value) for name, value in data.items()}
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
        attributes = dict(zip(("layer", TARGET_LAYER), map(_text, layers), strict=False))
        records.add_edge(_text(source), _text(target), kind, attributes | {"weight": _text(weight)})
    return replace(records.edges("pymnet", options, kind), is_coupled=hasattr(network, "couplings"))


def _sorted_ids(keys: set[Any], kind: str) -> list[str]:
    """The ids of a set, in an order that holds from run to run."""
    return _ids(
        sorted(keys, key=lambda key: (0, key) if isinstance(key, int | float) else (1, str(key))), kind
    )


def _frame(frame: Any, options: NetworkOptions) -> Edges:
    headings = [str(name) for name in frame.columns]
    if (
        len(frame) == len(headings) > 1
        and list(map(str, frame.index)) == headings != Names.numbered(len(frame), 0).ids
    ):
        note("its rows and columns have the same names, so it is read as an adjacency matrix")
        return replace(
            matrix_edges([frame.to_numpy()], "pandas", 0), nodes=Names.of(_ids(frame.columns, "node"))
        )
    stated = options.get("columns")
    roles = header_roles(headings, options) if stated is None else parse_columns(stated)
    if len(roles) != len(headings) or not len(frame):
        raise InputError(f"expected rows of {len(roles)} columns, and the frame has the shape {frame.shape}")
    cells, weights = {}, Column.filled(ONE, len(frame))
    for place, role in enumerate(roles):
        column = frame.iloc[:, place]
        if role == "weight":
            weights = number_weights(column.to_numpy(), lambda row: f"row {row}")
        elif role != SKIP:
            index, values = column.factorize()
            if (index < 0).any():
                raise InputError(f"row {int(index.argmin())} has no {role.replace('_', ' ')}")
            cells[role] = Column(list(map(_text, values)), index)
    edges = table_edges(None, cells, weights, np.zeros(len(frame), np.int32), options)
    columns = tuple(f"{name} as {role}" for name, role in zip(headings, roles, strict=True))
    return replace(edges, format="pandas", columns=columns)
