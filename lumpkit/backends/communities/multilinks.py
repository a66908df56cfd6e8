"""The links of a multiplex's union, each with the layers that have it."""

from typing import NamedTuple

import numpy as np

from idol.arrays.integers import (
    Ints,
    first_rows,
    joint_keys,
    offsets_of,
    ranges,
    ranks_of,
    run_starts,
)
from idol.arrays.multisets import Multisets
from idol.support.errors import LimitError
from translators.networks.tensor import Tensor

MAX_INCIDENT_PAIRS = 50_000_000


class Multilinks(NamedTuple):
    """The links, sorted by their ends, the smaller first. Links of one kind lie in the same layers."""

    sources: Ints
    targets: Ints
    layers: Multisets
    kinds: Ints
    degrees: Ints  # in the union
    layer_degrees: Ints  # by node and layer

    @staticmethod
    def of(simple: Tensor) -> "Multilinks":
        """The links of a network whose layers are simple graphs."""
        upper = simple.take(simple.is_upper())
        starts = run_starts(joint_keys(upper.sources, upper.targets))  # the entries of a link are adjacent
        sources, targets = upper.sources[starts], upper.targets[starts]
        degrees = np.bincount(np.append(sources, targets), minlength=simple.node_count)
        pairs = int(degrees @ (degrees - 1)) // 2
        if pairs > MAX_INCIDENT_PAIRS:
            raise LimitError(
                f"{pairs:,} pairs of links share a node, past the limit of {MAX_INCIDENT_PAIRS:,}"
            )
        offsets = np.append(starts, len(upper))
        layers = Multisets(offsets, upper.layers.astype(np.int32), np.ones(len(upper), np.int32))
        kinds = ranks_of(layers.keys())
        layer_degrees = np.zeros((simple.node_count, simple.layer_count), np.int32)
        np.add.at(layer_degrees, (simple.sources, simple.layers), 1)
        return Multilinks(sources, targets, layers, kinds, degrees, layer_degrees)

    def layers_of_kinds(self) -> Multisets:
        return self.layers.take(first_rows(self.kinds))

    def incident_pairs(self) -> tuple[Ints, Ints, Ints, Ints]:
        """Each pair of links ik and jk with i < j: the two links, then i and j.

        Every link is listed at both its ends. In the list of a node k, each is paired with all later ones.
        """
        near_ends = np.append(self.sources, self.targets)
        far_ends = np.append(self.targets, self.sources)
        order = np.argsort(joint_keys(near_ends, far_ends))
        links = (order % max(len(self.sources), 1)).astype(np.int32)
        far_ends = far_ends[order].astype(np.int32)
        next_places = np.arange(1, len(links) + 1)
        list_ends = np.repeat(offsets_of(self.degrees)[1:], self.degrees)
        later_counts = list_ends - next_places
        later = ranges(next_places, later_counts)
        return (
            np.repeat(links, later_counts),
            links[later],
            np.repeat(far_ends, later_counts),
            far_ends[later],
        )
