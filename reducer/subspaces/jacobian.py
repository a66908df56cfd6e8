"""A model's Jacobian at random points, modulo a prime.

The Jacobian itself is never formed, since it can be far denser than the model. By the chain rule it is a
product of three sparse matrices, and a vector is multiplied by one after the other.
"""

from collections import Counter
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from idol.algebra import arithmetic
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Items, Lifted
from idol.algebra.expression import RECIPROCAL
from idol.algebra.gradients import Gradients
from idol.arrays.integers import Ints, first_rows, ranks_of
from idol.arrays.multisets import Multisets
from reducer.subspaces.echelon import modulo


class UnluckyPrime(Exception):
    """A denominator is 0 modulo the prime."""


class ResidueMatrix(NamedTuple):
    """A sparse matrix of residues, by its entries."""

    rows: Ints
    columns: Ints
    values: Ints
    width: int

    def image_of(self, vector: Ints, prime: int) -> Ints:
        """The row vector times the matrix."""
        products = modulo(vector.take(self.rows) * self.values, prime)
        sums = np.zeros(self.width, np.int64)
        np.add.at(sums, self.columns, products)
        return modulo(sums, prime)


class Point(NamedTuple):
    """A residue for each item. None of them is 0."""

    values: list[int]
    prime: int

    def value_of(self, polynomial: Polynomial) -> int:
        total = 0
        for monomial, coefficient in polynomial.items():
            value = _residue(coefficient, self.prime)
            for item, count in monomial:
                value = value * pow(self.values[item], count, self.prime) % self.prime
            total += value
        return total % self.prime


class ModularJacobian:
    """A product of three sparse matrices: from equations to monomials, on to items, and on to variables."""

    def __init__(self, lifted: Lifted, count: int) -> None:
        self.count = count  # of the variables
        self._items = lifted.items
        self._system = lifted.system
        steps = _Steps(lifted.items, count)
        used_atoms = sorted(lifted.items.atoms.keys() & lifted.extras)
        self._steps = {atom: steps.of(atom) for atom in used_atoms}
        self._monomial_of_term = _numbered(self._system.monomials)
        self._monomials = self._system.monomials.take(first_rows(self._monomial_of_term))
        self._monomial_of_factor = np.repeat(np.arange(len(self._monomials)), self._monomials.lengths)
        self._coefficients = self._system.coefficients.compact()

    def random_point(self, prime: int, random: np.random.Generator) -> Point:
        """A reciprocal has its true value. Any other function is unknown, so its value is random too."""
        point = Point(random.integers(1, prime, self._items.size).tolist(), prime)
        for item, (function, arguments) in self._items.atoms.items():
            if function == RECIPROCAL:
                point.values[item] = _inverse(point.value_of(arguments[0]), prime)
        return point

    def by_monomials(self, prime: int) -> ResidueMatrix:
        """The derivatives of the equations by the monomials. They are the same at every point."""
        residues = np.array([_residue(value, prime) for value in self._coefficients.table], np.int64)
        values = residues[self._coefficients.index]
        equations = self._system.targets.astype(np.intp)
        return ResidueMatrix(equations, self._monomial_of_term, values, len(self._monomials))

    def by_items(self, point: Point) -> ResidueMatrix:
        """The derivatives of the monomials by the items. That of m by its factor x^n is n m / x."""
        prime = point.prime
        monomials = self._monomials
        item_values = np.array(point.values, np.int64)
        monomial_values = _monomial_values(monomials, item_values, prime)
        item_inverses = _powers(item_values, np.array([prime - 2]), prime)  # by Fermat's little theorem
        quotients = monomial_values[self._monomial_of_factor] * item_inverses[monomials.items] % prime
        slopes = quotients * monomials.counts % prime
        items = monomials.items.astype(np.intp)
        return ResidueMatrix(self._monomial_of_factor, items, slopes, len(item_values))

    def by_variables(self, point: Point) -> ResidueMatrix:
        """The derivatives of the items by the variables: an atom's gradient, and 1 for a variable itself."""
        atom_entries = []
        for atom, gradient in self._atom_gradients(point).items():
            atom_entries += [(atom, variable, slope) for variable, slope in gradient.items()]
        of_atoms = np.array(atom_entries, np.int64).reshape(-1, 3).T
        variables = np.arange(self.count)
        of_variables = [variables, variables, np.ones_like(variables)]
        rows, columns, values = np.hstack([of_atoms, of_variables])
        return ResidueMatrix(rows, columns, values, self.count)

    def _atom_gradients(self, point: Point) -> dict[int, Counter[int]]:
        """The chain rule. Inner atoms come first, so their gradients are known when an outer one asks."""
        gradients: dict[int, Counter[int]] = {}
        for atom, steps in self._steps.items():
            gradient = Counter[int]()
            for outer, item, inner in steps:
                by_item = point.value_of(outer) * point.value_of(inner)
                item_gradient = gradients.get(item, {item: 1})  # an item that is no atom is a variable
                for variable, slope in item_gradient.items():
                    gradient[variable] = (gradient[variable] + by_item * slope) % point.prime
            gradients[atom] = gradient
        return gradients


class _Steps(Gradients):
    """The chain rule one step at a time, since whole gradients of nested functions grow exponentially."""

    def __init__(self, items: Items, variables: int) -> None:
        super().__init__(items, variables)
        self._varying: set[int] = set()  # the items that depend on a variable
        if items.atoms:
            self._varying.update(range(variables))

    def of(self, atom: int) -> list[tuple[Polynomial, int, Polynomial]]:
        """Its derivative by an argument, a varying item in that, and the argument's derivative by the item.

        Inner atoms must come first.
        """
        steps = []
        for place, argument in enumerate(self._items.atoms[atom].arguments):
            partials = arithmetic.partials(argument)
            varying = [item for item in partials if item in self._varying]
            if varying:
                outer = self._outer(atom, place)
                steps += [(outer, item, partials[item]) for item in varying]
                self._varying.add(atom)
        return steps


def _numbered(monomials: Multisets) -> Ints:
    """A number for each monomial, which equal ones share."""
    numbers = ranks_of(monomials.keys())
    return numbers.astype(np.intp)


def _monomial_values(monomials: Multisets, item_values: Ints, prime: int) -> Ints:
    """Multiplies in the first factor of all monomials, then the second of those that have one, and so on."""
    factors = _powers(item_values[monomials.items], monomials.counts, prime)
    lengths = monomials.lengths
    products = np.ones(len(monomials), np.int64)
    rows = np.arange(len(monomials))
    for place in range(int(lengths.max(initial=0))):
        rows = rows[lengths[rows] > place]
        products[rows] = products[rows] * factors[monomials.offsets[rows] + place] % prime
    return products


def _residue(value: Fraction, prime: int) -> int:
    numerator, denominator = value.as_integer_ratio()
    if denominator == 1:
        return numerator % prime
    return numerator * _inverse(denominator, prime) % prime


def _inverse(value: int, prime: int) -> int:
    if value % prime == 0:
        raise UnluckyPrime
    return pow(value, -1, prime)


def _powers(bases: Ints, exponents: Ints, prime: int) -> Ints:
    """Each base to its exponent, by repeated squaring."""
    result: Ints = np.where(exponents & 1, bases, 1)
    squares = bases
    for bit in range(1, int(exponents.max(initial=0)).bit_length()):
        squares = squares * squares % prime
        result = np.where((exponents >> bit) & 1, result * squares % prime, result)
    return result
