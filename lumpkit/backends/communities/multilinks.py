"""The links of a multiplex's union, each with the layers that have it."""

from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Ints, first_rows, joint_keys, offsets_of, ranges, ranked, run_starts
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
        upper, count = simple.take(simple.is_upper()), simple.node_count
        starts = run_starts(joint_keys(upper.sources, upper.targets))
        sources, targets = upper.sources[starts], upper.targets[starts]
        degrees = np.bincount(np.append(sources, targets), minlength=count)
        if (pairs := int(degrees @ (degrees - 1)) // 2) > MAX_INCIDENT_PAIRS:
            raise LimitError(
                f"{pairs:,} pairs of links share a node, past the limit of {MAX_INCIDENT_PAIRS:,}"
            )
        layers = Multisets(
            np.append(starts, len(upper)), upper.layers.astype(np.int32), np.ones(len(upper), np.int32)
        )
        layer_degrees = np.zeros((count, simple.layer_count), np.int32)
        np.add.at(layer_degrees, (simple.sources, simple.layers), 1)
        return Multilinks(sources, targets, layers, ranked(layers.keys())[1], degrees, layer_degrees)

    def layers_of_kinds(self) -> Multisets:
        return self.layers.take(first_rows(self.kinds))

    def incident_pairs(self) -> tuple[Ints, Ints, Ints, Ints]:
        """Each pair of links ik and jk with i < j: the two links, then i and j."""
        ends, others = np.append(self.sources, self.targets), np.append(self.targets, self.sources)
        order = np.argsort(joint_keys(ends, others))
        links, others = (order % max(len(self.sources), 1)).astype(np.int32), others[order].astype(np.int32)
        later = np.repeat(offsets_of(self.degrees)[1:], self.degrees) - np.arange(len(ends)) - 1
        seconds = ranges(np.arange(1, len(ends) + 1), later)
        return np.repeat(links, later), links[seconds], np.repeat(others, later), others[seconds]
