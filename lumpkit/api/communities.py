"""``lumpkit.communities``."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import NamedTuple, Unpack

import numpy as np

from idol.arrays.integers import Floats, Ints, joint_keys, sorted_runs
from idol.support.errors import InputError, located
from idol.support.output import check_csv_path, csv_bytes, write_files
from idol.support.reporting import report
from idol.support.source import PathLike
from lumpkit.backends.communities.linkage import Hierarchy, hierarchy
from lumpkit.backends.communities.multilinks import Multilinks
from lumpkit.backends.communities.similarity import Similarities, similarities
from lumpkit.inputs.loading import Input, ReadOptions, as_network, load
from lumpkit.plots.canvas import check_plot_path, figure_bytes
from lumpkit.plots.communities import community_figure
from lumpkit.results.result import Result, Table, with_notes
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
        ids, links = self._network.nodes.ids, self._links
        ends = ((ids[i], ids[j]) for i, j in zip(links.sources.tolist(), links.targets.tolist(), strict=True))
        return dict(zip(ends, self.to_numpy().tolist(), strict=True))

    def similarities(self) -> tuple[Ints, Ints, Floats]:
        """Each two links that share a node, by their rows, and their similarity."""
        return self._pairs.first.copy(), self._pairs.second.copy(), self._pairs.values.copy()

    def _table(self) -> Table:
        links, (ids, _), labels, layers = (
            self._links,
            self._network.nodes,
            self._network.nodes.shown,
            self._network.layers.shown,
        )
        kinds = ["; ".join(layers[layer] for layer, _ in kind) for kind in links.layers_of_kinds().tolist()]
        rows = zip(
            links.sources.tolist(),
            links.targets.tolist(),
            self.to_numpy().tolist(),
            links.kinds.tolist(),
            strict=True,
        )
        header = ["source", "target", "community", "source_label", "target_label", "layers"]
        return header, (
            (ids[i], ids[j], community, labels[i], labels[j], kinds[kind]) for i, j, community, kind in rows
        )


@with_notes
def communities(
    source: Input,
    output: PathLike | None = None,
    *,
    epsilon: float = 0.4,
    z: float = 0.6,
    plot: PathLike | None = None,
    linkage_out: PathLike | None = None,
    **options: Unpack[ReadOptions],
) -> Communities:
    """Cluster the links of a multiplex, so that a node may belong to several communities.

    Two links ik and jk are similar if they lie in the same layers, and if i and j are joined by more short
    paths than their degrees would suggest. Single linkage is cut where the link modularity is greatest.

    Parameters
    ----------
    source : path, Network, Model or another library's network
    output : path
        A ``.csv`` file with each link and its community.
    epsilon : float
        From 0 to 1: the weight of the two links' own layers, against that of the paths.
    z : float
        From 0 to 1: the weight of two links that share no layer.
    plot : path
        A ``.png``, ``.svg`` or ``.pdf`` file. Needs the extra ``plot``.
    linkage_out : path
        A ``.csv`` file for the linkage matrix.
    **options
        As for `read`. ``layers="1,2+3"`` groups layers.

    Raises
    ------
    InputError, OutputError

    Examples
    --------
    >>> communities("models/islands_multiplex.edges").sizes[:6]
    [4, 4, 3, 3, 3, 1]

    References
    ----------
    Mondragón, Iacovacci and Bianconi 2017.
    """
    for name, value in {"epsilon": epsilon, "z": z}.items():
        if not isinstance(value, Real) or not 0 <= float(value) <= 1:
            raise InputError(f"{name} must be a number from 0 to 1, not {value!r}")
    check_csv_path(output)
    check_csv_path(linkage_out)
    check_plot_path(plot)
    network = as_network(load(source, options, [output, plot, linkage_out]))
    with located(network.path):
        links = Multilinks.of(network.simple("communities"))
        if not len(links.sources):
            raise InputError("the network has no link between two nodes, so it has no communities")
    report("stage", f"comparing {len(links.sources):,} links")
    pairs = similarities(links, float(epsilon), float(z))
    report("stage", "clustering")
    result = _described(
        network,
        links,
        pairs,
        hierarchy(len(links.sources), pairs),
        {"epsilon": float(epsilon), "z": float(z)},
    )
    contents: dict[str, Iterable[bytes]] = {}
    if output is not None:
        contents[os.fspath(output)] = [csv_bytes(*result._table())]
    if linkage_out is not None:
        rows = (
            (int(first), int(second), distance, int(size))
            for first, second, distance, size in result.linkage.tolist()
        )
        contents[os.fspath(linkage_out)] = [csv_bytes(["first", "second", "distance", "size"], rows)]
    if plot is not None:
        contents[os.fspath(plot)] = [figure_bytes(community_figure(network.name, result), plot)]
    write_files(contents)
    return replace(result, files=tuple(contents))


def _described(
    network: Network, links: Multilinks, pairs: Similarities, found: Hierarchy, parameters: dict[str, float]
) -> Communities:
    labels, sizes = found.labels, np.bincount(found.labels)
    ends = np.append(links.sources, links.targets)
    order, starts = sorted_runs(joint_keys(ends, np.tile(labels, 2)))
    activity = np.bincount(ends[order[starts]], minlength=len(links.degrees))
    nodes = list(
        map(
            Activity,
            network.nodes.ids,
            network.nodes.shown,
            activity.tolist(),
            np.count_nonzero(links.layer_degrees, axis=1).tolist(),
        )
    )
    owners = np.repeat(labels, links.layers.lengths)
    order, starts = sorted_runs(joint_keys(owners, links.layers.items))
    shares = np.diff(starts, append=len(order)) / sizes[owners[order[starts]]]
    specificity: list[dict[str, float]] = [{} for _ in sizes]
    for owner, layer, share in zip(
        owners[order[starts]].tolist(),
        links.layers.items[order[starts]].tolist(),
        shares.tolist(),
        strict=True,
    ):
        specificity[owner][network.layers.ids[layer]] = share
    return Communities(
        communities=len(sizes),
        singletons=int(np.count_nonzero(sizes == 1)),
        sizes=sizes.tolist(),
        modularity=0.0 if found.best is None else float(found.modularities[found.best]),
        cut_similarity=None if found.best is None else float(found.levels[found.best]),
        links=len(labels),
        incident_pairs=len(pairs.values),
        parameters=parameters,
        nodes=sorted(nodes, key=lambda node: -node.community_activity),
        specificity=specificity,
        linkage=found.linkage,
        profile=np.column_stack([found.levels, found.modularities]),
        _network=network,
        _links=links,
        _pairs=pairs,
        _labels=labels,
    )
