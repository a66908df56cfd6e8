"""Deciding whether two polynomials in atoms are the same function.

The answer is exact for rational functions. Any other function counts as unknown, so that "equal" is always
right, while "different" may overlook an identity such as exp(2*x) = exp(x)^2.
"""

from collections.abc import Hashable, Sequence
from hashlib import blake2b
from typing import Any

from idol.algebra import arithmetic
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Items
from idol.algebra.erode_functions import SPELLINGS, respelled_polynomial
from idol.algebra.expression import RECIPROCAL
from idol.arrays.multisets import Multiset
from idol.support.errors import LimitError
from idol.support.limits import MAX_EXPANSION

PRIME = 0xD6F1_3A97_5C0B_E248_7B19_C3E5_8F04_A661
_DIVIDE_UP_TO_DEGREE = 20  # dividing a higher power by a long sum gives too many terms


class ExactItems(Items):
    """Items whose keys are equal exactly when the functions are; a random point sorts out different ones."""

    def __init__(self, variables: int) -> None:
        super().__init__(variables)
        self._point: dict[int, int] = {}
        self._known: dict[Hashable, Hashable] = {}
        self._with_value: dict[int, list[Polynomial]] = {}
        self._products_left = MAX_EXPANSION

    def key(self, polynomial: Polynomial) -> Hashable:
        spelling = super().key(polynomial)
        if spelling not in self._known:
            value = self.value(polynomial)
            others = self._with_value.setdefault(value, [])
            equal = (self._cancels(arithmetic.difference(polynomial, other)) for other in others)
            place = next((place for place, is_equal in enumerate(equal) if is_equal), len(others))
            if place == len(others):
                others.append(polynomial)
            self._known[spelling] = value, place
        return self._known[spelling]

    def is_zero(self, polynomial: Polynomial) -> bool:
        return not polynomial or (not self.value(polynomial) and self._cancels(polynomial))

    def applied(self, function: str, arguments: Sequence[Polynomial]) -> Polynomial:
        """Conditions are written in ERODE's functions, so that a model equals what its files hold."""
        if function in SPELLINGS:
            return respelled_polynomial(self, function, arguments)
        return super().applied(function, arguments)

    def reciprocal(self, polynomial: Polynomial) -> Polynomial:
        return super().reciprocal({} if self.is_zero(polynomial) else polynomial)

    def value(self, polynomial: Polynomial) -> int:
        """Its value at the random point, modulo ``PRIME``. Equal functions have equal values."""
        total = 0
        for monomial, coefficient in polynomial.items():
            value, denominator = coefficient.as_integer_ratio()
            for item, count in monomial:
                value = value * pow(self._point.get(item) or self._draw(item), count, PRIME) % PRIME
            total += value if denominator == 1 else value * _inverse(denominator)
        return total % PRIME

    def _draw(self, item: int) -> int:
        if self._is_reciprocal(item):
            self._point[item] = _inverse(self.value(self.atoms[item].arguments[0]))
        else:
            self._point[item] = int.from_bytes(blake2b(str(item).encode(), digest_size=15).digest())
        return self._point[item]

    def _is_reciprocal(self, item: int) -> bool:
        return item in self.atoms and self.atoms[item].function == RECIPROCAL

    def _cancels(self, polynomial: Polynomial) -> bool:
        """Whether it is 0 once its denominators are cleared, from the outermost in."""
        polynomial = arithmetic.total({self._shortened(key): value} for key, value in polynomial.items())
        items = sorted(self.reached(arithmetic.items_in(polynomial)), reverse=True)
        if not any(map(self._is_reciprocal, items)):
            return not polynomial
        from sympy import QQ, ring

        polynomials = ring([f"v{item}" for item in items], QQ)[0]

        def element(each: Polynomial) -> Any:
            self._charge(len(each) * len(items) // 10)
            terms = ((dict(monomial), QQ(*value.as_integer_ratio())) for monomial, value in each.items())
            return polynomials(
                {tuple(powers.get(item, 0) for item in items): value for powers, value in terms}
            )

        numerator = element(polynomial)
        for place, item in enumerate(items):
            if self._is_reciprocal(item) and numerator.degree(place) > 0:
                numerator = self._cleared(numerator, place, element(self.atoms[item].arguments[0]))
        return not numerator

    def _shortened(self, monomial: Multiset) -> Multiset:
        """The monomial without each x that meets its 1/x, as a compartment does in a kinetic law."""
        counts = dict(monomial)
        for item in filter(self._is_reciprocal, counts):
            for base in arithmetic.items_in(below := self.atoms[item].arguments[0]) & counts.keys():
                if below == arithmetic.variable(base):
                    common = min(counts[item], counts[base])
                    counts[item], counts[base] = counts[item] - common, counts[base] - common
        return tuple(entry for entry in counts.items() if entry[1])

    def _cleared(self, numerator: Any, place: int, denominator: Any) -> Any:
        """The numerator without one reciprocal. Dividing first, where that is even, keeps it small."""
        parts = [numerator.coeff_wrt(place, power) for power in range(numerator.degree(place) + 1)]
        self._charge(len(numerator) * len(parts) // 10)
        while len(parts) > 1 and max(map(sum, parts[-1]), default=0) <= _DIVIDE_UP_TO_DEGREE:
            quotient, remainder = parts[-1].div(denominator)
            if remainder:
                break
            parts[-2:] = [parts[-2] + quotient]
        result = parts[0]
        for part in parts[1:]:
            self._charge(len(result) * len(denominator))
            result = result * denominator + part
        return result

    def _charge(self, products: int) -> None:
        self._products_left -= products
        if self._products_left < 0:
            raise LimitError(f"comparing fractions is past the expansion limit of {MAX_EXPANSION:,} products")


def _inverse(value: int) -> int:
    if not value % PRIME:
        raise LimitError("a denominator is a multiple of the 128-bit prime that lumpkit computes with")
    return pow(value, -1, PRIME)
