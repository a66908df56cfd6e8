"""Identities between conditions, for files that spell one condition in different ways.

A *truth* is an item that is 0 or 1. Any function f of a truth c equals f(0) + c*(f(1) - f(0)). Written out
like that, two spellings of one condition become the same polynomial in the simplest truths.
"""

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
    rewriter = Rewriter(items, by_cases, arithmetic.variable)
    try:
        return by_cases.is_zero(rewriter.rewritten(polynomial))
    except LimitError:
        return False


class _ByCases(ProofItems):
    """Items that know ``max(signum(x), 0)`` and ``abs(signum(x))`` to be 0 or 1."""

    def __init__(self, variables: int) -> None:
        super().__init__(variables)
        self._signs: list[Polynomial] = []
        self._truths: set[int] = set()

    def applied(self, function: str, arguments: Sequence[Polynomial]) -> Polynomial:
        if function in ("abs", "signum") and self._is_in_few_truths(arguments[0]):
            return self._written_out(function, arguments[0])
        nonzero = [argument for argument in arguments if argument]
        is_of_sign = len(nonzero) == 1 and nonzero[0] in self._signs
        if function == "signum" and is_of_sign:
            return arguments[0]
        result = super().applied(function, arguments)
        if function == "signum":
            self._signs.append(result)
        elif function in ("abs", "max") and is_of_sign:
            self._truths |= arithmetic.items_in(result)
        return result

    def _is_in_few_truths(self, polynomial: Polynomial) -> bool:
        held = arithmetic.items_in(polynomial)
        return 0 < len(held) <= _MOST_TRUTHS and held <= self._truths

    def _written_out(self, function: str, argument: Polynomial) -> Polynomial:
        truth = min(arithmetic.items_in(argument))
        if_false = self.applied(function, [_given(argument, truth, holds=False)])
        if_true = self.applied(function, [_given(argument, truth, holds=True)])
        step = arithmetic.difference(if_true, if_false)
        return arithmetic.total([if_false, arithmetic.times(arithmetic.variable(truth), step)])


def _given(polynomial: Polynomial, truth: int, holds: bool) -> Polynomial:
    """The polynomial with 1 or 0 in place of that item."""
    terms = []
    for monomial, value in polynomial.items():
        others = tuple((item, count) for item, count in monomial if item != truth)
        if holds or others == monomial:
            terms.append({others: value})
    return arithmetic.total(terms)
