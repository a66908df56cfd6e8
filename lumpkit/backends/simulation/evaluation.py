"""Polynomials in atoms and their sparse Jacobian, in a few array operations per level of nesting."""

from collections.abc import Mapping
from functools import cached_property
from graphlib import TopologicalSorter
from itertools import groupby

import numpy as np
from scipy.sparse import csr_array, eye_array

from idol.algebra import arithmetic
from idol.algebra.atoms import Atom
from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.integers import Floats, Ints, first_rows, ranked
from idol.arrays.multisets import Multisets
from lumpkit.backends.simulation.float_functions import FUNCTIONS


class _Products:
    def __init__(self, monomials: Multisets) -> None:
        self._count, self._items = len(monomials), monomials.items.astype(np.intp)
        self._rows = np.flatnonzero(monomials.lengths)
        self._starts = monomials.offsets[self._rows]
        self._raised = np.flatnonzero(monomials.counts > 1)
        self._exponents = monomials.counts[self._raised]

    def __call__(self, values: Floats) -> Floats:
        factors = values[self._items]
        if len(self._raised):
            factors[self._raised] **= self._exponents
        if len(self._rows) == self._count:
            return np.multiply.reduceat(factors, self._starts)
        products = np.ones(self._count)
        products[self._rows] = np.multiply.reduceat(factors, self._starts)
        return products


class _Polynomials:
    """A sparse matrix times the distinct monomials."""

    def __init__(self, system: PolynomialSystem, rows: int) -> None:
        columns = ranked(system.monomials.keys())[1]
        self._monomials = system.monomials.take(first_rows(columns))
        self._products = _Products(self._monomials)
        entries = system.coefficients.floats()
        self._matrix = csr_array((entries, (system.targets, columns)), shape=(rows, len(self._monomials)))

    def __call__(self, values: Floats) -> Floats:
        return np.asarray(self._matrix @ self._products(values))

    @cached_property
    def _lowered(self) -> _Products:
        """For each factor, its monomial without it."""
        monomials = self._monomials
        repeated = monomials.take(np.repeat(np.arange(len(monomials)), monomials.lengths))
        return _Products(repeated.minus(Multisets.of_columns(monomials.items)))

    def partials(self, values: Floats) -> csr_array:
        monomials = self._monomials
        slopes = self._lowered(values) * monomials.counts
        shape = len(monomials), len(values)
        return csr_array(self._matrix @ csr_array((slopes, monomials.items, monomials.offsets), shape=shape))


class _Level:
    """Atoms that do not depend on each other, grouped by function."""

    def __init__(self, atoms: Mapping[int, Atom]) -> None:
        self._groups: list[tuple[str, Ints, list[slice]]] = []
        arguments: list[arithmetic.Polynomial] = []
        for function, group in groupby(
            sorted(atoms, key=lambda item: atoms[item].function), lambda item: atoms[item].function
        ):
            items, places = list(group), []
            for place in range(len(FUNCTIONS[function].slopes)):
                places.append(slice(len(arguments), len(arguments) + len(items)))
                arguments += (atoms[item].arguments[place] for item in items)
            self._groups.append((function, np.array(items), places))
        self._arguments = _Polynomials(
            PolynomialSystem.of(len(arguments), dict(enumerate(arguments))), len(arguments)
        )

    def fill(self, values: Floats) -> None:
        arguments = self._arguments(values)
        for function, items, places in self._groups:
            values[items] = FUNCTIONS[function].value(*map(arguments.__getitem__, places))

    def partials(self, values: Floats) -> csr_array:
        """Of each of its atoms by each item."""
        arguments = self._arguments(values)
        rows, slopes = np.empty(len(arguments), np.int64), np.empty(len(arguments))
        for function, items, places in self._groups:
            for place, slope in zip(places, FUNCTIONS[function].slopes, strict=True):
                rows[place], slopes[place] = items, slope(*map(arguments.__getitem__, places))
        outer = csr_array((_finite(slopes), (rows, np.arange(len(rows)))), shape=(len(values), len(rows)))
        return csr_array(outer @ self._arguments.partials(values))


class Evaluator:
    """The first ``rows`` right-hand sides of a system, as a function of its first ``inputs`` items."""

    def __init__(self, system: PolynomialSystem, rows: int, inputs: int, atoms: Mapping[int, Atom]) -> None:
        """Raises ``graphlib.CycleError`` if the atoms depend on each other in a circle."""
        self._size, self._inputs = system.size, inputs
        self._polynomials = _Polynomials(system, rows)
        order = TopologicalSorter({item: held_by(atom) & atoms.keys() for item, atom in atoms.items()})
        order.prepare()
        self._levels = []
        while ready := order.get_ready():
            self._levels.append(_Level({item: atoms[item] for item in ready}))
            order.done(*ready)

    def _values(self, point: Floats) -> Floats:
        if self._size == self._inputs:
            return point
        values = np.zeros(self._size)
        values[: self._inputs] = point
        for level in self._levels:
            level.fill(values)
        return values

    def __call__(self, point: Floats) -> Floats:
        return self._polynomials(self._values(point))

    def jacobian(self, point: Floats) -> csr_array:
        """An infinite slope, as of a root at 0, is given as 0: a solver needs only an approximation."""
        values = self._values(point)
        gradients = csr_array(eye_array(self._size, self._inputs))
        for level in self._levels:
            gradients = csr_array(gradients + level.partials(values) @ gradients)
        jacobian = csr_array(self._polynomials.partials(values) @ gradients)
        jacobian.data = _finite(jacobian.data)
        return jacobian


def held_by(atom: Atom) -> set[int]:
    return {item for argument in atom.arguments for item in arithmetic.items_in(argument)}


def _finite(values: Floats) -> Floats:
    return np.nan_to_num(values, nan=0, posinf=0, neginf=0)
