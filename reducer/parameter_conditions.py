"""What a lumping demands of a model's parameters, as expressions that must be 0 for every state.

Each function takes a model or a problem in which every parameter is a symbol.
``fixed_parameters`` uses the results.
"""

import operator
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from idol.algebra import arithmetic
from idol.algebra import expression as tree
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Items
from idol.algebra.expression import Expression
from idol.algebra.identities import ExactItems
from idol.algebra.polynomial_system import PolynomialSystem
from idol.algebra.substitution import by_labels
from idol.arrays.integers import ranges
from idol.arrays.multisets import Multiset
from idol.model import CoreModel
from reducer.engines.problem import Problem
from reducer.partition import Partition
from reducer.subspaces.forms import Forms
from reducer.views import view_gradients


def equal_derivatives(problem: Problem, partition: Partition) -> Iterator[Expression]:
    """The members of each block have one derivative in the problem, once they are equal."""
    system, items, blocks = problem.lifted.system, problem.lifted.items, problem.extended(partition)
    firsts, others = blocks.representatives[blocks.labels], np.flatnonzero(~blocks.is_representative())
    shared = system.equations_of(blocks.sizes[blocks.labels] > 1)
    lumped = shared.renumbered(system.size, np.arange(system.size), firsts)
    offsets = lumped.term_offsets()
    lengths = np.diff(offsets)[firsts[others]]
    terms = ranges(offsets[firsts[others]], lengths)
    opposites = PolynomialSystem.collected(
        system.size,
        np.repeat(others, lengths),
        lumped.monomials.take(terms),
        lumped.coefficients.take(terms).map(operator.neg),
    )
    differences = PolynomialSystem.sum([lumped.equations_of(~blocks.is_representative()), opposites])
    polynomials: Iterable[Polynomial] = differences.polynomials().values()
    if not problem.lifted.is_polynomial:  # the atoms hold variables too
        items = ExactItems(items.size)
        polynomials = list(map(by_labels(problem.lifted.items, items, firsts.tolist()), polynomials))
    return vanishing(items, polynomials)


def equal_starts(model: CoreModel, partition: Partition) -> Iterable[Expression]:
    """The members of a block that start equal in the model go on doing so."""
    firsts, initial = partition.representatives[partition.labels], model.initial
    classes = (replace(model, is_symbolic=False) if model.is_symbolic else model).initial_classes
    rows = np.flatnonzero((classes == classes[firsts]) & ~initial.matches(initial.take(firsts)))
    pairs = initial.take(rows).combine(initial.take(firsts[rows]), lambda a, b: tree.add([a, tree.negate(b)]))
    return pairs.table


def views_from_forms(general: CoreModel, views: Iterable[str], forms: Forms) -> Iterator[Expression]:
    """The views can be computed from the forms."""
    items = ExactItems(len(general.variables))
    gradients = view_gradients(general, items, views).values()
    return vanishing(items, [each for gradient in gradients for each in forms.remainders(gradient)])


def vanishing(items: Items, polynomials: Iterable[Polynomial]) -> Iterator[Expression]:
    """The polynomials are 0. Where no atom holds a variable, each coefficient is a demand of its own."""
    constants = set(items.symbols.values())
    for item, atom in items.atoms.items():
        if all(arithmetic.items_in(argument) <= constants for argument in atom.arguments):
            constants.add(item)
    varying, distinct = items.atoms.keys() - constants, {}
    for polynomial in polynomials:
        is_plain = varying.isdisjoint(arithmetic.items_in(polynomial))
        for part in _coefficients(polynomial, constants) if is_plain else [polynomial]:
            scaled = arithmetic.scaled(part, 1 / part[min(part)])
            distinct[frozenset((key, value.as_integer_ratio()) for key, value in scaled.items())] = scaled
    names = [f"#{item}" for item in range(items.size if distinct else 0)]
    return (items.expression(each, names) for each in distinct.values())


def _coefficients(polynomial: Polynomial, constants: set[int]) -> Iterable[Polynomial]:
    """The coefficient of each monomial in the variables, as a polynomial in the constants."""
    found: dict[Multiset, Polynomial] = {}
    for monomial, value in polynomial.items():
        variables = tuple(entry for entry in monomial if entry[0] not in constants)
        found.setdefault(variables, {})[tuple(entry for entry in monomial if entry[0] in constants)] = value
    return found.values()
