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
from translators.networks.exports import direction_word
from translators.networks.formats.graphml import LAYERS_KEY
from translators.networks.names import Names, one_line
from translators.networks.network import Network
from translators.networks.options import TARGET_LAYER

NETWORK_EXTENSIONS = (".edges", ".txt", ".csv", ".tsv", ".graphml")
_SEPARATOR_OF_EXTENSION = {".csv": ",", ".tsv": "\t"}
_GRAPHML_TYPES = {"weight": "double", "size": "int"}
_REPLACEMENT = "\ufffd"
_NOT_XML = re.compile("[^\t\n -\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
# An id that would be cut into fields, or taken for a comment or for the mark of another format.
_NEEDS_QUOTES = re.compile(r"""[\s"',;|]|^(?:[#%*<]|//)""")

Attributes = Mapping[str, Sequence[int] | Sequence[str]]


def is_network_path(path: PathLike | None) -> bool:
    return path is not None and PurePath(path).suffix.lower() in NETWORK_EXTENSIONS


def network_files(
    network: Network, path: PathLike, of_nodes: Attributes, of_layers: Attributes
) -> dict[str, Iterable[bytes]]:
    """The content of each file. A table gets lists beside it, for labels and isolated nodes."""
    edges_path = os.fspath(path)
    stem, extension = os.path.splitext(edges_path)
    extension = extension.lower()
    columns = _edge_columns(network)
    if extension == ".graphml":
        _check_fit_for_xml(network, edges_path)
        return {edges_path: _graphml(network, columns, of_nodes)}

    files: dict[str, Iterable[bytes]] = {}
    if extension in _SEPARATOR_OF_EXTENSION:
        separator = _SEPARATOR_OF_EXTENSION[extension]
        list_extension = extension
        files[edges_path] = [_gephi_table(network, columns, separator)]
    else:
        separator = "\t"
        list_extension = ".txt"
        files[edges_path] = [_edge_list(network, columns)]
    files[f"{stem}_nodes{list_extension}"] = [_name_list(network.nodes, of_nodes, separator)]
    if "layer" in columns:
        files[f"{stem}_layers{list_extension}"] = [_name_list(network.layers, of_layers, separator)]
    return files


def _decimal(value: Fraction) -> str:
    text = format_number(value)
    if "/" not in text:
        return text
    note("weights that have no exact decimal were rounded to 17 digits")
    return repr(as_float(value))


def _edge_columns(network: Network) -> dict[str, Sequence[str]]:
    """The edges as a table of text. It has layers unless the only one has the default name."""
    edges = network.edges()
    columns = {
        "source": Column(network.nodes.ids, edges.sources),
        "target": Column(network.nodes.ids, edges.targets),
        "weight": edges.weights.map(_decimal),
    }
    if network.layers != Names.numbered(1):
        columns["layer"] = Column(network.layers.ids, edges.layers)
    if network.between is not None:
        columns[TARGET_LAYER] = Column(network.layers.ids, edges.end_layers)
    return {name: column.tolist() for name, column in columns.items()}


def _gephi_table(network: Network, columns: Mapping[str, Sequence[str]], separator: str) -> bytes:
    """The edges under a header, with the direction in a column of types."""
    types = [direction_word(network.directed).capitalize()] * len(columns["source"])
    return csv_bytes([*columns, "type"], zip(*columns.values(), types, strict=True), separator)


def _edge_list(network: Network, columns: Mapping[str, Sequence[str]]) -> bytes:
    """The edges between tabs, below comments that give the direction and the columns."""
    if TARGET_LAYER in columns:
        order = ["source", "layer", "target", TARGET_LAYER, "weight"]
    else:
        order = ["layer", "source", "target", "weight"]
    names = [name for name in order if name in columns]
    ids = {*network.nodes.ids, *network.layers.ids}
    with_quotes = {id_: _in_quotes(id_) for id_ in ids if _NEEDS_QUOTES.search(id_)}
    # Each cell is also its own default, so that the others stay as they are.
    cells = [map(with_quotes.get, columns[name], columns[name]) for name in names]
    rows = zip(*cells, strict=True)
    heading = f"# {direction_word(network.directed).capitalize()} network\n# {' '.join(names)}\n"
    return (heading + "".join("\t".join(row) + "\n" for row in rows)).encode()


def _in_quotes(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _name_list(names: Names, attributes: Attributes, separator: str) -> bytes:
    rows = zip(names.ids, names.labels, *attributes.values(), strict=True)
    return csv_bytes(["id", "label", *attributes], rows, separator)


def _xml_text(value: object) -> str:
    """The value as text, with the characters that XML forbids replaced."""
    return _NOT_XML.sub(_REPLACEMENT, str(value))


def _check_fit_for_xml(network: Network, path: str) -> None:
    """Refuses ids that would not stay apart in XML, and notes if any name has to change."""
    for names in (network.nodes, network.layers):
        id_of_written: dict[str, str] = {}
        for id_ in names.ids:
            written = one_line(_xml_text(id_))
            earlier = id_of_written.setdefault(written, id_)
            if earlier != id_:
                problem = f"{quoted(earlier)} and {quoted(id_)} would be one id in GraphML"
                raise OutputError(f"{problem}; write a .csv or .edges file", path)
        if any(map(_NOT_XML.search, (*names.ids, *names.labels))):
            note("control characters in names were replaced, since XML cannot hold them")


def _graphml(network: Network, columns: Mapping[str, Sequence[str]], of_nodes: Attributes) -> Iterator[bytes]:
    from xml.sax.saxutils import escape, quoteattr  # slow to import

    def data(names: Iterable[str], values: Iterable[object]) -> str:
        return "".join(
            f'<data key="{name}">{escape(_xml_text(value))}</data>'
            for name, value in zip(names, values, strict=True)
        )

    node_data = {"label": network.nodes.shown, **of_nodes}
    edge_keys = [name for name in columns if name not in ("source", "target")]
    # GraphML has no layers, so their ids and labels are kept as JSON in an attribute of the graph.
    layers = [[_xml_text(id_), _xml_text(label)] for id_, label in zip(*network.layers, strict=True)]
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        _graphml_key("graph", LAYERS_KEY),
        *(_graphml_key("node", name) for name in node_data),
        *(_graphml_key("edge", name) for name in edge_keys),
        f'<graph edgedefault="{direction_word(network.directed)}">',
        data([LAYERS_KEY], [json.dumps(layers)]),
    ]
    ids = {id_: quoteattr(_xml_text(id_)) for id_ in network.nodes.ids}
    for id_, *values in zip(ids, *node_data.values(), strict=True):
        lines.append(f"<node id={ids[id_]}>{data(node_data, values)}</node>")
    yield "\n".join([*lines, ""]).encode()
    for source, target, *cells in zip(*columns.values(), strict=True):
        yield f"<edge source={ids[source]} target={ids[target]}>{data(edge_keys, cells)}</edge>\n".encode()
    yield b"</graph>\n</graphml>\n"


def _graphml_key(owner: str, name: str) -> str:
    """The declaration of an attribute of the graph, of its nodes or of its edges."""
    type_ = _GRAPHML_TYPES.get(name, "string")
    return f'<key id="{name}" for="{owner}" attr.name="{name}" attr.type="{type_}"/>'
