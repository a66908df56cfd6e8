"""Nodes and pairs that the user names."""

import os
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from idol.arrays.column import Column
from idol.support.errors import InputError, located, quoted
from idol.support.numbers import ONE, ZERO
from idol.support.source import read_source
from translators.coupling import exact
from translators.networks.names import Names
from translators.networks.selection import place_of
from translators.networks.tables.name_lists import read_name_list
from translators.systems import IN_LAYER

_SHARE_HEADINGS = ("weight", "share", "value", "score", "probability", "personalization")


class Communicability(NamedTuple):
    """exp(beta A) from one node in one layer to another. All four are ids."""

    source: str
    source_layer: str
    target: str
    target_layer: str
    value: float


def chosen_pairs(given: Sequence[Any], nodes: Names, layers: Names) -> list[tuple[int, int]]:
    def index(end: Any) -> int:
        if isinstance(end, tuple | list) and len(end) == 2:
            node, layer = map(str, end)
        elif len(layers.ids) == 1:
            node, layer = str(end), layers.ids[0]
        elif IN_LAYER in str(end):
            node, _, layer = str(end).rpartition(IN_LAYER)
        else:
            raise InputError(f"{quoted(str(end))} needs a layer, as in NODE{IN_LAYER}LAYER")
        return place_of(layer, layers, "layer") * len(nodes.ids) + place_of(node, nodes, "node")

    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in given):
        raise InputError("pairs must be a list of (source, target)")
    return [(index(source), index(target)) for source, target in given]


def personalization(given: Any, nodes: Names) -> Column[Fraction]:
    """Each node's share of the restarts, with 1 for the largest."""
    if given is None:
        return Column.filled(ONE, len(nodes.ids))
    path = os.fspath(given) if isinstance(given, str | os.PathLike) and os.path.exists(given) else None
    if path:
        listing = read_name_list(read_source(path), _SHARE_HEADINGS)
        given = {id_: text.replace(",", ".") or 1 for id_, text in zip(*listing, strict=True)}
    elif not isinstance(given, Mapping):
        names = (
            given
            if isinstance(given, list | tuple | set)
            else [each.strip() for each in str(given).split(",")]
        )
        given = dict.fromkeys(names, 1)
    places, shares = dict(zip(nodes.ids, range(len(nodes.ids)), strict=True)), {}
    unique_labels = {label: place for place, label in enumerate(nodes.labels)}
    if len(unique_labels) == len(places):
        places = unique_labels | places
    with located(path):
        for name, value in given.items():
            place = places[str(name)] if str(name) in places else place_of(str(name), nodes, "node")
            shares[place] = exact(f"the share of {quoted(str(name))}", value, ONE)
        if not (largest := max(shares.values(), default=ZERO)):
            raise InputError("the personalization gives no node a positive share")
    return Column.filled(ZERO, len(nodes.ids)).updated(
        np.array(list(shares)), [each / largest for each in shares.values()]
    )
