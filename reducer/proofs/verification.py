"""A claim about a reduction, and the steps that prove it.

A step returns once its part is proved, and else raises ``Refuted`` or ``Undecided``.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from idol.algebra.expression import Expression, names_in
from idol.arrays.integers import Ints
from idol.methods import Method
from idol.model import CoreModel
from idol.support.errors import LimitError, located
from idol.support.reporting import report
from reducer.partition import Partition, pre_partition
from reducer.proofs.coarseness import is_coarsest
from reducer.proofs.definitions import Signatures
from reducer.proofs.equivalence import prove_equivalence
from reducer.proofs.events import touched_by_events
from reducer.proofs.lumpings import LumpingMatrix
from reducer.proofs.methods import definition_of
from reducer.proofs.parameters import freed, prove_equal_starts, prove_same_definitions
from reducer.proofs.quotients import prove_initial_values, prove_quotient
from reducer.proofs.views import alike_in_views, expected_views, views_by_true_name
from reducer.proofs.witness import Refuted, Undecided, Witness


@dataclass(frozen=True)
class Claim:
    """That ``reduced`` is the original's quotient by ``method``; without it, that the blocks are valid."""

    method: Method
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
        """The number of blocks, or of forms that are not empty."""
        if self.method.has_blocks:
            return len(self.partition)
        return sum(1 for form in self.forms if form)

    @cached_property
    def _signatures(self) -> Signatures:
        return definition_of(self.method).signatures(self.original)

    def for_all(self, free: Collection[str]) -> "Claim":
        """The same claim for all values of those parameters."""
        original = freed(self.original, free)
        if self.reduced is None:
            return replace(self, original=original)
        return replace(self, original=original, reduced=freed(self.reduced, free))

    def prove(self) -> bool | None:
        """Proves the claim, and returns whether a quotient by blocks holds their sums."""
        with located(self.original.path):
            if self.method.has_blocks:
                report("stage", f"proving that the partition is valid for {self.method.title}")
                prove_equivalence(self.original, self.method, self._signatures, self.partition)
            if self.reduced is None:
                return None
            report("stage", "proving the reduced model")
            return self._proved_reading(self.reduced).holds_sums

    def _proved_reading(self, reduced: CoreModel) -> LumpingMatrix:
        """The first reading that is proved. The claim is refuted only if every reading is."""
        doubts = []
        refutations = []
        for lumping in self._readings(reduced):
            try:
                prove_quotient(lumping, self.method)
            except Undecided as doubt:
                doubts.append(doubt)
            except Refuted as refutation:
                refutations.append(refutation)
            else:
                return lumping
        if doubts:
            raise doubts[0]
        raise refutations[0]

    def _readings(self, reduced: CoreModel) -> list[LumpingMatrix]:
        """What the reduced variables may hold, likeliest first. ERODE's files do not say for a BDE."""
        if not self.method.has_blocks:
            return [LumpingMatrix.of_forms(self.original, reduced, self.forms)]
        if not self.method.is_backward:
            return [self._in_blocks(reduced, sums=True)]
        if reduced.listing and reduced.listing.sums is not None:
            return [self._in_blocks(reduced, reduced.listing.sums)]
        in_values = self._in_blocks(reduced, sums=False)
        in_sums = self._in_blocks(reduced, sums=True)
        try:
            prove_initial_values(in_values)
        except (Refuted, Undecided):
            return [in_sums, in_values]
        return [in_values, in_sums]

    def _in_blocks(self, reduced: CoreModel, sums: bool) -> LumpingMatrix:
        assert self.owners is not None
        return LumpingMatrix.of_blocks(self.original, reduced, self.owners, sums, self.method.is_backward)

    def prove_free(self, free: Collection[str]) -> None:
        """Proves a reduced file's word that the parameters ``free`` may be set, in it and in the original."""
        assert self.reduced is not None
        try:
            prove_same_definitions(self.original, self.reduced, free)
            if self.method.is_backward:
                prove_equal_starts(self.original, self.partition, free)
            self.for_all(free).prove()
        except Refuted as refuted:
            blamed = _parameters_to_blame(refuted.witness, free)
            raise Refuted(replace(refuted.witness, parameters=blamed)) from None

    def is_coarsest(self, kind: str | None) -> bool | None:
        """Whether it is the coarsest from the pre-partition ``kind``, or what it respects of ``auto``."""
        if not self.method.has_blocks:
            return None
        report("stage", "looking for a coarser partition")
        if kind is None or kind == "auto":
            start = pre_partition(self.original, "none")
        else:
            start = pre_partition(self.original, kind)
        try:
            for part in self._parts_of_start(kind):
                start = start.meet(part)
            return is_coarsest(self.original, self.method, self._signatures, self.partition, start)
        except LimitError:  # the proof stands all the same
            return None

    def _parts_of_start(self, kind: str | None) -> Iterator[Partition]:
        """What else `reduce` keeps apart. A part that ``kind`` does not ask for counts only if respected."""
        if kind == "auto":
            yield from self._parts_of_auto()
        elif kind is None:
            yield from filter(self._respects, self._parts_of_auto())
        yield from filter(self._respects, self._parts_kept_apart(kind))

    def _respects(self, part: Partition) -> bool:
        return self.partition.pair_apart_in(part) is None

    def _parts_of_auto(self) -> Iterator[Partition]:
        model = self.original
        yield pre_partition(model, "user")
        if self.method.is_backward:
            yield pre_partition(model, "ic")
        else:
            yield alike_in_views(model, views_by_true_name(model))

    def _parts_kept_apart(self, kind: str | None) -> Iterator[Partition]:
        """What the kept forms and the events need, from whichever pre-partition."""
        model = self.original
        if self.reduced and not self.method.is_backward:
            yield alike_in_views(model, self._kept_views(self.reduced, kind))
        touched = touched_by_events(model)
        labels = np.zeros(len(model.variables), np.int32)
        labels[touched] = np.arange(len(touched)) + 1
        yield Partition(labels)

    def _kept_views(self, reduced: CoreModel, kind: str | None) -> dict[str, Expression]:
        """The views that the reduced model has. On the original's own, a given pre-partition decides."""
        views = expected_views(self.original, reduced)
        own = views_by_true_name(self.original)
        shared = [name for name in views_by_true_name(reduced) if name in views]
        if kind is not None:
            shared = [name for name in shared if name not in own]
        return {name: views[name] for name in shared}


def _parameters_to_blame(witness: Witness, free: Collection[str]) -> tuple[str, ...]:
    """The free parameters that the witness's difference holds, or else all of them."""
    if witness._tree is not None:
        held = set(names_in(witness._tree))
        blamed = tuple(name for name in free if name in held)
        if blamed:
            return blamed
    return tuple(free)
