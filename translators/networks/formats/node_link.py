"""JSON with lists of nodes and links, as NetworkX, D3, graphology and Cytoscape write it."""

import json
from collections.abc import Sequence
from typing import Any

from idol.support.errors import InputError
from idol.support.reporting import note, warn
from idol.support.source import Source
from translators.networks.edges import EDGE, UNSTATED, Edges
from translators.networks.formats.direction import stated_kind
from translators.networks.names import text_of
from translators.networks.options import NetworkOptions
from translators.networks.records import Records

_END_KEYS = (("source", "target"), ("from", "to"), ("src", "dst"))
_LINK_LISTS = ("links", "edges", "adjacency")
_Item = dict[str, Any]


class _JsonNumber(str):
    """A number as the file spells it."""


def read_node_link(source: Source, options: NetworkOptions) -> Edges:
    graph = _graph_in(_parsed(source))
    nodes = _items(graph.get("nodes", []))
    links = _items(graph.get("links", graph.get("edges", [])))
    ids = [_id_of(node, place) for place, node in enumerate(nodes)]
    for id_, neighbours in zip(ids, _as_list(graph.get("adjacency")), strict=False):
        for neighbour in _items(neighbours):
            links.append({**neighbour, "source": id_, "target": neighbour.get("id")})
    records = Records(None, source.path)
    for id_, node in zip(ids, nodes, strict=True):
        records.add_node(id_, _text(node.get("label", node.get("name"))))
    is_networkx = "multigraph" in graph
    ends = _end_ids(_pop_ends(links), ids, is_networkx, source.path)
    default_kind = _default_kind(graph)
    for link, start, end in zip(links, ends[0::2], ends[1::2], strict=True):
        kind = _pop_kind(link, default_kind)
        values = {key: _text(value) for key, value in link.items() if not isinstance(value, dict | list)}
        records.add_edge(start, end, kind, values)
    return records.edges("node-link JSON", options, default_kind)


def _parsed(source: Source) -> Any:
    try:
        return json.loads(
            source.data, parse_int=_JsonNumber, parse_float=_JsonNumber, parse_constant=_JsonNumber
        )
    except json.JSONDecodeError as error:
        raise source.error(f"not well-formed JSON: {error.msg}", error.lineno) from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None


def _graph_in(document: Any) -> _Item:
    """The object that has the links, wherever the dialect keeps it."""
    graph = document
    for key in ("graph", "elements"):
        if isinstance(graph, dict) and not _has_links(graph) and key in graph:
            graph = _unwrapped(graph, key)
    if isinstance(graph, list) and all(isinstance(each, dict) for each in graph):
        graph = _graph_of_mixed(_items(graph))
    if not isinstance(graph, dict) or not _has_links(graph):
        message = "this JSON has no list of 'links' or 'edges', so it is not read as a network"
        raise InputError(message, line=1)
    return graph


def _has_links(graph: _Item) -> bool:
    return any(key in graph for key in _LINK_LISTS)


def _unwrapped(outer: _Item, key: str) -> Any:
    """The value under the key, which is directed as the outer object is unless it says otherwise."""
    inner = outer[key]
    if isinstance(inner, dict):
        return {"directed": outer.get("directed"), **inner}
    return inner


def _graph_of_mixed(items: list[_Item]) -> _Item:
    """The graph of one list, in which an item with two ends is a link and any other a node."""
    graph: _Item = {"nodes": []}
    for item in items:
        if any(start in item and end in item for start, end in _END_KEYS):
            graph.setdefault("links", []).append(item)
        else:
            graph["nodes"].append(item)
    return graph


def _as_list(value: Any) -> list[Any]:
    if not isinstance(value, list | None):
        raise InputError("the nodes and the links must each be a list")
    return value or []


def _items(given: Any) -> list[_Item]:
    """Nodes or links as flat objects, from a list or from an object that has them by id."""
    if not isinstance(given, dict):
        return [_flat(item) for item in _as_list(given)]
    items = []
    for id_, value in given.items():
        item = {"id": id_}
        if isinstance(value, dict):
            item |= value
        items.append(_flat(item))
    return items


def _flat(given: Any) -> _Item:
    """An item with its attributes at the top. A node may be its id, and a link a list of ends and weight."""
    if isinstance(given, list):
        return dict(zip(("source", "target", "weight"), given, strict=False))
    if not isinstance(given, dict):
        return {"id": given}
    item = given
    for key in ("data", "attributes", "metadata"):
        if isinstance(item.get(key), dict):
            item = item[key] | item
    return item


def _text(value: Any) -> str:
    """The value as text. JSON can spell half a character, which no file can hold."""
    if isinstance(value, list):  # NetworkX writes a tuple so
        value = tuple(value)
    return text_of(value).encode(errors="replace").decode()


def _id_of(node: _Item, place: int) -> str:
    for key in ("id", "key", "name"):
        if node.get(key) is not None:
            return _text(node[key])
    return str(place)


def _default_kind(graph: _Item) -> int:
    settings = graph.get("options")  # graphology's
    if isinstance(settings, dict) and settings.get("type") in ("directed", "undirected"):
        return stated_kind(settings["type"] == "directed")
    return _kind(graph.get("directed"), otherwise=UNSTATED)


def _pop_kind(link: _Item, default_kind: int) -> int:
    if link.pop("undirected", None) is True:
        return EDGE
    return _kind(link.pop("directed", None), otherwise=default_kind)


def _kind(directed: Any, otherwise: int) -> int:
    if isinstance(directed, bool):
        return stated_kind(directed)
    return otherwise


def _pop_ends(links: list[_Item]) -> list[Any]:
    """The source and the target of each link in turn, under the keys that the first link has for them."""
    if not links:
        return []
    keys = next(((start, end) for start, end in _END_KEYS if start in links[0]), _END_KEYS[0])
    return [link.pop(key, None) for link in links for key in keys]


def _end_ids(ends: Sequence[Any], ids: Sequence[str], is_networkx: bool, path: str) -> list[str]:
    """The ids of the links' ends, which D3 and NetworkX 1 give as places in the list of nodes."""
    read_as_ids = list(map(_end_text, ends))
    id_by_place = {str(place): id_ for place, id_ in enumerate(ids)}
    may_be_places = all(type(end) is _JsonNumber and end in id_by_place for end in ends)
    if not may_be_places:
        return read_as_ids
    read_as_places = [id_by_place[text] for text in read_as_ids]
    if read_as_places == read_as_ids:
        return read_as_ids
    may_be_ids = set(read_as_ids) <= set(ids)
    if may_be_ids and not is_networkx:
        advice = "if they are places in the list of nodes, renumber the ids from 0 in its order"
        warn(f"the numbers in the links were read as ids; {advice}", path)
        return read_as_ids
    # NetworkX lists links in the order of their sources, which may tell the two readings apart.
    if may_be_ids and (_has_sorted_sources(read_as_ids, ids) or not _has_sorted_sources(read_as_places, ids)):
        return read_as_ids
    note("the links name nodes by their places in the list, from 0", path)
    return read_as_places


def _end_text(end: Any) -> str:
    if isinstance(end, dict):  # the node itself, as D3 leaves it after a layout
        return _text(end.get("id", end.get("name")))
    return _text(end)


def _has_sorted_sources(ends: list[str], ids: Sequence[str]) -> bool:
    places = {id_: place for place, id_ in enumerate(ids)}
    source_places = [places[id_] for id_ in ends[::2]]
    return source_places == sorted(source_places)
