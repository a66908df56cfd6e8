"""Partitions of a model's variables."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from idol.algebra.expression import names_in
from idol.arrays.integers import Bools, Ints, first_rows, joint_keys, numbered_by_appearance, offsets_of
from idol.model import CoreModel
from idol.support.errors import check_choice
from idol.support.reporting import note

PRE_PARTITIONS = ("auto", "none", "user", "ic", "user+ic")


@dataclass(frozen=True, eq=False)
class Partition:
    """``labels[v]`` is the block of variable v. Blocks are numbered in the order of their first members."""

    labels: Ints

    @staticmethod
    def by(keys: Ints) -> "Partition":
        """The partition in which variables with equal keys share a block."""
        return Partition(numbered_by_appearance(keys))

    def __len__(self) -> int:
        return len(self.sizes)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Partition) and np.array_equal(self.labels, other.labels)

    @cached_property
    def sizes(self) -> Ints:
        return np.bincount(self.labels)

    @cached_property
    def representatives(self) -> Ints:
        """The first member of each block."""
        return first_rows(self.labels)

    @cached_property
    def members(self) -> Ints:
        """All variables, block by block."""
        return np.argsort(self.labels, kind="stable")

    def is_representative(self) -> Bools:
        return np.asarray(self.representatives[self.labels] == np.arange(len(self.labels)))

    def blocks(self) -> list[list[int]]:
        members = self.members.tolist()
        return [members[start:stop] for start, stop in pairwise(offsets_of(self.sizes).tolist())]

    def meet(self, other: "Partition") -> "Partition":
        """The partition in which variables share a block only if they do in both."""
        return Partition.by(joint_keys(self.labels, other.labels))

    def with_apart(self, variables: list[int]) -> "Partition":
        """This partition, with a block of its own for each of the variables."""
        apart = np.zeros(len(self.labels), np.int32)
        apart[variables] = np.arange(len(variables)) + 1
        return self.meet(Partition.by(apart))

    def pair_apart_in(self, other: "Partition") -> tuple[int, int] | None:
        """Two variables that share a block here but not there; None if this refines the other."""
        firsts = self.representatives[self.labels]
        apart = np.flatnonzero(other.labels != other.labels[firsts])
        if not len(apart):
            return None
        variable = int(apart[0])
        return int(firsts[variable]), variable


def pre_partition(model: CoreModel, kind: str) -> Partition:
    """The partition to refine. As in ERODE, the variables that the file's partition omits form one block."""
    check_choice("pre_partition", kind, PRE_PARTITIONS)
    labels = np.zeros(len(model.variables), np.int32)
    is_algebraic = np.arange(len(labels)) >= len(labels) - model.algebraic
    if kind in ("auto", "user", "user+ic"):
        for number, block in enumerate(model.partition, 1):
            labels[block] = number
    if kind in ("auto", "ic", "user+ic"):
        return Partition.by(joint_keys(labels, model.initial_classes, is_algebraic.view(np.int8)))
    return Partition.by(joint_keys(labels, is_algebraic.view(np.int8)))


def start_for_values(model: CoreModel, kind: str) -> Partition:
    """The pre-partition, with a block of its own for each variable that an event reads or writes."""
    start = pre_partition(model, kind)
    used = event_variables(model)
    if not used:
        return start
    return start.with_apart(used)


def event_variables(model: CoreModel) -> list[int]:
    """The variables that events read or write. Every method keeps each by itself, so events carry over."""
    names: set[str] = set()
    for event in model.events:
        names.update(event.assignments)
        for expression in event.expressions():
            names.update(names_in(expression))
    return sorted(model.index[name] for name in names if name in model.index)


def note_unequal_starts(model: CoreModel, partition: Partition) -> None:
    if pair := partition.pair_apart_in(Partition(model.initial_classes)):
        first, second = (model.variables[variable] for variable in pair)
        note(
            f"{first} and {second} share a block but start at different values; "
            "the quotient holds only where the members of each block start equal"
        )
