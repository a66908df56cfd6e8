"""The terms of a system with atoms, for the symbolic engine."""

from collections.abc import Hashable, Sequence

from idol.algebra import arithmetic
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Lifted
from idol.algebra.identities import ExactItems
from idol.algebra.substitution import by_labels


class GeneralTerms:
    def __init__(self, lifted: Lifted) -> None:
        system = lifted.system
        self._items, self._blocks = lifted.items, ExactItems(lifted.items.size)
        self._terms = list(zip(system.monomials.tolist(), system.coefficients.tolist(), strict=True))
        self.targets: list[int] = system.targets.tolist()
        self.met_singularity = False

    def variables_in(self, term: int) -> set[int]:
        return self._items.reached(item for item, _ in self._terms[term][0])

    def changes(
        self, terms: Sequence[int], labels: Sequence[int], before: Sequence[int] | None
    ) -> dict[int, Hashable]:
        parts: dict[int, list[Polynomial]] = {}
        for term in terms:
            parts.setdefault(self.targets[term], []).append(dict([self._terms[term]]))
        sums = {target: arithmetic.total(each) for target, each in parts.items()}
        new, old = (by_labels(self._items, self._blocks, each or labels) for each in (labels, before))
        keys = {
            target: self._blocks.key(arithmetic.difference(new(each), old(each) if before else {}))
            for target, each in sums.items()
        }
        self.met_singularity |= bool(new.singular)
        zero = self._blocks.key({})
        return {target: key for target, key in keys.items() if key != zero}
