"""Writing a network as an edge list, CSV or GraphML, for Gephi, NetworkX and lumpkit itself."""

import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from pathlib import PurePath

from idol.arrays.column import Column
from idol.support.errors import OutputError, quoted
from idol.support.numbers import as_float, format_number
from idol.support.output import csv_bytes
from idol.support.reporting import note
from idol.support.source import PathLike
from translators.networks.formats.graphml import LAYERS_KEY
from translators.networks.names import Names, one_line
from translators.networks.network import Network
from translators.networks.options import TARGET_LAYER

NETWORK_EXTENSIONS = (".edges", ".txt", ".csv", ".tsv", ".graphml")
_NOT_XML = re.compile("[^\t\n -\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_NEEDS_QUOTES = re.compile(r"""[\s"',;|]|^(?:[#%*<]|//)""")

Attributes = Mapping[str, Sequence[int] | Sequence[str]]


def is_network_path(path: PathLike | None) -> bool:
    return path is not None and PurePath(path).suffix.lower() in NETWORK_EXTENSIONS


def network_files(
    network: Network, path: PathLike, of_nodes: Attributes, of_layers: Attributes
) -> dict[str, Iterable[bytes]]:
    """The content of each file. A table gets lists beside it, for labels and isolated nodes."""
    stem, extension = os.path.splitext(os.fspath(path))
    kind, columns = extension.lower(), _edge_columns(network)
    if kind == ".graphml":
        return {stem + extension: _graphml(_fit_for_xml(network, path), columns, of_nodes)}
    separator, ending = ("," if kind == ".csv" else "\t"), kind if kind in (".csv", ".tsv") else ".txt"
    files: dict[str, Iterable[bytes]] = {}
    if ending == ".txt":
        files[stem + extension] = [_edge_list(network, columns)]
    else:
        columns["type"] = ["Directed" if network.directed else "Undirected"] * len(columns["source"])
        files[stem + extension] = [csv_bytes(list(columns), zip(*columns.values(), strict=True), separator)]
    files[f"{stem}_nodes{ending}"] = [_name_list(network.nodes, of_nodes, separator)]
    if "layer" in columns:
        files[f"{stem}_layers{ending}"] = [_name_list(network.layers, of_layers, separator)]
    return files


def _decimal(value: Fraction) -> str:
    if "/" not in (text := format_number(value)):
        return text
    note("weights that have no exact decimal were rounded to 17 digits")
    return repr(as_float(value))


def _edge_columns(network: Network) -> dict[str, Sequence[str]]:
    edges, nodes, layers = network.edges(), network.nodes.ids, network.layers
    columns = {"source": Column(nodes, edges.sources), "target": Column(nodes, edges.targets)}
    columns["weight"] = edges.weights.map(_decimal)
    if layers != Names.numbered(1):
        columns["layer"] = Column(layers.ids, edges.layers)
    if network.between is not None:
        columns[TARGET_LAYER] = Column(layers.ids, edges.end_layers)
    return {name: column.tolist() for name, column in columns.items()}


def _edge_list(network: Network, columns: Mapping[str, Sequence[str]]) -> bytes:
    order = (
        ["source", "layer", "target", TARGET_LAYER]
        if TARGET_LAYER in columns
        else ["layer", "source", "target"]
    )
    names = [name for name in [*order, "weight"] if name in columns]
    ids = {*network.nodes.ids, *network.layers.ids}
    wrapped = {id_: '"{}"'.format(id_.replace('"', '""')) for id_ in ids if _NEEDS_QUOTES.search(id_)}
    rows = zip(*(map(wrapped.get, columns[name], columns[name]) for name in names), strict=True)
    heading = f"# {'Directed' if network.directed else 'Undirected'} network\n# {' '.join(names)}\n"
    return (heading + "".join("\t".join(row) + "\n" for row in rows)).encode()


def _name_list(names: Names, attributes: Attributes, separator: str) -> bytes:
    return csv_bytes(["id", "label", *attributes], zip(*names, *attributes.values(), strict=True), separator)


def _fit_for_xml(network: Network, path: PathLike) -> Network:
    """The network, if its ids stay apart when the characters that XML forbids are replaced."""
    for names in (network.nodes, network.layers):
        written: dict[str, str] = {}
        for id_ in names.ids:
            if (other := written.setdefault(one_line(_NOT_XML.sub("\ufffd", id_)), id_)) != id_:
                problem = f"{quoted(other)} and {quoted(id_)} would be one id in GraphML"
                raise OutputError(f"{problem}; write a .csv or .edges file", os.fspath(path))
        if any(map(_NOT_XML.search, (*names.ids, *names.labels))):
            note("control characters in names were replaced, since XML cannot hold them")
    return network


def _graphml(network: Network, columns: Mapping[str, Sequence[str]], of_nodes: Attributes) -> Iterator[bytes]:
    from xml.sax.saxutils import escape, quoteattr  # slow to import

    def clean(value: object) -> str:
        return _NOT_XML.sub("\ufffd", str(value))

    def data(names: Iterable[str], values: Iterable[object]) -> str:
        return "".join(
            f'<data key="{name}">{escape(clean(value))}</data>'
            for name, value in zip(names, values, strict=True)
        )

    node_data = {"label": network.nodes.shown, **of_nodes}
    edge_data = list(columns)[2:]
    keys = [
        ("graph", LAYERS_KEY),
        *(("node", name) for name in node_data),
        *(("edge", name) for name in edge_data),
    ]
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
    ]
    for owner, name in keys:
        kind = {"weight": "double", "size": "int"}.get(name, "string")
        lines.append(f'<key id="{name}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>')
    lines.append(f'<graph edgedefault="{"directed" if network.directed else "undirected"}">')
    layers = [list(map(clean, pair)) for pair in zip(*network.layers, strict=True)]
    lines.append(data([LAYERS_KEY], [json.dumps(layers)]))
    ids = {id_: quoteattr(clean(id_)) for id_ in network.nodes.ids}
    lines += (
        f"<node id={ids[id_]}>{data(node_data, row)}</node>"
        for id_, *row in zip(ids, *node_data.values(), strict=True)
    )
    yield "\n".join([*lines, ""]).encode()
    for source, target, *row in zip(*columns.values(), strict=True):
        yield f"<edge source={ids[source]} target={ids[target]}>{data(edge_data, row)}</edge>\n".encode()
    yield b"</graph>\n</graphml>\n"
