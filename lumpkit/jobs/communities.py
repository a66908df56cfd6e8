"""Finding the multilink communities of a network."""

import numpy as np

from idol.arrays.integers import joint_keys, sorted_runs
from lumpkit.backends.communities.linkage import Hierarchy
from lumpkit.backends.communities.multilinks import Multilinks
from lumpkit.backends.communities.similarity import Similarities
from lumpkit.results.communities import Activity, Communities
from translators.networks.network import Network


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
