"""A network as a model: by Definition 7 (``multiplex``), or as x' = Ax for one layer or for ``supra``."""

import re
from collections.abc import Sequence
from dataclasses import replace
from urllib.parse import quote, unquote

from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.column import Column
from idol.arrays.multisets import Multisets
from idol.model import CoreModel, Equations
from idol.support.errors import InputError, check_choice
from idol.support.numbers import ONE
from translators.coupling import CouplingOptions
from translators.multiplex import multiplex_system
from translators.networks.names import Names
from translators.networks.network import Network
from translators.networks.tensor import Tensor
from translators.supra import ROLES, Supra

SYSTEMS = ("multiplex", "linear", "supra")

IN_LAYER = "@"  # between a node and its layer, in an original name
_KEPT = "(),&+"  # the marks that original names need not encode
_NEEDS_QUOTING = re.compile(rf"[^A-Za-z0-9_.~{_KEPT}-]")


def linear_system(adjacency: Tensor) -> PolynomialSystem:
    """x' = Ax, where A_ij is the weight of the arc from i to j."""
    monomials = Multisets.of_columns(adjacency.targets)
    return PolynomialSystem.collected(adjacency.node_count, adjacency.sources, monomials, adjacency.weights)


class SystemOptions(CouplingOptions, total=False):
    role: str | None


def network_model(
    network: Network, system: str | None = None, options: SystemOptions | None = None
) -> CoreModel:
    """The network's ODEs in x1..xN and t1..tL, which start at 1, with nodes and layers in two blocks."""
    check_choice("system", system, (None, *SYSTEMS))
    options = options or {}
    role = options.get("role")
    check_choice("role", role, (None, *ROLES))
    if system == "supra":
        return _supra_model(network, Supra.of(network, options).in_role(role))
    for name, value in options.items():
        if value is not None and name != "role":
            raise InputError(f"the option {name!r} needs --system supra")
    has_layers = len(network.layers.ids) > 1
    if system == "multiplex" or (system is None and has_layers):
        return _multiplex_model(network, role)
    return _linear_model(network, role)


def _multiplex_model(network: Network, role: str | None) -> CoreModel:
    if role:
        raise InputError("the multiplex system has no roles; they need --system linear or supra")
    polynomials = multiplex_system(network.undirected().adjacency)
    node_count = len(network.nodes.ids)
    variables = _numbered("x", network.nodes) + _numbered("t", network.layers)
    original_names = _original_names(network.nodes) + _original_names(network.layers)
    model = _starting_at_one(network, variables, original_names, polynomials)
    return replace(model, partition=(range(node_count), range(node_count, len(variables))))


def _linear_model(network: Network, role: str | None) -> CoreModel:
    layer_count = len(network.layers.ids)
    if layer_count != 1:
        message = f"the linear system is for one layer, and the network has {layer_count}; use supra"
        raise InputError(message, network.path)
    adjacency = network.adjacency
    if role == "receiver":
        adjacency = adjacency.transposed()
    polynomials = linear_system(adjacency)
    variables = _numbered("x", network.nodes)
    return _starting_at_one(network, variables, _original_names(network.nodes), polynomials)


def _supra_model(network: Network, supra: Supra) -> CoreModel:
    """x' = Ax for the supra-adjacency matrix, in which node i in layer l is the variable xi_l."""
    nodes = _original_names(network.nodes)
    layers = _original_names(network.layers)
    node_numbers = range(1, len(nodes) + 1)
    layer_numbers = range(1, len(layers) + 1)
    variables = [f"x{node}_{layer}" for layer in layer_numbers for node in node_numbers]
    polynomials = linear_system(supra.matrix())
    original_names = [f"{node}{IN_LAYER}{layer}" for layer in layers for node in nodes]
    model = _starting_at_one(network, variables, original_names, polynomials)
    return replace(model, files=(*network.files, *supra.coupling.files))


def _starting_at_one(
    network: Network, variables: list[str], original_names: list[str], polynomials: PolynomialSystem
) -> CoreModel:
    """The network's model with these equations, whose variables all start at 1 and share one block."""
    return CoreModel(
        network.name,
        variables,
        Equations(polynomials),
        Column.filled(ONE, len(variables)),
        original_names,
        partition=(range(len(variables)),),
        files=network.files,
    )


def _numbered(letter: str, names: Names) -> list[str]:
    return [f"{letter}{number}" for number in range(1, len(names.ids) + 1)]


def _original_names(names: Names) -> list[str]:
    """``id`` or ``id:label``, percent-encoded, since ERODE drops or stumbles on much else."""
    if not any(names.labels):
        return list(_encoded(names.ids))
    pairs = zip(_encoded(names.ids), _encoded(names.labels), strict=True)
    return [f"{id_}:{label}" if label else id_ for id_, label in pairs]


def _encoded(texts: Sequence[str]) -> Sequence[str]:
    if not _NEEDS_QUOTING.search("".join(texts)):
        return texts
    return [quote(text, safe=_KEPT) for text in texts]


def decoded_names(original_names: Sequence[str]) -> Names:
    """The ids and labels that the variables' original names encode."""
    parts = [text.partition(":") for text in original_names]
    ids = [unquote(id_) for id_, _, _ in parts]
    labels = [unquote(label) for _, _, label in parts]
    return Names(ids, labels)
