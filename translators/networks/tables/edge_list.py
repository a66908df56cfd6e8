"""Reading plain and layered edge lists."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Ints
from idol.support.errors import InputError
from idol.support.numbers import ONE
from idol.support.reporting import note
from idol.support.source import Source, read_source
from translators.networks.edges import ARC, EDGE, UNSTATED, Edges
from translators.networks.names import Names
from translators.networks.options import NONE, NetworkOptions
from translators.networks.tables.cells import text_columns
from translators.networks.tables.columns import REMEDY, SKIP, TYPE
from translators.networks.tables.guess_checks import check_first_row, check_guess
from translators.networks.tables.headings import paired_ends
from translators.networks.tables.layout import Layout
from translators.networks.tables.name_lists import find_name_list, heads_name_list, read_name_list
from translators.networks.tables.numbering import Ids, number_ids, two_modes
from translators.networks.tables.plain_numbers import plain_columns
from translators.networks.tables.roles import plan_columns
from translators.networks.tables.sample import Sample
from translators.networks.tables.weights import parse_weights
from translators.networks.tensor import Tensor

_DIRECTIONS = {"directed": ARC, "undirected": EDGE, "mutual": EDGE, "": UNSTATED}
_KONECT_ROLES = ("source", "target", "weight", SKIP)


class Cells(NamedTuple):
    """The rows of an edge list."""

    ids: Mapping[str, Ids]  # by role
    weights: Column[Fraction]
    lines: Ints
    other_nodes: tuple[Column[str], Ints] | None = None  # which need no edge, and their lines


def read_edge_list(source: Source, layout: Layout, options: NetworkOptions) -> Edges:
    sample, konect = layout.sample, layout.comments.konect
    if (
        options.get("columns") is None
        and heads_name_list(sample.headings)
        and not paired_ends(sample.headings)
    ):
        raise InputError(f"this is a list of nodes or layers; give the file of edges, or {REMEDY}")
    plan = plan_columns(sample, options, _KONECT_ROLES[: max(2, sample.width)] if konect else None)
    roles = plan.roles
    if plain := plain_columns(source.data[layout.first.start :], layout.separator, roles, sample):
        keys, weights = plain
        ids: dict[str, Ids] = {roles[at]: keys[at] for at in keys if roles[at] not in ("weight", SKIP)}
        lines: Ints = np.broadcast_to(np.int32(0), len(ids["source"]))
    else:
        texts, lines = text_columns(source, layout, plan, options)
        keys = {at: column.index for at, column in texts.items()}
        ids = {roles[at]: column for at, column in texts.items() if roles[at] != "weight"}
        weights = None
        if "weight" in roles:
            weights = parse_weights(
                source, texts[roles.index("weight")], lines, bool(options.get("unweighted")), REMEDY
            )
    if not layout.has_header and options.get("header") is None and not sample.headings:
        check_first_row(sample, roles, keys, layout.first.number)
    if konect == "bip":
        ids["source"], ids["target"] = _as_two_modes(ids["source"], ids["target"], source.path)
    edges = table_edges(source, Cells(ids, weights or Column.filled(ONE, len(lines)), lines), options)
    if plan.is_guess and not any(edges.layers.labels):  # a list of the layers confirms the guess
        check_guess(sample, roles, keys)
    return with_columns(edges, sample, roles, options)


def _as_two_modes(sources: Ids, targets: Ids, path: str) -> tuple[Column[str], Column[str]]:
    sides = [
        (each if isinstance(each, Column) else Column.of(map(str, each.tolist()))).compact()
        for each in (sources, targets)
    ]
    left, right = two_modes(sides[0].table, sides[1].table, path)
    return Column(left, sides[0].index), Column(right, sides[1].index)


def with_columns(edges: Edges, sample: Sample, roles: Sequence[str], options: NetworkOptions) -> Edges:
    """The edges with a record of what each column was read as, which a note gives unless the file says it."""
    of_type = (
        "direction" if not isinstance(edges.kinds, int) else "layer" if _is_layered(roles, options) else SKIP
    )
    roles = [of_type if role == TYPE else role for role in roles]
    pairs = list(zip(sample.headings, [*roles, *[SKIP] * sample.width], strict=False))
    columns = tuple(role if heading.lower() == role else f"{heading} as {role}" for heading, role in pairs)
    if options.get("columns") is None and not pairs:
        note(f"no header; read the columns as {', '.join(roles)} (--columns overrides)", sample.path)
    elif options.get("columns") is None and list(columns) != roles:
        read_as = [
            f"{sample.name(at)} as {role}" for at, role in enumerate(roles) if role != SKIP or len(roles) < 9
        ]
        note(f"a header; read {', '.join(read_as)} (--columns overrides)", sample.path)
    return replace(edges, columns=columns or tuple(roles))


def _is_layered(roles: Sequence[str], options: NetworkOptions) -> bool:
    """Whether a column of types that are not directions gives the layers."""
    return "layer" not in roles and options.get("layer_attribute") != NONE


def table_edges(source: Source | None, cells: Cells, options: NetworkOptions) -> Edges:
    """The edges between numbered nodes and layers, with labels from the lists beside the source."""
    ids, lines = cells.ids, cells.lines
    kinds: Ints | int = UNSTATED
    if isinstance(types := ids.get(TYPE), Column):
        stated = types.map(lambda text: _DIRECTIONS.get(text.lower()))
        if None not in stated.table:
            kinds = np.array(stated.table)[stated.index]
        elif _is_layered(list(ids), options):
            ids = {**ids, "layer": types.map(lambda text: text or NONE)}
    paths = [options.get("nodes_file"), options.get("layers_file")]
    if source:
        paths[0] = paths[0] or find_name_list(source.path, "node")
        paths[1] = paths[1] or (find_name_list(source.path, "layer") if "layer" in ids else None)
    node_list, layer_list = (
        read_name_list(read_source(path, options.get("encoding"))) if path else None for path in paths
    )
    may_fill = "layer" in ids and not node_list and not options.get("named_ids")
    ends, end_lines = [ids["source"], ids["target"]], lines
    if cells.other_nodes:  # each is numbered like a loop in a first row
        others, other_lines = cells.other_nodes
        ends = [Column.concatenated([others, end]) for end in ends if isinstance(end, Column)]
        end_lines = np.concatenate([other_lines, lines])
    nodes, places = number_ids(source, ends, end_lines, "node", node_list, may_fill)
    sources, targets = (each[len(end_lines) - len(lines) :] for each in places)
    is_unnamed = np.full(len(nodes.ids), may_fill)
    if may_fill:
        is_unnamed[sources] = is_unnamed[targets] = False
    if "layer" in ids:
        columns = [ids[role] for role in ("layer", "target_layer") if role in ids]
        layers, places = number_ids(source, columns, lines, "layer", layer_list, fill_range=False)
    else:
        layers, places = layer_list or Names.numbered(1), [np.zeros(len(lines), np.int32)]
    stops = places[1] if len(places) > 1 and (places[0] != places[1]).any() else None
    rows = Tensor(len(nodes.ids), len(layers.ids), sources, targets, places[0], cells.weights, stops)
    files = tuple(os.fspath(path) for path in (source.path if source else None, *paths) if path)
    return Edges("edge list", nodes, layers, rows, kinds, files=files, unnamed=int(is_unnamed.sum()))
