"""Choosing and merging layers."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from idol.arrays.integers import Ints
from idol.support.errors import InputError, counted, listed, quoted
from idol.support.reporting import note
from translators.networks.names import Names
from translators.networks.network import Network
from translators.networks.tensor import Tensor

_RANGE = re.compile(r"(?P<first>[0-9]{1,9})-(?P<last>[0-9]{1,9})")
_MOST_NAMES_SHOWN = 12


def place_of(text: str, names: Names, kind: str) -> int:
    """The place of a node or layer, found by id, else by label, else by label in any case."""
    found = (
        _places_with(text, names.ids)
        or _places_with(text, names.labels)
        or _places_with(text.casefold(), [each.casefold() for each in names.shown])
    )
    if not found:
        present = listed(names.shown, _MOST_NAMES_SHOWN)
        raise InputError(f"there is no {kind} {quoted(text)}; the {kind}s are {present}")
    if len(found) > 1:
        ids = listed([names.ids[place] for place in found])
        raise InputError(f"several {kind}s are called {quoted(text)}; give one of the ids {ids}")
    return found[0]


def _places_with(wanted: str, texts: Sequence[str]) -> list[int]:
    if not wanted:  # which stands for a missing label
        return []
    return [place for place, text in enumerate(texts) if text == wanted]


def layer_groups(choice: str | Sequence[str | int], layers: Names) -> list[list[int]]:
    """The groups of layers that text like ``1,2+3,5-8`` chooses. A name may itself hold these signs."""
    known = {*layers.ids, *layers.labels}
    if isinstance(choice, str):
        items = _split_around_names(choice, ",", known)
    else:
        items = list(map(str, choice))
    groups = []
    for item in items:
        span = _RANGE.fullmatch(item)
        if span and item not in known:
            for number in range(int(span["first"]), int(span["last"]) + 1):
                groups.append([place_of(str(number), layers, "layer")])
        else:
            merged = _split_around_names(item, "+", known)
            groups.append([place_of(name, layers, "layer") for name in merged])

    chosen = [place for group in groups for place in group]
    if not chosen:
        raise InputError("no layer is chosen")
    if len(set(chosen)) < len(chosen):
        commonest = max(chosen, key=chosen.count)
        raise InputError(f"the layer {quoted(layers.shown[commonest])} is chosen twice")
    return groups


def _split_around_names(text: str, sign: str, known: set[str]) -> list[str]:
    """The text cut at each sign that is not within a known name. The longest name wins."""
    words = text.split(sign)
    pieces = []
    while words:
        count = len(words)
        while count > 1 and sign.join(words[:count]).strip() not in known:
            count -= 1
        pieces.append(sign.join(words[:count]).strip())
        words = words[count:]
    return pieces


def with_layers(network: Network, choice: str | Sequence[str | int]) -> Network:
    """The network of the chosen layers, in the order chosen and with all the nodes."""
    groups = layer_groups(choice, network.layers)
    new_layers = np.full(len(network.layers.ids), -1, np.int32)  # -1 for those that are left out
    for number, group in enumerate(groups):
        new_layers[group] = number

    entries = _in_new_layers(network.entries, new_layers)
    mixed = None
    if network.mixed:
        edges, arcs = network.mixed
        mixed = _in_new_layers(edges, new_layers), _in_new_layers(arcs, new_layers)
    if network.unweighted:
        entries = entries.unweighted()
    adjacency, between = entries.split()

    kept = sum(map(len, groups))
    summary = f"kept {counted(kept, 'layer')} of {len(new_layers):,}, and all nodes"
    if kept > len(groups):
        summary += "; the weights of merged layers add"
    note(summary, network.path)
    layers = _names_of_groups(groups, network.layers)
    return replace(network, layers=layers, adjacency=adjacency, between=between, mixed=mixed)


def _in_new_layers(entries: Tensor, new_layers: Ints) -> Tensor:
    entries = entries.take((new_layers[entries.layers] >= 0) & (new_layers[entries.end_layers] >= 0))
    same_nodes = np.arange(entries.node_count, dtype=np.int32)
    return entries.relabelled(same_nodes, new_layers).collected()


def _names_of_groups(groups: Sequence[Sequence[int]], layers: Names) -> Names:
    """Names like ``2+3``. A group has a label if one of its layers has."""
    shown = layers.shown
    ids = []
    labels = []
    for group in groups:
        ids.append("+".join(layers.ids[place] for place in group))
        if any(layers.labels[place] for place in group):
            labels.append("+".join(shown[place] for place in group))
        else:
            labels.append("")
    return Names(ids, labels)
