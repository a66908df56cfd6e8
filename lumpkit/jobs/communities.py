"""Finding the multilink communities of a network."""

import numpy as np

from idol.arrays.integers import Floats, Ints, joint_keys, sorted_runs
from idol.support.errors import InputError, located
from idol.support.output import csv_bytes
from idol.support.reporting import report
from lumpkit.backends.communities.linkage import hierarchy
from lumpkit.backends.communities.multilinks import Multilinks
from lumpkit.backends.communities.similarity import similarities
from lumpkit.results.communities import Activity, Communities
from translators.networks.network import Network


def find_communities(network: Network, epsilon: float, z: float) -> Communities:
    with located(network.path):
        links = Multilinks.of(network.simple("communities"))
        if not len(links.sources):
            raise InputError("the network has no link between two nodes, so it has no communities")
    report("stage", f"comparing {len(links.sources):,} links")
    pairs = similarities(links, epsilon, z)
    report("stage", "clustering")
    found = hierarchy(len(links.sources), pairs)

    sizes = np.bincount(found.labels)
    modularity = 0.0
    cut_similarity = None
    if found.best is not None:
        modularity = float(found.modularities[found.best])
        cut_similarity = float(found.levels[found.best])
    return Communities(
        communities=len(sizes),
        singletons=int(np.count_nonzero(sizes == 1)),
        sizes=sizes.tolist(),
        modularity=modularity,
        cut_similarity=cut_similarity,
        links=len(found.labels),
        incident_pairs=len(pairs.values),
        parameters={"epsilon": epsilon, "z": z},
        nodes=_activities(network, links, found.labels),
        specificity=_specificity(network, links, found.labels, sizes),
        linkage=found.linkage,
        profile=np.column_stack([found.levels, found.modularities]),
        _network=network,
        _links=links,
        _pairs=pairs,
        _labels=found.labels,
    )


def _activities(network: Network, links: Multilinks, labels: Ints) -> list[Activity]:
    """The activity of each node, with those in the most communities first."""
    ends = np.append(links.sources, links.targets)
    order, starts = sorted_runs(joint_keys(ends, np.tile(labels, 2)))
    members = ends[order[starts]]  # each node, once for each community that it is in
    community_counts = np.bincount(members, minlength=len(links.degrees)).tolist()
    layer_counts = np.count_nonzero(links.layer_degrees, axis=1).tolist()
    nodes = map(Activity, network.nodes.ids, network.nodes.shown, community_counts, layer_counts)
    return sorted(nodes, key=lambda node: -node.community_activity)


def _specificity(network: Network, links: Multilinks, labels: Ints, sizes: Ints) -> list[dict[str, float]]:
    """For each community, the share of its links that each layer has."""
    entry_labels = np.repeat(labels, links.layers.lengths)  # an entry is a link in one of its layers
    order, starts = sorted_runs(joint_keys(entry_labels, links.layers.items))
    communities = entry_labels[order[starts]]
    layers = links.layers.items[order[starts]]
    shares = np.diff(starts, append=len(order)) / sizes[communities]
    specificity: list[dict[str, float]] = [{} for _ in sizes]
    for community, layer, share in zip(communities.tolist(), layers.tolist(), shares.tolist(), strict=True):
        specificity[community][network.layers.ids[layer]] = share
    return specificity


def linkage_csv(linkage: Floats) -> bytes:
    rows = (
        (int(first), int(second), distance, int(size)) for first, second, distance, size in linkage.tolist()
    )
    return csv_bytes(["first", "second", "distance", "size"], rows)
