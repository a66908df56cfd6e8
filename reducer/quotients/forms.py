"""The reduced model of a linear lumping.

The derivative of y = L x depends on y alone, so any x with those values will do to write it: each row's pivot
is its y, and the other variables are 0, or other numbers where 0 may be outside a function's domain.
"""

import random
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import compress
from typing import TypeVar

import numpy as np

from crn.conversion import in_form
from idol.algebra import arithmetic
from idol.algebra import expression as tree
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Items
from idol.algebra.expansion import Scope
from idol.algebra.expression import NEGATION, POWER, PRODUCT, SUM, Expression, Name, Operation
from idol.algebra.functions import CONDITIONS, IF
from idol.algebra.gradients import Gradients
from idol.algebra.like_terms import collected
from idol.algebra.polynomial_system import PolynomialSystem
from idol.algebra.substitution import Substitution
from idol.arrays.column import Column
from idol.arrays.integers import Bools
from idol.language.names import claimed_name
from idol.listing import BlockListing
from idol.methods import Method
from idol.model import CoreModel, Equations
from idol.support.errors import InputError
from idol.support.numbers import ZERO
from reducer.quotients.blocks import inherited_epsilon, note_lost_views
from reducer.subspaces.forms import Forms

K = TypeVar("K")

_ATTEMPTS = 8  # at a point where no denominator is 0


def form_names(model: CoreModel, basis: Forms) -> list[str]:
    """A variable that is a form by itself keeps its name. Any other form is y and the number of its row."""
    taken = {*model.variables, *model.parameters, *model.symbols, *model.views}
    names = []
    for row, (pivot, length) in enumerate(zip(basis.pivots.tolist(), basis.lengths.tolist(), strict=True), 1):
        if length == 1:
            names.append(model.variables[pivot])
        else:
            names.append(claimed_name(f"y{row}", taken))
    return names


def linear_quotient(
    model: CoreModel, general: CoreModel, method: Method, basis: Forms, views: Sequence[str]
) -> CoreModel:
    """``general`` is the model with symbols for the parameters that stay in the reduced equations."""
    names = form_names(model, basis)
    forms = basis.named_rows(model.variables)
    dynamics, written_views = _in_forms(general, basis, names, views)
    note_lost_views([name for name in model.views if name not in written_views])
    starts = dict(zip(model.variables, model.initial.tolist(), strict=True))
    original_name_of = dict(zip(model.variables, model.original_names, strict=True))
    listing = BlockListing(
        members=model.variables,
        original_names=model.original_names,
        owners=[],
        method=method.name,
        sums=True,
        epsilon=inherited_epsilon(model),
        forms=forms,
    )
    return replace(
        model,
        name=f"{model.name}_{method.name}",
        variables=names,
        dynamics=dynamics,
        initial=Column.of(_form_at(form, starts) for form in forms),
        original_names=[original_name_of.get(name, "") for name in names],
        partition=(),
        views=written_views,
        listing=listing,
        files=(),
        notes=(),
        warnings=(),
    )


def _form_at(form: Mapping[str, Fraction], values: Mapping[str, Expression]) -> Expression:
    terms = [tree.term(weight, [values[name]]) for name, weight in form.items() if values[name] != 0]
    return collected(tree.add(terms))


def _in_forms(
    model: CoreModel, basis: Forms, names: Sequence[str], views: Sequence[str]
) -> tuple[Equations, dict[str, Expression]]:
    """The equations and the views.

    Fractions and functions keep the model's spelling where they can: multiplying out would repeat them.
    """
    mixed = set(compress(model.variables, (~basis.is_alone()).tolist()))
    images: dict[str, Expression] = dict.fromkeys(mixed, ZERO)
    for pivot, name in zip(basis.pivots.tolist(), names, strict=True):
        images[model.variables[pivot]] = Name(name)

    def as_spelt(expressions: Mapping[K, Expression]) -> dict[K, Expression]:
        """Those of the expressions in which the mixed variables can be set to 0, in the forms' names."""
        return {
            key: collected(tree.substitute(expression, images))
            for key, expression in expressions.items()
            if mixed.isdisjoint(_names_in_functions(expression))
        }

    items = Items(basis.size)
    scope = model.bound(Scope(model.index, items))
    has_functions = any(any(_names_in_functions(each)) for _, each in model.dynamics.expressions())
    if has_functions:
        sums = _summed_trees(model, basis)
        spelt_rows = as_spelt(sums)
        other_rows = sorted(sums.keys() - spelt_rows)
        system = PolynomialSystem.of(basis.size, {row: scope.expand(sums[row]) for row in other_rows})
    else:
        spelt_rows = {}
        system = basis.applied(model.dynamics.polynomials(scope))

    written_views = as_spelt({name: model.views[name] for name in views})
    other_views = {name: scope.expand(model.views[name]) for name in views if name not in written_views}
    equations, view_trees = _multiplied_out(system, list(other_views.values()), items, basis, names)
    written_views.update(zip(other_views, view_trees, strict=True))

    all_rows = {**spelt_rows, **equations.trees}
    trees = {row: all_rows[row] for row in sorted(all_rows) if all_rows[row] != 0}
    return Equations(equations.flat, trees), {name: written_views[name] for name in views}


def _names_in_functions(expression: Expression) -> Iterator[str]:
    """The names in denominators, in functions and in conditions: those that cannot simply be set to 0."""
    if type(expression) is not Operation:
        return
    if not _is_polynomial_step(expression):
        yield from tree.names_in(expression)
        return
    for operand in expression.operands:
        yield from _names_in_functions(operand)


def _is_polynomial_step(operation: Operation) -> bool:
    if operation.operator == POWER:
        exponent = operation.operands[1]
        return type(exponent) is Fraction and exponent > 0 and exponent.denominator == 1
    return operation.operator in (SUM, PRODUCT, NEGATION)


def _summed_trees(model: CoreModel, basis: Forms) -> dict[int, Expression]:
    """L f, as a tree for each row."""
    odes = in_form(model, "odes").dynamics
    assert isinstance(odes, Equations)
    sides = {model.variables[variable]: side for variable, side in odes.trees.items()}
    flat = basis.applied(odes.flat).polynomials()
    sums = {}
    for row, form in enumerate(basis.named_rows(model.variables)):
        terms = []
        if row in flat:
            terms.append(Items(basis.size).expression(flat[row], model.variables))
        for name, weight in form.items():
            if name in sides:
                summands = tree.summands_of(sides[name])
                terms += [tree.term(weight, [summand]) for summand in summands]
        sums[row] = tree.add(terms)
    return sums


def _multiplied_out(
    system: PolynomialSystem, outputs: list[Polynomial], items: Items, basis: Forms, names: Sequence[str]
) -> tuple[Equations, list[Expression]]:
    """The system and the outputs in the forms. Terms with only numbers and variables stay in flat arrays."""
    factors = system.monomials.items
    used = set(factors[factors >= basis.size].tolist())
    for output in outputs:
        used |= arithmetic.items_in(output)
    fragile = _fragile_variables(items, used, basis)

    is_set_to_zero = np.arange(items.size) < basis.size
    is_set_to_zero[[*basis.pivots.tolist(), *fragile]] = False
    system = system.take(np.flatnonzero(_lacks(system, is_set_to_zero)))

    is_flat = np.zeros(len(system), np.bool_)
    if not fragile:
        is_symbol_or_atom = np.arange(items.size) >= basis.size
        is_flat = _lacks(system, is_symbol_or_atom)
    row_of_pivot = np.zeros(basis.size, np.int32)
    row_of_pivot[basis.pivots] = np.arange(len(basis))
    flat = system.take(np.flatnonzero(is_flat)).renumbered(len(basis), np.arange(len(basis)), row_of_pivot)

    others = system.take(np.flatnonzero(~is_flat)).polynomials()
    trees = _written([*others.values(), *outputs], items, basis, names, fragile)
    equation_trees = dict(zip(others, trees[: len(others)], strict=True))
    return Equations(flat, equation_trees), trees[len(others) :]


def _lacks(system: PolynomialSystem, is_marked: Bools) -> Bools:
    """For each term, whether it has none of the marked items."""
    marked_factors = system.monomials.filtered(is_marked[system.monomials.items])
    return np.asarray(marked_factors.lengths == 0)


def _fragile_variables(items: Items, used: set[int], basis: Forms) -> list[int]:
    """The variables, pivots aside, in a denominator or a function whose argument the forms do not give."""
    gradient = Gradients(items.copy(), basis.size)
    found = set()
    for atom in sorted(items.reached(used) & items.atoms.keys()):
        function, arguments = items.atoms[atom]
        if function in (IF, *CONDITIONS):
            continue
        if any(any(basis.remainders(gradient(argument))) for argument in arguments):
            found |= items.reached([atom])
    found -= set(basis.pivots.tolist())
    return sorted(item for item in found if item < basis.size)


def _written(
    polynomials: Sequence[Polynomial],
    items: Items,
    basis: Forms,
    names: Sequence[str],
    fragile: Sequence[int],
) -> list[Expression]:
    """The polynomials as trees in the forms' names, with whole numbers in place of the fragile variables."""
    draws = random.Random(0)
    for attempt in range(_ATTEMPTS):
        target = Items(0)
        for symbol in items.symbols:  # first, so that a term reads k*x
            target.symbol(symbol)
        first_y = target.reserve(len(basis))
        numbers = {variable: draws.randint(1, 10**attempt) for variable in fragile}
        images = defaultdict(dict, _point(basis, first_y, numbers))
        substitution = Substitution(items, target, images.__getitem__)
        results = [substitution(polynomial) for polynomial in polynomials]
        if not substitution.singular:
            labels = [*target.symbols, *names]
            return [target.expression(each, labels) for each in results]
    raise InputError("a denominator is 0 wherever the reduced equations were tried")


def _point(basis: Forms, first_y: int, numbers: Mapping[int, int]) -> dict[int, Polynomial]:
    """An x with L x = y, in which y is the items from ``first_y`` on. What it leaves out is 0.

    Each pivot is its y, less what the variables that are given numbers add to its form.
    """
    images = {variable: arithmetic.constant(Fraction(number)) for variable, number in numbers.items()}
    pivots = basis.pivots.tolist()
    for row, pivot in enumerate(pivots):
        images[pivot] = arithmetic.variable(first_y + row)
    for entry in np.flatnonzero(np.isin(basis.variables, list(numbers))).tolist():
        row = int(basis.offsets.searchsorted(entry, "right")) - 1
        share = arithmetic.scaled(images[int(basis.variables[entry])], basis.coefficients[entry])
        images[pivots[row]] = arithmetic.difference(images[pivots[row]], share)
    return images
