"""Reading a table of text as whatever it turns out to be."""

import re
from dataclasses import replace

from idol.support.errors import located
from idol.support.reporting import note
from idol.support.source import Source, plain_path
from translators.networks.edges import UNSTATED, Edges
from translators.networks.options import NetworkOptions
from translators.networks.tables.edge_list import read_edge_list
from translators.networks.tables.fields import WHITESPACE, Rows, split_rows, with_one_line_per_row
from translators.networks.tables.headings import paired_ends
from translators.networks.tables.layout import Layout, count_rows, find_layout
from translators.networks.tables.lists import is_adjacency_list, read_adjacency_list, read_sif
from translators.networks.tables.matrix import read_matrix
from translators.networks.tables.shape import is_sif, matrix_margins, may_be_lists, stated_format

_FORMAT_OF_EXTENSION = {".sif": "sif", ".adjlist": "adjacency-list"}
_MOST_TITLE_LINES = 3


def read_table(source: Source, options: NetworkOptions) -> Edges:
    with located(source.path):
        source = with_one_line_per_row(source)
        layout = find_layout(source, options)
        stated = stated_format(options)
        if stated is None and not layout.has_header:
            stated = _FORMAT_OF_EXTENSION.get(plain_path(source.path).suffix.lower())
        edges = (
            _as_matrix(source, layout, stated, options)
            or _as_lists(source, layout, stated, options)
            or read_edge_list(source, layout, options)
        )
    if isinstance(edges.kinds, int) and edges.kinds == UNSTATED:
        return replace(edges, kinds=layout.comments.kind)
    return edges


def _as_matrix(source: Source, layout: Layout, stated: str | None, options: NetworkOptions) -> Edges | None:
    if stated not in (None, "matrix", "two-mode"):
        return None
    has_commented_header = layout.headings and not layout.has_header
    if stated is None and (layout.comments.konect or has_commented_header):
        return None  # its comments show that it is an edge list
    rows = layout.rows
    widest = max(map(len, rows))
    most_titles = min(_MOST_TITLE_LINES, len(rows) - 2)
    titles = 0
    while titles < most_titles and 2 * len(rows[titles]) < widest:
        titles += 1
    count = count_rows(source, layout, widest) - titles
    margins = matrix_margins(rows[titles:], count, options.get("header"), stated is not None)
    if margins is None:
        return None
    top = layout.lines[titles]
    if titles:
        note(f"skipped the title above the matrix on line {top.number}", source.path)
    all_rows = split_rows(source.data, top.start, top.number, layout.separator, marks=layout.marks)
    return read_matrix(source, all_rows, layout.separator, margins, options)


def _as_lists(source: Source, layout: Layout, stated: str | None, options: NetworkOptions) -> Edges | None:
    is_open = stated is None and not layout.headings
    if stated == "sif" or (is_open and is_sif(layout.rows)):
        return read_sif(source, _rows_of_lists(source, layout, options, as_sif=True), options)
    if stated == "adjacency-list" or (is_open and may_be_lists(layout.rows)):
        rows = _rows_of_lists(source, layout, options, as_sif=False)
        if stated or is_adjacency_list(source, rows):
            return read_adjacency_list(source, rows, options)
    return None


def _rows_of_lists(source: Source, layout: Layout, options: NetworkOptions, as_sif: bool) -> Rows:
    """All the rows. Lists seldom have a header, so only one that is stated or names two ends is left out."""
    first = layout.lines[0]
    if options.get("header") or paired_ends(layout.headings):
        first = layout.first
    separator = layout.separator
    if as_sif and not re.search("[,;]", first.text):
        # By SIF's rule, blanks belong to the names if the file has tabs between its fields.
        separator = WHITESPACE
        if re.search(rb"\S\t+\S", source.data):
            separator = "\t"
    return split_rows(source.data, first.start, first.number, separator, marks=layout.marks)
