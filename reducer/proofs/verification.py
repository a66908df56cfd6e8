"""The steps of a verification: the partition, the reduced model, and whether a coarser partition exists.

A step returns once its claims are proved, and else raises ``Refuted`` or ``Undecided``.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from idol.algebra.expansion import Scope
from idol.algebra.gradients import Gradients
from idol.algebra.identities import ExactItems
from idol.arrays.column import Column
from idol.arrays.integers import Ints
from idol.model import Model
from idol.support.errors import located
from idol.support.reporting import report
from reducer.partition import Partition, pre_partition
from reducer.proofs.coarseness import is_coarsest
from reducer.proofs.definitions import DEFINITIONS, Signatures
from reducer.proofs.equivalence import prove_equivalence
from reducer.proofs.events import touched_by_events
from reducer.proofs.lumpings import Lumping
from reducer.proofs.quotients import prove_initial_values, prove_quotient
from reducer.proofs.witness import Refuted, Undecided


@dataclass(frozen=True)
class Claim:
    """That ``owners`` gives the blocks of an equivalence, and ``reduced``, if given, is its quotient."""

    method: str
    original: Model
    reduced: Model | None
    owners: Ints

    @cached_property
    def partition(self) -> Partition:
        return Partition.by(self.owners)

    @cached_property
    def _signatures(self) -> Signatures:
        return DEFINITIONS[self.method](self.original)

    def with_symbols(self) -> "Claim":
        """The same claim for all values of the parameters that are given as numbers."""
        reduced = self.reduced and replace(self.reduced, is_symbolic=True)
        return replace(self, original=replace(self.original, is_symbolic=True), reduced=reduced)

    def prove(self) -> bool | None:
        """Proves it, and returns whether the reduced model holds block sums."""
        with located(self.original.path):
            report("stage", f"proving that the partition is valid for {self.method.upper()}")
            prove_equivalence(self.original, self.method, self._signatures, self.partition)
            if self.reduced is None:
                return None
            report("stage", "proving that the reduced model is its quotient")
            failures: list[Refuted | Undecided] = []
            for sums in self._readings(self.reduced):
                try:
                    prove_quotient(self._lumping(self.reduced, sums), self.method)
                except (Refuted, Undecided) as failure:
                    failures.append(failure)
                else:
                    return sums
            raise min(failures, key=lambda failure: isinstance(failure, Refuted))

    def _lumping(self, reduced: Model, sums: bool) -> Lumping:
        return Lumping.of_blocks(self.original, reduced, self.owners, sums, self.method == "bde")

    def _readings(self, reduced: Model) -> list[bool]:
        """Whether it may hold sums, likeliest first. ERODE's files show that only by their initial values."""
        stated = True if self.method != "bde" else reduced.listing and reduced.listing.sums
        if stated is not None:
            return [stated]
        try:
            prove_initial_values(self._lumping(reduced, False))
        except (Refuted, Undecided):
            return [True, False]
        return [False, True]

    def is_coarsest(self, kind: str | None) -> bool | None:
        """Whether it is the coarsest from the start ``kind``, or from what it respects of ``auto``."""
        report("stage", "looking for a coarser partition")
        model = self.original
        start = pre_partition(model, "none" if kind in (None, "auto") else kind)
        for part in self._parts_of_auto() if kind in (None, "auto") else ():
            if kind or self.partition.pair_apart_in(part) is None:
                start = start.meet(part)
        touched, apart = touched_by_events(model), np.zeros(len(model.variables), np.int32)
        apart[touched] = np.arange(len(touched)) + 1
        if self.partition.pair_apart_in(Partition(apart)) is None:
            start = start.meet(Partition(apart))
        with located(model.path):
            return is_coarsest(model, self.method, self._signatures, self.partition, start)

    def _parts_of_auto(self) -> Iterator[Partition]:
        yield pre_partition(self.original, "user")
        yield pre_partition(self.original, "ic") if self.method == "bde" else _alike_in_views(self.original)


def _alike_in_views(model: Model) -> Partition:
    """The variables along which every view has the same slope."""
    count, slopes = len(model.variables), dict[int, list[Hashable]]()
    items = ExactItems(count)
    scope, gradient = model.bound(Scope(model.index if model.views else {}, items)), Gradients(items, count)
    for name, view in model.views.items():
        for variable, slope in gradient(scope.expand_leniently(view)).items():
            if not items.is_zero(slope):
                slopes.setdefault(variable, []).append((name, items.key(slope)))
    labels = np.zeros(count, np.int32)
    labels[list(slopes)] = Column.of(map(tuple, slopes.values())).index + 1
    return Partition(labels)
