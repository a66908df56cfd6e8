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
# A numerator and a denominator of MAX_DIGITS digits need a modulus of twice as many.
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
        if known is None or found.flaws < known.flaws:  # any earlier primes were unlucky
            known = found
        elif found.flaws == known.flaws:
            known = _combined(known, found)
        else:
            continue
        forms = _recovered(known, jacobian.count)
        if forms is not None:
            yield forms
    raise LimitError(f"the lumping's coefficients are past the limit of {MAX_DIGITS:,} digits")


def _closure(jacobian: ModularJacobian, kept: Sequence[Gradient], prime: int) -> EchelonRows:
    """Follows a random member v to vJ, vJJ, ... while that is new, until a fresh v and point give nothing."""
    random = np.random.default_rng(prime)
    basis = _kept_span(jacobian, kept, prime, random)
    if len(basis) == 0:
        raise UnluckyPrime
    by_monomials = jacobian.by_monomials(prime)
    last_dimension = 0
    while last_dimension < len(basis) < basis.size:
        last_dimension = len(basis)
        point = jacobian.random_point(prime, random)
        factors = [by_monomials, jacobian.by_items(point), jacobian.by_variables(point)]
        member = basis.random_member(random)
        while True:
            for factor in factors:
                member = factor.image_of(member, prime)
            if not basis.add(member):
                break
    return basis.reduced()


def _kept_span(
    jacobian: ModularJacobian, kept: Sequence[Gradient], prime: int, random: np.random.Generator
) -> Basis:
    """The span of the gradients at all points.

    A form whose coefficients hold symbols spans a direction for each of their values. So each gradient is
    taken at fresh points until it adds nothing.
    """
    basis = Basis(jacobian.count, prime)
    pending = kept
    while pending:
        point = jacobian.random_point(prime, random)
        still_adding = []
        for gradient in pending:
            vector = np.zeros(basis.size, np.int64)
            vector[list(gradient)] = [point.value_of(slope) for slope in gradient.values()]
            if basis.add(vector):
                still_adding.append(gradient)
        pending = still_adding
    return basis


def _residues(basis: EchelonRows, size: int, prime: int) -> _Residues:
    """The entries of the basis that are not 0, in order: a 1 at each pivot, and the tails."""
    height = len(basis.pivots)
    rows, columns = np.nonzero(basis.tails)
    pivot_places = np.arange(height) * size + basis.pivots
    places = np.concatenate([pivot_places, rows * size + basis.columns[columns]])
    values = np.concatenate([np.ones(height), basis.tails[rows, columns]]).astype(np.int64)
    order = np.argsort(places, kind="stable")
    return _Residues(basis.pivots.tolist(), places[order], values[order].astype(object), prime)


def _combined(first: _Residues, second: _Residues) -> _Residues:
    """The residues modulo both, by Chinese remaindering.

    Each residue of the first moves in steps of its own modulus, until it fits the second too.
    """
    places, _ = ranked(np.append(first.places, second.places))
    old, new = np.zeros((2, len(places)), object)
    old[places.searchsorted(first.places)] = first.values
    new[places.searchsorted(second.places)] = second.values
    steps = (new - old) * pow(first.modulus, -1, second.modulus) % second.modulus
    values = old + steps * first.modulus
    return _Residues(first.pivots, places, values, first.modulus * second.modulus)


def _recovered(known: _Residues, size: int) -> Forms | None:
    """The forms with the small fractions that have these residues; None if some residue has none."""
    residues = Column.of(known.values.tolist())
    bound = math.isqrt(known.modulus // _MARGIN)
    fractions = []
    for residue in residues.table:
        fraction = _fraction(residue, known.modulus, bound)
        if fraction is None:
            return None
        fractions.append(fraction)
    rows, variables = np.divmod(known.places, size)
    return Forms(size, offsets_of(np.bincount(rows)), variables, Column(fractions, residues.index))


def _fraction(residue: int, modulus: int, bound: int) -> Fraction | None:
    """Rational reconstruction: Euclid's algorithm, stopped at the first remainder within the bound.

    At every step, the numerator is the denominator times the residue, up to a multiple of the modulus.
    """
    last_numerator, numerator = modulus, residue
    last_denominator, denominator = 0, 1
    while numerator > bound:
        times, remainder = divmod(last_numerator, numerator)
        next_denominator = last_denominator - times * denominator
        last_numerator, numerator = numerator, remainder
        last_denominator, denominator = denominator, next_denominator
    if numerator == 0 or abs(denominator) > bound:
        return None
    return Fraction(numerator, denominator)


def _primes() -> Iterator[int]:
    """The largest ones of ``PRIME_BITS`` bits, as many as the limit on digits needs."""
    odd_divisors = np.arange(3, math.isqrt(1 << PRIME_BITS) + 1, 2)
    number = (1 << PRIME_BITS) - 1
    for _ in range(_MOST_PRIMES):
        while (number % odd_divisors == 0).any():
            number -= 2
        yield number
        number -= 2
