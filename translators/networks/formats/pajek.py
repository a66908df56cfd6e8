"""Pajek's .net and .paj files, and Infomap's extensions of them. Relations are layers."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Ints, int32s
from idol.support.errors import InputError, counted, listed, located, quoted
from idol.support.reporting import note
from idol.support.source import Source
from translators.networks.edges import ARC, EDGE, ENTRY, UNSTATED, Edges, check_node_count
from translators.networks.formats.pajek_rows import (
    LAYERED_COLUMNS,
    EdgeTexts,
    joined,
    line_texts,
    matrix_texts,
)
from translators.networks.names import Names, one_line
from translators.networks.options import NetworkOptions
from translators.networks.records import chosen_network
from translators.networks.tables.fields import WHITESPACE, split_rows
from translators.networks.tables.numbering import natural_order
from translators.networks.tables.weights import parse_weights
from translators.networks.tensor import Tensor

_HEADING = re.compile(rb"^[ \t]*\*[ \t]*(?P<kind>[A-Za-z]+)(?P<rest>[^\n]*)\n", re.MULTILINE)
_VERTEX = re.compile(r"""[ \t]*(?P<id>[^\s%#]\S*)[ \t]*(?:"(?P<quoted>(?:[^"]|"(?=\S))*)|(?P<bare>\S*))""")
_RELATION = re.compile(r"""\s*:\s*(?P<id>[0-9]{1,9})\s*(?:"(?P<quoted>[^"]*)|(?P<bare>.*))""")

_PAJEK_KINDS = {"arcs": ARC, "arcslist": ARC, "edges": EDGE, "edgeslist": EDGE, "matrix": ENTRY}
_INFOMAP_SECTIONS = ("links", *LAYERED_COLUMNS)
_EDGE_SECTIONS = (*_PAJEK_KINDS, *_INFOMAP_SECTIONS)
_VERTEX_DATA_SECTIONS = ("partition", "vector", "permutation", "cluster", "hierarchy")
_NO_RELATION = "0"
_NOT_FOUND = -1


class _PajekSection(NamedTuple):
    kind: str
    rest: str  # of its heading
    line: int
    start: int
    stop: int


def read_pajek(source: Source, options: NetworkOptions) -> Edges:
    networks = _networks(source)
    names = [_name_of(network) for network in networks]
    sections = networks[chosen_network(names, options.get("network"), source.path)]
    declared, first_mode_size = _vertices(source, sections)
    texts, kinds = _edge_texts(source, sections, declared, first_mode_size)
    is_infomap = any(section.kind in _INFOMAP_SECTIONS for section in sections)
    nodes, sources, targets = _ends(source, declared, texts, may_add=is_infomap)
    layers, starts, stops = _layers(sections, texts)
    weights = parse_weights(source, texts.weights, texts.lines, bool(options.get("unweighted")))
    entries = Tensor(len(nodes.ids), len(layers.ids), sources, targets, starts, weights, stops)
    format_name = "Infomap" if is_infomap else "Pajek"
    return Edges(format_name, nodes, layers, entries, kinds, files=(source.path,))


def _sections(source: Source) -> Iterator[_PajekSection]:
    data = source.data
    headings = list(_HEADING.finditer(data))
    stops = [*(following.start() for following in headings[1:]), len(data)]
    line = 1
    counted_to = 0
    for heading, stop in zip(headings, stops, strict=True):
        line += data.count(b"\n", counted_to, heading.start())
        counted_to = heading.start()
        kind = heading["kind"].decode().lower()
        yield _PajekSection(kind, heading["rest"].decode(), line, heading.end(), stop)


def _networks(source: Source) -> list[list[_PajekSection]]:
    """The sections of each network in the file."""
    networks: list[list[_PajekSection]] = []
    skipped: list[str] = []
    is_in_vertex_data = False
    for section in _sections(source):
        kind = section.kind
        if kind in _VERTEX_DATA_SECTIONS:
            is_in_vertex_data = True
            skipped.append(f"*{kind.title()}")
            continue
        if is_in_vertex_data and kind == "vertices":  # such data have this heading too
            continue
        is_in_vertex_data = False
        if kind == "end":
            continue
        if kind not in ("network", "vertices", *_EDGE_SECTIONS):
            raise source.error(f"lumpkit does not read the section {quoted('*' + kind)}", section.line)
        if not networks or kind == "network":
            networks.append([])
        if kind == "vertices" and any(earlier.kind == kind for earlier in networks[-1]):
            raise source.error("a second *Vertices section in one network", section.line)
        networks[-1].append(section)
    if not networks:
        raise InputError("the file has no network", line=1)
    if skipped:
        note(f"skipped {listed(list(dict.fromkeys(skipped)))}: data on vertices, not edges", source.path)
    return networks


def _name_of(network: list[_PajekSection]) -> str:
    first = network[0]
    if first.kind == "network":
        return one_line(first.rest)
    return "1"


def _label_in(match: re.Match[str]) -> str:
    return one_line(match["quoted"] or match["bare"] or "")


def _vertices(source: Source, sections: list[_PajekSection]) -> tuple[Names, int]:
    """The vertices, and the size of the first mode of a two-mode network, or 0."""
    section = next((each for each in sections if each.kind == "vertices"), None)
    if section is None:
        return Names.of([]), 0
    without_comment = re.sub("[%#].*", "", section.rest)
    sizes = [int(digits[:20]) for digits in re.findall("[0-9]+", without_comment)]  # 20 are past any limit
    with located(line=section.line):
        check_node_count(max(sizes, default=0), len(source.data))
    labels = _vertex_labels(source, section)
    if not sizes:
        return Names.with_labels(natural_order(list(labels)), labels), 0
    vertices = Names.with_labels(_vertex_ids(source, section, sizes[0], labels), labels)
    if len(sizes) == 1:
        return vertices, 0
    return vertices, sizes[1]


def _vertex_labels(source: Source, section: _PajekSection) -> dict[str, str]:
    """The label of each vertex that has a line, by its id."""
    labels: dict[str, str] = {}
    texts = source.data[section.start : section.stop].decode().split("\n")
    for line, text in enumerate(texts, section.line + 1):
        vertex = _VERTEX.match(text)
        if vertex is None:
            continue
        if not re.fullmatch("[0-9]{1,18}", vertex["id"]):
            raise source.error("expected the number of a vertex, then its label", line)
        id_ = str(int(vertex["id"]))
        if id_ in labels:
            raise source.error(f"the vertex {id_} is declared twice", line)
        labels[id_] = _label_in(vertex)
    return labels


def _vertex_ids(source: Source, section: _PajekSection, count: int, labels: dict[str, str]) -> Sequence[str]:
    """So many numbers from 1 or from 0, or the ids of the lines if those have gaps, as Infomap's may."""
    first = 0 if "0" in labels else 1
    ids = Names.numbered(count, first).ids
    if labels.keys() <= set(ids):
        if 0 < len(labels) < count:
            missing = counted(count - len(labels), "vertex line")
            note(f"{missing} missing; those nodes have no label", source.path)
        return ids
    if count != len(labels):
        message = f"{count:,} vertices are declared, and the lines below do not fit that"
        raise source.error(message, section.line)
    return natural_order(list(labels))


def _relation_of(section: _PajekSection) -> tuple[str, str | None]:
    """The id and the label of the relation that a heading like ``*Arcs :2 "likes"`` names, if it does."""
    relation = _RELATION.match(section.rest)
    if relation is None:
        return _NO_RELATION, None
    return str(int(relation["id"])), _label_in(relation)


def _edge_texts(
    source: Source, sections: list[_PajekSection], nodes: Names, first_mode_size: int
) -> tuple[EdgeTexts, Ints]:
    """The edges of all sections, and the kind of each."""
    parts = []
    kinds = []
    for section in sections:
        if section.kind not in _EDGE_SECTIONS:
            continue
        rows = split_rows(source.data, section.start, section.line + 1, WHITESPACE, section.stop)
        if not len(rows.lines):
            continue
        layer, _ = _relation_of(section)
        kind = _PAJEK_KINDS.get(section.kind, UNSTATED)
        if section.kind == "matrix":
            parts.append(matrix_texts(source, rows, layer, nodes, first_mode_size))
            if first_mode_size:
                kind = EDGE
        else:
            parts.append(line_texts(source, section.kind, rows, layer))
        kinds.append(kind)
    return joined(parts), np.repeat(int32s(kinds), [len(part.lines) for part in parts])


def _ends(source: Source, nodes: Names, texts: EdgeTexts, may_add: bool) -> tuple[Names, Ints, Ints]:
    """The nodes, and the places of the edges' ends, each given by number or by a unique label."""
    places = _places_by_id(nodes.ids)
    named = dict.fromkeys([*texts.sources.table, *texts.targets.table])
    unknown = [text for text in named if text not in places]
    if unknown and (may_add or not places):
        nodes = Names.with_labels(natural_order([*nodes.ids, *unknown]), nodes.label_of_id())
        places = _places_by_id(nodes.ids)
    elif unknown:
        _add_other_spellings(places, unknown, nodes.labels)
    sources = _places_of(texts.sources, places)
    targets = _places_of(texts.targets, places)
    faulty = np.flatnonzero((sources == _NOT_FOUND) | (targets == _NOT_FOUND))
    if len(faulty):
        row = int(faulty[0])
        text = texts.targets[row]
        if sources[row] == _NOT_FOUND:
            text = texts.sources[row]
        message = f"{quoted(text)} is none of the {len(nodes.ids):,} vertices"
        raise source.error(message, int(texts.lines[row]))
    return nodes, sources, targets


def _add_other_spellings(places: dict[str, int], texts: list[str], labels: Sequence[str]) -> None:
    """Add the place of each text as a number with leading zeros, or as a label that just one vertex has."""
    by_label: dict[str, int] = {}
    for place, label in enumerate(labels):
        if label in by_label:
            by_label[label] = _NOT_FOUND
        else:
            by_label[label] = place
    for text in texts:
        if text.isdigit():
            places[text] = places.get(text.lstrip("0"), _NOT_FOUND)
        else:
            places[text] = by_label.get(text, _NOT_FOUND)


def _layers(sections: list[_PajekSection], texts: EdgeTexts) -> tuple[Names, Ints, Ints | None]:
    """The layers, the one in which each edge starts, and that in which it ends if some edge crosses."""
    labels: dict[str, str] = {}
    for section in sections:
        if section.kind in _EDGE_SECTIONS:
            id_, label = _relation_of(section)
            if label is not None:
                labels.setdefault(id_, label)
    ids = natural_order(list(dict.fromkeys([*labels, *texts.layers.table, *texts.target_layers.table])))
    kinds = {section.kind for section in sections}
    is_layered_infomap = "links" not in kinds and not kinds.isdisjoint(LAYERED_COLUMNS)
    names_layers = bool(labels) or ids != [_NO_RELATION] or is_layered_infomap
    layers = Names.numbered(1)
    if ids and names_layers:
        layers = Names.with_labels(ids, labels)
    places = _places_by_id(ids)
    starts = _places_of(texts.layers, places)
    stops = _places_of(texts.target_layers, places)
    if np.array_equal(starts, stops):
        return layers, starts, None
    return layers, starts, stops


def _places_by_id(ids: Sequence[str]) -> dict[str, int]:
    return {id_: place for place, id_ in enumerate(ids)}


def _places_of(texts: Column[str], places: dict[str, int]) -> Ints:
    return int32s(map(places.__getitem__, texts.table))[texts.index]
