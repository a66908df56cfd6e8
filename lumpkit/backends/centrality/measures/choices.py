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
    """The row and the column of the supra-adjacency matrix for each (source, target)."""
    if not all(map(_is_pair, given)):
        raise InputError("pairs must be a list of (source, target)")
    return [(_row_of(source, nodes, layers), _row_of(target, nodes, layers)) for source, target in given]


def _is_pair(value: Any) -> bool:
    return isinstance(value, tuple | list) and len(value) == 2


def _row_of(end: Any, nodes: Names, layers: Names) -> int:
    if _is_pair(end):
        node, layer = map(str, end)
    elif len(layers.ids) == 1:
        node = str(end)
        layer = layers.ids[0]
    elif IN_LAYER in str(end):
        node, _, layer = str(end).rpartition(IN_LAYER)
    else:
        raise InputError(f"{quoted(str(end))} needs a layer, as in NODE{IN_LAYER}LAYER")
    return place_of(layer, layers, "layer") * len(nodes.ids) + place_of(node, nodes, "node")


def personalization(given: Any, nodes: Names) -> Column[Fraction]:
    """Each node's share of the restarts, with 1 for the largest."""
    if given is None:
        return Column.filled(ONE, len(nodes.ids))
    if isinstance(given, str | os.PathLike) and os.path.exists(given):
        path = os.fspath(given)
        named_shares = _shares_in_file(path)
    else:
        path = None
        named_shares = _shares_in_argument(given)
    with located(path):
        shares = _shares_by_place(named_shares, nodes)
        largest = max(shares.values(), default=ZERO)
        if not largest:
            raise InputError("the personalization gives no node a positive share")
    relative_shares = [share / largest for share in shares.values()]
    return Column.filled(ZERO, len(nodes.ids)).updated(np.array(list(shares)), relative_shares)


def _shares_in_file(path: str) -> Mapping[Any, Any]:
    """A share may have a decimal comma, and is 1 where it is missing."""
    ids, texts = read_name_list(read_source(path), _SHARE_HEADINGS)
    return {id_: text.replace(",", ".") or 1 for id_, text in zip(ids, texts, strict=True)}


def _shares_in_argument(given: Any) -> Mapping[Any, Any]:
    if isinstance(given, Mapping):
        return given
    if isinstance(given, list | tuple | set):
        return dict.fromkeys(given, 1)
    return {name.strip(): 1 for name in str(given).split(",")}


def _shares_by_place(named_shares: Mapping[Any, Any], nodes: Names) -> dict[int, Fraction]:
    # ``place_of`` searches all nodes, so it is kept for the names that this table lacks.
    places = _places_by_name(nodes)
    shares = {}
    for key, value in named_shares.items():
        name = str(key)
        place = places.get(name)
        if place is None:
            place = place_of(name, nodes, "node")
        shares[place] = exact(f"the share of {quoted(name)}", value, ONE)
    return shares


def _places_by_name(nodes: Names) -> dict[str, int]:
    """Each node's place by its id, and by its label too if no two labels are equal. An id comes first."""
    by_id = dict(zip(nodes.ids, range(len(nodes.ids)), strict=True))
    by_label = {label: place for place, label in enumerate(nodes.labels)}
    if len(by_label) == len(by_id):
        return by_label | by_id
    return by_id
