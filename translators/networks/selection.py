"""Choosing and merging layers."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from idol.support.errors import InputError, counted, listed, quoted
from idol.support.reporting import note
from translators.networks.names import Names
from translators.networks.network import Network
from translators.networks.tensor import Tensor


def place_of(text: str, names: Names, kind: str) -> int:
    """The place of a node or layer, found by id, else by label, else by label in any case."""
    for candidates, wanted in (
        (names.ids, text),
        (names.labels, text),
        ([each.casefold() for each in names.shown], text.casefold()),
    ):
        found = [place for place, each in enumerate(candidates) if each == wanted and wanted]
        if len(found) > 1:
            ids = listed([names.ids[place] for place in found])
            raise InputError(f"several {kind}s are called {quoted(text)}; give one of the ids {ids}")
        if found:
            return found[0]
    raise InputError(f"there is no {kind} {quoted(text)}; the {kind}s are {listed(names.shown, 12)}")


def layer_groups(choice: str | Sequence[str | int], layers: Names) -> list[list[int]]:
    """The groups of layers that text like ``1,2+3,5-8`` chooses. A name may itself hold these signs."""
    known = {*layers.ids, *layers.labels}

    def pieces(text: str, sign: str) -> list[str]:
        words, found = text.split(sign), []
        while words:
            count = next((n for n in range(len(words), 1, -1) if sign.join(words[:n]).strip() in known), 1)
            found.append(sign.join(words[:count]).strip())
            words = words[count:]
        return found

    groups: list[list[int]] = []
    for item in pieces(choice, ",") if isinstance(choice, str) else map(str, choice):
        if item not in known and (span := re.fullmatch(r"([0-9]{1,9})-([0-9]{1,9})", item)):
            groups += ([place_of(str(id_), layers, "layer")] for id_ in range(int(span[1]), int(span[2]) + 1))
        else:
            groups.append([place_of(each, layers, "layer") for each in pieces(item, "+")])
    chosen = [place for group in groups for place in group]
    if not chosen:
        raise InputError("no layer is chosen")
    if len(set(chosen)) < len(chosen):
        raise InputError(f"the layer {quoted(layers.shown[max(chosen, key=chosen.count)])} is chosen twice")
    return groups


def with_layers(network: Network, choice: str | Sequence[str | int]) -> Network:
    """The network of the chosen layers, in the order chosen and with all the nodes."""
    layers, groups = network.layers, layer_groups(choice, network.layers)
    places = np.full(len(layers.ids), -1, np.int32)
    for number, group in enumerate(groups):
        places[group] = number

    def chosen(entries: Tensor) -> Tensor:
        entries = entries.take((places[entries.layers] >= 0) & (places[entries.end_layers] >= 0))
        return entries.relabelled(np.arange(entries.node_count, dtype=np.int32), places).collected()

    entries = chosen(network.entries)
    mixed = network.mixed and (chosen(network.mixed[0]), chosen(network.mixed[1]))
    adjacency, between = (entries.unweighted() if network.unweighted else entries).split()
    merged = "; the weights of merged layers add" if max(map(len, groups)) > 1 else ""
    kept = counted(int((places >= 0).sum()), "layer")
    note(f"kept {kept} of {len(places):,}, and all nodes{merged}", network.path)
    shown = layers.shown
    names = Names(
        ["+".join(layers.ids[place] for place in group) for group in groups],
        [
            "+".join(shown[place] for place in group) * any(layers.labels[place] for place in group)
            for group in groups
        ],
    )
    return replace(network, layers=names, adjacency=adjacency, between=between, mixed=mixed)
