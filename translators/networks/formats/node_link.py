"""JSON with lists of nodes and links, as NetworkX, D3, graphology and Cytoscape write it."""

import json
from collections.abc import Sequence
from typing import Any

from idol.support.errors import InputError
from idol.support.reporting import note, warn
from idol.support.source import Source
from translators.networks.edges import ARC, EDGE, UNSTATED, Edges
from translators.networks.names import text_of
from translators.networks.options import NetworkOptions
from translators.networks.records import Records

_ENDS = (("source", "target"), ("from", "to"), ("src", "dst"))
_Item = dict[str, Any]


class _Number(str):
    """A number as the file spells it."""


def read_node_link(source: Source, options: NetworkOptions) -> Edges:
    graph = _graph(source)
    nodes = _items(graph.get("nodes", []), "id")
    links = _items(graph.get("links", graph.get("edges", [])), "id")
    ids = [_id_of(node, place) for place, node in enumerate(nodes)]
    kind = _kind(graph.get("directed"), UNSTATED)
    if isinstance(settings := graph.get("options"), dict) and settings.get("type") in (
        "directed",
        "undirected",
    ):
        kind = ARC if settings["type"] == "directed" else EDGE
    for id_, others in zip(ids, _as_list(graph.get("adjacency")), strict=False):
        links += ({**other, "source": id_, "target": other.get("id")} for other in _items(others, "id"))
    records = Records(None, source.path)
    for id_, node in zip(ids, nodes, strict=True):
        records.add_node(id_, _text(node.get("label", node.get("name"))))
    keys = next((pair for pair in _ENDS if links and pair[0] in links[0]), _ENDS[0])
    ends = _ends(
        [link.pop(key, None) for link in links for key in keys], ids, "multigraph" in graph, source.path
    )
    for link, first, second in zip(links, ends[0::2], ends[1::2], strict=True):
        own = EDGE if link.pop("undirected", None) is True else _kind(link.pop("directed", None), kind)
        values = {key: _text(value) for key, value in link.items() if not isinstance(value, dict | list)}
        records.add_edge(first, second, own, values)
    return records.edges("node-link JSON", options, kind)


def _graph(source: Source) -> _Item:
    """The object that has the links, wherever the dialect keeps it."""
    try:
        graph = json.loads(source.data, parse_int=_Number, parse_float=_Number, parse_constant=_Number)
    except json.JSONDecodeError as error:
        raise source.error(f"not well-formed JSON: {error.msg}", error.lineno) from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    for key in ("graph", "elements"):
        if isinstance(graph, dict) and not graph.keys() & {"links", "edges", "adjacency"} and key in graph:
            outer, graph = graph, graph[key]
            graph = {"directed": outer.get("directed"), **graph} if isinstance(graph, dict) else graph
    if isinstance(graph, list) and graph and all(isinstance(each, dict) for each in graph):
        items = _items(graph, "id")
        is_link = [any(first in item and second in item for first, second in _ENDS) for item in items]
        graph = {"nodes": [], **({"links": []} if any(is_link) else {})}
        for item, has_ends in zip(items, is_link, strict=True):
            graph["links" if has_ends else "nodes"].append(item)
    if not isinstance(graph, dict) or not graph.keys() & {"links", "edges", "adjacency"}:
        raise InputError(
            "this JSON has no list of 'links' or 'edges', so it is not read as a network", line=1
        )
    return graph


def _as_list(value: Any) -> list[Any]:
    if not isinstance(value, list | None):
        raise InputError("the nodes and the links must each be a list")
    return value or []


def _items(given: Any, key: str) -> list[_Item]:
    """Nodes or links as flat objects. A node may be just its id, and a link a list of ends and weight."""
    if isinstance(given, dict):
        given = [{key: id_, **(value if isinstance(value, dict) else {})} for id_, value in given.items()]
    items = []
    for item in _as_list(given):
        if isinstance(item, list):
            item = dict(zip(("source", "target", "weight"), item, strict=False))
        item = item if isinstance(item, dict) else {key: item}
        for inner in ("data", "attributes", "metadata"):
            item = item[inner] | item if isinstance(item.get(inner), dict) else item
        items.append(item)
    return items


def _text(value: Any) -> str:
    """The value as text. JSON can spell half a character, which no file can hold."""
    return text_of(tuple(value) if isinstance(value, list) else value).encode(errors="replace").decode()


def _id_of(node: _Item, place: int) -> str:
    return next((_text(node[key]) for key in ("id", "key", "name") if node.get(key) is not None), str(place))


def _kind(directed: Any, otherwise: int) -> int:
    return otherwise if not isinstance(directed, bool) else ARC if directed else EDGE


def _ends(given: Sequence[Any], ids: Sequence[str], is_networkx: bool, path: str) -> list[str]:
    """The ids of the links' ends, which D3 and NetworkX 1 give as places in the list of nodes."""
    texts = [_text(end.get("id", end.get("name")) if isinstance(end, dict) else end) for end in given]
    by_place = {str(place): id_ for place, id_ in enumerate(ids)}
    if not all(type(end) is _Number and end in by_place for end in given):
        return texts
    placed = [by_place[text] for text in texts]
    if placed == texts:
        return texts
    if set(texts) <= set(ids):  # both readings are possible, but NetworkX lists links in their sources' order
        places = {id_: place for place, id_ in enumerate(ids)}
        as_ids, as_places = ([places[each] for each in ends[::2]] for ends in (texts, placed))
        if not is_networkx:
            advice = "if they are places in the list of nodes, renumber the ids from 0 in its order"
            warn(f"the numbers in the links were read as ids; {advice}", path)
        if not is_networkx or as_ids == sorted(as_ids) or as_places != sorted(as_places):
            return texts
    note("the links name nodes by their places in the list, from 0", path)
    return placed
