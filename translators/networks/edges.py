"""Edges as an input lists them, and the rules that make a network of them."""

from collections.abc import Iterable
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
    kinds: Ints | int = UNSTATED  # for each row, or one for all
    columns: tuple[str, ...] = ()  # what each column or attribute was read as
    files: tuple[str, ...] = ()
    left_out: int = 0  # repeated rows, in a format where they do not add
    unnamed: int = 0  # nodes that only fill a gap between the ids
    symmetrize: str | None = None  # the format's own rule
    is_coupled: bool = False  # whether the input states the whole coupling of the layers

    @property
    def path(self) -> str | None:
        if not self.files:
            return None
        return self.files[0]


def check_node_count(count: int, input_size: int) -> None:
    """Refuses a declared number of nodes that is far more than an input of that size can use."""
    if count > MAX_UNLISTED_NODES + input_size:
        raise LimitError(
            f"{count:,} nodes are declared, past the limit of {MAX_UNLISTED_NODES:,} beyond the input's size"
        )


def network_of(edges: Edges, name: str, options: NetworkOptions) -> Network:
    """The network of the rows.

    The rows of each kind are added up. Those that are stated to be undirected are stored both ways.
    The others stay arcs if the network is directed, and are symmetrized if it is not.
    """
    path = edges.path
    rule = options.get("symmetrize") or edges.symmetrize
    if not edges.nodes.ids:
        raise InputError("the network has no nodes", path)
    by_kind = _collected_by_kind(edges)
    zeros = len(edges.rows) - int(np.count_nonzero(edges.rows.weights.nonzero()))
    duplicates = len(edges.rows) - zeros - sum(map(len, by_kind.values()))
    directed = _is_directed(by_kind, options, path)

    symmetric_parts = []
    if stated_edges := by_kind.pop(EDGE, None):
        both_ways, repeats = _both_ways(stated_edges, rule, path)
        symmetric_parts.append(both_ways)
        duplicates += repeats
    if zeros:
        note(f"{counted(zeros, 'row')} of weight 0 gave no edge", path)
    if duplicates:
        note(f"{counted(duplicates, 'repeated row')}; the weights add", path)

    arc_parts = []
    if directed:
        if UNSTATED in by_kind and not options.get("directed"):
            symmetric_parts.append(symmetrized(by_kind.pop(UNSTATED), rule))
        arc_parts = list(by_kind.values())
    elif by_kind.keys() == {ENTRY} and options.get("directed") is None and rule is None:
        symmetric_parts.append(by_kind[ENTRY])  # a symmetric matrix
    elif by_kind:
        symmetric_parts.append(symmetrized(_sum(by_kind.values()), rule))
    mixed = None
    if symmetric_parts and arc_parts:
        mixed = _sum_within_layers(symmetric_parts), _sum_within_layers(arc_parts)

    entries = edges.rows
    if symmetric_parts or arc_parts:
        entries = _sum(symmetric_parts + arc_parts)
    unweighted = bool(options.get("unweighted"))
    if unweighted:
        entries = entries.unweighted()
    adjacency, between = entries.split()
    return Network(
        name=name,
        nodes=edges.nodes,
        layers=edges.layers,
        adjacency=adjacency,
        between=between,
        directed=directed,
        unweighted=unweighted,
        symmetrize=rule,
        is_coupled=edges.is_coupled,
        mixed=mixed,
        reading=_reading(edges, duplicates),
        files=edges.files,
    )


def _reading(edges: Edges, duplicates: int) -> Reading:
    return Reading(
        format=edges.format,
        columns=edges.columns,
        rows=len(edges.rows) + edges.left_out,
        duplicates=duplicates + edges.left_out,
        unnamed=edges.unnamed,
        has_weights=edges.rows.is_weighted(),
    )


def _sum(parts: Iterable[Tensor]) -> Tensor:
    """The sum of one or more parts, each of which is ``collected``."""
    first, *others = parts
    if not others:
        return first
    return first.followed_by(*others).collected()


def _sum_within_layers(parts: Iterable[Tensor]) -> Tensor:
    within, _ = _sum(parts).split()
    return within


def _collected_by_kind(edges: Edges) -> dict[int, Tensor]:
    if isinstance(edges.kinds, int):
        return {edges.kinds: edges.rows.collected()}
    kinds = np.unique(edges.kinds).tolist()
    return {kind: edges.rows.take(edges.kinds == kind).collected() for kind in kinds}


def _is_directed(by_kind: dict[int, Tensor], options: NetworkOptions, path: str | None) -> bool:
    """What the user asks for, or else what the input states."""
    asked = options.get("directed")
    if asked and by_kind.keys() == {EDGE}:
        note("its edges are stated to be undirected, so --directed has no effect", path)
        return False
    if asked is not None or options.get("symmetrize"):
        return bool(asked)
    has_arcs = ARC in by_kind or (ENTRY in by_kind and not by_kind[ENTRY].is_symmetric())
    if has_arcs:
        choice = "directed, as the input states (--undirected overrides)"
        if len(by_kind) > 1:
            choice += "; each undirected edge is two arcs"
        note(choice, path)
    return has_arcs


def _both_ways(listed: Tensor, rule: str | None, path: str | None) -> tuple[Tensor, int]:
    """Edges that are stated to be undirected, and how many were repeated in the other direction."""
    if rule is not None:
        return symmetrized(listed, rule), 0
    loops = int(np.count_nonzero(listed.is_loop()))
    if len(listed) > loops and listed.is_symmetric():
        note("every edge is listed both ways with equal weights, and counts once", path)
        return listed, 0
    mirrored = listed.mirrored()
    distinct_edges = (len(mirrored) + loops) // 2
    return mirrored, len(listed) - distinct_edges
