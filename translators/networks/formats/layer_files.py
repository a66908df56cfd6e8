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
    names = _comparable([part.nodes for part in parts])
    known: dict[str, str] = {}
    for each in names:
        for id_, label in zip(*each, strict=True):
            known[id_] = known.get(id_) or label
    ids = natural_order(list(known))
    if may_fill:
        ids = filled_range(ids, "node", None)
    places = {id_: place for place, id_ in enumerate(ids)}
    rows = []
    shown: list[str] = []
    for part, each, label in zip(parts, names, labels, strict=True):
        own = part.layers.shown
        layers = np.arange(len(shown), len(shown) + len(own), dtype=np.int32)
        rows.append(part.rows.relabelled(int32s(map(places.__getitem__, each.ids)), layers))
        shown += [label] if len(own) == 1 else [f"{label}: {name}" for name in own]
    return Edges(
        " and ".join(dict.fromkeys(part.format for part in parts)),
        Names(ids, [known.get(id_, "") for id_ in ids]),
        Names(Names.numbered(len(shown)).ids, shown),
        replace(rows[0].followed_by(*rows[1:]), node_count=len(ids), layer_count=len(shown)),
        np.concatenate([np.broadcast_to(part.kinds, len(part.rows)) for part in parts]),
        parts[0].columns,
        tuple(dict.fromkeys(file for part in parts for file in part.files)),
        sum(part.left_out for part in parts),
        len(ids) - len(known),
    )


def _comparable(names: list[Names]) -> list[Names]:
    """The nodes under ids that all files share: their labels, if the files number them differently."""
    labels: dict[str, str] = {}
    for each in names:
        for id_, label in zip(*each, strict=True):
            if label and labels.setdefault(id_, label) != label:
                clash = f"the node {quoted(id_)} is both {quoted(labels[id_])} and {quoted(label)}"
                if not all(all(other.labels) and len(set(other.labels)) == len(other.ids) for other in names):
                    raise InputError(f"{clash}, and the labels do not tell all nodes apart")
                note(f"{clash}, so nodes are matched by label")
                return [Names.of(other.labels) for other in names]
    return names
