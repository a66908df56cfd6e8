"""A claim about a reduction, and the steps that prove it.

A step returns once its part is proved, and else raises ``Refuted`` or ``Undecided``.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from idol.algebra.expression import names_in
from idol.arrays.integers import Ints
from idol.methods import LINEAR
from idol.model import CoreModel
from idol.support.errors import LimitError, located
from idol.support.reporting import report
from reducer.partition import Partition, pre_partition
from reducer.proofs.coarseness import is_coarsest
from reducer.proofs.definitions import DEFINITIONS, Signatures
from reducer.proofs.equivalence import prove_equivalence
from reducer.proofs.events import touched_by_events
from reducer.proofs.lumpings import LumpingMatrix
from reducer.proofs.parameters import freed, prove_equal_starts, prove_same_definitions
from reducer.proofs.quotients import prove_initial_values, prove_quotient
from reducer.proofs.views import alike_in_views, expected_views, views_by_true_name
from reducer.proofs.witness import Refuted, Undecided

METHODS = (*DEFINITIONS, LINEAR.name)


@dataclass(frozen=True)
class Claim:
    """That ``reduced`` is the original's quotient by ``method``; without it, that the blocks are valid."""

    method: str
    original: CoreModel
    reduced: CoreModel | None
    owners: Ints | None = None  # for each variable its block, which is also its variable in ``reduced``
    forms: Sequence[Mapping[int, Fraction]] = ()  # in place of blocks: what each reduced variable holds

    @cached_property
    def partition(self) -> Partition:
        assert self.owners is not None
        return Partition.by(self.owners)

    @property
    def dimension(self) -> int:
        return sum(map(bool, self.forms)) if self.owners is None else len(self.partition)

    @cached_property
    def _signatures(self) -> Signatures:
        return DEFINITIONS[self.method](self.original)

    def for_all(self, free: Collection[str]) -> "Claim":
        """The same claim for all values of those parameters."""
        reduced = self.reduced and freed(self.reduced, free)
        return replace(self, original=freed(self.original, free), reduced=reduced)

    def prove(self) -> bool | None:
        """Proves the claim, and returns whether a quotient by blocks holds their sums."""
        with located(self.original.path):
            if self.owners is not None:
                report("stage", f"proving that the partition is valid for {self.method.upper()}")
                prove_equivalence(self.original, self.method, self._signatures, self.partition)
            if self.reduced is None:
                return None
            report("stage", "proving the reduced model")
            failures: list[Refuted | Undecided] = []
            for sums, lumping in self._readings(self.reduced):
                try:
                    prove_quotient(lumping, self.method)
                except (Refuted, Undecided) as failure:
                    failures.append(failure)
                else:
                    return sums
            raise min(failures, key=lambda failure: isinstance(failure, Refuted))

    def _readings(self, reduced: CoreModel) -> list[tuple[bool | None, LumpingMatrix]]:
        """What the reduced variables may hold, likeliest first. ERODE's files do not say for a BDE."""
        if self.owners is None:
            return [(None, LumpingMatrix.of_forms(self.original, reduced, self.forms))]
        is_backward = self.method == "bde"
        stated = (reduced.listing.sums if reduced.listing else None) if is_backward else True
        readings: list[tuple[bool | None, LumpingMatrix]] = [
            (sums, LumpingMatrix.of_blocks(self.original, reduced, self.owners, sums, is_backward))
            for sums in ([False, True] if stated is None else [stated])
        ]
        try:
            if stated is None:
                prove_initial_values(readings[0][1])
        except (Refuted, Undecided):
            readings.reverse()
        return readings

    def prove_free(self, free: Collection[str]) -> None:
        """Proves a reduced file's word that the parameters ``free`` may be set, in it and in the original."""
        assert self.reduced is not None
        try:
            prove_same_definitions(self.original, self.reduced, free)
            if self.method == "bde":
                prove_equal_starts(self.original, self.partition, free)
            self.for_all(free).prove()
        except Refuted as refuted:
            witness = refuted.witness
            held = set() if witness._tree is None else set(names_in(witness._tree))
            blamed = [name for name in free if name in held] or free
            raise Refuted(replace(witness, parameters=tuple(blamed))) from None

    def is_coarsest(self, kind: str | None) -> bool | None:
        """Whether it is the coarsest from the start ``kind``, or from what it respects of ``auto``."""
        if self.owners is None:
            return None
        report("stage", "looking for a coarser partition")
        start = pre_partition(self.original, "none" if kind in (None, "auto") else str(kind))
        try:
            for part, is_required in self._parts_of_start(kind):
                if is_required or self.partition.pair_apart_in(part) is None:
                    start = start.meet(part)
            return is_coarsest(self.original, self.method, self._signatures, self.partition, start)
        except LimitError:  # the proof stands all the same
            return None

    def _parts_of_start(self, kind: str | None) -> Iterator[tuple[Partition, bool]]:
        """What else `reduce` keeps apart, each with whether ``kind`` asks for it."""
        model, views = self.original, expected_views(self.original, self.reduced)
        own = views_by_true_name(model)
        if kind in (None, "auto"):
            yield pre_partition(model, "user"), bool(kind)
            alike = pre_partition(model, "ic") if self.method == "bde" else alike_in_views(model, own)
            yield alike, bool(kind)
        if self.method != "bde" and self.reduced:
            shared = [name for name in views_by_true_name(self.reduced) if name in views]
            kept = {name: views[name] for name in shared if kind is None or name not in own}
            yield alike_in_views(model, kept), False
        touched, apart = touched_by_events(model), np.zeros(len(model.variables), np.int32)
        apart[touched] = np.arange(len(touched)) + 1
        yield Partition(apart), False
