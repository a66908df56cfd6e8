"""What a translated or reduced model says of its network, whichever system it is."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple
from urllib.parse import unquote

import numpy as np

from idol.arrays.integers import Ints, int32s
from idol.model import CoreModel
from idol.support.errors import InputError, located
from translators.multiplex_from_model import (
    Multiplex,
    adjacency_of,
    check_backward,
    is_symmetric_quotient,
    layer_variables,
    multiplex_of,
    of_representatives,
)
from translators.networks.names import Names
from translators.networks.network import Network
from translators.networks.tensor import Tensor
from translators.systems import IN_LAYER, decoded_names

_PAIRS = re.compile(r"(?:x[0-9]{1,9}_[0-9]{1,9}\n)++")
_TRANSLATED = re.compile(r"[xt][0-9]+|x[0-9]+_[0-9]+")


class LinearQuotient(NamedTuple):
    """A quotient of x' = Ax. Node i in layer l is row ``blocks[l*n + i]`` of ``matrix``."""

    nodes: Names
    layers: Names
    blocks: Ints
    matrix: Tensor

    def as_multiplex(self) -> Multiplex:
        if len(self.layers.ids) > 1 or not is_symmetric_quotient(self.matrix, np.bincount(self.blocks)):
            raise InputError(
                "this quotient does not preserve f-eigenvector; give the network or its translation"
            )
        return Multiplex(self.nodes, self.layers, self.blocks, np.zeros(1, np.int32), self.matrix)


def network_in(model: CoreModel) -> Network | Multiplex | LinearQuotient:
    """The network that the model was translated from, or its quotient if the model was reduced."""
    members = model.listing.members if model.listing else model.variables
    if _PAIRS.fullmatch("\n".join(members) + "\n"):
        with located(model.path):
            return _supra_in(model, members)
    found = multiplex_of(model, may_be_directed=True)
    if not found.is_quotient:
        adjacency = found.adjacency.relabelled(
            np.argsort(found.node_blocks), np.argsort(found.layer_blocks)
        ).collected()
        return Network(
            model.name, found.nodes, found.layers, adjacency, not adjacency.is_symmetric(), files=model.files
        )
    if "t" in (name[0] for name in model.variables):
        return found
    return LinearQuotient(found.nodes, found.layers, found.node_blocks, found.adjacency)


def _supra_in(model: CoreModel, members: Sequence[str]) -> Network | LinearQuotient:
    check_backward(model)
    listing = model.listing
    numbers = " ".join(members).replace("x", "").replace("_", " ").split()
    nodes, layers = np.array(numbers, np.int64).reshape(-1, 2).T - 1
    count = int(nodes.max()) + 1
    order = np.argsort(layers * count + nodes)
    if len(order) % count or not np.array_equal((layers * count + nodes)[order], np.arange(len(order))):
        raise InputError("the model is not the translation of a network: it lacks some node in some layer")
    texts = listing.original_names if listing else model.original_names

    def names(rows: Ints, side: int) -> Names:
        halves = (texts[row].partition(IN_LAYER)[side] for row in rows.tolist())
        return decoded_names([half or str(number) for number, half in enumerate(halves, 1)])

    blocks = int32s(listing.owners if listing else range(len(members)))[order]
    matrix = adjacency_of(of_representatives(model, np.bincount(blocks)), len(model.variables))
    node_names, layer_names = names(order[:count], 0), names(order[::count], 2)
    if len(model.variables) < len(members):
        return LinearQuotient(node_names, layer_names, blocks, matrix)
    pairs = np.argsort(blocks)
    (starts, sources), (stops, targets) = (
        np.divmod(pairs[ends], count) for ends in (matrix.sources, matrix.targets)
    )
    entries = Tensor(count, len(layer_names.ids), sources, targets, starts, matrix.weights, stops).collected()
    adjacency, between = entries.split()
    directed = not entries.is_symmetric()
    return Network(
        model.name,
        node_names,
        layer_names,
        adjacency,
        directed,
        between=between,
        is_coupled=True,
        files=model.files,
    )


def supra_shape(model: CoreModel) -> tuple[int, int] | None:
    """The numbers of nodes and layers, if the variables are all of their pairs."""
    last = re.fullmatch(r"x([0-9]{1,9})_([0-9]{1,9})", model.variables[-1])
    if last and int(last[1]) * int(last[2]) == len(model.variables) and IN_LAYER in model.original_names[0]:
        return int(last[1]), int(last[2])
    return None


def user_names(model: CoreModel) -> dict[str, list[str]]:
    """Columns with the user's ids and labels for the variables, if the model has any."""

    def columns(texts: Sequence[str], prefix: str) -> dict[str, list[str]]:
        names = decoded_names(texts)
        return {f"{prefix}id": list(names.ids), f"{prefix}label": names.shown}

    if supra_shape(model):
        halves = [text.partition(IN_LAYER) for text in model.original_names]
        return columns([each[0] for each in halves], "") | columns([each[2] for each in halves], "layer_")
    if (is_layer := layer_variables(model)) is None:
        return {"label": list(model.original_names)} if any(model.original_names) else {}
    texts = [text or name[1:] for text, name in zip(model.original_names, model.variables, strict=True)]
    return {"kind": np.where(is_layer, "layer", "node").tolist(), **columns(texts, "")}


def user_label(variable: str, original_name: str) -> str:
    """What the user calls a variable: a node's or layer's label or id, or else its original name."""
    if not original_name or not _TRANSLATED.fullmatch(variable):
        return unquote(original_name) or variable
    return " in ".join(decoded_names(original_name.split(IN_LAYER)).shown)


def variable_labels(model: CoreModel, variables: Iterable[int]) -> list[str]:
    return [user_label(model.variables[each], model.original_names[each]) for each in variables]
