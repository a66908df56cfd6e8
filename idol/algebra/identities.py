"""Deciding whether two polynomials in atoms are the same function.

The answer is exact for rational functions. Any other function counts as unknown, so that "equal" is always
right, while "different" may overlook an identity such as exp(2*x) = exp(x)^2.

Polynomials are first evaluated at one random point, modulo a prime. Different values prove them different.
Equal values are confirmed by clearing the denominators of their difference.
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
_DIGEST_BYTES = 15  # so that a random value is below the prime
_DIVIDE_UP_TO_DEGREE = 20  # dividing a higher power by a long sum gives too many terms
_COPIES_PER_PRODUCT = 10  # so many copied entries count as one product towards the limit


class ExactItems(Items):
    """Items whose keys are equal exactly when the functions are; a random point sorts out different ones."""

    def __init__(self, variables: int) -> None:
        super().__init__(variables)
        self._point: dict[int, int] = {}  # the value of each item
        self._keys: dict[Hashable, Hashable] = {}  # by a polynomial's spelling
        self._functions_with_value: dict[int, list[Polynomial]] = {}
        self._products_left = MAX_EXPANSION

    def key(self, polynomial: Polynomial) -> Hashable:
        spelling = super().key(polynomial)
        if spelling not in self._keys:
            value = self.value(polynomial)
            self._keys[spelling] = value, self._place_among_alike(polynomial, value)
        return self._keys[spelling]

    def _place_among_alike(self, polynomial: Polynomial, value: int) -> int:
        """Its number among the different functions that have this value at the random point."""
        alike = self._functions_with_value.setdefault(value, [])
        for place, other in enumerate(alike):
            if self._cancels(arithmetic.difference(polynomial, other)):
                return place
        alike.append(polynomial)
        return len(alike) - 1

    def is_zero(self, polynomial: Polynomial) -> bool:
        if not polynomial:
            return True
        return self.value(polynomial) == 0 and self._cancels(polynomial)

    def applied(self, function: str, arguments: Sequence[Polynomial]) -> Polynomial:
        """Conditions are written in ERODE's functions, so that a model equals what its files hold."""
        if function in SPELLINGS:
            return respelled_polynomial(self, function, arguments)
        return super().applied(function, arguments)

    def reciprocal(self, polynomial: Polynomial) -> Polynomial:
        if self.is_zero(polynomial):
            return super().reciprocal({})  # which refuses it
        return super().reciprocal(polynomial)

    def value(self, polynomial: Polynomial) -> int:
        """Its value at the random point, modulo ``PRIME``. Equal functions have equal values."""
        total = 0
        for monomial, coefficient in polynomial.items():
            term, denominator = coefficient.as_integer_ratio()
            for item, count in monomial:
                base = self._point.get(item) or self._draw(item)
                term = term * pow(base, count, PRIME) % PRIME
            if denominator != 1:
                term *= _inverse(denominator)
            total += term
        return total % PRIME

    def _draw(self, item: int) -> int:
        """Give the item its value at the random point. That of a reciprocal follows from its denominator."""
        if self._is_reciprocal(item):
            self._point[item] = _inverse(self.value(self._denominator(item)))
        else:
            digest = blake2b(str(item).encode(), digest_size=_DIGEST_BYTES).digest()
            self._point[item] = int.from_bytes(digest)
        return self._point[item]

    def _is_reciprocal(self, item: int) -> bool:
        return item in self.atoms and self.atoms[item].function == RECIPROCAL

    def _denominator(self, reciprocal: int) -> Polynomial:
        return self.atoms[reciprocal].arguments[0]

    def _cancels(self, polynomial: Polynomial) -> bool:
        """Whether it is 0 once its denominators are cleared, from the outermost in."""
        shortened = arithmetic.total({self._shortened(key): value} for key, value in polynomial.items())
        items = sorted(self.reached(arithmetic.items_in(shortened)), reverse=True)
        if not any(map(self._is_reciprocal, items)):
            return not shortened
        from sympy import QQ, ring

        polynomials, *_ = ring([f"v{item}" for item in items], QQ)

        def in_ring(each: Polynomial) -> Any:
            self._charge(len(each) * len(items) // _COPIES_PER_PRODUCT)
            terms = {}
            for monomial, coefficient in each.items():
                counts = dict(monomial)
                exponents = tuple(counts.get(item, 0) for item in items)
                terms[exponents] = QQ(*coefficient.as_integer_ratio())
            return polynomials(terms)

        numerator = in_ring(shortened)
        for place, item in enumerate(items):
            if self._is_reciprocal(item) and numerator.degree(place) > 0:
                numerator = self._cleared(numerator, place, in_ring(self._denominator(item)))
        return not numerator

    def _shortened(self, monomial: Multiset) -> Multiset:
        """The monomial without each x that meets its 1/x, as a compartment does in a kinetic law."""
        counts = dict(monomial)
        for reciprocal in filter(self._is_reciprocal, counts):
            denominator = self._denominator(reciprocal)
            for item in arithmetic.items_in(denominator) & counts.keys():
                if denominator == arithmetic.variable(item):
                    common = min(counts[reciprocal], counts[item])
                    counts[reciprocal] -= common
                    counts[item] -= common
        return tuple((item, count) for item, count in counts.items() if count)

    def _cleared(self, numerator: Any, place: int, denominator: Any) -> Any:
        """The numerator without the reciprocal r = 1/d that is the ring's unknown at that place.

        It is c0 + c1*r + ... + cn*r^n, which is 0 exactly when c0*d^n + c1*d^(n-1) + ... + cn is. Where d
        divides the last coefficient, dividing first lowers n, and so keeps the result small.
        """
        degree = numerator.degree(place)
        coefficients = [numerator.coeff_wrt(place, power) for power in range(degree + 1)]
        self._charge(len(numerator) * len(coefficients) // _COPIES_PER_PRODUCT)
        while len(coefficients) > 1 and _total_degree(coefficients[-1]) <= _DIVIDE_UP_TO_DEGREE:
            quotient, remainder = coefficients[-1].div(denominator)
            if remainder:
                break
            coefficients.pop()
            coefficients[-1] = coefficients[-1] + quotient
        result, *later = coefficients
        for coefficient in later:
            self._charge(len(result) * len(denominator))
            result = result * denominator + coefficient
        return result

    def _charge(self, products: int) -> None:
        self._products_left -= products
        if self._products_left < 0:
            raise LimitError(f"comparing fractions is past the expansion limit of {MAX_EXPANSION:,} products")


def _total_degree(ring_element: Any) -> int:
    return max((sum(exponents) for exponents in ring_element), default=0)


def _inverse(value: int) -> int:
    if not value % PRIME:
        raise LimitError("a denominator is a multiple of the 128-bit prime that lumpkit computes with")
    return pow(value, -1, PRIME)
