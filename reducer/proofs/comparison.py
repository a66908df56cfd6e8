"""Deciding claims that two things are equal, once both are written in the same variables."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from heapq import merge
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from idol.algebra import arithmetic
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Items
from idol.algebra.constraints import solved
from idol.algebra.expansion import Scope
from idol.algebra.expression import Expression, format_for_people, names_in
from idol.algebra.high_precision import is_not_zero_somewhere
from idol.arrays.integers import Ints
from idol.arrays.multisets import Multiset
from idol.model import CoreModel
from idol.support.errors import InputError, shortened
from idol.support.numbers import ONE
from reducer.proofs.case_analysis import is_zero_by_cases
from reducer.proofs.definitions import atoms_among
from reducer.proofs.rational_functions import ProofItems
from reducer.proofs.rewriting import UNDEFINED, Image, Rewriter
from reducer.proofs.short_expressions import bounded_tree
from reducer.proofs.terms import IS_ONE, Terms
from reducer.proofs.witness import Refuted, Undecided, Witness

_LONGEST_DIFFERENCE = 500
_LONGEST_REMARK = 200
SINGULAR = "a denominator is 0 once the members of each block are equal"

Reader = Callable[[Expression], Polynomial]


class Side(NamedTuple):
    """Many polynomials in the common items: terms in arrays, plus the rest of some rows, in order."""

    terms: Terms
    rest: dict[int, Polynomial]


NOTHING = Side(Terms.of({}), {})


def labelled(labels: Ints, sizes: Ints | None = None) -> Image:
    """The image that takes item v to ``labels[v]``, over ``sizes[v]``."""

    def image(item: int) -> Polynomial:
        if labels[item] == IS_ONE:
            return arithmetic.constant(ONE)
        return {((int(labels[item]), 1),): ONE if sizes is None else Fraction(1, int(sizes[item]))}

    return image


@contextmanager
def comparing(names: Sequence[str], model: CoreModel) -> Iterator["Prover"]:
    """A comparison that ends in ``Undecided`` if a claim was neither proved nor refuted."""
    yield (comparison := Prover(names, model))
    if comparison.doubt:
        raise Undecided(comparison.doubt)


class Prover:
    """Claims in the variables ``names``, under the model's constraints. A false one raises ``Refuted``."""

    def __init__(self, names: Sequence[str], model: CoreModel) -> None:
        self._names, self._model = names, model
        self._items = ProofItems(len(names))
        self.doubt: str | None = None

    def suspect(self, doubt: str) -> None:
        """Keeps the doubt for the end, since a later claim may yet give a witness."""
        self.doubt = self.doubt or doubt

    def side(self, terms: Terms, source: Items, labels: Ints, sizes: Ints | None = None) -> Side:
        """The terms with ``labels[v]``, over ``sizes[v]``, for each variable v. Symbols go by name."""
        has_atom = terms.holding(atoms_among(source))
        labels = np.pad(labels, (0, source.size - len(labels)))
        sizes = None if sizes is None else np.pad(sizes, (0, source.size - len(sizes)), constant_values=1)
        for name, item in source.symbols.items():
            (labels[item],) = arithmetic.items_in(self._items.symbol(name))
        rest = self.expanded(terms.where(has_atom), source, labelled(labels, sizes)).rest
        return Side(terms.where(~has_atom).substituted(labels, sizes), rest)

    def expanded(self, terms: Terms, source: Items, image: Image) -> Side:
        """The terms with any polynomial for each variable, multiplied out."""
        substitution = Rewriter(source, self._items, image)
        rest = {row: substitution.rewritten(polynomial) for row, polynomial in terms.polynomials()}
        if substitution.undefined_atoms:
            raise Undecided(SINGULAR)
        return Side(NOTHING.terms, rest)

    def differences(self, left: Side, right: Side = NOTHING) -> Iterator[tuple[int, Polynomial]]:
        """Each row in which the sides are spelled differently, with the left minus the right."""
        negated = ((row, arithmetic.scaled(each, -ONE)) for row, each in right.rest.items())
        parts = merge(left.terms.minus(right.terms), left.rest.items(), negated, key=itemgetter(0))
        for row, group in groupby(parts, itemgetter(0)):
            if difference := arithmetic.total(part for _, part in group):
                yield row, difference

    def reader(self, model: CoreModel, image: Image) -> Reader:
        """A function that writes the model's expressions in the common items."""
        scope = model.bound(Scope({}, self._items))

        def read(expression: Expression) -> Polynomial:
            for name in set(names_in(expression)):
                if name not in scope.parameters and name in model.index:
                    scope.parameters[name] = image(model.index[name])
            try:
                return scope.expand_leniently(expression)
            except InputError as error:
                self.suspect(f"a view or an event cannot be multiplied out: {error.message}")
                return self._items.symbol(UNDEFINED)

        return read

    def require_equal(
        self, kind: str, names: tuple[str, str], first: Polynomial, second: Polynomial, context: str = ""
    ) -> None:
        self.require_zero(kind, names, arithmetic.difference(first, second), context)

    def require_zero(
        self, kind: str, names: tuple[str, str], difference: Polynomial, context: str = ""
    ) -> None:
        if self._items.is_zero(difference):
            return
        is_refuted = self._is_surely_not_zero(difference)
        if not is_refuted and (self.doubt or is_zero_by_cases(self._items, difference)):
            return
        tree = bounded_tree(self._items, difference, self._names, self._parameters_by_key())
        text = format_for_people(tree)
        if is_refuted:
            shown = shortened(text, _LONGEST_DIFFERENCE), shortened(context, _LONGEST_REMARK)
            raise Refuted(Witness(kind, names, *shown, (), tree, self._model.sympy_symbols))
        self.suspect(
            f"{shortened(' and '.join(names), _LONGEST_REMARK)} agree only if this is 0, which lumpkit can "
            f"neither prove nor refute: {shortened(text, _LONGEST_REMARK)}"
        )

    def require_zero_parts(
        self,
        kind: str,
        names: tuple[str, str],
        difference: Polynomial,
        split: Callable[[Multiset], tuple[Multiset, str]],
    ) -> None:
        """The same for each part of a difference. ``split`` takes from a monomial the context of its part."""
        parts: dict[str, Polynomial] = {}
        for monomial in sorted(difference):
            rest, context = split(monomial)
            parts.setdefault(context, {})[rest] = difference[monomial]
        for context, part in parts.items():
            self.require_zero(kind, names, part, context)

    def variables_in(self, polynomial: Polynomial) -> list[int]:
        return sorted(
            each for each in self._items.reached(arithmetic.items_in(polynomial)) if each < len(self._names)
        )

    def _parameters_by_key(self) -> dict[Hashable, str]:
        """The parameters by their values, which may shorten the arguments of functions."""
        values = self._model.bound(Scope({}, self._items)).parameters if self._items.atoms else {}
        true_names = self._model.true_names
        return {
            self._items.key(value): true_names.get(name, name) for name, value in reversed(values.items())
        }

    def _is_surely_not_zero(self, difference: Polynomial) -> bool:
        items, held, constraints = self._items, arithmetic.items_in(difference), self._model.constraints
        if items.symbols.get(UNDEFINED) in items.reached(held):
            return False
        is_constrained = constraints and items.reached(held) & {*items.symbols.values()}
        if items.is_rational(held):
            return not is_constrained or solved(constraints)[1]
        return not is_constrained and is_not_zero_somewhere(items, difference)
