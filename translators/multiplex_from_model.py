"""Recovering the network from a translated or reduced model."""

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

_OWN_NAMES = re.compile(r"(?:[xt][0-9]{1,18}+\n)*+")
_OTHER_NAME = re.compile(r"^(?![xt][0-9]{1,18}$).+", re.MULTILINE)
_NOT_A_NETWORK = "the model is not the translation of a network"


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
        nodes, layers = network.nodes, network.layers
        adjacency = network.undirected("the f-eigenvector").adjacency
        return Multiplex(nodes, layers, np.arange(len(nodes.ids)), np.arange(len(layers.ids)), adjacency)

    @property
    def node_sizes(self) -> Ints:
        return np.bincount(self.node_blocks)

    @property
    def layer_sizes(self) -> Ints:
        return np.bincount(self.layer_blocks)

    @property
    def is_quotient(self) -> bool:
        adjacency = self.adjacency
        return adjacency.node_count + adjacency.layer_count < len(self.node_blocks) + len(self.layer_blocks)


def layer_variables(model: CoreModel) -> Bools | None:
    """Which variables are layers, if the model's names are those of a translated network."""
    if not _OWN_NAMES.fullmatch("\n".join(model.variables) + "\n"):
        return None
    is_layer = _is_layer(model.variables)
    if is_layer.any():
        return None if is_layer.all() else is_layer
    return is_layer if all(model.original_names) and model.lifted.system.degree <= 1 else None


def multiplex_of(model: CoreModel, may_be_directed: bool = False) -> Multiplex:
    """The multiplex whose Definition 7 or linear system, or a BDE quotient of either, the model is."""
    with located(model.path):
        listing = model.listing
        check_backward(model)
        members = listing.members if listing else model.variables
        if other := _OTHER_NAME.search("\n".join([*model.variables, *members])):
            raise InputError(
                f"{_NOT_A_NETWORK}: {quoted(other[0])} is neither a node x1, ... nor a layer t1, ..."
            )
        owners = int32s(listing.owners if listing else range(len(members)))
        is_layer, is_layer_member = _is_layer(model.variables), _is_layer(members)
        if (is_layer[owners] != is_layer_member).any():
            raise InputError("a block holds both nodes and layers; reduce with --pre-partition auto")
        node_count = int((~is_layer).sum())
        places = np.where(is_layer, node_count + np.cumsum(is_layer), np.cumsum(~is_layer)) - 1
        system = of_representatives(model, np.bincount(owners)).renumbered(len(places), places, places)
        original_names = listing.original_names if listing else model.original_names
        nodes, node_order = _names(members, original_names, ~is_layer_member)
        layers, layer_order = _names(members, original_names, is_layer_member)
        multiplex = Multiplex(
            nodes,
            layers if is_layer.any() else Names(["1"], [""]),
            places[owners[node_order]],
            places[owners[layer_order]] - node_count if is_layer.any() else np.zeros(1, np.int32),
            adjacency_of(system, node_count),
        )
        if is_layer.any() or not may_be_directed:
            _check_definition_7(multiplex, system, listing is not None)
    return multiplex


def check_backward(model: CoreModel) -> None:
    listing = model.listing
    if listing and not listing.is_backward:
        raise InputError(
            f"it was reduced by {listing.method}, and only a BDE preserves centralities", model.path
        )


def _is_layer(names: Sequence[str]) -> Bools:
    codes = np.frombuffer(("\n" + "\n".join(names)).encode(), np.uint8)
    return np.asarray(codes[1:][codes[:-1] == ord("\n")] == ord("t"))


def of_representatives(model: CoreModel, sizes: Ints) -> PolynomialSystem:
    """The ODEs of one member of each block. Nodes start at 1, so a sum starts at its block's size."""
    if model.listing is None or model.initial_values == Column.filled(ONE, len(sizes)):
        return model.system
    scales = Column.of_integers(sizes)
    if model.initial_values != scales:
        raise InputError(f"{_NOT_A_NETWORK}: its initial values are neither all 1 nor the block sizes")
    return model.system.rescaled(scales.map(lambda size: 1 / size))


def _names(members: Sequence[str], original_names: Sequence[str], chosen: Bools) -> tuple[Names, Ints]:
    """The chosen members' names and places, by their numbers. A number stands in for a missing name."""
    order = sorted(np.flatnonzero(chosen).tolist(), key=lambda member: int(members[member][1:]))
    return decoded_names([original_names[member] or members[member][1:] for member in order]), int32s(order)


def adjacency_of(system: PolynomialSystem, node_count: int) -> Tensor:
    """The weights in the node equations, whose terms are x_j*t_l, or x_j in the linear system."""
    layer_count = system.size - node_count
    width = 2 if layer_count else 1
    nodes = system.equations_of(np.arange(system.size) < node_count)
    if node_count and (nodes.monomials.lengths == width).all() and (nodes.monomials.counts == 1).all():
        targets = nodes.monomials.items[::width]
        layers = nodes.monomials.items[1::2] - node_count if layer_count else np.zeros_like(targets)
        is_positive = nodes.coefficients.where(lambda weight: weight.numerator > 0)
        if (targets < node_count).all() and (layers >= 0).all() and is_positive.all():
            return Tensor(node_count, max(layer_count, 1), nodes.targets, targets, layers, nodes.coefficients)
    raise InputError(f"{_NOT_A_NETWORK}: a node's equation is not a sum of terms w*xj*tl with w > 0")


def is_symmetric_quotient(adjacency: Tensor, sizes: Ints) -> bool:
    totals = adjacency.weights.times(sizes[adjacency.sources])
    return replace(adjacency, weights=totals).is_symmetric()


def _check_definition_7(multiplex: Multiplex, system: PolynomialSystem, has_listing: bool) -> None:
    adjacency, sizes = multiplex.adjacency, multiplex.node_sizes
    hint = "" if has_listing else "; a reduced file needs the comments that list its blocks"
    if not is_symmetric_quotient(adjacency, sizes):
        raise InputError(f"{_NOT_A_NETWORK}: its weights are not symmetric{hint}")
    if system.size > adjacency.node_count and system != multiplex_system(
        adjacency, sizes, multiplex.layer_sizes
    ):
        raise InputError(f"{_NOT_A_NETWORK}: its layer equations do not match its node equations{hint}")
