"""The proofs' own substitution: writing a polynomial in the items of a comparison.

Most items become a single term, such as a block's sum over its size. Those only change a term's exponents and
its coefficient. The few that become sums are multiplied out afterwards.
"""

from collections.abc import Callable
from fractions import Fraction

from idol.algebra import arithmetic
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Items
from idol.algebra.expansion import Expander, check_degree
from idol.arrays.multisets import Multiset
from idol.support.errors import InputError, LimitError
from idol.support.numbers import exact_power, within_limit

UNDEFINED = "<1/0>"  # the symbol for a value that divides by zero

Image = Callable[[int], Polynomial]  # what a model's variable is in the common variables


class Rewriter:
    """Takes polynomials from ``source`` to ``target``. Symbols go by name, and variables by ``image``."""

    def __init__(self, source: Items, target: Items, image: Image) -> None:
        self._source = source
        self._target = target
        self._image = image
        self._symbol_names = {item: name for name, item in source.symbols.items()}
        self._meanings: dict[int, Polynomial] = {}
        self._expander = Expander()
        self.undefined_atoms: list[int] = []  # of the source, which came to divide by zero

    def rewritten(self, polynomial: Polynomial) -> Polynomial:
        self.learn(arithmetic.items_in(polynomial))
        return self._from_meanings(polynomial)

    def rewritten_item(self, item: int) -> Polynomial:
        self.learn({item})
        return self._meanings[item]

    def learn(self, items: set[int]) -> None:
        """Finds what these items become. In ascending order, an atom comes after all that it holds."""
        unknown = [item for item in items if item not in self._meanings]
        if not unknown:
            return
        for item in sorted(self._source.reached(unknown)):
            if item in self._meanings:
                continue
            if item in self._source.atoms:
                self._meanings[item] = self._meaning_of_atom(item)
            elif item in self._symbol_names:
                self._meanings[item] = self._target.symbol(self._symbol_names[item])
            else:
                self._meanings[item] = self._image(item)

    def _meaning_of_atom(self, item: int) -> Polynomial:
        atom = self._source.atoms[item]
        arguments = [self._from_meanings(argument) for argument in atom.arguments]
        try:
            return self._target.applied(atom.function, arguments)
        except LimitError:
            raise
        except InputError:
            self.undefined_atoms.append(item)
            return self._target.symbol(UNDEFINED)

    def _from_meanings(self, polynomial: Polynomial) -> Polynomial:
        return arithmetic.total(self._term(monomial, value) for monomial, value in polynomial.items())

    def _term(self, monomial: Multiset, coefficient: Fraction) -> Polynomial:
        exponents: dict[int, int] = {}
        sums = []
        for item, exponent in monomial:
            meaning = self._meanings[item]
            if len(meaning) != 1:
                sums.append(self._power_of_sum(meaning, exponent))
                continue
            ((factors, scale),) = meaning.items()
            if scale != 1:
                coefficient = within_limit(coefficient * exact_power(scale, exponent))
            for factor, times in factors:
                exponents[factor] = exponents.get(factor, 0) + times * exponent
        term = {tuple(sorted(exponents.items())): coefficient}
        if sums:
            return self._expander.product([term, *sums])
        check_degree(sum(exponents.values()))
        return term

    def _power_of_sum(self, base: Polynomial, exponent: int) -> Polynomial:
        if exponent == 1:
            return base
        return self._expander.raised(base, exponent)
