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
from idol.arrays.integers import Ints, int32s
from idol.arrays.multisets import Multiset
from idol.model import CoreModel
from idol.support.errors import InputError, shortened
from idol.support.numbers import ONE
from reducer.proofs.case_analysis import is_zero_by_cases
from reducer.proofs.definitions import Part, atoms_among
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
        label = int(labels[item])
        if label == IS_ONE:
            return arithmetic.constant(ONE)
        if sizes is None:
            return arithmetic.variable(label)
        monomial = ((label, 1),)
        return {monomial: Fraction(1, int(sizes[item]))}

    return image


@contextmanager
def proving(names: Sequence[str], model: CoreModel) -> Iterator["Prover"]:
    """A prover that ends in ``Undecided`` if a claim was neither proved nor refuted."""
    prover = Prover(names, model)
    yield prover
    if prover.doubt:
        raise Undecided(prover.doubt)


class Prover:
    """Decides claims in the variables ``names``, under the model's constraints."""

    def __init__(self, names: Sequence[str], model: CoreModel) -> None:
        self._names = names
        self._model = model
        self._items = ProofItems(len(names))
        self.doubt: str | None = None

    def suspect(self, doubt: str) -> None:
        """Keeps the first doubt for the end, since a later claim may yet give a witness."""
        if not self.doubt:
            self.doubt = doubt

    def side(self, terms: Terms, source: Items, labels: Ints, sizes: Ints | None = None) -> Side:
        """The terms with ``labels[v]``, over ``sizes[v]``, for each variable v. Symbols go by name."""
        has_atom = terms.holding(atoms_among(source))
        labels = np.pad(labels, (0, source.size - len(labels)))
        if sizes is not None:
            sizes = np.pad(sizes, (0, source.size - len(sizes)), constant_values=1)
        for name, item in source.symbols.items():
            (common_item,) = arithmetic.items_in(self._items.symbol(name))
            labels[item] = common_item
        with_atoms = self.expanded(terms.where(has_atom), source, labelled(labels, sizes))
        return Side(terms.where(~has_atom).substituted(labels, sizes), with_atoms.rest)

    def constant_side(self, terms: Terms, source: Items) -> Side:
        """The same for terms that hold no variable."""
        return self.side(terms, source, labels=int32s([]))

    def expanded(self, terms: Terms, source: Items, image: Image) -> Side:
        """The terms with any polynomial for each variable, multiplied out."""
        rewriter = Rewriter(source, self._items, image)
        rest = {row: rewriter.rewritten(polynomial) for row, polynomial in terms.polynomials()}
        if rewriter.undefined_atoms:
            raise Undecided(SINGULAR)
        return Side(NOTHING.terms, rest)

    def differences(self, left: Side, right: Side = NOTHING) -> Iterator[tuple[int, Polynomial]]:
        """Each row in which the sides are spelled differently, with the left minus the right."""
        row_of = itemgetter(0)
        negated_rest = ((row, arithmetic.scaled(each, -ONE)) for row, each in right.rest.items())
        parts = merge(left.terms.minus(right.terms), left.rest.items(), negated_rest, key=row_of)
        for row, parts_of_row in groupby(parts, row_of):
            difference = arithmetic.total(part for _, part in parts_of_row)
            if difference:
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
        """Raises ``Refuted`` with a witness of that kind, or keeps a doubt, unless the difference is 0."""
        if self._items.is_zero(difference):
            return
        if self._is_surely_not_zero(difference):
            raise Refuted(self._witness(kind, names, difference, context))
        if self.doubt or is_zero_by_cases(self._items, difference):
            return
        pair = shortened(" and ".join(names), _LONGEST_REMARK)
        text = shortened(format_for_people(self._tree(difference)), _LONGEST_REMARK)
        self.suspect(f"{pair} agree only if this is 0, which lumpkit can neither prove nor refute: {text}")

    def require_zero_parts(
        self, kind: str, names: tuple[str, str], difference: Polynomial, part_of: Callable[[Multiset], Part]
    ) -> None:
        """The same for each part of a difference, with the context of that part."""
        by_context: dict[str, Polynomial] = {}
        for monomial in sorted(difference):
            part = part_of(monomial)
            by_context.setdefault(part.context, {})[part.monomial] = difference[monomial]
        for context, polynomial in by_context.items():
            self.require_zero(kind, names, polynomial, context)

    def variables_in(self, polynomial: Polynomial) -> list[int]:
        reached = self._items.reached(arithmetic.items_in(polynomial))
        return sorted(item for item in reached if item < len(self._names))

    def _is_surely_not_zero(self, difference: Polynomial) -> bool:
        """Whether a difference that does not cancel is not 0 for some values that the constraints allow."""
        items = self._items
        constraints = self._model.constraints
        reached = items.reached(arithmetic.items_in(difference))
        if items.symbols.get(UNDEFINED) in reached:
            return False
        is_constrained = bool(constraints) and not reached.isdisjoint(items.symbols.values())
        if items.is_rational(reached):
            return not is_constrained or solved(constraints).is_complete
        return not is_constrained and is_not_zero_somewhere(items, difference)

    def _witness(self, kind: str, names: tuple[str, str], difference: Polynomial, context: str) -> Witness:
        tree = self._tree(difference)
        return Witness(
            kind,
            names,
            difference=shortened(format_for_people(tree), _LONGEST_DIFFERENCE),
            context=shortened(context, _LONGEST_REMARK),
            _tree=tree,
            _symbols=self._model.sympy_symbols,
        )

    def _tree(self, polynomial: Polynomial) -> Expression:
        return bounded_tree(self._items, polynomial, self._names, self._parameters_by_key())

    def _parameters_by_key(self) -> dict[Hashable, str]:
        """The parameters by their values, which may shorten the arguments of functions."""
        if not self._items.atoms:
            return {}
        values = self._model.bound(Scope({}, self._items)).parameters
        by_key = {}
        for name, value in reversed(values.items()):  # so that the first with a value gives its name
            by_key[self._items.key(value)] = self._model.true_names.get(name, name)
        return by_key
