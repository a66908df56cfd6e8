"""GraphML. Entities are never resolved."""

import json
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.parsers import expat

from idol.support.errors import InputError, quoted
from idol.support.safe_xml import parse_xml, without_leading_space
from idol.support.source import Source
from translators.networks.edges import ARC, EDGE, Edges
from translators.networks.formats.direction import stated_kind
from translators.networks.names import one_line
from translators.networks.options import NetworkOptions
from translators.networks.records import Records, chosen_network

LAYERS_KEY = "lumpkit_layers"  # a graph's attribute: the layers in order, as JSON pairs of id and label

_KIND_IF_DIRECTED_IS = {"true": ARC, "1": ARC, "false": EDGE, "0": EDGE}
_DEFAULT = ""  # a <default> has no key, so its text is stored under this one


@dataclass
class _GraphmlElement:
    tag: str
    attributes: dict[str, str]
    line: int
    data: dict[str, str] = field(default_factory=dict)  # the texts of its <data> children, by name


class _GraphmlGraph(NamedTuple):
    """An outermost graph. The nodes and edges of graphs nested in it count as its own."""

    name: str
    records: Records
    kind: int


def read_graphml(source: Source, options: NetworkOptions) -> Edges:
    reader = _GraphmlReader(source)
    reader.parse()
    if not reader.graphs:
        raise InputError("the file has no graph", source.path, 1)
    names = [graph.name for graph in reader.graphs]
    graph = reader.graphs[chosen_network(names, options.get("network"), source.path)]
    return graph.records.edges("GraphML", options, graph.kind)


class _GraphmlReader:
    """Takes expat's events. Each element is dealt with at its end tag, when its data are known."""

    def __init__(self, source: Source) -> None:
        self.graphs: list[_GraphmlGraph] = []
        self._source = source
        self._parser = expat.ParserCreate("utf-8")
        self._skipped_lines = 0
        self._key_names: dict[str, str] = {}  # by id
        self._defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self._open: list[_GraphmlElement] = []
        self._kinds: list[int] = []  # of the open graphs' edges
        self._text: list[str] = []
        self._is_in_label = False  # of yEd, whose text stands between other elements

    def parse(self) -> None:
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text.append
        body, self._skipped_lines = without_leading_space(self._source.data)
        parse_xml(self._parser, self._source, body, self._skipped_lines)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        _, _, tag = name.rpartition(":")
        line = self._parser.CurrentLineNumber + self._skipped_lines
        if not self._open and tag != "graphml":
            raise self._source.error(f"this is XML of the kind {quoted(tag)}, not GraphML", line)
        if tag == "hyperedge":
            raise self._source.error("a hyperedge, which a network cannot hold", line)
        if tag == "graph":
            self._open_graph(attributes)
        self._open.append(_GraphmlElement(tag, attributes, line))
        if not self._is_in_label:
            self._text.clear()
        if tag == "NodeLabel":
            self._is_in_label = True

    def _end(self, _: str) -> None:
        element = self._open.pop()
        tag = element.tag
        if tag in ("data", "default") and self._open:
            key = element.attributes.get("key", _DEFAULT)
            name = self._key_names.get(key, key)
            self._open[-1].data.setdefault(name, one_line("".join(self._text)))
        elif tag == "NodeLabel":
            self._close_label()
        elif tag == "key":
            self._declare_key(element)
        elif tag == "graph":
            self._kinds.pop()
            self._declare_layers(element)
        elif tag == "node" and self._kinds:
            self._add_node(element)
        elif tag == "edge" and self._kinds:
            self._add_edge(element)
        if not self._is_in_label:
            self._text.clear()

    def _open_graph(self, attributes: dict[str, str]) -> None:
        kind = stated_kind(attributes.get("edgedefault", "").lower() == "directed")
        is_outermost = not self._kinds
        if is_outermost:
            name = attributes.get("id", str(len(self.graphs) + 1))
            self.graphs.append(_GraphmlGraph(name, Records(self._source), kind))
        self._kinds.append(kind)

    def _close_label(self) -> None:
        """Give yEd's label to the innermost open node, unless that has one."""
        self._is_in_label = False
        node = next((each for each in reversed(self._open) if each.tag == "node"), None)
        if node and not node.data.get("label"):
            node.data["label"] = one_line("".join(self._text))

    def _declare_key(self, key: _GraphmlElement) -> None:
        name = key.attributes.get("attr.name", "graphics")  # yEd's keys for drawing have no name
        self._key_names[key.attributes.get("id", "")] = name
        if _DEFAULT not in key.data:
            return
        for tag, defaults in self._defaults.items():
            if key.attributes.get("for", "all") in (tag, "all"):
                defaults[name] = key.data[_DEFAULT]

    def _declare_layers(self, graph: _GraphmlElement) -> None:
        records = self.graphs[-1].records
        try:
            pairs = json.loads(graph.data.get(LAYERS_KEY, "[]"))
            records.layers |= {one_line(id_): one_line(label) for id_, label in pairs}
        except (ValueError, TypeError, AttributeError, RecursionError):
            raise self._source.error(f"{LAYERS_KEY} must list pairs of id and label", graph.line) from None

    def _add_node(self, node: _GraphmlElement) -> None:
        data = self._defaults["node"] | node.data
        by_small_name = {name.lower(): value for name, value in data.items()}
        label = by_small_name.get("label") or by_small_name.get("name", "")
        self.graphs[-1].records.add_node(one_line(node.attributes.get("id", "")), label, node.line)

    def _add_edge(self, edge: _GraphmlElement) -> None:
        data = self._defaults["edge"] | edge.data
        kind = _KIND_IF_DIRECTED_IS.get(edge.attributes.get("directed", ""), self._kinds[-1])
        source = one_line(edge.attributes.get("source", ""))
        target = one_line(edge.attributes.get("target", ""))
        self.graphs[-1].records.add_edge(source, target, kind, data, edge.line)
