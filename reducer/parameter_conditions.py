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
from idol.arrays.integers import Ints, ranges
from idol.arrays.multisets import Multiset
from idol.model import CoreModel
from reducer.engines.problem import Problem
from reducer.partition import Partition
from reducer.subspaces.forms import Forms
from reducer.views import view_gradients


def equal_derivatives(problem: Problem, partition: Partition) -> Iterator[Expression]:
    """The members of each block have one derivative in the problem, once they are equal."""
    blocks = problem.extended(partition)
    firsts = blocks.representatives[blocks.labels]
    differences = _differences_from_firsts(problem.lifted.system, blocks, firsts).polynomials().values()
    if problem.lifted.is_polynomial:
        return vanishing(problem.lifted.items, differences)
    items = ExactItems(problem.lifted.items.size)
    with_equal_members = by_labels(problem.lifted.items, items, firsts.tolist())  # inside the atoms too
    return vanishing(items, [with_equal_members(each) for each in differences])


def _differences_from_firsts(system: PolynomialSystem, blocks: Partition, firsts: Ints) -> PolynomialSystem:
    """Each variable's right-hand side minus that of its block's first, with firsts in place of members."""
    shares_block = blocks.sizes[blocks.labels] > 1
    lumped = system.equations_of(shares_block).renumbered(system.size, np.arange(system.size), firsts)

    is_other = ~blocks.is_representative()
    others = np.flatnonzero(is_other)
    offsets = lumped.term_offsets()
    lengths = np.diff(offsets)[firsts[others]]
    terms_of_firsts = ranges(offsets[firsts[others]], lengths)
    opposites = PolynomialSystem.collected(
        system.size,
        np.repeat(others, lengths),
        lumped.monomials.take(terms_of_firsts),
        lumped.coefficients.take(terms_of_firsts).map(operator.neg),
    )
    return PolynomialSystem.sum([lumped.equations_of(is_other), opposites])


def equal_starts(model: CoreModel, partition: Partition) -> Iterable[Expression]:
    """The members of a block that start equal in the model go on doing so."""
    if model.is_symbolic:
        model = replace(model, is_symbolic=False)
    firsts = partition.representatives[partition.labels]
    initial = model.initial
    starts_like_first = model.initial_classes == model.initial_classes[firsts]
    is_spelt_like_first = initial.matches(initial.take(firsts))
    members = np.flatnonzero(starts_like_first & ~is_spelt_like_first)
    differences = initial.take(members).combine(initial.take(firsts[members]), _difference)
    return differences.table


def _difference(left: Expression, right: Expression) -> Expression:
    return tree.add([left, tree.negate(right)])


def views_from_forms(general: CoreModel, views: Iterable[str], forms: Forms) -> Iterator[Expression]:
    """The views can be computed from the forms."""
    items = ExactItems(len(general.variables))
    remainders: list[Polynomial] = []
    for gradient in view_gradients(general, items, views).values():
        remainders += forms.remainders(gradient)
    return vanishing(items, remainders)


def vanishing(items: Items, polynomials: Iterable[Polynomial]) -> Iterator[Expression]:
    """The polynomials are 0. Where no atom holds a variable, each coefficient is a demand of its own."""
    constants = _constant_items(items)
    varying_atoms = items.atoms.keys() - constants
    distinct = {}
    for polynomial in polynomials:
        parts: Iterable[Polynomial] = [polynomial]
        if varying_atoms.isdisjoint(arithmetic.items_in(polynomial)):
            parts = _coefficients(polynomial, constants)
        for part in parts:
            # Multiples of a demand say the same, so each is scaled to begin with 1.
            scaled = arithmetic.scaled(part, 1 / part[min(part)])
            key = frozenset((monomial, value.as_integer_ratio()) for monomial, value in scaled.items())
            distinct[key] = scaled
    if not distinct:
        return iter(())
    names = [f"#{item}" for item in range(items.size)]
    return (items.expression(each, names) for each in distinct.values())


def _constant_items(items: Items) -> set[int]:
    """The symbols, and the atoms that hold nothing else."""
    constants = set(items.symbols.values())
    for item, atom in items.atoms.items():
        if all(arithmetic.items_in(argument) <= constants for argument in atom.arguments):
            constants.add(item)
    return constants


def _coefficients(polynomial: Polynomial, constants: set[int]) -> Iterable[Polynomial]:
    """The coefficient of each monomial in the variables, as a polynomial in the constants."""
    found: dict[Multiset, Polynomial] = {}
    for monomial, value in polynomial.items():
        varying_part = tuple((item, power) for item, power in monomial if item not in constants)
        constant_part = tuple((item, power) for item, power in monomial if item in constants)
        found.setdefault(varying_part, {})[constant_part] = value
    return found.values()
