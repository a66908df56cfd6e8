"""What a translated or reduced model says of its network, whichever system it is."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple
from urllib.parse import unquote

import numpy as np

from idol.arrays.integers import Ints
from idol.model import CoreModel
from idol.support.errors import InputError, located
from translators.multiplex_from_model import (
    NOT_A_NETWORK,
    Multiplex,
    adjacency_of,
    check_backward,
    is_symmetric_quotient,
    layer_variables,
    members_of,
    multiplex_of,
    of_representatives,
    owners_of,
)
from translators.networks.names import Names
from translators.networks.network import Network
from translators.networks.tensor import Tensor
from translators.systems import IN_LAYER, decoded_names

_PAIRS = re.compile(r"(?:x[0-9]{1,9}_[0-9]{1,9}\n)++")  # the variables of the supra system, one a line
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
    members, _ = members_of(model)
    if _PAIRS.fullmatch("\n".join(members) + "\n"):
        with located(model.path):
            return _supra_in(model)
    multiplex = multiplex_of(model, may_be_directed=True)
    if not multiplex.is_quotient:
        return _network_of_multiplex(model, multiplex)
    has_layers = any(name.startswith("t") for name in model.variables)
    if has_layers:
        return multiplex
    return LinearQuotient(multiplex.nodes, multiplex.layers, multiplex.node_blocks, multiplex.adjacency)


def _network_of_multiplex(model: CoreModel, multiplex: Multiplex) -> Network:
    """Each block has one member, so the blocks only put the nodes and the layers in another order."""
    node_of_block = np.argsort(multiplex.node_blocks)
    layer_of_block = np.argsort(multiplex.layer_blocks)
    adjacency = multiplex.adjacency.relabelled(node_of_block, layer_of_block).collected()
    directed = not adjacency.is_symmetric()
    return Network(model.name, multiplex.nodes, multiplex.layers, adjacency, directed, files=model.files)


def _supra_in(model: CoreModel) -> Network | LinearQuotient:
    check_backward(model)
    members, original_names = members_of(model)
    member_of_pair, node_count = _pair_order(members)
    blocks = owners_of(model)[member_of_pair]
    matrix = adjacency_of(of_representatives(model, np.bincount(blocks)), len(model.variables))
    node_texts, _ = _halves(original_names[member] for member in member_of_pair[:node_count].tolist())
    _, layer_texts = _halves(original_names[member] for member in member_of_pair[::node_count].tolist())
    nodes = _names_or_numbers(node_texts)
    layers = _names_or_numbers(layer_texts)
    if len(model.variables) < len(members):
        return LinearQuotient(nodes, layers, blocks, matrix)
    pair_of_variable = np.argsort(blocks)
    starts, sources = np.divmod(pair_of_variable[matrix.sources], node_count)
    stops, targets = np.divmod(pair_of_variable[matrix.targets], node_count)
    entries = Tensor(node_count, len(layers.ids), sources, targets, starts, matrix.weights, stops).collected()
    adjacency, between = entries.split()
    directed = not entries.is_symmetric()
    return Network(
        model.name, nodes, layers, adjacency, directed, between=between, is_coupled=True, files=model.files
    )


def _pair_order(members: Sequence[str]) -> tuple[Ints, int]:
    """For each pair l*n + i, the place of xi_l among the members; and the number n of nodes."""
    numbers = " ".join(members).replace("x", "").replace("_", " ").split()
    nodes, layers = np.array(numbers, np.int64).reshape(-1, 2).T - 1
    node_count = int(nodes.max()) + 1
    pairs = layers * node_count + nodes
    order = np.argsort(pairs)
    if len(pairs) % node_count or not np.array_equal(pairs[order], np.arange(len(pairs))):
        raise InputError(f"{NOT_A_NETWORK}: it lacks some node in some layer")
    return order, node_count


def _halves(original_names: Iterable[str]) -> tuple[list[str], list[str]]:
    """The nodes and the layers in original names like ``node@layer``."""
    parts = [text.partition(IN_LAYER) for text in original_names]
    return [node for node, _, _ in parts], [layer for _, _, layer in parts]


def _names_or_numbers(texts: Sequence[str]) -> Names:
    return decoded_names([text or str(number) for number, text in enumerate(texts, 1)])


def supra_shape(model: CoreModel) -> tuple[int, int] | None:
    """The numbers of nodes and layers, if the variables are all of their pairs."""
    last_pair = re.fullmatch(r"x([0-9]{1,9})_([0-9]{1,9})", model.variables[-1])
    if last_pair is None:
        return None
    node_count, layer_count = map(int, last_pair.groups())
    if node_count * layer_count == len(model.variables) and IN_LAYER in model.original_names[0]:
        return node_count, layer_count
    return None


def user_names(model: CoreModel) -> dict[str, list[str]]:
    """Columns with the user's ids and labels for the variables, if the model has any."""
    if supra_shape(model):
        nodes, layers = _halves(model.original_names)
        return _name_columns(nodes) | _name_columns(layers, prefix="layer_")
    is_layer = layer_variables(model)
    if is_layer is not None:
        kinds = np.where(is_layer, "layer", "node").tolist()
        # Without an original name, the id is the number after the x or the t.
        texts = [text or name[1:] for text, name in zip(model.original_names, model.variables, strict=True)]
        return {"kind": kinds, **_name_columns(texts)}
    if any(model.original_names):
        return {"label": list(model.original_names)}
    return {}


def _name_columns(original_names: Sequence[str], prefix: str = "") -> dict[str, list[str]]:
    names = decoded_names(original_names)
    return {f"{prefix}id": list(names.ids), f"{prefix}label": names.shown}


def user_label(variable: str, original_name: str) -> str:
    """What the user calls a variable: a node's or layer's label or id, or else its original name."""
    if not original_name or not _TRANSLATED.fullmatch(variable):
        return unquote(original_name) or variable
    node_and_layer = decoded_names(original_name.split(IN_LAYER))  # or just one of them
    return " in ".join(node_and_layer.shown)


def variable_labels(model: CoreModel, variables: Iterable[int]) -> list[str]:
    return [user_label(model.variables[each], model.original_names[each]) for each in variables]
