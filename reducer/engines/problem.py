"""What the engines solve: a system whose BDE is the equivalence that a method looks for.

For FDE and SE the system has a new variable y for each of the model's, and only those are refined. The
model's own variables x stay in blocks of their own, so equal derivatives are equal for every x.
"""

from dataclasses import dataclass

import numpy as np

from idol.algebra.atoms import Lifted
from idol.support.errors import LimitError
from idol.support.limits import MAX_EXPANSION
from reducer.partition import Partition

_GROWTH = 100  # factors of the new system for each one of the model


@dataclass(frozen=True)
class Problem:
    """A system to refine, in which item ``first + v`` stands for the model's variable v.

    The engines take its terms in any order, and like terms need not be collected.
    """

    lifted: Lifted
    first: int
    count: int

    @property
    def own(self) -> slice:
        return slice(self.first, self.first + self.count)

    def extended(self, partition: Partition) -> Partition:
        """A partition of all items, with every other item in a block of its own."""
        if self.count == self.lifted.system.size:
            return partition
        labels = np.arange(self.lifted.system.size)
        labels[self.own] = self.first + partition.labels
        return Partition.by(labels)

    def restricted(self, partition: Partition) -> Partition:
        """The partition of the model's variables that a partition of all items gives."""
        if self.count == len(partition.labels):
            return partition
        return Partition.by(partition.labels[self.own])


def check_size(factors: int, given: int) -> None:
    """Refuses to build a problem of so many ``factors`` from a model that has only ``given``."""
    if factors > MAX_EXPANSION + _GROWTH * given:
        raise LimitError("the terms have so many factors that this method is past the expansion limit")
