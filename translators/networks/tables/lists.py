"""Reading rows that list a node and its neighbours: adjacency lists, and Cytoscape's SIF."""

from dataclasses import replace

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import offsets_of, ranges
from idol.support.numbers import ONE
from idol.support.reporting import note, warn
from idol.support.source import Source
from translators.networks.edges import Edges
from translators.networks.options import NetworkOptions
from translators.networks.tables.edge_list import Cells, table_edges
from translators.networks.tables.fields import Rows


def is_adjacency_list(source: Source, rows: Rows) -> bool:
    """Whether each row has a node of its own, and the other fields name such nodes."""
    is_head = np.zeros(len(rows.fields), np.bool_)
    is_head[offsets_of(rows.widths)[:-1]] = True
    heads, others = rows.fields.index[is_head], rows.fields.index[~is_head]
    if all(text.endswith(":") for text in rows.fields.take(is_head).compact().table):
        return True
    if len(np.unique(heads)) < len(heads) or not len(others):
        return False
    known, lengths = float(np.isin(others, heads).mean()), np.bincount(rows.widths)
    is_varied = (np.count_nonzero(lengths) > 2 or len(heads) > 7) and lengths.max() < 0.9 * len(heads)
    if known < (0.5 if is_varied else 1):
        return False
    if known < 1 or not (is_varied or lengths[1]):
        warn("read as an adjacency list; --format adjacency-list or edges settles what it is", source.path)
    return True


def read_lists(source: Source, rows: Rows, has_relations: bool, options: NetworkOptions) -> Edges:
    """With ``has_relations``, the second field is the layer, as in SIF."""
    starts, skipped = offsets_of(rows.widths)[:-1], 1 + has_relations
    if has_relations and len(faulty := np.flatnonzero(rows.widths == 2)):
        raise source.error(
            "SIF has a node alone, or a node, a relation and other nodes; --format names another format",
            int(rows.lines[faulty[0]]),
        )
    fields = (
        rows.fields.map(lambda text: text.removesuffix(":")).distinct() if not has_relations else rows.fields
    )
    counts = np.maximum(rows.widths - skipped, 0)
    row, others = np.repeat(np.arange(len(starts)), counts), ranges(starts + skipped, counts)
    is_named = fields.take(others).where(bool)  # a spreadsheet may leave gaps
    row, others = row[is_named], others[is_named]
    ids = {"source": fields.take(starts[row]), "target": fields.take(others)}
    if has_relations and len(row):
        ids["layer"] = fields.take(starts[row] + 1)
    cells = Cells(ids, Column.filled(ONE, len(row)), rows.lines[row], (fields.take(starts), rows.lines))
    if not has_relations:
        note("read as an adjacency list: each row is a node and its neighbours", source.path)
    edges = table_edges(source, cells, {**options, "named_ids": True})
    return replace(edges, format="SIF" if has_relations else "adjacency list", symmetrize="max")
