"""Reading a table of text as whatever it turns out to be."""

import re
from dataclasses import replace

from idol.support.errors import located
from idol.support.reporting import note
from idol.support.source import Source, plain_path
from translators.networks.edges import UNSTATED, Edges
from translators.networks.options import NetworkOptions
from translators.networks.tables.edge_list import read_edge_list
from translators.networks.tables.fields import WHITESPACE, split_rows, with_one_line_per_row
from translators.networks.tables.headings import paired_ends
from translators.networks.tables.layout import Layout, count_rows, find_layout
from translators.networks.tables.lists import is_adjacency_list, read_lists
from translators.networks.tables.matrix import read_matrix
from translators.networks.tables.shape import is_sif, matrix_margins, may_be_lists

_FORMAT_OF_EXTENSION = {".sif": "sif", ".adjlist": "adjacency-list"}
_MOST_TITLE_LINES = 3


def read_table(source: Source, options: NetworkOptions) -> Edges:
    with located(source.path):
        source = with_one_line_per_row(source)
        layout = find_layout(source, options)
        stated = options.get("format") or ("edges" if options.get("columns") is not None else None)
        if stated is None and not layout.has_header:
            stated = _FORMAT_OF_EXTENSION.get(plain_path(source.path).suffix.lower())
        edges = (
            _as_matrix(source, layout, stated, options)
            or _as_lists(source, layout, stated, options)
            or read_edge_list(source, layout, options)
        )
    is_unstated = isinstance(edges.kinds, int) and edges.kinds == UNSTATED
    return replace(edges, kinds=layout.comments.kind) if is_unstated else edges


def _as_matrix(source: Source, layout: Layout, stated: str | None, options: NetworkOptions) -> Edges | None:
    is_dialect = layout.comments.konect or (layout.sample.headings and not layout.has_header)
    if stated not in ("matrix", "two-mode") and (stated or is_dialect):
        return None
    rows, widest = layout.rows, max(map(len, layout.rows))
    titles = 0
    while titles < min(_MOST_TITLE_LINES, len(rows) - 2) and 2 * len(rows[titles]) < widest:
        titles += 1
    count = count_rows(source, layout, widest) - titles
    margins = matrix_margins(rows[titles:], count, options.get("header"), stated is not None)
    if margins is None:
        return None
    top = layout.lines[titles]
    if titles:
        note(f"skipped the title above the matrix on line {top.number}", source.path)
    whole = split_rows(source.data, top.start, top.number, layout.separator, marks=layout.marks)
    return read_matrix(source, whole, layout.separator, margins, options)


def _as_lists(source: Source, layout: Layout, stated: str | None, options: NetworkOptions) -> Edges | None:
    if stated is None and not layout.sample.headings and is_sif(layout.rows):
        stated = "sif"
    is_possible = stated is None and not layout.sample.headings and may_be_lists(layout.rows)
    if stated not in ("sif", "adjacency-list") and not is_possible:
        return None
    first = layout.first if options.get("header") or paired_ends(layout.headings) else layout.lines[0]
    separator = layout.separator
    if stated == "sif" and not re.search(rb"[,;]", first.text.encode()):
        separator = "\t" if re.search(rb"\S\t+\S", source.data) else WHITESPACE
    rows = split_rows(source.data, first.start, first.number, separator, marks=layout.marks)
    if is_possible and not is_adjacency_list(source, rows):
        return None
    return read_lists(source, rows, stated == "sif", options)
