"""Partial derivatives of polynomials in atoms, for the search. The proofs have their own."""

from idol.algebra import arithmetic
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Items
from idol.algebra.expansion import Expander
from idol.algebra.expression import RECIPROCAL, SPELLED
from idol.algebra.functions import IF, NOT, SYMMETRIC
from idol.support.numbers import ONE


class Gradients:
    """Differentiates polynomials. The derivatives of functions other than 1/x are atoms such as ``d1_exp``.

    An identity that holds whatever these are holds for every smooth function. It then holds for abs or floor
    too, since a smooth function can match any other at the finitely many points that a comparison needs.
    """

    def __init__(self, items: Items, variables: int) -> None:
        self._items = items
        self._variables = variables
        self._of_atom: dict[int, dict[int, Polynomial]] = {}
        self._expander = Expander()

    def __call__(self, polynomial: Polynomial) -> dict[int, Polynomial]:
        """The partial derivative by each variable that occurs."""
        atoms = self._items.atoms.keys()
        new_atoms = (arithmetic.items_in(polynomial) & atoms) - self._of_atom.keys()
        if new_atoms:
            # In ascending order, an atom comes after all that it holds.
            needed = (self._items.reached(new_atoms) & atoms) - self._of_atom.keys()
            for atom in sorted(needed):
                self._of_atom[atom] = self._atom_gradient(atom)
        return self._chained(polynomial)

    def _chained(self, polynomial: Polynomial) -> dict[int, Polynomial]:
        """The gradient of a polynomial, given those of its atoms."""
        parts: dict[int, list[Polynomial]] = {}
        for item, partial in arithmetic.partials(polynomial).items():
            if item < self._variables:
                parts.setdefault(item, []).append(partial)
            for variable, inner in self._of_atom.get(item, {}).items():
                parts.setdefault(variable, []).append(self._expander.product([partial, inner]))
        return {variable: arithmetic.total(each) for variable, each in parts.items()}

    def _atom_gradient(self, atom: int) -> dict[int, Polynomial]:
        parts: dict[int, list[Polynomial]] = {}
        for place, argument in enumerate(self._items.atoms[atom].arguments):
            inner = self._chained(argument)
            if not inner:
                continue
            outer = self._outer(atom, place)
            for variable, partial in inner.items():
                parts.setdefault(variable, []).append(arithmetic.times(outer, partial))
        return {variable: arithmetic.total(each) for variable, each in parts.items()}

    def _outer(self, atom: int, place: int) -> Polynomial:
        """The derivative of the atom's function by its argument in that place."""
        function, arguments = self._items.atoms[atom]
        if function == RECIPROCAL:
            return {((atom, 2),): -ONE}
        if function == IF:  # as c*a + not(c)*b, so that choices on one condition add up
            condition, then, otherwise = arguments
            if place == 1:
                return condition
            if place == 2:
                return self._items.applied(NOT, [condition])
            slope = self._items.applied(f"d1_{NOT}", [condition])
            return arithmetic.total([then, arithmetic.times(slope, otherwise)])
        name = SPELLED.get(function, function)
        if function in SYMMETRIC and place == 1:
            return self._items.applied(f"d1_{name}", arguments[::-1])
        return self._items.applied(f"d{place + 1}_{name}", arguments)
