"""Gephi's GEXF. Entities are never resolved."""

from xml.parsers import expat

from idol.support.errors import quoted
from idol.support.reporting import note
from idol.support.safe_xml import parse_xml, without_leading_space
from idol.support.source import Source
from translators.networks.edges import ARC, EDGE, Edges
from translators.networks.names import one_line
from translators.networks.options import NetworkOptions
from translators.networks.records import Records

_KINDS = {"directed": ARC, "undirected": EDGE, "mutual": EDGE}
_TIME_ATTRIBUTES = {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}


def read_gexf(source: Source, options: NetworkOptions) -> Edges:
    reader = _GexfReader(source)
    reader.parse()
    if reader.is_dynamic:
        note("its times are ignored: every edge counts once, with its last weight", source.path)
    return reader.records.edges("GEXF", options, reader.default_kind)


class _GexfReader:
    """Takes expat's events. An edge is added at its end tag, when all its values are known."""

    def __init__(self, source: Source) -> None:
        self.records = Records(source)
        self.default_kind = EDGE
        self.is_dynamic = False
        self._source = source
        self._parser = expat.ParserCreate("utf-8")
        self._skipped_lines = 0
        self._has_root = False
        self._text: list[str] = []  # since the last start tag
        # The attributes that are declared for edges:
        self._titles: dict[str, str] = {}  # by id
        self._defaults: dict[str, str] = {}  # by title
        self._declares_for_edges = False
        self._declared_title = ""
        # The edge that is open:
        self._edge: dict[str, str] | None = None
        self._edge_values: dict[str, str] = {}
        self._edge_line = 0

    def parse(self) -> None:
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text.append
        body, self._skipped_lines = without_leading_space(self._source.data)
        parse_xml(self._parser, self._source, body, self._skipped_lines)

    def _start(self, name: str, given: dict[str, str]) -> None:
        _, _, tag = name.rpartition(":")
        line = self._parser.CurrentLineNumber + self._skipped_lines
        attributes = {key: one_line(value) for key, value in given.items()}
        if not self._has_root and tag != "gexf":
            raise self._source.error(f"this is XML of the kind {quoted(tag)}, not GEXF", line)
        self._has_root = True
        if not _TIME_ATTRIBUTES.isdisjoint(attributes):
            self.is_dynamic = True
        self._text.clear()
        if tag == "graph":
            self.default_kind = _KINDS.get(attributes.get("defaultedgetype", "").lower(), EDGE)
        elif tag == "attributes":
            self._declares_for_edges = attributes.get("class") == "edge"
        elif tag == "attribute" and self._declares_for_edges:
            id_ = attributes.get("id", "")
            self._declared_title = attributes.get("title", id_)
            self._titles[id_] = self._declared_title
        elif tag == "node":
            self.records.add_node(attributes.get("id", ""), attributes.get("label", ""), line)
        elif tag == "edge":
            self._open_edge(attributes, line)
        elif tag == "attvalue" and self._edge is not None:
            id_ = attributes.get("for") or attributes.get("id", "")
            title = self._titles.get(id_, id_)
            self._edge_values[title] = attributes.get("value", "")

    def _end(self, name: str) -> None:
        _, _, tag = name.rpartition(":")
        if tag == "default" and self._declares_for_edges:
            self._defaults[self._declared_title] = one_line("".join(self._text))
        elif tag == "edge" and self._edge is not None:
            self._add_edge(self._edge)
            self._edge = None

    def _open_edge(self, attributes: dict[str, str], line: int) -> None:
        if self._edge is None:
            self._edge_line = line
        self._edge = attributes
        self._edge_values = {key: attributes[key] for key in ("weight", "kind", "label") if key in attributes}

    def _add_edge(self, edge: dict[str, str]) -> None:
        kind = _KINDS.get(edge.get("type", "").lower(), self.default_kind)
        values = self._defaults | self._edge_values
        self.records.add_edge(edge.get("source", ""), edge.get("target", ""), kind, values, self._edge_line)
