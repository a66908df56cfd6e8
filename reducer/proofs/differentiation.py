"""The proofs' own partial derivatives of polynomials in atoms.

The chain rule runs backwards, from the polynomial down to the variables. An atom holds only items with lower
numbers. So the slope along the highest atom is complete, and can be passed on to the items in its arguments.

The derivative of a function other than 1/x is a further atom, such as ``d1_exp``, of which nothing is known.
"""

from collections import defaultdict
from heapq import heapify, heappop, heappush

from idol.algebra import arithmetic
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Items
from idol.algebra.expansion import Expander
from idol.algebra.expression import RECIPROCAL, SPELLED
from idol.algebra.functions import IF, NOT, SYMMETRIC
from idol.support.numbers import ONE


class Differentiator:
    """Differentiates by the first ``variable_count`` of the items, and adds the atoms that it needs."""

    def __init__(self, items: Items, variable_count: int) -> None:
        self._items = items
        self._variable_count = variable_count
        self._expander = Expander()
        # For each atom, its slope along each item in its arguments that depends on a variable.
        self._links: dict[int, list[tuple[int, Polynomial]]] = {}

    def slopes(self, polynomial: Polynomial) -> dict[int, Polynomial]:
        """The partial derivative by each variable that occurs."""
        self._link_atoms_in(polynomial)
        shares = {item: [slope] for item, slope in self._direct_slopes(polynomial).items()}
        pending = [-item for item in shares]  # negated, so that the heap gives the highest first
        heapify(pending)
        by_variable = {}
        while pending:
            item = -heappop(pending)
            slope = arithmetic.total(shares.pop(item))
            if item < self._variable_count:
                by_variable[item] = slope
                continue
            for inner, link in self._links[item]:
                if inner not in shares:
                    shares[inner] = []
                    heappush(pending, -inner)
                shares[inner].append(self._expander.product([slope, link]))
        return by_variable

    def _link_atoms_in(self, polynomial: Polynomial) -> None:
        held = arithmetic.items_in(polynomial)
        unlinked = [item for item in held if item not in self._links]
        for item in sorted(self._items.reached(unlinked)):
            if item in self._items.atoms and item not in self._links:
                self._links[item] = self._links_of(item)

    def _links_of(self, atom: int) -> list[tuple[int, Polynomial]]:
        links = []
        for place, argument in enumerate(self._items.atoms[atom].arguments):
            inner_slopes = self._direct_slopes(argument)
            if not inner_slopes:
                continue
            outer_slope = self._slope_along_argument(atom, place)
            for item, inner_slope in inner_slopes.items():
                links.append((item, arithmetic.times(outer_slope, inner_slope)))
        return links

    def _direct_slopes(self, polynomial: Polynomial) -> dict[int, Polynomial]:
        """The power rule for each item that depends on a variable, with all other items held still."""
        slopes: dict[int, Polynomial] = defaultdict(dict)
        for monomial, coefficient in polynomial.items():
            for item, exponent in monomial:
                if item >= self._variable_count and not self._links.get(item):
                    continue
                exponents = dict(monomial)
                if exponent == 1:
                    del exponents[item]
                    slopes[item][tuple(exponents.items())] = coefficient
                else:
                    exponents[item] -= 1
                    slopes[item][tuple(exponents.items())] = coefficient * exponent
        return slopes

    def _slope_along_argument(self, atom: int, place: int) -> Polynomial:
        function, arguments = self._items.atoms[atom]
        if function == RECIPROCAL:
            square = ((atom, 2),)
            return {square: -ONE}
        if function == IF:
            return self._slope_of_choice(place, *arguments)
        if function in SYMMETRIC:
            return self._items.applied(f"d1_{function}", [arguments[place], arguments[1 - place]])
        name = SPELLED.get(function, function)
        return self._items.applied(f"d{place + 1}_{name}", arguments)

    def _slope_of_choice(
        self, place: int, condition: Polynomial, then: Polynomial, otherwise: Polynomial
    ) -> Polynomial:
        """A choice counts as condition*then + not(condition)*otherwise, so those on one condition add up."""
        if place == 1:
            return condition
        if place == 2:
            return self._items.applied(NOT, [condition])
        slope_of_negation = self._items.applied(f"d1_{NOT}", [condition])
        return arithmetic.total([then, arithmetic.times(slope_of_negation, otherwise)])
