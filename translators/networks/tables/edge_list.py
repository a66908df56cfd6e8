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
from idol.support.source import PathLike, Source, read_source
from translators.networks.edges import ARC, EDGE, UNSTATED, Edges
from translators.networks.names import Names
from translators.networks.options import NONE, NetworkOptions
from translators.networks.tables.cells import text_columns
from translators.networks.tables.columns import REMEDY, SKIP, TYPE, Plan
from translators.networks.tables.guess_checks import Keys, check_first_row, check_guess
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
_MOST_COLUMNS_NOTED = 8  # of a wider table, the note leaves out the skipped columns


class Cells(NamedTuple):
    """The rows of an edge list."""

    ids: Mapping[str, Ids]  # by role
    weights: Column[Fraction]
    lines: Ints
    other_nodes: tuple[Column[str], Ints] | None = None  # which need no edge, and their lines


def read_edge_list(source: Source, layout: Layout, options: NetworkOptions) -> Edges:
    sample = layout.sample
    if options.get("columns") is None and heads_name_list(sample.headings):
        if not paired_ends(sample.headings):
            raise InputError(f"this is a list of nodes or layers; give the file of edges, or {REMEDY}")
    dialect_roles = None
    if layout.comments.konect:
        dialect_roles = _KONECT_ROLES[: max(2, sample.width)]
    plan = plan_columns(sample, options, dialect_roles)

    cells, keys = _read_cells(source, layout, plan, options)
    if not layout.has_header and options.get("header") is None and not sample.headings:
        check_first_row(sample, plan.roles, keys, layout.first.number)
    if layout.comments.konect == "bip":
        cells = _as_two_modes(cells, source.path)
    edges = table_edges(source, cells, options)
    if plan.is_guess and not any(edges.layers.labels):  # a list of the layers confirms the guess
        check_guess(sample, plan.roles, keys)
    return with_columns(edges, sample, plan.roles, options)


def _read_cells(source: Source, layout: Layout, plan: Plan, options: NetworkOptions) -> tuple[Cells, Keys]:
    """All the rows, by the fast path if it takes them; and the keys on which a guess is checked."""
    roles = plan.roles
    plain = plain_columns(source.data[layout.first.start :], layout.separator, roles, layout.sample)
    if plain is None:
        texts, lines = text_columns(source, layout, plan, options)
        keys = {at: column.index for at, column in texts.items()}
        ids = ids_by_role(texts, roles)
        weights = None
        if "weight" in roles:
            unweighted = bool(options.get("unweighted"))
            weights = parse_weights(source, texts[roles.index("weight")], lines, unweighted, REMEDY)
    else:
        keys, weights = plain
        ids = ids_by_role(keys, roles)
        lines = np.broadcast_to(np.int32(0), len(ids["source"]))  # the fast path does not know them
    if weights is None:
        weights = Column.filled(ONE, len(lines))
    return Cells(ids, weights, lines), keys


def ids_by_role(columns: Mapping[int, Ids], roles: Sequence[str]) -> dict[str, Ids]:
    """The columns other than the weights, by their roles instead of their places."""
    return {roles[at]: column for at, column in columns.items() if roles[at] != "weight"}


def _as_two_modes(cells: Cells, path: str) -> Cells:
    """The rows with sources and targets as different nodes, even where their ids are the same."""
    sources = _as_texts(cells.ids["source"]).compact()
    targets = _as_texts(cells.ids["target"]).compact()
    source_ids, target_ids = two_modes(sources.table, targets.table, path)
    ends = {"source": Column(source_ids, sources.index), "target": Column(target_ids, targets.index)}
    return cells._replace(ids={**cells.ids, **ends})


def _as_texts(ids: Ids) -> Column[str]:
    if isinstance(ids, Column):
        return ids
    return Column.of(map(str, ids.tolist()))


def with_columns(edges: Edges, sample: Sample, roles: Sequence[str], options: NetworkOptions) -> Edges:
    """The edges with a record of what each column was read as, which a note gives unless the file says it."""
    meanings = list(roles)
    if TYPE in roles:
        meanings[roles.index(TYPE)] = _meaning_of_types(edges, roles, options)
    is_stated = options.get("columns") is not None
    if not sample.headings:
        if not is_stated:
            note(f"no header; read the columns as {', '.join(meanings)} (--columns overrides)", sample.path)
        return replace(edges, columns=tuple(meanings))

    padded = meanings + [SKIP] * sample.width
    columns = [
        _described(heading, meaning) for heading, meaning in zip(sample.headings, padded, strict=False)
    ]
    if not is_stated and columns != meanings:
        is_narrow = len(meanings) <= _MOST_COLUMNS_NOTED
        read_as = [
            f"{sample.name(at)} as {each}" for at, each in enumerate(meanings) if each != SKIP or is_narrow
        ]
        note(f"a header; read {', '.join(read_as)} (--columns overrides)", sample.path)
    return replace(edges, columns=tuple(columns))


def _described(heading: str, meaning: str) -> str:
    if heading.lower() == meaning:
        return meaning
    return f"{heading} as {meaning}"


def _meaning_of_types(edges: Edges, roles: Sequence[str], options: NetworkOptions) -> str:
    if not isinstance(edges.kinds, int):
        return "direction"
    if _types_give_layers(roles, options):
        return "layer"
    return SKIP


def _types_give_layers(roles: Sequence[str], options: NetworkOptions) -> bool:
    """Whether a column of types that are not directions gives the layers."""
    return "layer" not in roles and options.get("layer_attribute") != NONE


def table_edges(source: Source | None, cells: Cells, options: NetworkOptions) -> Edges:
    """The edges between numbered nodes and layers, with labels from the lists beside the source."""
    cells, kinds = _read_types(cells, options)
    has_layers = "layer" in cells.ids
    nodes_path = options.get("nodes_file")
    layers_path = options.get("layers_file")
    if source and not nodes_path:
        nodes_path = find_name_list(source.path, "node")
    if source and not layers_path and has_layers:
        layers_path = find_name_list(source.path, "layer")
    node_list = _name_list_at(nodes_path, options)
    layer_list = _name_list_at(layers_path, options)

    # A layered list numbers its nodes from 1 up, so a gap between the ids is a node without edges.
    fill_range = has_layers and not node_list and not options.get("named_ids")
    nodes, sources, targets = _number_nodes(source, cells, node_list, fill_range)
    unnamed = 0
    if fill_range:
        unnamed = _count_isolated(nodes, sources, targets)
    layers, source_layers, target_layers = _number_layers(source, cells, layer_list)
    rows = Tensor(
        len(nodes.ids), len(layers.ids), sources, targets, source_layers, cells.weights, target_layers
    )

    paths = [nodes_path, layers_path]
    if source:
        paths.insert(0, source.path)
    files = tuple(os.fspath(path) for path in paths if path)
    return Edges("edge list", nodes, layers, rows, kinds, files=files, unnamed=unnamed)


def _read_types(cells: Cells, options: NetworkOptions) -> tuple[Cells, Ints | int]:
    """The rows and their directions. A column of types gives those, or else it may give the layers."""
    types = cells.ids.get(TYPE)
    if not isinstance(types, Column):
        return cells, UNSTATED
    directions = types.map(lambda text: _DIRECTIONS.get(text.lower()))
    if None not in directions.table:
        return cells, np.array(directions.table)[directions.index]
    if _types_give_layers(list(cells.ids), options):
        layers = types.map(lambda text: text or NONE)
        cells = cells._replace(ids={**cells.ids, "layer": layers})
    return cells, UNSTATED


def _name_list_at(path: PathLike | None, options: NetworkOptions) -> Names | None:
    if not path:
        return None
    return read_name_list(read_source(path, options.get("encoding")))


def _number_nodes(
    source: Source | None, cells: Cells, node_list: Names | None, fill_range: bool
) -> tuple[Names, Ints, Ints]:
    """The nodes, and the places among them of each row's source and target."""
    ends = [cells.ids["source"], cells.ids["target"]]
    lines = cells.lines
    if cells.other_nodes:  # each is numbered like a loop in a first row
        others, other_lines = cells.other_nodes
        ends = [Column.concatenated([others, end]) for end in ends if isinstance(end, Column)]
        lines = np.concatenate([other_lines, lines])
    nodes, (sources, targets) = number_ids(source, ends, lines, "node", node_list, fill_range)
    first_edge = len(lines) - len(cells.lines)
    return nodes, sources[first_edge:], targets[first_edge:]


def _count_isolated(nodes: Names, sources: Ints, targets: Ints) -> int:
    is_isolated = np.ones(len(nodes.ids), np.bool_)
    is_isolated[sources] = False
    is_isolated[targets] = False
    return int(is_isolated.sum())


def _number_layers(
    source: Source | None, cells: Cells, layer_list: Names | None
) -> tuple[Names, Ints, Ints | None]:
    """The layers, where each row starts among them, and where it ends if some row changes layer."""
    if "layer" not in cells.ids:
        return layer_list or Names.numbered(1), np.zeros(len(cells.lines), np.int32), None
    columns = [cells.ids[role] for role in ("layer", "target_layer") if role in cells.ids]
    layers, places = number_ids(source, columns, cells.lines, "layer", layer_list, fill_range=False)
    source_layers = places[0]
    if len(places) == 2 and (places[1] != source_layers).any():
        return layers, source_layers, places[1]
    return layers, source_layers, None
