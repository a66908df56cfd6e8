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

IN_LAYER = "@"
_KEPT = "(),&+"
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
    check_choice("role", options.get("role"), (None, *ROLES))
    if system == "supra":
        return _supra_model(network, Supra.of(network, options).in_role(options.get("role")))
    if stated := [name for name, value in options.items() if value is not None and name != "role"]:
        raise InputError(f"the option {stated[0]!r} needs --system supra")
    nodes, layers = len(network.nodes.ids), len(network.layers.ids)
    variables = [f"x{number}" for number in range(1, nodes + 1)]
    original_names = _original_names(network.nodes)
    partition = [list(range(nodes))]
    if system == "multiplex" or (system is None and layers > 1):
        if options.get("role"):
            raise InputError("the multiplex system has no roles; they need --system linear or supra")
        polynomials = multiplex_system(network.undirected().adjacency)
        variables += [f"t{number}" for number in range(1, layers + 1)]
        original_names += _original_names(network.layers)
        partition.append(list(range(nodes, nodes + layers)))
    elif layers == 1:
        polynomials = linear_system(
            network.adjacency.transposed() if options.get("role") == "receiver" else network.adjacency
        )
    else:
        raise InputError(
            f"the linear system is for one layer, and the network has {layers}; use supra", network.path
        )
    ones = Column.filled(ONE, len(variables))
    model = CoreModel(network.name, variables, Equations(polynomials), ones, original_names)
    return replace(model, partition=tuple(partition), files=network.files)


def _supra_model(network: Network, supra: Supra) -> CoreModel:
    """x' = Ax for the supra-adjacency matrix, in which node i in layer l is the variable xi_l."""
    nodes, layers = _original_names(network.nodes), _original_names(network.layers)
    return CoreModel(
        network.name,
        [f"x{node}_{layer}" for layer in range(1, len(layers) + 1) for node in range(1, len(nodes) + 1)],
        Equations(linear_system(supra.matrix())),
        Column.filled(ONE, supra.size),
        [f"{node}{IN_LAYER}{layer}" for layer in layers for node in nodes],
        partition=(list(range(supra.size)),),
        files=(*network.files, *supra.coupling.files),
    )


def _original_names(names: Names) -> list[str]:
    """``id`` or ``id:label``, percent-encoded, since ERODE drops or stumbles on much else."""
    if not any(names.labels):
        return list(_encoded(names.ids))
    pairs = zip(_encoded(names.ids), _encoded(names.labels), strict=True)
    return [f"{id_}:{label}" if label else id_ for id_, label in pairs]


def _encoded(texts: Sequence[str]) -> Sequence[str]:
    return [quote(text, safe=_KEPT) for text in texts] if _NEEDS_QUOTING.search("".join(texts)) else texts


def decoded_names(original_names: Sequence[str]) -> Names:
    """The ids and labels that the variables' original names encode."""
    parts = [text.partition(":") for text in original_names]
    return Names([unquote(id_) for id_, _, _ in parts], [unquote(label) for _, _, label in parts])
