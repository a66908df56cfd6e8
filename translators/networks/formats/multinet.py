"""The .mpx files of multinet."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from idol.arrays.integers import Ints, joint_keys
from idol.support.errors import counted, quoted
from idol.support.reporting import note
from idol.support.source import Source
from translators.networks.edges import ARC, EDGE, Edges
from translators.networks.options import TARGET_LAYER, NetworkOptions
from translators.networks.records import Records
from translators.networks.tables.fields import MAX_LINE_BYTES, line_too_long
from translators.networks.tensor import Tensor

SECTIONS = (
    r"(?:(?:ACTOR|NODE|VERTEX|EDGE) ATTRIBUTES|VERSION|TYPE|LAYERS|ACTORS|VERTICES|NODES"
    r"|(?:INT(?:RA|ER)LAYER )?EDGES)"
)
_HEADING = re.compile(rf"#({SECTIONS})\b[\s,;]*([\w.]*)[\s,;]*", re.IGNORECASE)
_DIRECTIONS = {"DIRECTED": ARC, "UNDIRECTED": EDGE}

_Rows = list[tuple[int, list[str]]]  # the line and the cells of each


def read_multinet(source: Source, options: NetworkOptions) -> Edges:
    sections: defaultdict[str, _Rows] = defaultdict(list)
    for section, line, cells in _rows(source):
        sections[section].append((line, cells))
    records = Records(source)
    kinds = _declare_layers(source, sections["LAYERS"], records)
    for line, cells in sections["ACTORS"]:
        records.add_node(cells[0], line=line)
    _declare_vertices(sections["VERTICES"] + sections["NODES"], records)
    attribute_names = _attribute_names(sections["EDGE ATTRIBUTES"])
    is_multilayer = any(cells[0].lower() == "multilayer" for _, cells in sections["TYPE"])
    for section, has_two_layers in (
        ("EDGES", is_multilayer),
        ("INTRALAYER EDGES", False),
        ("INTERLAYER EDGES", True),
    ):
        for line, cells in sections[section]:
            if has_two_layers:
                if len(cells) < 4:
                    raise source.error("expected actor,layer,actor,layer", line)
                start, layer, end, end_layer, *texts = cells
            else:
                if len(cells) < 3:
                    raise source.error("expected actor,actor,layer", line)
                start, end, layer, *texts = cells
                end_layer = layer
            names = attribute_names.get((layer, end_layer), []) + attribute_names.get((), [])
            values = dict(zip(names, texts, strict=False))
            values |= {"layer": layer, TARGET_LAYER: ""}
            if end_layer != layer:
                values[TARGET_LAYER] = end_layer
            records.add_edge(start, end, kinds.get((layer, end_layer), EDGE), values, line)
    return _without_repeats(records.edges("multinet", options, EDGE))


def _rows(source: Source) -> Iterator[tuple[str, int, list[str]]]:
    """The section, line and cells of each row. A heading may hold a row, as in ``#TYPE multiplex``."""
    section = "EDGES"
    for number, line in enumerate(source.data.decode().split("\n"), 1):
        text = line.strip()
        if len(text) > MAX_LINE_BYTES:
            raise line_too_long(number)
        if heading := _HEADING.fullmatch(text):
            section = heading[1].upper()
            text = heading[2]
        elif text.startswith("#"):
            raise source.error(f"{quoted(text)} is not a section of multinet; comments start with --", number)
        if text.strip(" ,;") and not text.startswith("--"):
            yield section, number, _cells(text)


def _cells(text: str) -> list[str]:
    if "," in text:
        separator = ","
    elif "\t" in text:
        separator = "\t"
    else:
        separator = ";"
    cells = next(csv.reader([text.rstrip(separator)], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _declare_layers(source: Source, rows: _Rows, records: Records) -> dict[tuple[str, str], int]:
    """Each row has one layer or two, and a direction. Returns the kind of the edges from layer to layer."""
    kinds = {}
    for line, cells in rows:
        places = [place for place, cell in enumerate(cells[1:3], 1) if cell.upper() in _DIRECTIONS]
        if not places:
            raise source.error("expected a layer and then DIRECTED or UNDIRECTED", line)
        layers = cells[: places[0]]
        kind = _DIRECTIONS[cells[places[0]].upper()]
        records.layers |= dict.fromkeys(layers, "")
        kinds[layers[0], layers[-1]] = kind
        kinds[layers[-1], layers[0]] = kind
    return kinds


def _declare_vertices(rows: _Rows, records: Records) -> None:
    """A vertex is an actor in a layer, so an actor may come many times."""
    for line, (actor, *others) in rows:
        if others:
            layer = others[0]
            records.layers[layer] = ""
        if actor not in records.nodes:
            records.add_node(actor, line=line)


def _attribute_names(rows: _Rows) -> dict[tuple[str, ...], list[str]]:
    """The edges' attributes by the two layers that they are for, and under () those that are for all."""
    names: dict[tuple[str, ...], list[str]] = {}
    for _, cells in rows:
        if len(cells) < 2:
            continue
        *layers, name, _type = cells
        key: tuple[str, ...] = ()
        if layers:
            key = (layers[0], layers[-1])
        names.setdefault(key, []).append(name)
    return names


def _without_repeats(edges: Edges) -> Edges:
    """Each edge once, since multinet's layers are simple graphs and its files often list both ways."""
    if isinstance(edges.kinds, int):  # there are no edges
        return edges
    _, first_rows = np.unique(_edge_keys(edges.rows, edges.kinds), return_index=True)
    kept = np.sort(first_rows)
    left_out = len(edges.rows) - len(kept)
    if left_out:
        note(f"{counted(left_out, 'repeated edge')} left out, as in multinet", edges.path)
    return replace(edges, rows=edges.rows.take(kept), kinds=edges.kinds[kept], left_out=left_out)


def _edge_keys(rows: Tensor, kinds: Ints) -> Ints:
    """A key for each row, which is the same for an undirected edge whichever way it is listed."""
    is_turned = (kinds == EDGE) & ~rows.is_upper()
    sources = np.where(is_turned, rows.targets, rows.sources)
    targets = np.where(is_turned, rows.sources, rows.targets)
    layers = np.where(is_turned, rows.end_layers, rows.layers)
    end_layers = np.where(is_turned, rows.layers, rows.end_layers)
    return joint_keys(sources, targets, layers, end_layers)
