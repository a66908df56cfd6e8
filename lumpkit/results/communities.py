"""What ``communities`` returns."""

from dataclasses import dataclass, field
from typing import NamedTuple

from idol.arrays.integers import Floats, Ints
from lumpkit.backends.communities.multilinks import Multilinks
from lumpkit.backends.communities.similarity import Similarities
from lumpkit.results.result import Result, Table
from translators.networks.network import Network


class Activity(NamedTuple):
    """In how many communities, and in how many layers, a node has a link."""

    id: str
    label: str
    community_activity: int
    layer_activity: int


@dataclass(frozen=True, kw_only=True)
class Communities(Result):
    """The communities of the links, numbered from 1, largest first. ``nodes`` has the most active first.

    ``specificity`` gives, for each community, the share of its links that each layer has, by the layer's id.
    ``linkage`` is scipy's linkage matrix at the distance 1 - similarity; its leaves are the rows of
    ``to_frame()``. ``profile`` has a row (similarity, modularity) for each cut.
    """

    communities: int
    singletons: int
    sizes: list[int]
    modularity: float
    cut_similarity: float | None
    links: int
    incident_pairs: int
    parameters: dict[str, float]
    nodes: list[Activity]
    specificity: list[dict[str, float]]
    files: tuple[str, ...] = ()
    linkage: Floats = field(repr=False, compare=False)
    profile: Floats = field(repr=False, compare=False)
    _network: Network = field(repr=False, compare=False)
    _links: Multilinks = field(repr=False, compare=False)
    _pairs: Similarities = field(repr=False, compare=False)
    _labels: Ints = field(repr=False, compare=False)

    def to_numpy(self) -> Ints:
        """The community of each link."""
        return self._labels + 1

    def to_dict(self) -> dict[tuple[str, str], int]:
        """The community of each link, by the ids of its ends."""
        ids = self._network.nodes.ids
        links = self._links
        ends = ((ids[i], ids[j]) for i, j in zip(links.sources.tolist(), links.targets.tolist(), strict=True))
        return dict(zip(ends, self.to_numpy().tolist(), strict=True))

    def similarities(self) -> tuple[Ints, Ints, Floats]:
        """Each two links that share a node, by their rows, and their similarity."""
        return self._pairs.first.copy(), self._pairs.second.copy(), self._pairs.values.copy()

    def _table(self) -> Table:
        links = self._links
        ids = self._network.nodes.ids
        labels = self._network.nodes.shown
        layer_labels = self._network.layers.shown
        kind_labels = []
        for kind in links.layers_of_kinds().tolist():
            kind_labels.append("; ".join(layer_labels[layer] for layer, _ in kind))
        entries = zip(
            links.sources.tolist(),
            links.targets.tolist(),
            self.to_numpy().tolist(),
            links.kinds.tolist(),
            strict=True,
        )
        header = ["source", "target", "community", "source_label", "target_label", "layers"]
        rows = (
            (ids[i], ids[j], community, labels[i], labels[j], kind_labels[kind])
            for i, j, community, kind in entries
        )
        return header, rows
