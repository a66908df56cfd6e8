"""Recovering the network from a translated or reduced model.

The names say which variables are nodes (x1, ...) and which are layers (t1, ...), and the nodes' equations
hold the weights. The layers' equations are then checked by translating the network again.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.column import Column
from idol.arrays.integers import Bools, Ints, int32s
from idol.model import CoreModel
from idol.support.errors import InputError, located, quoted
from idol.support.numbers import ONE
from translators.multiplex import multiplex_system
from translators.networks.names import Names
from translators.networks.network import Network
from translators.networks.tensor import Tensor
from translators.systems import decoded_names

NOT_A_NETWORK = "the model is not the translation of a network"

_OWN_NAMES = re.compile(r"(?:[xt][0-9]{1,18}+\n)*+")
_OTHER_NAME = re.compile(r"^(?![xt][0-9]{1,18}$).+", re.MULTILINE)


@dataclass(frozen=True)
class Multiplex:
    """An undirected multiplex by its quotient, in which node i is row ``node_blocks[i]``."""

    nodes: Names
    layers: Names
    node_blocks: Ints
    layer_blocks: Ints
    adjacency: Tensor

    @staticmethod
    def of(network: Network) -> "Multiplex":
        """The network as its own quotient, with one node or layer in each block."""
        adjacency = network.undirected("the f-eigenvector").adjacency
        node_blocks = np.arange(len(network.nodes.ids))
        layer_blocks = np.arange(len(network.layers.ids))
        return Multiplex(network.nodes, network.layers, node_blocks, layer_blocks, adjacency)

    @property
    def node_sizes(self) -> Ints:
        return np.bincount(self.node_blocks)

    @property
    def layer_sizes(self) -> Ints:
        return np.bincount(self.layer_blocks)

    @property
    def is_quotient(self) -> bool:
        block_count = self.adjacency.node_count + self.adjacency.layer_count
        return block_count < len(self.node_blocks) + len(self.layer_blocks)


def layer_variables(model: CoreModel) -> Bools | None:
    """Which variables are layers, if the model's names are those of a translated network."""
    if not _OWN_NAMES.fullmatch("\n".join(model.variables) + "\n"):
        return None
    is_layer = _is_layer(model.variables)
    if is_layer.any():
        is_translation = not is_layer.all()
    else:  # anyone may call variables x1, x2, ..., so it takes more
        is_translation = all(model.original_names) and model.lifted.system.degree <= 1
    if is_translation:
        return is_layer
    return None


def multiplex_of(model: CoreModel, may_be_directed: bool = False) -> Multiplex:
    """The multiplex whose Definition 7 or linear system, or a BDE quotient of either, the model is."""
    with located(model.path):
        check_backward(model)
        members, original_names = members_of(model)
        _check_names([*model.variables, *members])
        owners = owners_of(model)
        is_layer = _is_layer(model.variables)
        is_layer_member = _is_layer(members)
        if (is_layer[owners] != is_layer_member).any():
            raise InputError("a block holds both nodes and layers; reduce with --pre-partition auto")
        node_count = int((~is_layer).sum())
        places = _places_with_nodes_first(is_layer, node_count)
        system = of_representatives(model, np.bincount(owners)).renumbered(len(places), places, places)
        nodes, node_members = _names(members, original_names, ~is_layer_member)
        node_blocks = places[owners[node_members]]
        has_layers = is_layer.any()
        if has_layers:
            layers, layer_members = _names(members, original_names, is_layer_member)
            layer_blocks = places[owners[layer_members]] - node_count
        else:
            layers = Names.numbered(1)
            layer_blocks = np.zeros(1, np.int32)
        multiplex = Multiplex(nodes, layers, node_blocks, layer_blocks, adjacency_of(system, node_count))
        if has_layers or not may_be_directed:
            _check_definition_7(multiplex, system, has_listing=model.listing is not None)
    return multiplex


def members_of(model: CoreModel) -> tuple[Sequence[str], Sequence[str]]:
    """The variables that the model had before any reduction, and their original names."""
    if model.listing:
        return model.listing.members, model.listing.original_names
    return model.variables, model.original_names


def owners_of(model: CoreModel) -> Ints:
    """For each of those members, the variable that stands for it."""
    if model.listing:
        return int32s(model.listing.owners)
    return np.arange(len(model.variables), dtype=np.int32)


def check_backward(model: CoreModel) -> None:
    listing = model.listing
    if listing and not listing.is_backward:
        raise InputError(
            f"it was reduced by {listing.method}, and only a BDE preserves centralities", model.path
        )


def _check_names(names: Sequence[str]) -> None:
    other = _OTHER_NAME.search("\n".join(names))
    if other:
        name = quoted(other[0])
        raise InputError(f"{NOT_A_NETWORK}: {name} is neither a node x1, ... nor a layer t1, ...")


def _is_layer(names: Sequence[str]) -> Bools:
    """Which names start with t, found with no Python step for each."""
    codes = np.frombuffer(("\n" + "\n".join(names)).encode(), np.uint8)
    initials = codes[1:][codes[:-1] == ord("\n")]
    return np.asarray(initials == ord("t"))


def _places_with_nodes_first(is_layer: Bools, node_count: int) -> Ints:
    """New numbers for the variables, which keep the order among nodes and among layers."""
    among_nodes = np.cumsum(~is_layer) - 1
    among_layers = np.cumsum(is_layer) - 1
    return np.where(is_layer, node_count + among_layers, among_nodes)


def of_representatives(model: CoreModel, sizes: Ints) -> PolynomialSystem:
    """The ODEs of one member of each block. Nodes start at 1, so a sum starts at its block's size."""
    if model.listing is None or model.initial_values == Column.filled(ONE, len(sizes)):
        return model.system
    scales = Column.of_integers(sizes)
    if model.initial_values != scales:
        raise InputError(f"{NOT_A_NETWORK}: its initial values are neither all 1 nor the block sizes")
    return model.system.rescaled(scales.map(lambda size: 1 / size))


def _names(members: Sequence[str], original_names: Sequence[str], is_chosen: Bools) -> tuple[Names, Ints]:
    """The chosen members' names and places, by their numbers. A number stands in for a missing name."""
    chosen = np.flatnonzero(is_chosen).tolist()
    chosen.sort(key=lambda member: int(members[member][1:]))  # the number follows the x or the t
    texts = [original_names[member] or members[member][1:] for member in chosen]
    return decoded_names(texts), int32s(chosen)


def adjacency_of(system: PolynomialSystem, node_count: int) -> Tensor:
    """The weights in the node equations, whose terms are x_j*t_l, or x_j in the linear system."""
    refusal = f"{NOT_A_NETWORK}: a node's equation is not a sum of terms w*xj*tl with w > 0"
    layer_count = system.size - node_count
    factor_count = 2 if layer_count else 1
    terms = system.equations_of(np.arange(system.size) < node_count)
    monomials = terms.monomials
    if not node_count or (monomials.lengths != factor_count).any() or (monomials.counts != 1).any():
        raise InputError(refusal)
    # The items of a monomial ascend, so its node comes before its layer.
    neighbours = monomials.items[::factor_count]
    if layer_count:
        layers = monomials.items[1::2] - node_count
    else:
        layers = np.zeros_like(neighbours)
    is_positive = terms.coefficients.where(lambda weight: weight.numerator > 0)
    if (neighbours >= node_count).any() or (layers < 0).any() or not is_positive.all():
        raise InputError(refusal)
    return Tensor(node_count, max(layer_count, 1), terms.targets, neighbours, layers, terms.coefficients)


def is_symmetric_quotient(adjacency: Tensor, sizes: Ints) -> bool:
    """Whether the total weight from each block to another is the same as that back."""
    totals = adjacency.weights.times(sizes[adjacency.sources])
    return replace(adjacency, weights=totals).is_symmetric()


def _check_definition_7(multiplex: Multiplex, system: PolynomialSystem, has_listing: bool) -> None:
    hint = ""
    if not has_listing:
        hint = "; a reduced file needs the comments that list its blocks"
    adjacency = multiplex.adjacency
    node_sizes = multiplex.node_sizes
    if not is_symmetric_quotient(adjacency, node_sizes):
        raise InputError(f"{NOT_A_NETWORK}: its weights are not symmetric{hint}")
    has_layers = system.size > adjacency.node_count
    if has_layers and system != multiplex_system(adjacency, node_sizes, multiplex.layer_sizes):
        raise InputError(f"{NOT_A_NETWORK}: its layer equations do not match its node equations{hint}")
