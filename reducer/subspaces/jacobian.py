"""A model's Jacobian at random points, modulo a prime."""

from collections import Counter
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from idol.algebra import arithmetic
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Items, Lifted
from idol.algebra.expression import RECIPROCAL
from idol.algebra.gradients import Gradients
from idol.arrays.integers import Ints, first_rows, ranked
from reducer.subspaces.echelon import modulo


class UnluckyPrime(Exception):
    """A denominator is 0 modulo the prime."""


class Sparse(NamedTuple):
    """A matrix of residues, by its entries."""

    rows: Ints
    columns: Ints
    values: Ints
    width: int

    def after(self, vector: Ints, prime: int) -> Ints:
        """The row vector times the matrix."""
        sums = np.zeros(self.width, np.int64)
        np.add.at(sums, self.columns, modulo(vector.take(self.rows) * self.values, prime))
        return modulo(sums, prime)


class ModularJacobian:
    """A product of three sparse matrices: from equations to monomials, on to items, and on to variables."""

    def __init__(self, lifted: Lifted, count: int) -> None:
        self.count, self._items, self._system = count, lifted.items, lifted.system
        steps = _Steps(lifted.items, count)
        self._steps = {atom: steps.of(atom) for atom in sorted(lifted.items.atoms.keys() & lifted.extras)}
        self._monomial_of_term = ranked(self._system.monomials.keys())[1].astype(np.intp)
        self._monomials = self._system.monomials.take(first_rows(self._monomial_of_term))
        self._monomial_of_factor = np.repeat(np.arange(len(self._monomials)), self._monomials.lengths)
        self._coefficients = self._system.coefficients.compact()

    def random_point(self, prime: int, random: np.random.Generator) -> "Point":
        """A reciprocal has its true value. Any other function is unknown, so its value is random too."""
        point = Point(random.integers(1, prime, self._items.size).tolist(), prime)
        for item, (function, arguments) in self._items.atoms.items():
            if function == RECIPROCAL:
                point.values[item] = _inverse(point.value_of(arguments[0]), prime)
        return point

    def by_monomials(self, prime: int) -> Sparse:
        """The first matrix, which is the same at every point."""
        residues = np.array([_residue(value, prime) for value in self._coefficients.table], np.int64)
        values = residues[self._coefficients.index]
        return Sparse(
            self._system.targets.astype(np.intp), self._monomial_of_term, values, len(self._monomials)
        )

    def by_items(self, point: "Point") -> Sparse:
        """The derivative of a monomial m by its factor x^n is n m / x."""
        prime, monomials, values = point.prime, self._monomials, np.array(point.values, np.int64)
        factors = _powers(values[monomials.items], monomials.counts, prime)
        products, lengths = np.ones(len(monomials), np.int64), monomials.lengths
        rows, place = np.arange(len(monomials)), 0
        while len(rows := rows[lengths[rows] > place]):
            products[rows] = products[rows] * factors[monomials.offsets[rows] + place] % prime
            place += 1
        inverses = _powers(values, np.array([prime - 2]), prime)[monomials.items]
        slopes = products[self._monomial_of_factor] * inverses % prime * monomials.counts % prime
        return Sparse(self._monomial_of_factor, monomials.items.astype(np.intp), slopes, len(values))

    def by_variables(self, point: "Point") -> Sparse:
        """The chain rule, and 1 for each variable itself."""
        gradients: dict[int, Counter[int]] = {}
        for atom, steps in self._steps.items():
            gradient = gradients[atom] = Counter[int]()
            for outer, item, inner in steps:
                step = point.value_of(outer) * point.value_of(inner)
                for variable, slope in gradients.get(item, {item: 1}).items():
                    gradient[variable] = (gradient[variable] + step * slope) % point.prime
        chained = [(atom, *entry) for atom, gradient in gradients.items() for entry in gradient.items()]
        own = np.arange(self.count)
        entries = np.hstack([np.array(chained, np.int64).reshape(-1, 3).T, [own, own, np.ones_like(own)]])
        return Sparse(entries[0], entries[1], entries[2], self.count)


class _Steps(Gradients):
    """The chain rule one step at a time, since whole gradients of nested functions grow exponentially."""

    def __init__(self, items: Items, variables: int) -> None:
        super().__init__(items, variables)
        self._varying = set(range(variables)) if items.atoms else set()

    def of(self, atom: int) -> list[tuple[Polynomial, int, Polynomial]]:
        """Its derivative by an argument, a varying item in that, and the argument's derivative by the item.

        Inner atoms must come first.
        """
        steps = []
        for place, argument in enumerate(self._items.atoms[atom].arguments):
            if inner := [each for each in arithmetic.partials(argument).items() if each[0] in self._varying]:
                outer = self._outer(atom, place)
                steps += [(outer, item, slope) for item, slope in inner]
                self._varying.add(atom)
        return steps


class Point(NamedTuple):
    values: list[int]  # of the items; none is 0
    prime: int

    def value_of(self, polynomial: Polynomial) -> int:
        total = 0
        for monomial, coefficient in polynomial.items():
            value = _residue(coefficient, self.prime)
            for item, count in monomial:
                value = value * pow(self.values[item], count, self.prime) % self.prime
            total += value
        return total % self.prime


def _residue(value: Fraction, prime: int) -> int:
    numerator, denominator = value.as_integer_ratio()
    return (numerator if denominator == 1 else numerator * _inverse(denominator, prime)) % prime


def _inverse(value: int, prime: int) -> int:
    if not value % prime:
        raise UnluckyPrime
    return pow(value, -1, prime)


def _powers(bases: Ints, exponents: Ints, prime: int) -> Ints:
    result: Ints = np.where(exponents & 1, bases, 1)
    for bit in range(1, int(exponents.max(initial=0)).bit_length()):
        bases = bases * bases % prime
        result = np.where(exponents >> bit & 1, result * bases % prime, result)
    return result
