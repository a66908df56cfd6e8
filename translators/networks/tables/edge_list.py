"""Reading plain and layered edge lists."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Ints, offsets_of
from idol.support.errors import InputError, counted, located, quoted
from idol.support.numbers import ONE
from idol.support.reporting import note
from idol.support.source import Source, read_source
from translators.networks.edges import ARC, EDGE, UNSTATED, Edges
from translators.networks.names import Names
from translators.networks.options import NONE, NetworkOptions
from translators.networks.tables.fields import WHITESPACE, Rows, split_line, split_rows, with_one_line_per_row
from translators.networks.tables.header import ROLES_BY_WIDTH, SKIP, TYPE
from translators.networks.tables.layout import Layout, find_layout, looks_numeric
from translators.networks.tables.name_lists import find_name_list, read_name_list
from translators.networks.tables.numbering import Ids, number_ids
from translators.networks.tables.plain_numbers import plain_columns
from translators.networks.tables.weights import parse_weights
from translators.networks.tensor import Tensor

_DIRECTIONS = {"directed": ARC, "undirected": EDGE, "mutual": EDGE}


def read_edge_list(source: Source, options: NetworkOptions) -> Edges:
    with located(source.path):
        source = with_one_line_per_row(source)
        layout = find_layout(source, options)
        roles = layout.roles or ROLES_BY_WIDTH.get(len(split_line(layout.first.text, layout.separator)), ())
        plain = plain_columns(source.data[layout.first.start :], layout.separator, roles) if roles else None
        cells: Mapping[str, Ids]
        lines: Ints
        if plain:
            cells, weights = plain
            lines = np.broadcast_to(np.int32(0), len(cells["source"]))
        else:
            roles, texts, lines = _read_cells(source, layout, options.get("header"))
            cells, weights = (
                texts,
                parse_weights(source, texts["weight"], lines) if "weight" in texts else None,
            )
        edges = table_edges(source, cells, weights or Column.filled(ONE, len(lines)), lines, options)
    kinds = layout.kind if isinstance(edges.kinds, int) else edges.kinds
    if TYPE in roles:
        meaning = (
            "direction"
            if not isinstance(edges.kinds, int)
            else "layer"
            if _is_layered(roles, options)
            else SKIP
        )
        roles = [meaning if role == TYPE else role for role in roles]
    columns = tuple(
        role if cell.lower() == role else f"{cell} as {role}"
        for cell, role in zip(layout.headings, roles, strict=False)
    ) or tuple(roles)
    if layout.has_header and [cell.lower() for cell in layout.headings] != list(roles):
        read_as = ", ".join(
            f"{quoted(cell)} as {role}" for cell, role in zip(layout.headings, roles, strict=False)
        )
        note(f"a header; read {read_as} (--columns overrides)", source.path)
    return replace(edges, kinds=kinds, columns=columns)


def _is_layered(roles: Sequence[str], options: NetworkOptions) -> bool:
    """Whether a column of types that are not directions gives the layers."""
    return "layer" not in roles and options.get("layer_attribute") != NONE


def table_edges(
    source: Source | None,
    cells: Mapping[str, Ids],
    weights: Column[Fraction],
    lines: Ints,
    options: NetworkOptions,
) -> Edges:
    """From the columns of ids by their roles."""
    kinds: Ints | int = UNSTATED
    if isinstance(types := cells.get(TYPE), Column):
        stated = types.map(lambda text: _DIRECTIONS.get(text.lower(), UNSTATED))
        if UNSTATED not in stated.table:
            kinds = np.array(stated.table)[stated.index]
        elif _is_layered(list(cells), options):
            cells = {**cells, "layer": types}
    paths = [options.get("nodes_file"), options.get("layers_file")]
    if source:
        paths[0] = paths[0] or find_name_list(source.path, "node")
        paths[1] = paths[1] or (find_name_list(source.path, "layer") if "layer" in cells else None)
    node_list, layer_list = (
        read_name_list(read_source(path, options.get("encoding"))) if path else None for path in paths
    )
    ends = [cells["source"], cells["target"]]
    may_fill = "layer" in cells and not node_list and not options.get("named_ids")
    nodes, (sources, targets) = number_ids(source, ends, lines, "node", node_list, may_fill)
    is_unnamed = np.full(len(nodes.ids), may_fill)
    is_unnamed[sources] = is_unnamed[targets] = False
    if "layer" in cells:
        columns = [cells[role] for role in ("layer", "target_layer") if role in cells]
        layers, places = number_ids(source, columns, lines, "layer", layer_list, fill_range=False)
    else:
        layers, places = layer_list or Names.numbered(1), [np.zeros(len(lines), np.int32)]
    crosses = len(places) > 1 and (places[0] != places[1]).any()
    rows = Tensor(
        len(nodes.ids), len(layers.ids), sources, targets, places[0], weights, places[1] if crosses else None
    )
    files = tuple(os.fspath(path) for path in (source.path if source else None, *paths) if path)
    return Edges("edge list", nodes, layers, rows, kinds, files=files, unnamed=int(is_unnamed.sum()))


def _read_cells(
    source: Source, layout: Layout, header: bool | None
) -> tuple[Sequence[str], dict[str, Column[str]], Ints]:
    """The roles, the columns by role, and each row's line."""
    rows = split_rows(source.data, layout.first.start, layout.first.number, layout.separator)
    if not len(rows.lines):
        raise InputError("the file has no edges", line=layout.first.number)
    roles = layout.roles or _roles_by_width(source, rows)
    _check_widths(source, layout, rows, roles)
    if len(rows.comment_lines):
        comments = counted(len(rows.comment_lines), "comment line")
        note(f"skipped {comments} among the edges", source.path, int(rows.comment_lines[0]))
    starts = offsets_of(rows.widths)[:-1]
    cells = {role: rows.fields.take(starts + at) for at, role in enumerate(roles) if role != SKIP}
    if not layout.has_header and header is None:
        _check_first_row(source, cells, rows.lines)
    return roles, cells, rows.lines


def _roles_by_width(source: Source, rows: Rows) -> Sequence[str]:
    counts = np.bincount(rows.widths)
    first = int(rows.widths[0])
    width = first if counts[first] == counts.max() and first in ROLES_BY_WIDTH else int(counts.argmax())
    if width not in ROLES_BY_WIDTH:
        hint = "; say what each holds with --columns" if width > 1 else ""
        message = f"{counted(width, 'field')}, where an edge list has 2 to 5{hint}"
        raise source.error(message, int(rows.lines[(rows.widths == width).argmax()]))
    return ROLES_BY_WIDTH[width]


def _check_widths(source: Source, layout: Layout, rows: Rows, roles: Sequence[str]) -> None:
    """Unused last fields may be empty, except between blanks, where an empty field would shift the rest."""
    needed = max(at for at, role in enumerate(roles, 1) if role != SKIP or layout.separator == WHITESPACE)
    faulty = np.flatnonzero((rows.widths < needed) | (rows.widths > len(roles)))
    if len(faulty):
        row = int(faulty[0])
        message = f"expected {len(roles)} fields ({' '.join(roles)}), found {rows.widths[row]}"
        if row == 0 and not layout.has_header and not looks_numeric(rows.fields[0]):
            message += "; if this line is a title, start it with #"
        raise source.error(message, int(rows.lines[row]))


def _check_first_row(source: Source, cells: dict[str, Column[str]], lines: Ints) -> None:
    """Words in the first row alone may be a header or a title that was not recognised."""
    if len(lines) < 3:
        return
    for role in ("source", "target", "layer"):
        if role in cells and not looks_numeric(cells[role][0]):
            others = [cells[each].take(slice(1, None)).compact() for each in ("source", "target", role)]
            if all(looks_numeric(text) for column in others for text in column.table):
                message = f"only this line has a word, {quoted(cells[role][0])}, for its {role}"
                raise source.error(
                    f"{message}; pass --header to skip it or --no-header to keep it", int(lines[0])
                )
