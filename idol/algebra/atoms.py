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
        self._numbers: dict[Hashable, int] = {}

    def copy(self) -> Self:
        other = copy(self)
        other.symbols, other.atoms, other._numbers = {**self.symbols}, {**self.atoms}, {**self._numbers}
        return other

    def reserve(self, count: int) -> int:
        """Set aside that many new numbers, and return the first."""
        self.size += count
        return self.size - count

    def symbol(self, name: str) -> Polynomial:
        if name not in self.symbols:
            self.symbols[name] = self.reserve(1)
        return arithmetic.variable(self.symbols[name])

    def key(self, polynomial: Polynomial) -> Hashable:
        """A key that two polynomials share only if their values are equal."""
        return frozenset((monomial, value.as_integer_ratio()) for monomial, value in polynomial.items())

    def applied(self, function: str, arguments: Sequence[Polynomial]) -> Polynomial:
        if function == RECIPROCAL:
            return self.reciprocal(arguments[0])
        if function == IF and (holds := arithmetic.value_of(arguments[0])) is not None:
            return arguments[1 if holds else 2]
        values = [value for value in map(arithmetic.value_of, arguments) if value is not None]
        if (function == AND and not all(values)) or (function == OR and any(values)):
            return arithmetic.constant(Fraction(function == OR))
        if len(values) == len(arguments) and (value := exact_value(function, values)) is not None:
            return arithmetic.constant(value)
        keys = tuple(map(self.key, arguments))
        if function in SYMMETRIC and keys[0] == keys[1]:
            return arguments[0]
        return self._atom(function, arguments, frozenset(keys) if function in SYMMETRIC else keys)

    def reciprocal(self, polynomial: Polynomial) -> Polynomial:
        """One over the polynomial, scaled so that denominators which differ by a factor share an atom."""
        if not polynomial:
            raise InputError("division by zero")
        first = min(polynomial)
        scale = 1 / polynomial[first]
        if len(polynomial) > 1:
            return arithmetic.scaled(self._inverse(arithmetic.scaled(polynomial, scale)), scale)
        product = arithmetic.constant(within_limit(scale))
        for item, count in first:
            (((inverse, _),),) = self._inverse(arithmetic.variable(item))
            product = arithmetic.times(product, {((inverse, count),): ONE})
        return product

    def _inverse(self, polynomial: Polynomial) -> Polynomial:
        return self._atom(RECIPROCAL, [polynomial], self.key(polynomial))

    def _atom(self, function: str, arguments: Sequence[Polynomial], key: Hashable) -> Polynomial:
        if (function, key) not in self._numbers:
            self._numbers[function, key] = number = self.reserve(1)
            self.atoms[number] = Atom(function, tuple(arguments))
        return arithmetic.variable(self._numbers[function, key])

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
            if item not in self.atoms:
                trees[item] = Name(names[item])
                continue
            function = self.atoms[item].function
            arguments = [polynomial_tree(each, trees) for each in self.atoms[item].arguments]
            trees[item] = tree.power(*arguments) if function == POWER else tree.call(function, arguments)
        return polynomial_tree(polynomial, trees)


def polynomial_tree(polynomial: Polynomial, trees: Mapping[int, Expression]) -> Expression:
    """The polynomial as a tree, given one for each of its items."""
    terms = sorted(polynomial.items())
    return tree.add([tree.term(value, [_power(trees[i], n) for i, n in key]) for key, value in terms])


def _power(base: Expression, count: int) -> Expression:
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
        return items.reached(extras.intersection(np.unique(self.system.monomials.items).tolist())) & extras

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
