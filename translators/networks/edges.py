"""Edges as an input lists them, and the rules that make a network of them."""

from dataclasses import dataclass

import numpy as np

from idol.arrays.integers import Ints
from idol.support.errors import InputError, LimitError, counted
from idol.support.limits import MAX_UNLISTED_NODES
from idol.support.reporting import note
from translators.networks.names import Names
from translators.networks.network import Network, Reading, symmetrized
from translators.networks.options import NetworkOptions
from translators.networks.tensor import Tensor

# What the input says of a row. An entry of a matrix is an arc, unless the matrix is symmetric.
UNSTATED, ARC, EDGE, ENTRY = range(4)


@dataclass(frozen=True)
class Edges:
    """What a reader found, before directions and repeats are settled."""

    format: str
    nodes: Names
    layers: Names
    rows: Tensor  # in the order of the input, with repeats
    kinds: Ints | int = UNSTATED
    columns: tuple[str, ...] = ()
    files: tuple[str, ...] = ()
    left_out: int = 0  # repeated rows, in a format where they do not add
    unnamed: int = 0  # nodes that only fill a gap between the ids
    symmetrize: str | None = None  # the format's own rule
    is_coupled: bool = False  # whether the input states the whole coupling of the layers


def check_node_count(count: int, input_size: int) -> None:
    if count > MAX_UNLISTED_NODES + input_size:
        raise LimitError(
            f"{count:,} nodes are declared, past the limit of {MAX_UNLISTED_NODES:,} beyond the input's size"
        )


def network_of(edges: Edges, name: str, options: NetworkOptions) -> Network:
    path, rule = edges.files[0] if edges.files else None, options.get("symmetrize") or edges.symmetrize
    if not edges.nodes.ids:
        raise InputError("the network has no nodes", path)
    listed = _by_kind(edges)
    zeros = len(edges.rows) - int(np.count_nonzero(edges.rows.weights.nonzero()))
    duplicates = len(edges.rows) - zeros - sum(map(len, listed.values()))
    directed = _is_directed(listed, options, path)
    parts = []
    if stated := listed.pop(EDGE, None):
        both_ways, repeats = _both_ways(stated, rule, path)
        parts.append(both_ways)
        duplicates += repeats
    if zeros:
        note(f"{counted(zeros, 'row')} of weight 0 gave no edge", path)
    if duplicates:
        note(f"{counted(duplicates, 'repeated row')}; the weights add", path)
    mixed = None
    if directed:
        if UNSTATED in listed and not options.get("directed"):
            parts.append(symmetrized(listed.pop(UNSTATED), rule))
        if parts and listed:
            mixed = _sum(*parts).split()[0], _sum(*listed.values()).split()[0]
        parts += listed.values()
    elif listed:
        is_matrix = listed.keys() == {ENTRY} and options.get("directed") is None and rule is None
        parts.append(listed[ENTRY] if is_matrix else symmetrized(_sum(*listed.values()), rule))
    entries = _sum(*parts) if parts else edges.rows
    adjacency, between = (entries.unweighted() if options.get("unweighted") else entries).split()
    return Network(
        name=name,
        nodes=edges.nodes,
        layers=edges.layers,
        adjacency=adjacency,
        between=between,
        directed=directed,
        unweighted=bool(options.get("unweighted")),
        symmetrize=rule,
        is_coupled=edges.is_coupled,
        mixed=mixed,
        reading=Reading(
            edges.format,
            edges.columns,
            len(edges.rows) + edges.left_out,
            duplicates + edges.left_out,
            edges.unnamed,
            edges.rows.is_weighted(),
        ),
        files=edges.files,
    )


def _sum(first: Tensor, *others: Tensor) -> Tensor:
    return first.followed_by(*others).collected() if others else first


def _by_kind(edges: Edges) -> dict[int, Tensor]:
    if isinstance(edges.kinds, int):
        return {edges.kinds: edges.rows.collected()}
    return {
        kind: edges.rows.take(edges.kinds == kind).collected() for kind in np.unique(edges.kinds).tolist()
    }


def _is_directed(listed: dict[int, Tensor], options: NetworkOptions, path: str | None) -> bool:
    asked = options.get("directed")
    if asked and listed.keys() == {EDGE}:
        note("its edges are stated to be undirected, so --directed has no effect", path)
        return False
    if asked is not None or options.get("symmetrize"):
        return bool(asked)
    directed = ARC in listed or (ENTRY in listed and not listed[ENTRY].is_symmetric())
    if directed:
        mixed = "; each undirected edge is two arcs" if len(listed) > 1 else ""
        note(f"directed, as the input states (--undirected overrides){mixed}", path)
    return directed


def _both_ways(listed: Tensor, rule: str | None, path: str | None) -> tuple[Tensor, int]:
    """Edges that are stated to be undirected, and how many were repeated in the other direction."""
    if rule is not None:
        return symmetrized(listed, rule), 0
    loops = int(np.count_nonzero(listed.is_loop()))
    if len(listed) > loops and listed.is_symmetric():
        note("every edge is listed both ways with equal weights, and counts once", path)
        return listed, 0
    mirrored = listed.mirrored()
    return mirrored, len(listed) - (len(mirrored) + loops) // 2
