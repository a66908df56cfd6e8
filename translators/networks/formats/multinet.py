"""The .mpx files of multinet."""

import csv
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from idol.arrays.integers import joint_keys
from idol.support.errors import counted, quoted
from idol.support.reporting import note
from idol.support.source import Source
from translators.networks.edges import ARC, EDGE, Edges
from translators.networks.options import TARGET_LAYER, NetworkOptions
from translators.networks.records import Records
from translators.networks.tables.fields import MAX_LINE_BYTES, line_too_long

SECTIONS = (
    r"(?:(?:ACTOR|NODE|VERTEX|EDGE) ATTRIBUTES|VERSION|TYPE|LAYERS|ACTORS|VERTICES|NODES"
    r"|(?:INT(?:RA|ER)LAYER )?EDGES)"
)
_HEADING = re.compile(rf"#({SECTIONS})\b[\s,;]*([\w.]*)[\s,;]*", re.IGNORECASE)
_DIRECTIONS = {"DIRECTED": ARC, "UNDIRECTED": EDGE}

_Rows = list[tuple[int, list[str]]]


def read_multinet(source: Source, options: NetworkOptions) -> Edges:
    sections: dict[str, _Rows] = {}
    for section, line, cells in _rows(source):
        sections.setdefault(section, []).append((line, cells))
    records, kinds = Records(source), {}
    for line, cells in sections.get("LAYERS", []):
        place = next((at for at in (1, 2) if cells[at:] and cells[at].upper() in _DIRECTIONS), None)
        if place is None:
            raise source.error("expected a layer and then DIRECTED or UNDIRECTED", line)
        records.layers |= dict.fromkeys(cells[:place], "")
        first, last = cells[0], cells[place - 1]
        kinds[first, last] = kinds[last, first] = _DIRECTIONS[cells[place].upper()]
    for line, cells in sections.get("ACTORS", []):
        records.add_node(cells[0], line=line)
    for line, cells in sections.get("VERTICES", []) + sections.get("NODES", []):
        records.layers |= dict.fromkeys(cells[1:2], "")
        if cells[0] not in records.nodes:
            records.add_node(cells[0], line=line)
    names: dict[tuple[str, ...], list[str]] = {}  # of the attributes, by layers; () for those of all
    for _, cells in sections.get("EDGE ATTRIBUTES", []):
        names.setdefault(tuple(cells[:-2][:1] + cells[:-2][-1:]), []).extend(cells[-2:-1])
    is_multilayer = any(cells[0].lower() == "multilayer" for _, cells in sections.get("TYPE", []))
    for section in ("EDGES", "INTRALAYER EDGES", "INTERLAYER EDGES"):
        has_two_layers = section == "INTERLAYER EDGES" or (is_multilayer and section == "EDGES")
        for line, cells in sections.get(section, []):
            if len(cells) < 3 + has_two_layers:
                shape = "actor,layer,actor,layer" if has_two_layers else "actor,actor,layer"
                raise source.error(f"expected {shape}", line)
            first, start, second, stop = (
                cells[:4] if has_two_layers else (cells[0], cells[2], cells[1], cells[2])
            )
            attributes = names.get((start, stop), []) + names.get((), [])
            values = dict(zip(attributes, cells[3 + has_two_layers :], strict=False))
            values |= {"layer": start, TARGET_LAYER: stop if stop != start else ""}
            records.add_edge(first, second, kinds.get((start, stop), EDGE), values, line)
    return _without_repeats(records.edges("multinet", options, EDGE))


def _rows(source: Source) -> Iterator[tuple[str, int, list[str]]]:
    section = "EDGES"
    for number, text in enumerate(source.data.decode().split("\n"), 1):
        text = text.strip()
        if len(text) > MAX_LINE_BYTES:
            raise line_too_long(number)
        if heading := _HEADING.fullmatch(text):
            section, text = heading[1].upper(), heading[2]
        elif text.startswith("#"):
            raise source.error(f"{quoted(text)} is not a section of multinet; comments start with --", number)
        if text.strip(" ,;") and not text.startswith("--"):
            separator = "," if "," in text else "\t" if "\t" in text else ";"
            cells = next(csv.reader([text.rstrip(separator)], delimiter=separator, skipinitialspace=True))
            yield section, number, [cell.strip() for cell in cells]


def _without_repeats(edges: Edges) -> Edges:
    """Each edge once, since multinet's layers are simple graphs and its files often list both ways."""
    rows = edges.rows
    if isinstance(edges.kinds, int):
        return edges
    is_turned = (edges.kinds == EDGE) & ~rows.is_upper()
    pairs = ((rows.sources, rows.targets), (rows.layers, rows.end_layers))
    keys = joint_keys(*(np.where(is_turned, pair[1 - end], pair[end]) for pair in pairs for end in (0, 1)))
    kept = np.sort(np.unique(keys, return_index=True)[1])
    if len(kept) < len(rows):
        note(f"{counted(len(rows) - len(kept), 'repeated edge')} left out, as in multinet", edges.files[0])
    return replace(edges, rows=rows.take(kept), kinds=edges.kinds[kept], left_out=len(rows) - len(kept))
