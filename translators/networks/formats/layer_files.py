"""Joining inputs that hold one layer each."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from idol.arrays.integers import int32s
from idol.support.errors import InputError, quoted
from idol.support.reporting import note
from translators.networks.edges import Edges
from translators.networks.names import Names
from translators.networks.tables.numbering import filled_range, natural_order


def merged_layers(parts: Sequence[Edges], labels: Sequence[str], may_fill: bool = False) -> Edges:
    """The parts as layers of one network. With ``may_fill``, integer ids may stand for a whole range."""
    nodes_of_parts = _comparable([part.nodes for part in parts])
    node_labels = _first_labels(nodes_of_parts)
    ids = natural_order(list(node_labels))
    if may_fill:
        ids = filled_range(ids, "node", None)
    places = {id_: place for place, id_ in enumerate(ids)}
    tensors = []
    layer_labels: list[str] = []
    for part, nodes, label in zip(parts, nodes_of_parts, labels, strict=True):
        first_layer = len(layer_labels)
        layer_labels += _layer_labels(part, label)
        layer_places = np.arange(first_layer, len(layer_labels), dtype=np.int32)
        node_places = int32s(map(places.__getitem__, nodes.ids))
        tensors.append(part.rows.relabelled(node_places, layer_places))
    first, *others = tensors
    files = [file for part in parts for file in part.files]
    return Edges(
        format=" and ".join(dict.fromkeys(part.format for part in parts)),
        nodes=Names.with_labels(ids, node_labels),
        layers=Names(Names.numbered(len(layer_labels)).ids, layer_labels),
        rows=replace(first.followed_by(*others), node_count=len(ids), layer_count=len(layer_labels)),
        kinds=np.concatenate([np.broadcast_to(part.kinds, len(part.rows)) for part in parts]),
        columns=parts[0].columns,
        files=tuple(dict.fromkeys(files)),
        left_out=sum(part.left_out for part in parts),
        unnamed=len(ids) - len(node_labels),
    )


def _first_labels(nodes_of_parts: list[Names]) -> dict[str, str]:
    """Every id, with the first label that some part gives it, or ""."""
    labels: dict[str, str] = {}
    for nodes in nodes_of_parts:
        for id_, label in zip(nodes.ids, nodes.labels, strict=True):
            labels[id_] = labels.get(id_) or label
    return labels


def _layer_labels(part: Edges, label: str) -> list[str]:
    own_names = part.layers.shown
    if len(own_names) == 1:
        return [label]
    return [f"{label}: {name}" for name in own_names]


def _comparable(nodes_of_parts: list[Names]) -> list[Names]:
    """The nodes under ids that all files share: their labels, if the files number them differently."""
    clash = _first_clash(nodes_of_parts)
    if clash is None:
        return nodes_of_parts
    if not all(map(_has_distinct_labels, nodes_of_parts)):
        raise InputError(f"{clash}, and the labels do not tell all nodes apart")
    note(f"{clash}, so nodes are matched by label")
    return [Names.of(nodes.labels) for nodes in nodes_of_parts]


def _first_clash(nodes_of_parts: list[Names]) -> str | None:
    """In words, the first id that has two labels."""
    labels: dict[str, str] = {}
    for nodes in nodes_of_parts:
        for id_, label in zip(nodes.ids, nodes.labels, strict=True):
            if label and labels.setdefault(id_, label) != label:
                return f"the node {quoted(id_)} is both {quoted(labels[id_])} and {quoted(label)}"
    return None


def _has_distinct_labels(nodes: Names) -> bool:
    return all(nodes.labels) and len(set(nodes.labels)) == len(nodes.ids)
