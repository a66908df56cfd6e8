"""GML, the Graph Modelling Language."""

import html
import re
from typing import NamedTuple

from idol.support.errors import InputError, quoted
from idol.support.source import Source
from translators.networks.edges import ARC, EDGE, Edges
from translators.networks.names import one_line
from translators.networks.options import NetworkOptions
from translators.networks.records import Records, chosen_network

_LAYOUT = r"(?>(?:\s++|#[^\n]*+)*)"
_ITEM = re.compile(
    rf"""{_LAYOUT}(?:(\])|([A-Za-z_][\w.-]*+){_LAYOUT}(?:(\[)|"([^"]*+)"|([^\s\[\]"]++))|(\S))"""
)
_ENTITY = re.compile(r"&#?\w{1,10};")


class _List(NamedTuple):
    key: str
    line: int
    values: dict[str, str]
    lists: list["_List"]


def read_gml(source: Source, options: NetworkOptions) -> Edges:
    graphs = [each for each in _parsed(source).lists if each.key.lower() == "graph"]
    if not graphs:
        raise InputError("the file has no graph", source.path, 1)
    names = [graph.values.get("name", str(number)) for number, graph in enumerate(graphs, 1)]
    graph = graphs[chosen_network(names, options.get("network"), source.path)]
    kind = ARC if graph.values.get("directed", "0").lower() in ("1", "true") else EDGE
    records = Records(source)
    for key, line, values, _ in graph.lists:
        if key == "node":
            records.add_node(values.get("id", ""), values.get("label") or values.get("name", ""), line)
        elif key == "edge":
            records.add_edge(values.pop("source", ""), values.pop("target", ""), kind, values, line)
    return records.edges("GML", options, kind)


def _parsed(source: Source) -> _List:
    text = source.data.decode()
    open_lists = [_List("", 1, {}, [])]
    line, counted_to, at = 1, 0, 0
    while item := _ITEM.match(text, at):
        at = item.end()
        closes, key, opens, string, word, stray = item.groups()
        if word or string is not None:
            value = word or one_line(_ENTITY.sub(lambda match: html.unescape(match[0]), string))
            open_lists[-1].values[key] = value
        elif closes and len(open_lists) > 1:
            open_lists.pop()
        else:
            line, counted_to = line + text.count("\n", counted_to, at), at
            if not opens:
                raise source.error(
                    f"found {quoted(stray or closes)} where a key and its value should follow", line
                )
            inner = _List(key, line, {}, [])
            if len(open_lists) <= 2:
                open_lists[-1].lists.append(inner)
            open_lists.append(inner)
    if len(open_lists) > 1:
        raise source.error(f"the list {quoted(open_lists[-1].key)} is never closed", open_lists[-1].line)
    return open_lists[0]
