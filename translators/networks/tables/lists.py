"""Reading rows that list a node and its neighbours: adjacency lists, and Cytoscape's SIF."""

from dataclasses import replace

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Ints, ranges
from idol.support.numbers import ONE
from idol.support.reporting import note, warn
from idol.support.source import Source
from translators.networks.edges import Edges
from translators.networks.options import NetworkOptions
from translators.networks.tables.edge_list import Cells, table_edges
from translators.networks.tables.fields import Rows

_FEW_ROWS = 7


def is_adjacency_list(source: Source, rows: Rows) -> bool:
    """Whether each row has a node of its own, its head, and the other fields name such nodes."""
    is_head = np.zeros(len(rows.fields), np.bool_)
    is_head[rows.starts()] = True
    if all(text.endswith(":") for text in rows.fields.take(is_head).compact().table):
        return True
    heads = rows.fields.index[is_head]
    neighbours = rows.fields.index[~is_head]
    if len(np.unique(heads)) < len(heads) or not len(neighbours):
        return False

    share_known = float(np.isin(neighbours, heads).mean())
    rows_by_width = np.bincount(rows.widths)
    is_enough = np.count_nonzero(rows_by_width) > 2 or len(heads) > _FEW_ROWS
    is_varied = is_enough and rows_by_width.max() < 0.9 * len(heads)
    # Rows of much the same width may be edges, so then every neighbour needs a row of its own.
    if share_known < 0.5 or (share_known < 1 and not is_varied):
        return False
    has_lone_nodes = rows_by_width[1] > 0
    is_sure = share_known == 1 and (is_varied or has_lone_nodes)
    if not is_sure:
        warn("read as an adjacency list; --format adjacency-list or edges settles what it is", source.path)
    return True


def read_adjacency_list(source: Source, rows: Rows, options: NetworkOptions) -> Edges:
    """The edges of rows that have a node, perhaps with a colon, and then its neighbours."""
    fields = rows.fields.map(lambda text: text.removesuffix(":")).distinct()
    cells = _listed_edges(rows._replace(fields=fields), has_relations=False)
    note("read as an adjacency list: each row is a node and its neighbours", source.path)
    edges = table_edges(source, cells, {**options, "named_ids": True})
    return replace(edges, format="adjacency list", symmetrize="max")


def read_sif(source: Source, rows: Rows, options: NetworkOptions) -> Edges:
    """The edges of rows that have a node, a relation, which is the layer, and then the neighbours."""
    faulty = np.flatnonzero(rows.widths == 2)
    if len(faulty):
        raise source.error(
            "SIF has a node alone, or a node, a relation and other nodes; --format names another format",
            int(rows.lines[faulty[0]]),
        )
    cells = _listed_edges(rows, has_relations=True)
    edges = table_edges(source, cells, {**options, "named_ids": True})
    return replace(edges, format="SIF", symmetrize="max")


def _listed_edges(rows: Rows, has_relations: bool) -> Cells:
    """An edge from the head of each row to each of its neighbours."""
    fields = rows.fields
    starts = rows.starts()
    first_neighbour = 1
    if has_relations:
        first_neighbour = 2
    edge_rows, neighbours = _neighbours(rows, starts, first_neighbour)
    ids = {"source": fields.take(starts[edge_rows]), "target": fields.take(neighbours)}
    if has_relations and len(edge_rows):
        ids["layer"] = fields.take(starts[edge_rows] + 1)
    weights = Column.filled(ONE, len(edge_rows))
    return Cells(ids, weights, rows.lines[edge_rows], other_nodes=(fields.take(starts), rows.lines))


def _neighbours(rows: Rows, starts: Ints, first_neighbour: int) -> tuple[Ints, Ints]:
    """The row of each neighbour, and its place among the fields."""
    counts = np.maximum(rows.widths - first_neighbour, 0)
    in_row = np.repeat(np.arange(len(starts)), counts)
    places = ranges(starts + first_neighbour, counts)
    is_named = rows.fields.take(places).where(bool)  # a spreadsheet may leave gaps
    return in_row[is_named], places[is_named]
