"""Comparing right-hand sides, of one model or of two, once they are written in the same variables."""

from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from idol.algebra import arithmetic
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Items, Lifted
from idol.algebra.constraints import solved
from idol.algebra.expression import Expression, format_for_people
from idol.algebra.high_precision import is_not_zero_somewhere
from idol.algebra.identities import ExactItems
from idol.algebra.substitution import Substitution
from idol.arrays.multisets import Multiset
from idol.support.numbers import ONE
from reducer.engines.derivatives import IS_ONE, Derivatives
from reducer.proofs.witness import Witness

_LONGEST_DOUBT = 300


class Undecided(Exception):
    """Neither a proof nor a counterexample was found."""


class Comparison:
    """Collects claims that two things are equal. ``names`` are those of the common variables."""

    def __init__(self, names: Sequence[str], constraints: Sequence[Expression], *systems: Lifted) -> None:
        self.names = names
        self._constraints = constraints
        self._is_plain = bool(systems) and not any(lifted.extras for lifted in systems)
        self._items = ExactItems(len(names))
        self._doubt: str | None = None

    def substitution(
        self, source: Items, labels: Sequence[int], sizes: Sequence[int] | None = None
    ) -> Substitution:
        def image(item: int) -> Polynomial:
            if labels[item] == IS_ONE:
                return arithmetic.constant(ONE)
            return {((labels[item], 1),): ONE if sizes is None else Fraction(1, sizes[item])}

        return Substitution(source, self._items, image)

    def sums(
        self,
        lifted: Lifted,
        groups: Sequence[Sequence[int]],
        labels: Sequence[int],
        sizes: Sequence[int] | None = None,
    ) -> list[Any]:
        """Each group's summed right-hand side, with ``labels[v]`` over ``sizes[v]`` for each item v."""
        if self._is_plain:
            return Derivatives(lifted.system, sizes).summed(groups, labels)
        substitution, polynomials = (
            self.substitution(lifted.items, labels, sizes),
            lifted.system.polynomials(),
        )
        sums = [
            substitution(arithmetic.total(polynomials.get(each, {}) for each in group)) for group in groups
        ]
        if substitution.singular:
            raise Undecided("a denominator is 0 once the members of each block are equal")
        return sums

    def witness(
        self,
        kind: str,
        variables: tuple[str, str],
        first: Any,
        second: Any,
        context_of: Callable[[Multiset], tuple[Multiset, str]] = lambda monomial: (monomial, ""),
    ) -> Witness | None:
        """A witness if the two differ for certain. ``context_of`` splits off what a monomial is about."""
        if first == second:
            return None
        if self._is_plain:
            first, second = _polynomial(first), _polynomial(second)
        parts: dict[str, Polynomial] = {}
        for monomial, value in sorted(arithmetic.difference(first, second).items()):
            rest, context = context_of(monomial)
            parts.setdefault(context, {})[rest] = value
        for context, part in parts.items():
            if not self._items.is_zero(part):
                text = format_for_people(self._items.expression(part, self.names))
                if self._is_surely_not_zero(part):
                    return Witness(kind, variables, text, context)
                self._doubt = self._doubt or (
                    f"{variables[0]} and {variables[1]} agree only if this is 0, which lumpkit can neither "
                    f"prove nor refute: {text[:_LONGEST_DOUBT]}{'...' * (len(text) > _LONGEST_DOUBT)}"
                )
        return None

    def _is_surely_not_zero(self, difference: Polynomial) -> bool:
        items, held = self._items, arithmetic.items_in(difference)
        is_constrained = self._constraints and items.reached(held) & {*items.symbols.values()}
        if items.is_rational(held):
            return not is_constrained or solved(self._constraints)[1]
        return not is_constrained and is_not_zero_somewhere(items, difference)

    def finish(self) -> None:
        """Raises ``Undecided`` if a claim was neither proved nor refuted."""
        if self._doubt:
            raise Undecided(self._doubt)


def _polynomial(derivative: dict[tuple[int, ...], Any]) -> Polynomial:
    return {
        tuple(Counter(monomial).items()): Fraction(int(value.numerator), int(value.denominator))
        for monomial, value in derivative.items()
    }
