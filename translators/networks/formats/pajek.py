"""Pajek's .net and .paj files, and Infomap's extensions of them. Relations are layers."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Ints, int32s, offsets_of, ranges
from idol.support.errors import InputError, counted, listed, located, quoted
from idol.support.reporting import note
from idol.support.source import Source
from translators.networks.edges import ARC, EDGE, ENTRY, UNSTATED, Edges, check_node_count
from translators.networks.names import Names, one_line
from translators.networks.options import NetworkOptions
from translators.networks.records import chosen_network
from translators.networks.tables.fields import WHITESPACE, Rows, split_rows
from translators.networks.tables.numbering import natural_order
from translators.networks.tables.weights import parse_weights
from translators.networks.tensor import Tensor

_HEADING = re.compile(rb"^[ \t]*\*[ \t]*([A-Za-z]+)([^\n]*)\n", re.MULTILINE)
_VERTEX = re.compile(r"""[ \t]*([^\s%#]\S*)[ \t]*(?:"((?:[^"]|"(?=\S))*)|(\S*))""")
_RELATION = re.compile(r"""\s*:\s*([0-9]{1,9})\s*(?:"([^"]*)|(.*))""")
_DRAWING = re.compile(
    r"(?i)c|w|l|p|s|a|ap|lp|lr|lphi|lc|la|fos|font|[hak][12]|\[.*"
)  # the keys of a line's look
_KINDS = {"arcs": ARC, "arcslist": ARC, "edges": EDGE, "edgeslist": EDGE, "matrix": ENTRY}
# The columns of source, target, layer and target layer.
_COLUMNS = {
    "intra": (1, 2, 0, 0),
    "inter": (1, 1, 0, 2),
    "multilayer": (1, 3, 0, 2),
    "multiplex": (1, 3, 0, 2),
}
_OF_VERTICES = ("partition", "vector", "permutation", "cluster", "hierarchy")
_NO_RELATION = "0"


class _Section(NamedTuple):
    kind: str
    rest: str  # of its heading
    line: int
    start: int
    stop: int


class _Part(NamedTuple):
    """The rows of one section, as text."""

    sources: Column[str]
    targets: Column[str]
    layers: Column[str]
    target_layers: Column[str]
    weights: Column[str]
    lines: Ints


def read_pajek(source: Source, options: NetworkOptions) -> Edges:
    networks = _networks(source)
    names = [one_line(each[0].rest) if each[0].kind == "network" else "1" for each in networks]
    sections = networks[chosen_network(names, options.get("network"), source.path)]
    nodes, first_mode = _vertices(source, next((each for each in sections if each.kind == "vertices"), None))
    labels: dict[str, str] = {}
    parts, kinds = [], []
    for section in (each for each in sections if each.kind not in ("network", "vertices")):
        relation = _RELATION.match(section.rest)
        layer = str(int(relation[1])) if relation else _NO_RELATION
        if relation:
            labels.setdefault(layer, one_line(relation[2] or relation[3] or ""))
        rows = split_rows(source.data, section.start, section.line + 1, WHITESPACE, section.stop)
        if len(rows.lines):
            is_matrix = section.kind == "matrix"
            parts.append(
                _matrix(source, rows, layer, nodes, first_mode)
                if is_matrix
                else _lines(source, section, rows, layer)
            )
            kinds.append(EDGE if is_matrix and first_mode else _KINDS.get(section.kind, UNSTATED))
    texts = [Column.concatenated([part[field] for part in parts]).compact() for field in range(5)]  # type: ignore[misc]
    lines = np.concatenate([int32s([]), *(part.lines for part in parts)])
    is_infomap = any(each.kind in (*_COLUMNS, "links") for each in sections)
    nodes, (sources, targets) = _ends(source, nodes, texts[:2], lines, may_add=is_infomap)
    layer_ids = natural_order(list(dict.fromkeys([*labels, *texts[2].table, *texts[3].table])))
    places = {id_: place for place, id_ in enumerate(layer_ids)}
    starts, stops = (int32s(map(places.__getitem__, each.table))[each.index] for each in texts[2:4])
    has_layers = (
        labels
        or layer_ids not in ([], [_NO_RELATION])
        or (is_infomap and "links" not in {each.kind for each in sections})
    )
    layers = (
        Names(layer_ids, [labels.get(id_, "") for id_ in layer_ids])
        if has_layers and layer_ids
        else Names.numbered(1)
    )
    weights = parse_weights(source, texts[4], lines, bool(options.get("unweighted")))
    crossing = stops if (starts != stops).any() else None
    entries = Tensor(len(nodes.ids), len(layers.ids), sources, targets, starts, weights, crossing)
    stated = np.repeat(int32s(kinds), [len(part.lines) for part in parts])
    return Edges("Infomap" if is_infomap else "Pajek", nodes, layers, entries, stated, files=(source.path,))


def _sections(source: Source) -> Iterator[_Section]:
    data, line, at = source.data, 1, 0
    headings = list(_HEADING.finditer(data))
    for heading, following in zip(headings, [*headings[1:], None], strict=True):
        line, at = line + data.count(b"\n", at, heading.start()), heading.start()
        stop = following.start() if following else len(data)
        yield _Section(heading[1].decode().lower(), heading[2].decode(), line, heading.end(), stop)


def _networks(source: Source) -> list[list[_Section]]:
    networks: list[list[_Section]] = []
    skipped: list[str] = []
    is_skipping = False
    for section in _sections(source):
        kind = section.kind
        is_skipping = kind in _OF_VERTICES or (is_skipping and kind == "vertices")
        if is_skipping or kind == "end":
            skipped += [f"*{kind.title()}"] * (kind in _OF_VERTICES)
            continue
        if kind not in ("network", "vertices", "links", *_KINDS, *_COLUMNS):
            raise source.error(f"lumpkit does not read the section {quoted('*' + kind)}", section.line)
        if not networks or kind == "network":
            networks.append([])
        if kind == "vertices" and any(each.kind == kind for each in networks[-1]):
            raise source.error("a second *Vertices section in one network", section.line)
        networks[-1].append(section)
    if not networks:
        raise InputError("the file has no network", line=1)
    if skipped:
        note(f"skipped {listed(list(dict.fromkeys(skipped)))}: data on vertices, not edges", source.path)
    return networks


def _vertices(source: Source, section: _Section | None) -> tuple[Names, int]:
    """The vertices, and the size of the first mode of a two-mode network, or 0."""
    if section is None:
        return Names.of([]), 0
    sizes = [int(size[:20]) for size in re.findall("[0-9]+", re.sub("[%#].*", "", section.rest))]
    with located(line=section.line):
        check_node_count(max(sizes, default=0), len(source.data))
    labels: dict[str, str] = {}
    for line, text in enumerate(
        source.data[section.start : section.stop].decode().split("\n"), section.line + 1
    ):
        if vertex := _VERTEX.match(text):
            if not re.fullmatch("[0-9]{1,18}", vertex[1]):
                raise source.error("expected the number of a vertex, then its label", line)
            if (id_ := str(int(vertex[1]))) in labels:
                raise source.error(f"the vertex {id_} is declared twice", line)
            labels[id_] = one_line(vertex[2] or vertex[3] or "")
    first = 0 if "0" in labels else 1
    ids = Names.numbered(sizes[0], first).ids if sizes else []
    if not labels.keys() <= set(ids):  # Infomap's ids may have gaps
        if sizes and sizes[0] != len(labels):
            raise source.error(
                f"{sizes[0]:,} vertices are declared, and the lines below do not fit that", section.line
            )
        ids = natural_order(list(labels))
    elif labels and len(labels) < len(ids):
        note(
            f"{counted(len(ids) - len(labels), 'vertex line')} missing; those nodes have no label",
            source.path,
        )
    return Names(ids, [labels.get(id_, "") for id_ in ids]), sizes[1] if sizes[1:] else 0


def _lines(source: Source, section: _Section, rows: Rows, layer: str) -> _Part:
    fields, starts, widths, lines = rows.fields, offsets_of(rows.widths)[:-1], rows.widths, rows.lines
    heads = fields.take(starts)
    is_prefixed = heads.where(lambda text: text.endswith(":"))  # with its relation, as in "2: 14 15"
    layers = heads.map(lambda text: text[:-1] if text.endswith(":") else layer)
    starts, widths = starts + is_prefixed, widths - is_prefixed
    columns = _COLUMNS.get(section.kind, (0, 1))
    needed = 1 if section.kind.endswith("list") else max(columns) + 1
    if (widths < needed).any():
        raise source.error(
            f"expected at least {counted(needed, 'field')}", int(lines[(widths < needed).argmax()])
        )
    if section.kind.endswith("list"):
        each = np.repeat(np.arange(len(starts)), widths - 1)
        targets, layers = fields.take(ranges(starts + 1, widths - 1)), layers.take(each)
        return _Part(
            fields.take(starts[each]), targets, layers, layers, Column.filled("1", len(each)), lines[each]
        )
    texts = fields.take(np.where(widths > needed, starts + needed, starts))
    texts = texts.map(lambda text: "1" if _DRAWING.fullmatch(text) else text)
    weights = Column([*texts.table, "1"], np.where(widths > needed, texts.index, len(texts.table)))
    sources, targets, *own = (fields.take(starts + column) for column in columns)
    start, stop = own or (layers, layers)
    return _Part(sources, targets, start, stop, weights, lines)


def _matrix(source: Source, rows: Rows, layer: str, nodes: Names, first_mode: int) -> _Part:
    height, width = first_mode or len(nodes.ids), len(nodes.ids) - first_mode
    if len(rows.fields) != height * width:
        raise source.error(f"the matrix should have {height:,} x {width:,} entries", int(rows.lines[0]))
    stored = np.flatnonzero(rows.fields.where(lambda text: text.strip("0.")))
    layers, lines = Column.filled(layer, len(stored)), np.repeat(rows.lines, rows.widths)[stored]
    ends = Column(nodes.ids, stored // width), Column(nodes.ids, first_mode + stored % width)
    return _Part(*ends, layers, layers, rows.fields.take(stored), lines)


def _ends(
    source: Source, nodes: Names, ends: list[Column[str]], lines: Ints, may_add: bool
) -> tuple[Names, list[Ints]]:
    """The nodes, and the places of the edges' ends, each given by number or by a unique label."""
    places = {id_: place for place, id_ in enumerate(nodes.ids)}
    unknown = list(dict.fromkeys(text for each in ends for text in each.table if text not in places))
    if unknown and (may_add or not places):
        ids = natural_order([*nodes.ids, *unknown])
        labels = dict(zip(*nodes, strict=True))
        nodes = Names(ids, [labels.get(id_, "") for id_ in ids])
        places = {id_: place for place, id_ in enumerate(ids)}
    elif unknown:
        by_label: dict[str, int] = {}
        for place, label in enumerate(nodes.labels):
            by_label[label] = -1 if label in by_label else place
        for text in unknown:
            places[text] = places.get(text.lstrip("0"), -1) if text.isdigit() else by_label.get(text, -1)
    found = [int32s(map(places.__getitem__, each.table))[each.index] for each in ends]
    if len(faulty := np.flatnonzero(np.minimum(*found) < 0)):
        row = int(faulty[0])
        text = ends[int(found[0][row] >= 0)][row]
        raise source.error(f"{quoted(text)} is none of the {len(nodes.ids):,} vertices", int(lines[row]))
    return nodes, found
