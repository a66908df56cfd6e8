"""Any right-hand side as a polynomial, in which each part that is not one stands in as a further item."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from idol.algebra import arithmetic
from idol.algebra import expression as tree
from idol.algebra.arithmetic import Polynomial
from idol.algebra.expression import POWER, RECIPROCAL, Expression, Name
from idol.algebra.functions import AND, IF, OR, SYMMETRIC, exact_value
from idol.algebra.polynomial_system import PolynomialSystem
from idol.support.errors import InputError
from idol.support.numbers import ONE, within_limit


class Atom(NamedTuple):
    """A function of polynomials in items that have lower numbers."""

    function: str
    arguments: tuple[Polynomial, ...]


class Items:
    """Numbers what polynomials are written in: the variables, then symbols and atoms as they come."""

    def __init__(self, variables: int) -> None:
        self.size = variables
        self.symbols: dict[str, int] = {}
        self.atoms: dict[int, Atom] = {}
        self._atom_numbers: dict[Hashable, int] = {}  # by the function and the key of its arguments

    def copy(self) -> Self:
        other = copy(self)
        other.symbols = dict(self.symbols)
        other.atoms = dict(self.atoms)
        other._atom_numbers = dict(self._atom_numbers)
        return other

    def reserve(self, count: int) -> int:
        """Sets aside that many new numbers, and returns the first."""
        first = self.size
        self.size += count
        return first

    def symbol(self, name: str) -> Polynomial:
        if name not in self.symbols:
            self.symbols[name] = self.reserve(1)
        return arithmetic.variable(self.symbols[name])

    def key(self, polynomial: Polynomial) -> Hashable:
        """A key that two polynomials share only if their values are equal."""
        return frozenset((monomial, value.as_integer_ratio()) for monomial, value in polynomial.items())

    def applied(self, function: str, arguments: Sequence[Polynomial]) -> Polynomial:
        """The function of the arguments: its value where that is known, and else an atom."""
        if function == RECIPROCAL:
            return self.reciprocal(arguments[0])
        known = _known_value(function, arguments)
        if known is not None:
            return known
        keys = tuple(map(self.key, arguments))
        if function not in SYMMETRIC:
            return arithmetic.variable(self._atom(function, arguments, keys))
        if keys[0] == keys[1]:  # min(x, x) and max(x, x)
            return arguments[0]
        return arithmetic.variable(self._atom(function, arguments, frozenset(keys)))

    def reciprocal(self, polynomial: Polynomial) -> Polynomial:
        """One over the polynomial, scaled so that denominators which differ by a factor share an atom.

        One over a single term is a product, with an atom for each of its items.
        """
        if not polynomial:
            raise InputError("division by zero")
        first_monomial = min(polynomial)
        scale = 1 / polynomial[first_monomial]
        if len(polynomial) > 1:
            inverse = self._inverse(arithmetic.scaled(polynomial, scale))
            return arithmetic.scaled(arithmetic.variable(inverse), scale)
        product = arithmetic.constant(within_limit(scale))
        for item, count in first_monomial:
            inverse = self._inverse(arithmetic.variable(item))
            product = arithmetic.times(product, {((inverse, count),): ONE})
        return product

    def _inverse(self, polynomial: Polynomial) -> int:
        return self._atom(RECIPROCAL, [polynomial], self.key(polynomial))

    def _atom(self, function: str, arguments: Sequence[Polynomial], key: Hashable) -> int:
        """The number of that atom, which is new unless the function has had arguments with that key."""
        if (function, key) not in self._atom_numbers:
            number = self.reserve(1)
            self._atom_numbers[function, key] = number
            self.atoms[number] = Atom(function, tuple(arguments))
        return self._atom_numbers[function, key]

    def reached(self, items: Iterable[int]) -> set[int]:
        """The items, and all that their atoms hold."""
        found = set(items)
        pending = list(found & self.atoms.keys())
        while pending:
            for argument in self.atoms[pending.pop()].arguments:
                new = arithmetic.items_in(argument) - found
                found |= new
                pending += new & self.atoms.keys()
        return found

    def is_rational(self, items: Iterable[int]) -> bool:
        atoms = self.reached(items) & self.atoms.keys()
        return all(self.atoms[atom].function == RECIPROCAL for atom in atoms)

    def expression(self, polynomial: Polynomial, names: Sequence[str]) -> Expression:
        """The polynomial as a tree, given the names of the variables."""
        trees: dict[int, Expression] = {item: Name(name) for name, item in self.symbols.items()}
        for item in sorted(self.reached(arithmetic.items_in(polynomial)) - trees.keys()):
            if item in self.atoms:
                trees[item] = _atom_tree(self.atoms[item], trees)
            else:
                trees[item] = Name(names[item])
        return polynomial_tree(polynomial, trees)


def _known_value(function: str, arguments: Sequence[Polynomial]) -> Polynomial | None:
    """The function's value, if those of its arguments that are numbers settle it."""
    if function == IF:
        condition, then, otherwise = arguments
        holds = arithmetic.value_of(condition)
        if holds is None:
            return None
        if holds:
            return then
        return otherwise
    numbers = [value for value in map(arithmetic.value_of, arguments) if value is not None]
    if function == AND and not all(numbers):
        return {}
    if function == OR and any(numbers):
        return arithmetic.constant(ONE)
    if len(numbers) < len(arguments):
        return None
    value = exact_value(function, numbers)
    if value is None:
        return None
    return arithmetic.constant(value)


def _atom_tree(atom: Atom, trees: Mapping[int, Expression]) -> Expression:
    arguments = [polynomial_tree(argument, trees) for argument in atom.arguments]
    if atom.function == POWER:
        return tree.power(*arguments)
    return tree.call(atom.function, arguments)


def polynomial_tree(polynomial: Polynomial, trees: Mapping[int, Expression]) -> Expression:
    """The polynomial as a tree, given one for each of its items."""
    terms = []
    for monomial, value in sorted(polynomial.items()):
        factors = [_power(trees[item], count) for item, count in monomial]
        terms.append(tree.term(value, factors))
    return tree.add(terms)


def _power(base: Expression, count: int) -> Expression:
    """The power, with 1/x^2 in place of (1/x)^2."""
    if inner := tree.operands_of(base, RECIPROCAL):
        return tree.invert(tree.power(inner[0], Fraction(count)))
    return tree.power(base, Fraction(count))


@dataclass(frozen=True)
class Lifted:
    """A system over all of ``items``. Symbols and atoms have no equations."""

    system: PolynomialSystem
    items: Items

    @staticmethod
    def of(system: PolynomialSystem, items: Items) -> "Lifted":
        return Lifted(system.resized(items.size), items)

    @cached_property
    def extras(self) -> set[int]:
        """The symbols and atoms that the equations depend on."""
        items = self.items
        if not items.symbols and not items.atoms:
            return set()
        extras = {*items.symbols.values(), *items.atoms}
        in_terms = extras.intersection(np.unique(self.system.monomials.items).tolist())
        return items.reached(in_terms) & extras

    @property
    def is_polynomial(self) -> bool:
        """Whether the equations are polynomials in the variables and symbols."""
        return self.extras.isdisjoint(self.items.atoms)

    @property
    def is_rational(self) -> bool:
        return self.items.is_rational(self.extras)

    @property
    def symbols(self) -> list[str]:
        return [name for name, item in self.items.symbols.items() if item in self.extras]
