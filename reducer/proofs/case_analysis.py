"""Identities between conditions, for files that spell one condition in different ways."""

from collections.abc import Sequence

from idol.algebra import arithmetic
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Items
from idol.support.errors import LimitError
from reducer.proofs.rational_functions import ProofItems
from reducer.proofs.rewriting import Rewriter

_MOST_TRUTHS = 8  # in one argument, whose cases are all written out


def is_zero_by_cases(items: Items, polynomial: Polynomial) -> bool:
    """Whether it is 0 once each function of conditions is written out case by case."""
    if all(atom.function != "signum" for atom in items.atoms.values()):
        return False
    by_cases = _ByCases(items.size)
    try:
        return by_cases.is_zero(Rewriter(items, by_cases, arithmetic.variable).rewritten(polynomial))
    except LimitError:
        return False


class _ByCases(ProofItems):
    """Items that know ``max(signum(x), 0)`` and ``abs(signum(x))`` to be 0 or 1."""

    def __init__(self, variables: int) -> None:
        super().__init__(variables)
        self._signs: list[Polynomial] = []
        self._truths: set[int] = set()

    def applied(self, function: str, arguments: Sequence[Polynomial]) -> Polynomial:
        held = arithmetic.items_in(arguments[0]) if arguments else set()
        if function in ("abs", "signum") and 0 < len(held) <= _MOST_TRUTHS and held <= self._truths:
            truth = min(held)
            off, on = (self.applied(function, [_given(arguments[0], truth, case)]) for case in (False, True))
            return arithmetic.total(
                [off, arithmetic.times(arithmetic.variable(truth), arithmetic.difference(on, off))]
            )
        is_of_sign = [each in self._signs for each in arguments if each] == [True]
        if function == "signum" and is_of_sign:
            return arguments[0]
        result = super().applied(function, arguments)
        if function == "signum":
            self._signs.append(result)
        elif function in ("abs", "max") and is_of_sign:
            self._truths |= arithmetic.items_in(result)
        return result


def _given(polynomial: Polynomial, truth: int, holds: bool) -> Polynomial:
    """The polynomial with 1 or 0 in place of that item."""
    return arithmetic.total(
        {tuple(entry for entry in monomial if entry[0] != truth): value}
        for monomial, value in polynomial.items()
        if holds or truth not in dict(monomial)
    )
