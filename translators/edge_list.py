"""Reading plain and layered edge lists."""

import re
from collections.abc import Sequence
from pathlib import PurePath
from typing import TypedDict

import numpy as np

from idol.arrays import Ints, offsets_of
from idol.column import Column
from idol.errors import InputError, check_choice, counted, located, quoted
from idol.numbers import ONE
from idol.reporting import note
from idol.source import PathLike, Source, read_source
from translators.fields import WHITESPACE, Rows, split_rows
from translators.layout import ROLES_BY_WIDTH, SKIP, Layout, find_layout, looks_numeric, parse_columns
from translators.name_lists import find_name_list, read_name_list
from translators.network import SYMMETRIZE_RULES, Names, Network, symmetrized
from translators.numbering import number_ids
from translators.tensor import Tensor
from translators.weights import parse_weights

# Some of these would pass for an edge list and be misread.
_OTHER_FORMATS = {
    "MatrixMarket": rb"\A%%MatrixMarket",
    "Pajek or Infomap": rb"^\*(?:vertices|network|arcs|edges|intra|multilayer|multiplex)\b",
    "XML": rb"\A\s*<[?!\w]",
    "GML": rb"^\s*graph\s*\[",
    "multinet": rb"(?-i:^#(?:TYPE|VERSION|ACTORS|LAYERS|EDGES)\b[ \t\w.]*$)",
    "JSON": rb"\A\s*[\[{]\s*[\"{\[]",
}


class EdgeListOptions(TypedDict, total=False):
    """How to read a network; ``lumpkit.read`` describes each."""

    directed: bool
    unweighted: bool
    symmetrize: str | None
    columns: str | Sequence[str] | None
    header: bool | None
    nodes_file: PathLike | None
    layers_file: PathLike | None


def read_edge_list(source: Source, options: EdgeListOptions) -> Network:
    check_choice("symmetrize", options.get("symmetrize"), (None, *SYMMETRIZE_RULES))
    stated_columns = options.get("columns")
    columns = None if stated_columns is None else parse_columns(stated_columns)
    list_paths = [
        options.get("nodes_file") or find_name_list(source.path, "node"),
        options.get("layers_file") or find_name_list(source.path, "layer"),
    ]
    with located(source.path):
        _refuse_other_formats(source)
        cells, lines = _read_cells(source, columns, options.get("header"))
        if "layer" not in cells and not options.get("layers_file"):
            list_paths[1] = None
        node_list, layer_list = (read_name_list(read_source(path)) if path else None for path in list_paths)
        weights = (
            parse_weights(source, cells["weight"], lines)
            if "weight" in cells
            else Column.filled(ONE, len(lines))
        )
        ends = _side_by_side(cells["source"], cells["target"])
        nodes, places = number_ids(
            source, ends, np.repeat(lines, 2), "node", node_list, fill_range="layer" in cells
        )
        layers, layer_places = _layers(source, cells, lines, layer_list)
        rows = Tensor(len(nodes.ids), len(layers.ids), places[0::2], places[1::2], layer_places, weights)
        adjacency = _adjacency(source, rows, options)
    return Network(
        name=PurePath(source.path).stem,
        nodes=nodes,
        layers=layers,
        adjacency=adjacency,
        directed=bool(options.get("directed")),
        unweighted=bool(options.get("unweighted")),
        symmetrize=options.get("symmetrize"),
        rows=len(lines),
        files=(source.path, *(str(path) for path in list_paths if path)),
    )


def _refuse_other_formats(source: Source) -> None:
    for name, pattern in _OTHER_FORMATS.items():
        if match := re.search(pattern, source.data[:8192], re.IGNORECASE | re.MULTILINE):
            line = source.data.count(b"\n", 0, match.end()) + 1
            raise source.error(f"this is a {name} file; lumpkit reads edge lists and model files", line)


def _read_cells(
    source: Source, columns: Sequence[str] | None, header: bool | None
) -> tuple[dict[str, Column[str]], Ints]:
    """The columns by role, and each row's line."""
    layout = find_layout(source, columns, header)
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
    return cells, rows.lines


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


def _side_by_side(first: Column[str], second: Column[str]) -> Column[str]:
    """Two columns of one table, row by row."""
    return Column(first.table, np.stack([first.index, second.index], axis=1).ravel())


def _layers(
    source: Source, cells: dict[str, Column[str]], lines: Ints, declared: Names | None
) -> tuple[Names, Ints]:
    if "target_layer" not in cells:
        ids = cells.get("layer") or Column.filled(declared.ids[0] if declared else "1", len(lines))
        return number_ids(source, ids, lines, "layer", declared, fill_range=False)
    both = _side_by_side(cells["layer"], cells["target_layer"])
    layers, places = number_ids(source, both, np.repeat(lines, 2), "layer", declared, fill_range=False)
    if len(crossing := np.flatnonzero(places[0::2] != places[1::2])):
        raise source.error(
            "an edge between two layers, which a multiplex cannot hold; "
            "if the columns are not 'node layer node layer weight', name them with --columns",
            int(lines[crossing[0]]),
        )
    return layers, places[0::2]


def _adjacency(source: Source, rows: Tensor, options: EdgeListOptions) -> Tensor:
    zeros = len(rows) - int(rows.weights.where(bool).sum())
    adjacency = rows.collected()
    if zeros:
        note(f"{counted(zeros, 'row')} of weight 0 gave no edge", source.path)
    if repeats := len(rows) - zeros - len(adjacency):
        note(f"{counted(repeats, 'repeated row')}; the weights add", source.path)
    if not options.get("directed"):
        adjacency = symmetrized(adjacency, options.get("symmetrize"))
    return adjacency.unweighted() if options.get("unweighted") else adjacency
