"""The terms of a system with atoms, for the symbolic engine."""

from collections.abc import Hashable, Sequence

from idol.algebra import arithmetic
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Lifted
from idol.algebra.identities import ExactItems
from idol.algebra.substitution import by_labels


class GeneralTerms:
    """``SymbolicTerms`` that substitute blocks inside the atoms too, and compare the results exactly."""

    def __init__(self, lifted: Lifted) -> None:
        system = lifted.system
        self._items = lifted.items
        self._blocks = ExactItems(lifted.items.size)  # the items after substitution
        self._terms = list(zip(system.monomials.tolist(), system.coefficients.tolist(), strict=True))
        self.targets: list[int] = system.targets.tolist()
        self.met_singularity = False  # whether a substitution has made a denominator 0

    def variables_in(self, term: int) -> set[int]:
        monomial, _ = self._terms[term]
        return self._items.reached(item for item, _ in monomial)

    def changes(
        self, terms: Sequence[int], labels: Sequence[int], before: Sequence[int] | None
    ) -> dict[int, Hashable]:
        parts: dict[int, list[Polynomial]] = {}
        for term in terms:
            monomial, coefficient = self._terms[term]
            parts.setdefault(self.targets[term], []).append({monomial: coefficient})
        sums = {target: arithmetic.total(each) for target, each in parts.items()}

        by_new = by_labels(self._items, self._blocks, labels)
        by_old = None
        if before:
            by_old = by_labels(self._items, self._blocks, before)
        keys = {}
        for target, total in sums.items():
            change = by_new(total)
            if by_old is not None:
                change = arithmetic.difference(change, by_old(total))
            keys[target] = self._blocks.key(change)
        if by_new.singular:
            self.met_singularity = True
        zero = self._blocks.key({})
        return {target: key for target, key in keys.items() if key != zero}
