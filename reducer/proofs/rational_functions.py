"""The proofs' own test of whether two polynomials in atoms are the same function.

An atom u = 1/d obeys the relation u*d = 1, and every other atom counts as an unknown. So "equal" is always
right, and "different" is right for rational functions. Two steps decide it:

1. A value other than 0 at a random point, modulo a prime, shows that a polynomial is not 0.
2. Otherwise each 1/x becomes a negative exponent. In a polynomial ring of sympy's, the result is then
   pseudo-divided by the relation of each other reciprocal, from the outermost in. That multiplies it only by
   denominators, which are not 0. So it is 0 exactly if nothing remains.
"""

import random
from collections import defaultdict
from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import Any

from idol.algebra import arithmetic
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Items
from idol.algebra.erode_functions import SPELLINGS, respelled_polynomial
from idol.algebra.expression import RECIPROCAL
from idol.support.errors import LimitError
from idol.support.limits import MAX_EXPANSION

MODULUS = 0xAB13_804F_83C9_B967_E9C8_8342_43FB_5071  # a prime, and not that of the search
_HIGHEST_DIVIDED_DEGREE = 20  # a higher power over a long sum has too many terms
_STEPS_PER_PRODUCT = 10  # so many exponents or terms are copied in the time that one product takes

LaurentPolynomial = Polynomial  # whose exponents may be negative


class ProofItems(Items):
    """Items in which equal arguments give one atom, however they are spelled."""

    def __init__(self, variables: int) -> None:
        super().__init__(variables)
        self._random = random.Random(0)
        self._point: dict[int, int] = {}
        self._key_by_spelling: dict[Hashable, int] = {}
        self._keyed_by_residue: dict[int, list[tuple[int, Polynomial]]] = defaultdict(list)
        self._elimination = _Elimination(self)

    def is_zero(self, polynomial: Polynomial) -> bool:
        if not polynomial:
            return True
        return self.residue(polynomial) == 0 and self._elimination.leaves_nothing_of(polynomial)

    def key(self, polynomial: Polynomial) -> Hashable:
        """A number that two polynomials share exactly if their difference `is_zero`."""
        spelling = super().key(polynomial)
        if spelling not in self._key_by_spelling:
            self._key_by_spelling[spelling] = self._key_of_new_spelling(polynomial)
        return self._key_by_spelling[spelling]

    def applied(self, function: str, arguments: Sequence[Polynomial]) -> Polynomial:
        """Conditions are written in ERODE's functions, so that a model equals what its files hold."""
        if function in SPELLINGS:
            return respelled_polynomial(self, function, arguments)
        return super().applied(function, arguments)

    def reciprocal(self, polynomial: Polynomial) -> Polynomial:
        if self.is_zero(polynomial):
            polynomial = {}
        return super().reciprocal(polynomial)

    def denominator_of(self, item: int) -> Polynomial | None:
        """What the item is one over; None if it is no reciprocal."""
        atom = self.atoms.get(item)
        if atom is None or atom.function != RECIPROCAL:
            return None
        return atom.arguments[0]

    def residue(self, polynomial: Polynomial) -> int:
        """The value at the random point, modulo ``MODULUS``."""
        total = 0
        for monomial, coefficient in polynomial.items():
            term = residue_of_number(coefficient)
            for item, exponent in monomial:
                if item not in self._point:
                    self._point[item] = self._coordinate(item)
                term = term * pow(self._point[item], exponent, MODULUS) % MODULUS
            total += term
        return total % MODULUS

    def _coordinate(self, item: int) -> int:
        denominator = self.denominator_of(item)
        if denominator is None:
            return self._random.randrange(1, MODULUS)
        return _modular_inverse(self.residue(denominator))

    def _key_of_new_spelling(self, polynomial: Polynomial) -> int:
        candidates = self._keyed_by_residue[self.residue(polynomial)]
        for key, candidate in candidates:
            if self._elimination.leaves_nothing_of(arithmetic.difference(polynomial, candidate)):
                return key
        unused_key = len(self._key_by_spelling)
        candidates.append((unused_key, polynomial))
        return unused_key


def residue_of_number(value: Fraction) -> int:
    numerator, denominator = value.as_integer_ratio()
    if denominator != 1:
        numerator *= _modular_inverse(denominator)
    return numerator % MODULUS


def _modular_inverse(value: int) -> int:
    if value % MODULUS == 0:
        raise LimitError("a denominator is a multiple of the 128-bit prime that lumpkit computes with")
    return pow(value, -1, MODULUS)


class _Elimination:
    """Takes the reciprocals out of polynomials, within one limit on the work for all of them."""

    def __init__(self, items: ProofItems) -> None:
        self._items = items
        self._products_left = MAX_EXPANSION

    def leaves_nothing_of(self, polynomial: Polynomial) -> bool:
        laurent = self._with_negative_exponents(polynomial)
        denominators = self._denominators_in(laurent)
        if not denominators:
            return not laurent
        from sympy import QQ, ring

        held = arithmetic.items_in(laurent).union(*map(arithmetic.items_in, denominators.values()))
        places = {item: place for place, item in enumerate(sorted(held, reverse=True))}
        polynomials, *unknowns = ring([f"v{place}" for place in places.values()], QQ)
        remainder, _ = self._as_fraction(laurent, polynomials, places)
        for item in sorted(denominators, reverse=True):
            unknown = unknowns[places[item]]
            if remainder.degree(unknown) > 0:
                top, bottom = self._as_fraction(denominators[item], polynomials, places)
                remainder = self._lowered(remainder, unknown, top, bottom)
                remainder = self._pseudo_remainder(remainder, unknown, top, bottom)
        return not remainder

    def _with_negative_exponents(self, polynomial: Polynomial) -> LaurentPolynomial:
        """The polynomial with x^-1 for each atom 1/x. That cancels a compartment in a kinetic law at once."""
        terms = []
        for monomial, coefficient in polynomial.items():
            exponents: dict[int, int] = defaultdict(int)
            for item, exponent in monomial:
                base, sign = self._base_and_sign(item)
                exponents[base] += sign * exponent
            factors = sorted((item, exponent) for item, exponent in exponents.items() if exponent)
            terms.append({tuple(factors): coefficient})
        return arithmetic.total(terms)

    def _base_and_sign(self, item: int) -> tuple[int, int]:
        """The item as a power of another: (x, -1) for 1/x, and (x, 1) for x itself."""
        denominator = self._items.denominator_of(item)
        if denominator is not None and len(denominator) == 1:
            for inner in arithmetic.items_in(denominator):
                if denominator == arithmetic.variable(inner):
                    base, sign = self._base_and_sign(inner)
                    return base, -sign
        return item, 1

    def _denominators_in(self, laurent: LaurentPolynomial) -> dict[int, LaurentPolynomial]:
        """The denominator of each reciprocal that it holds, and of each that those hold in turn."""
        denominators: dict[int, LaurentPolynomial] = {}
        pending = arithmetic.items_in(laurent)
        while pending:
            item = pending.pop()
            denominator = self._items.denominator_of(item)
            if denominator is not None and item not in denominators:
                denominators[item] = self._with_negative_exponents(denominator)
                pending |= arithmetic.items_in(denominators[item])
        return denominators

    def _as_fraction(self, laurent: LaurentPolynomial, ring: Any, places: dict[int, int]) -> tuple[Any, Any]:
        """A polynomial and a monomial of sympy's ring, whose quotient it is."""
        self._charge(len(laurent) * len(places) // _STEPS_PER_PRODUCT)
        shifts = [0] * len(places)
        for monomial in laurent:
            for item, exponent in monomial:
                shifts[places[item]] = max(shifts[places[item]], -exponent)
        terms = {}
        for monomial, coefficient in laurent.items():
            exponents = shifts.copy()
            for item, exponent in monomial:
                exponents[places[item]] += exponent
            terms[tuple(exponents)] = ring.domain(*coefficient.as_integer_ratio())
        return ring(terms), ring({tuple(shifts): 1})

    def _lowered(self, polynomial: Any, unknown: Any, top: Any, bottom: Any) -> Any:
        """The polynomial less those multiples of unknown*top - bottom that cancel its highest powers whole.

        This spares multiplying all its other terms by ``top``.
        """
        relation = unknown * top - bottom
        while polynomial.degree(unknown) > 0:
            self._charge(len(polynomial) // _STEPS_PER_PRODUCT)
            degree = polynomial.degree(unknown)
            highest = polynomial.coeff_wrt(unknown, degree)
            if max(map(sum, highest.itermonoms())) > _HIGHEST_DIVIDED_DEGREE:
                break
            quotient, left_over = highest.div(top)
            if left_over:
                break
            polynomial -= quotient * unknown ** (degree - 1) * relation
        return polynomial

    def _pseudo_remainder(self, polynomial: Any, unknown: Any, top: Any, bottom: Any) -> Any:
        """Its value where the unknown is bottom/top, times the power of ``top`` that clears the fractions.

        sympy's own ``prem`` gives the same, but cannot be stopped at a limit, and is cubic in the degree.
        """
        if not polynomial:
            return polynomial
        remainder = polynomial.coeff_wrt(unknown, 0)
        for power in range(1, polynomial.degree(unknown) + 1):
            self._charge(len(remainder) * len(top) + len(polynomial) // _STEPS_PER_PRODUCT)
            remainder = remainder * top + polynomial.coeff_wrt(unknown, power) * bottom**power
        return remainder

    def _charge(self, products: int) -> None:
        self._products_left -= products
        if self._products_left < 0:
            raise LimitError(f"comparing fractions is past the expansion limit of {MAX_EXPANSION:,} products")
