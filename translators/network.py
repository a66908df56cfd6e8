"""A network: its adjacency tensor, and the user's names for its nodes and layers."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from idol.errors import check_choice
from idol.reporting import note
from translators.tensor import Tensor

SYMMETRIZE_RULES = ("sum", "max")


class Names(NamedTuple):
    """Of nodes or of layers. A label is "" where there is none."""

    ids: Sequence[str]
    labels: Sequence[str]

    @property
    def shown(self) -> list[str]:
        """The labels, with the id for a missing one."""
        return [label or id_ for id_, label in zip(self.ids, self.labels, strict=True)]


@dataclass(frozen=True, repr=False)
class Network:
    """A network of one or more layers. ``nodes``, ``layers``, ``directed`` and ``notes`` are public.

    ``nodes.ids`` and ``nodes.labels`` name the variables x1, x2, ..., and ``layers`` likewise t1, t2, ...
    """

    name: str
    nodes: Names
    layers: Names
    adjacency: Tensor  # an undirected edge is stored both ways
    directed: bool
    unweighted: bool = False
    symmetrize: str | None = None
    rows: int = field(default=0, compare=False)  # in its file
    files: tuple[str, ...] = field(default=(), compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)

    def __repr__(self) -> str:
        return f"<Network {self.name!r}: {len(self.nodes.ids)} nodes, {len(self.layers.ids)} layers>"

    @property
    def path(self) -> str | None:
        return self.files[0] if self.files else None

    def undirected(self) -> "Network":
        if not self.directed:
            return self
        note("Definition 7 needs an undirected network, so directions are dropped")
        adjacency = symmetrized(self.adjacency, self.symmetrize)
        return replace(
            self, adjacency=adjacency.unweighted() if self.unweighted else adjacency, directed=False
        )


def symmetrized(listed: Tensor, rule: str | None) -> Tensor:
    """W + W' reproduces the published tables; a file that lists every edge both ways is A already."""
    check_choice("symmetrize", rule, (None, *SYMMETRIZE_RULES))
    if rule == "max":
        note("undirected: each pair of nodes has the larger of its two weights")
        return listed.max_with_transpose()
    if rule is None and listed.is_symmetric():
        note("undirected: every edge is listed both ways with equal weights, so the list is taken as it is")
        return listed
    loops = ", and self-loops count twice" if (listed.sources == listed.targets).any() else ""
    note(f"undirected: A = W + W^T, so the weights of the two directions add{loops}")
    return listed.plus_transpose()
