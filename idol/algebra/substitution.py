"""Replacing the variables of polynomials that hold symbols and atoms. The proofs have their own way."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from idol.algebra import arithmetic
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Items, Lifted
from idol.algebra.expansion import Expander
from idol.algebra.identities import ExactItems
from idol.arrays.multisets import Multiset
from idol.support.errors import InputError, LimitError

UNDEFINED = "<1/0>"  # the symbol for an atom that came to divide by zero


class Substitution:
    """Rewrites polynomials in other items. Symbols go by name; ``image`` gives what a variable becomes."""

    def __init__(self, source: Items, target: Items, image: Callable[[int], Polynomial]) -> None:
        self._source = source
        self._target = target
        self._image = image
        self._names = {item: name for name, item in source.symbols.items()}
        self._images: dict[int, Polynomial] = {}
        self._expander = Expander()
        self.singular: set[int] = set()  # the atoms that came to divide by zero

    def __call__(self, polynomial: Polynomial) -> Polynomial:
        new = arithmetic.items_in(polynomial) - self._images.keys()
        if new:
            # In ascending order, an atom comes after all that it holds.
            for item in sorted(self._source.reached(new) - self._images.keys()):
                self._images[item] = self._image_of(item)
        return self._replaced(polynomial)

    def _replaced(self, polynomial: Polynomial) -> Polynomial:
        """The image of a polynomial, given those of its items."""
        return arithmetic.total(
            self._replaced_term(monomial, value) for monomial, value in polynomial.items()
        )

    def _replaced_term(self, monomial: Multiset, value: Fraction) -> Polynomial:
        factors: list[Polynomial] = [{(): value}]
        for item, count in monomial:
            if count == 1:
                factors.append(self._images[item])
            else:
                factors.append(self._expander.raised(self._images[item], count))
        return self._expander.product(factors)

    def _image_of(self, item: int) -> Polynomial:
        if item in self._names:
            return self._target.symbol(self._names[item])
        if item not in self._source.atoms:
            return self._image(item)
        function, arguments = self._source.atoms[item]
        try:
            return self._target.applied(function, list(map(self._replaced, arguments)))
        except LimitError:
            raise
        except InputError:
            self.singular.add(item)
            return self._target.symbol(UNDEFINED)


def by_labels(source: Items, target: Items, labels: Sequence[int]) -> Substitution:
    return Substitution(source, target, lambda item: arithmetic.variable(labels[item]))


def singular_variables(lifted: Lifted, labels: Sequence[int]) -> set[int]:
    """The variables of each denominator that is 0 once every variable is replaced by its block."""
    items = lifted.items
    substitution = by_labels(items, ExactItems(items.size), labels)
    for atom in sorted(lifted.extras & items.atoms.keys()):
        substitution(arithmetic.variable(atom))
    return items.reached(substitution.singular) - lifted.extras
