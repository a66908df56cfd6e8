"""GML, the Graph Modelling Language."""

import html
import re
from typing import NamedTuple

from idol.support.errors import InputError, quoted
from idol.support.source import Source
from translators.networks.edges import Edges
from translators.networks.formats.direction import stated_kind
from translators.networks.names import one_line
from translators.networks.options import NetworkOptions
from translators.networks.records import Records, chosen_network

_LAYOUT = r"(?>(?:\s++|#[^\n]*+)*)"  # blanks and comments
_VALUE = r"""(?P<opens>\[)|"(?P<string>[^"]*+)"|(?P<word>[^\s\[\]"]++)"""
_ITEM = re.compile(
    rf"{_LAYOUT}(?:(?P<closes>\])|(?P<key>[A-Za-z_][\w.-]*+){_LAYOUT}(?:{_VALUE})|(?P<stray>\S))"
)
_ENTITY = re.compile(r"&#?\w{1,10};")
_KEPT_DEPTH = 2  # graphs, and their nodes and edges


class _GmlList(NamedTuple):
    """``key [ ... ]``, with its plain values and the lists inside it."""

    key: str
    line: int
    values: dict[str, str]
    lists: list["_GmlList"]


def read_gml(source: Source, options: NetworkOptions) -> Edges:
    graphs = [each for each in _parsed(source).lists if each.key.lower() == "graph"]
    if not graphs:
        raise InputError("the file has no graph", source.path, 1)
    names = [graph.values.get("name", str(number)) for number, graph in enumerate(graphs, 1)]
    graph = graphs[chosen_network(names, options.get("network"), source.path)]
    is_directed = graph.values.get("directed", "0").lower() in ("1", "true")
    kind = stated_kind(is_directed)
    records = Records(source)
    for key, line, values, _ in graph.lists:
        if key == "node":
            label = values.get("label") or values.get("name", "")
            records.add_node(values.get("id", ""), label, line)
        elif key == "edge":
            start = values.pop("source", "")
            end = values.pop("target", "")
            records.add_edge(start, end, kind, values, line)
    return records.edges("GML", options, kind)


def _parsed(source: Source) -> _GmlList:
    """The whole file as one list. Lines are counted only as far as a list or an error needs."""
    text = source.data.decode()
    whole = _GmlList("", 1, {}, [])
    open_lists = [whole]
    line = 1
    counted_to = at = 0
    while item := _ITEM.match(text, at):
        at = item.end()
        closes, key, opens, string, word, stray = item.groups()
        if word:
            open_lists[-1].values[key] = word
        elif string is not None:
            open_lists[-1].values[key] = one_line(_ENTITY.sub(_unescaped, string))
        elif closes and len(open_lists) > 1:
            open_lists.pop()
        else:
            line += text.count("\n", counted_to, at)
            counted_to = at
            if not opens:
                found = quoted(stray or closes)
                raise source.error(f"found {found} where a key and its value should follow", line)
            inner = _GmlList(key, line, {}, [])
            if len(open_lists) <= _KEPT_DEPTH:
                open_lists[-1].lists.append(inner)
            open_lists.append(inner)
    if len(open_lists) > 1:
        unclosed = open_lists[-1]
        raise source.error(f"the list {quoted(unclosed.key)} is never closed", unclosed.line)
    return whole


def _unescaped(entity: re.Match[str]) -> str:
    return html.unescape(entity[0])
