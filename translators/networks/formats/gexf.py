"""Gephi's GEXF. Entities are never resolved."""

from xml.parsers import expat

from idol.support.errors import quoted
from idol.support.reporting import note
from idol.support.safe_xml import parse_xml
from idol.support.source import Source
from translators.networks.edges import ARC, EDGE, Edges
from translators.networks.names import one_line
from translators.networks.options import NetworkOptions
from translators.networks.records import Records

_KINDS = {"directed": ARC, "undirected": EDGE, "mutual": EDGE}
_OF_TIME = {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}


class _Reader:
    def __init__(self, source: Source) -> None:
        self.records, self.kind, self.is_dynamic = Records(source), EDGE, False
        self._source, self._parser = source, expat.ParserCreate("utf-8")
        self._titles: dict[str, str] = {}  # of the edges' attributes, by id
        self._defaults: dict[str, str] = {}
        self._class = self._title = ""  # of the attribute that is being declared
        self._edge: dict[str, str] | None = None
        self._values: dict[str, str] = {}
        self._text: list[str] = []
        self._line = 0

    def parse(self) -> None:
        parser, data = self._parser, self._source.data
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text.append
        body = data.lstrip()
        self._skipped = data.count(b"\n", 0, len(data) - len(body))
        parse_xml(parser, self._source, body, self._skipped)

    def _start(self, name: str, given: dict[str, str]) -> None:
        tag, line = name.rpartition(":")[2], self._parser.CurrentLineNumber + self._skipped
        attributes = {key: one_line(value) for key, value in given.items()}
        if not self._line and tag != "gexf":
            raise self._source.error(f"this is XML of the kind {quoted(tag)}, not GEXF", line)
        self._line = line if self._edge is None else self._line
        self.is_dynamic |= not _OF_TIME.isdisjoint(attributes)
        self._text.clear()
        if tag == "graph":
            self.kind = _KINDS.get(attributes.get("defaultedgetype", "").lower(), EDGE)
        elif tag == "attributes":
            self._class = attributes.get("class", "")
        elif tag == "attribute" and self._class == "edge":
            id_ = attributes.get("id", "")
            self._title = self._titles[id_] = attributes.get("title", id_)
        elif tag == "node":
            self.records.add_node(attributes.get("id", ""), attributes.get("label", ""), line)
        elif tag == "edge":
            self._edge = attributes
            self._values = {key: attributes[key] for key in ("weight", "kind", "label") if key in attributes}
        elif tag == "attvalue" and self._edge is not None:
            id_ = attributes.get("for") or attributes.get("id", "")
            self._values[self._titles.get(id_, id_)] = attributes.get("value", "")

    def _end(self, name: str) -> None:
        tag = name.rpartition(":")[2]
        if tag == "default" and self._class == "edge":
            self._defaults[self._title] = one_line("".join(self._text))
        elif tag == "edge" and (edge := self._edge) is not None:
            kind = _KINDS.get(edge.get("type", "").lower(), self.kind)
            values = self._defaults | self._values
            self.records.add_edge(edge.get("source", ""), edge.get("target", ""), kind, values, self._line)
            self._edge = None


def read_gexf(source: Source, options: NetworkOptions) -> Edges:
    reader = _Reader(source)
    reader.parse()
    if reader.is_dynamic:
        note("its times are ignored: every edge counts once, with its last weight", source.path)
    return reader.records.edges("GEXF", options, reader.kind)
