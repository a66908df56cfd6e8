"""The smallest space of forms that holds the kept ones and is closed under the Jacobian.

It is found modulo primes, and its fractions are recovered from their residues. The dimension modulo a prime
never exceeds the true one, so the first candidate that passes an exact check is the smallest.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Ints, offsets_of, ranked
from idol.support.errors import LimitError
from idol.support.limits import MAX_DIGITS
from reducer.subspaces.echelon import PRIME_BITS, Basis, EchelonRows
from reducer.subspaces.forms import Forms, Gradient
from reducer.subspaces.jacobian import ModularJacobian, UnluckyPrime

_MARGIN = 128  # by which a modulus exceeds a fraction's size, so that few residues pass for one by chance
_MOST_PRIMES = math.ceil(2 * MAX_DIGITS * math.log2(10) / PRIME_BITS) + 1


class _Residues(NamedTuple):
    """The basis modulo a product of primes. Its entry (r, v) has the place ``r * size + v``."""

    pivots: list[int]
    places: Ints
    values: Any  # Python's integers
    modulus: int

    @property
    def flaws(self) -> tuple[int, list[int]]:
        """An unlucky prime gives fewer rows or later pivots, and so a greater value."""
        return -len(self.pivots), self.pivots


def candidates(jacobian: ModularJacobian, kept: Sequence[Gradient]) -> Iterator[Forms]:
    """Guesses at the space, each from more primes than the last. The caller stops at the right one."""
    known = None
    for prime in _primes():
        try:
            found = _residues(_closure(jacobian, kept, prime), jacobian.count, prime)
        except UnluckyPrime:
            continue
        if known is not None and found.flaws > known.flaws:
            continue
        known = _combined(known, found) if known is not None and found.flaws == known.flaws else found
        if (forms := _recovered(known, jacobian.count)) is not None:
            yield forms
    raise LimitError(f"the lumping's coefficients are past the limit of {MAX_DIGITS:,} digits")


def _closure(jacobian: ModularJacobian, kept: Sequence[Gradient], prime: int) -> EchelonRows:
    """Follows a random member v to vJ, vJJ, ... while that is new, until a fresh v and point give nothing."""
    basis, random = Basis(jacobian.count, prime), np.random.default_rng(prime)
    while kept:  # a form whose coefficients hold symbols spans a direction for each of their values
        point, pending, kept = jacobian.random_point(prime, random), kept, []
        for gradient in pending:
            vector = np.zeros(basis.size, np.int64)
            vector[list(gradient)] = list(map(point.value_of, gradient.values()))
            if basis.add(vector):
                kept.append(gradient)
    if not len(basis):
        raise UnluckyPrime
    by_monomials, before = jacobian.by_monomials(prime), 0
    while before < len(basis) < basis.size:
        before, point = len(basis), jacobian.random_point(prime, random)
        factors = by_monomials, jacobian.by_items(point), jacobian.by_variables(point)
        member, is_new = basis.random_member(random), True
        while is_new:
            for factor in factors:
                member = factor.after(member, prime)
            is_new = basis.add(member)
    return basis.reduced()


def _residues(basis: EchelonRows, size: int, prime: int) -> _Residues:
    rows, columns = np.nonzero(basis.tails)
    places = np.concatenate(
        [np.arange(len(basis.pivots)) * size + basis.pivots, rows * size + basis.columns[columns]]
    )
    values = np.concatenate([np.ones(len(basis.pivots)), basis.tails[rows, columns]]).astype(np.int64)
    order = np.argsort(places, kind="stable")
    return _Residues(basis.pivots.tolist(), places[order], values[order].astype(object), prime)


def _combined(first: _Residues, second: _Residues) -> _Residues:
    """The residues modulo both, by Chinese remaindering."""
    places = ranked(np.append(first.places, second.places))[0]
    old, new = np.zeros((2, len(places)), object)
    old[places.searchsorted(first.places)], new[places.searchsorted(second.places)] = (
        first.values,
        second.values,
    )
    steps = (new - old) * pow(first.modulus, -1, second.modulus) % second.modulus
    return _Residues(first.pivots, places, old + steps * first.modulus, first.modulus * second.modulus)


def _recovered(known: _Residues, size: int) -> Forms | None:
    """The forms with the small fractions that have these residues; None if some residue has none."""
    residues, bound = Column.of(known.values.tolist()), math.isqrt(known.modulus // _MARGIN)
    fractions = []
    for residue in residues.table:
        if (fraction := _fraction(residue, known.modulus, bound)) is None:
            return None
        fractions.append(fraction)
    rows, variables = np.divmod(known.places, size)
    return Forms(size, offsets_of(np.bincount(rows)), variables, Column(fractions, residues.index))


def _fraction(residue: int, modulus: int, bound: int) -> Fraction | None:
    """Rational reconstruction: Euclid's algorithm, stopped at the first remainder within the bound."""
    last, numerator, last_denominator, denominator = modulus, residue, 0, 1
    while numerator > bound:
        times, remainder = divmod(last, numerator)
        last, numerator = numerator, remainder
        last_denominator, denominator = denominator, last_denominator - times * denominator
    return Fraction(numerator, denominator) if numerator and abs(denominator) <= bound else None


def _primes() -> Iterator[int]:
    """The largest ones of ``PRIME_BITS`` bits, as many as the limit on digits needs."""
    divisors, number = np.arange(3, math.isqrt(1 << PRIME_BITS) + 1, 2), (1 << PRIME_BITS) - 1
    for _ in range(_MOST_PRIMES):
        while not (number % divisors).all():
            number -= 2
        yield number
        number -= 2
