"""A network: its adjacency tensor, and the user's names for its nodes and layers."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from idol.support.errors import InputError, check_choice, counted
from idol.support.reporting import note, warn
from translators.networks import exports
from translators.networks.names import Names
from translators.networks.tensor import Tensor

SYMMETRIZE_RULES = ("sum", "max")
# What ``dir`` offers of a network. Its other attributes are for lumpkit itself.
_PUBLIC = "name nodes layers directed notes warnings to_networkx to_numpy to_pandas to_pymnet to_scipy"


class Reading(NamedTuple):
    """What was understood of the input."""

    format: str = ""
    columns: tuple[str, ...] = ()
    rows: int = 0
    duplicates: int = 0
    unnamed: int = 0  # nodes that only fill a gap between the ids
    has_weights: bool = True


@dataclass(frozen=True, repr=False)
class Network:
    """A network of one or more layers.

    Attributes
    ----------
    name : str
    nodes, layers
        Each has ``ids`` and ``labels``, in the order of the variables x1, x2, ... and t1, t2, ...
    directed : bool
    notes, warnings : tuple of str
        The choices made in reading it, and those among them that may not be what was meant.
    """

    name: str
    nodes: Names
    layers: Names
    adjacency: Tensor  # within layers; an undirected edge is stored both ways
    directed: bool
    unweighted: bool = False
    symmetrize: str | None = None
    between: Tensor | None = None  # the edges between layers
    is_coupled: bool = False  # whether those are its whole coupling, even if there are none
    # Where a directed network also has undirected edges: the entries of those, and the arcs.
    mixed: tuple[Tensor, Tensor] | None = field(default=None, compare=False)
    reading: Reading = field(default=Reading(), compare=False)
    files: tuple[str, ...] = field(default=(), compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)
    warnings: tuple[str, ...] = field(default=(), compare=False)

    def __repr__(self) -> str:
        return f"<Network {self.name!r}: {len(self.nodes.ids)} nodes, {len(self.layers.ids)} layers>"

    def __dir__(self) -> list[str]:
        return [name for name in super().__dir__() if name.startswith("_") or name in _PUBLIC.split()]

    @property
    def path(self) -> str | None:
        if not self.files:
            return None
        return self.files[0]

    @property
    def entries(self) -> Tensor:
        """The entries within layers, then those between layers."""
        if self.between is None:
            return self.adjacency
        return self.adjacency.followed_by(self.between)

    def edges(self) -> Tensor:
        """The entries, with each undirected edge once."""
        entries = self.entries
        if self.directed:
            return entries
        return entries.take(entries.is_upper())

    def is_weighted(self) -> bool:
        """Whether some weight is not 1, other than that of a loop which only counts twice."""
        entries = self.entries
        if not self.reading.has_weights:
            entries = entries.take(~entries.is_loop())
        return entries.is_weighted()

    def within_layers(self, purpose: str) -> "Network":
        """The network without its edges between layers, which ``purpose`` cannot use."""
        if self.between is None:
            return self
        remedy = "--measure eigenvector, katz or pagerank uses them, and so does --system supra"
        if not len(self.adjacency):
            raise InputError(f"all edges lie between layers, which {purpose} cannot use; {remedy}", self.path)
        count = len(self.between)
        if not self.directed:
            count //= 2
        warn(
            f"left out {counted(count, 'edge')} between layers, which {purpose} cannot use; {remedy}",
            self.path,
        )
        return replace(self, between=None)

    def undirected(self, purpose: str = "Definition 7") -> "Network":
        """The network without directions, and without edges between layers."""
        network = self.within_layers(purpose)
        if not self.directed:
            return network
        note(f"{purpose} needs an undirected network, so directions are dropped")
        if self.mixed:
            edges, arcs = self.mixed
            adjacency = edges.followed_by(symmetrized(arcs, self.symmetrize)).collected()
        else:
            adjacency = symmetrized(self.adjacency, self.symmetrize)
        if self.unweighted:
            adjacency = adjacency.unweighted()
        return replace(network, adjacency=adjacency, directed=False, mixed=None)

    def simple(self, purpose: str) -> Tensor:
        """The entries of the simple graphs: undirected, with every weight 1, and without loops."""
        entries = self.within_layers(purpose).adjacency
        is_loop = entries.is_loop()
        features = {
            "directions": self.directed,
            "weights": entries.is_weighted(),
            "self-loops": is_loop.any(),
        }
        if lost := [name for name, is_present in features.items() if is_present]:
            note(f"{purpose} ignore {' and '.join(lost)}")
        entries = entries.take(~is_loop).unweighted()
        if self.directed:
            return entries.plus_transpose().unweighted()
        return entries

    def to_scipy(self) -> list[Any]:
        """A ``csr_array`` for each layer; row i holds the arcs from node i."""
        return list(exports.scipy_layers(self.entries))

    def to_numpy(self) -> Any:
        """An array of the shape (layers, nodes, nodes)."""
        return exports.numpy_layers(self.entries)

    def to_networkx(self) -> Any:
        """A graph; with several layers a multigraph, whose edges have the attribute ``layer``."""
        return exports.networkx_graph(self.entries, self.nodes, self.layers, self.directed)

    def to_pandas(self) -> Any:
        """A data frame with a row for each edge."""
        return exports.pandas_frame(self.edges(), self.nodes, self.layers, self.directed)

    def to_pymnet(self) -> Any:
        """A ``MultilayerNetwork`` of one aspect."""
        return exports.pymnet_network(self.edges(), self.nodes, self.layers, self.directed)


def symmetrized(listed: Tensor, rule: str | None) -> Tensor:
    """The undirected entries: W + W', as in the published tables, unless every edge is listed both ways."""
    check_choice("symmetrize", rule, (None, *SYMMETRIZE_RULES))
    if rule == "max":
        note("undirected: each pair of nodes has the larger of its two weights")
        return listed.max_with_transpose()
    if rule is None and listed.is_symmetric():
        note("undirected: every edge is listed both ways with equal weights, so the list is taken as it is")
        return listed
    choice = "undirected: A = W + W^T, so the weights of the two directions add"
    if listed.is_loop().any():
        choice += ", and self-loops count twice"
    note(choice)
    return listed.plus_transpose()
