"""GraphML. Entities are never resolved."""

import json
from dataclasses import dataclass, field
from xml.parsers import expat

from idol.support.errors import InputError, quoted
from idol.support.safe_xml import parse_xml
from idol.support.source import Source
from translators.networks.edges import ARC, EDGE, Edges
from translators.networks.names import one_line
from translators.networks.options import NetworkOptions
from translators.networks.records import Records, chosen_network

LAYERS_KEY = "lumpkit_layers"  # a graph's attribute: the layers in order, as JSON pairs of id and label


@dataclass
class _Element:
    tag: str
    attributes: dict[str, str]
    line: int
    data: dict[str, str] = field(default_factory=dict)


class _Reader:
    def __init__(self, source: Source) -> None:
        self.graphs: list[tuple[str, Records, int]] = []
        self._source = source
        self._names: dict[str, str] = {}  # of the keys
        self._defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self._open: list[_Element] = []
        self._kinds: list[int] = []  # of the open graphs' edges
        self._text: list[str] = []
        self._is_in_label = False  # of yEd, whose text stands between other elements
        self._parser = expat.ParserCreate("utf-8")

    def parse(self) -> None:
        parser, source = self._parser, self._source
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text.append
        body = source.data.lstrip()
        self._skipped = source.data.count(b"\n", 0, len(source.data) - len(body))
        parse_xml(parser, source, body, self._skipped)

    def _error(self, message: str) -> InputError:
        return self._source.error(message, self._parser.CurrentLineNumber + self._skipped)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        if not self._open and tag != "graphml":
            raise self._error(f"this is XML of the kind {quoted(tag)}, not GraphML")
        if tag == "hyperedge":
            raise self._error("a hyperedge, which a network cannot hold")
        if tag == "graph":
            stated = attributes.get("edgedefault", "undirected").lower()
            self._kinds.append(ARC if stated == "directed" else EDGE)
            if len(self._kinds) == 1:
                self.graphs.append(
                    (attributes.get("id", str(len(self.graphs) + 1)), Records(self._source), self._kinds[0])
                )
        self._open.append(_Element(tag, attributes, self._parser.CurrentLineNumber + self._skipped))
        if not self._is_in_label:
            self._text.clear()
        self._is_in_label |= tag == "NodeLabel"

    def _end(self, _: str) -> None:
        element = self._open.pop()
        tag, attributes = element.tag, element.attributes
        if tag in ("data", "default") and self._open:
            key = attributes.get("key", "")
            text = one_line("".join(self._text))
            self._open[-1].data.setdefault(self._names.get(key, key), text)
        elif tag == "NodeLabel":  # of yEd
            self._is_in_label = False
            owner = next((each for each in reversed(self._open) if each.tag == "node"), element)
            owner.data["label"] = owner.data.get("label") or one_line("".join(self._text))
        elif tag == "key":
            name = self._names[attributes.get("id", "")] = attributes.get("attr.name", "graphics")
            for kind, defaults in self._defaults.items():
                if "" in element.data and attributes.get("for", "all") in (kind, "all"):
                    defaults[name] = element.data[""]
        elif tag == "graph":
            self._kinds.pop()
            self._declare_layers(element)
        elif tag in ("node", "edge") and self._kinds:
            self._add(element, self.graphs[-1][1])
        if not self._is_in_label:
            self._text.clear()

    def _add(self, element: _Element, records: Records) -> None:
        attributes, data = element.attributes, self._defaults[element.tag] | element.data
        if element.tag == "node":
            named = {name.lower(): value for name, value in data.items()}
            label = named.get("label") or named.get("name", "")
            records.add_node(one_line(attributes.get("id", "")), label, element.line)
            return
        kind = {"true": ARC, "1": ARC, "false": EDGE, "0": EDGE}.get(
            attributes.get("directed", ""), self._kinds[-1]
        )
        source, target = (one_line(attributes.get(end, "")) for end in ("source", "target"))
        records.add_edge(source, target, kind, data, element.line)

    def _declare_layers(self, graph: _Element) -> None:
        try:
            pairs = json.loads(graph.data.get(LAYERS_KEY, "[]"))
            self.graphs[-1][1].layers |= {one_line(id_): one_line(label) for id_, label in pairs}
        except (ValueError, TypeError, AttributeError, RecursionError):
            raise self._source.error(f"{LAYERS_KEY} must list pairs of id and label", graph.line) from None


def read_graphml(source: Source, options: NetworkOptions) -> Edges:
    reader = _Reader(source)
    reader.parse()
    if not reader.graphs:
        raise InputError("the file has no graph", source.path, 1)
    names = [name for name, _, _ in reader.graphs]
    _, records, kind = reader.graphs[chosen_network(names, options.get("network"), source.path)]
    return records.edges("GraphML", options, kind)
