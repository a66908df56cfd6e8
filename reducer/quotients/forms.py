"""The reduced model of a linear lumping.

The derivative of y = L x depends on y alone, so any x with those values will do to write it: each row's pivot
is its y, and the other variables are 0, or other numbers where 0 may be outside a function's domain.
"""

import random
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain, compress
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
from idol.language.names import claimed_name
from idol.listing import BlockListing
from idol.methods import LINEAR
from idol.model import CoreModel, Equations
from idol.support.errors import InputError
from idol.support.numbers import ZERO
from reducer.quotients.blocks import note_lost_views
from reducer.subspaces.forms import Forms

K = TypeVar("K")

_ATTEMPTS = 8  # at a point where no denominator is 0


def form_names(model: CoreModel, basis: Forms) -> list[str]:
    """A variable that is a form by itself keeps its name. Any other form is y and the number of its row."""
    taken = {*model.variables, *model.parameters, *model.symbols, *model.views}
    rows = enumerate(zip(basis.pivots.tolist(), basis.lengths.tolist(), strict=True), 1)
    return [
        model.variables[pivot] if size == 1 else claimed_name(f"y{row}", taken) for row, (pivot, size) in rows
    ]


def linear_quotient(model: CoreModel, general: CoreModel, basis: Forms, views: Sequence[str]) -> CoreModel:
    """``general`` is the model with symbols for the parameters that stay in the reduced equations."""
    names, rows = form_names(model, basis), basis.named_rows(model.variables)
    dynamics, written_views = _in_forms(general, basis, names, views)
    note_lost_views([name for name in model.views if name not in written_views])
    starts = dict(zip(model.variables, model.initial.tolist(), strict=True))
    initial = (
        tree.add([tree.term(value, [starts[name]]) for name, value in row.items() if starts[name] != 0])
        for row in rows
    )
    epsilon = model.listing.epsilon if model.listing else None
    return replace(
        model,
        name=f"{model.name}_{LINEAR.name}",
        variables=names,
        dynamics=dynamics,
        initial=Column.of(map(collected, initial)),
        original_names=[model.original_names[model.index[name]] if name in starts else "" for name in names],
        partition=(),
        views=written_views,
        listing=BlockListing(
            model.variables, model.original_names, [], LINEAR.name, True, epsilon, forms=rows
        ),
        files=(),
        notes=(),
        warnings=(),
    )


def _in_forms(
    model: CoreModel, basis: Forms, names: Sequence[str], views: Sequence[str]
) -> tuple[Equations, dict[str, Expression]]:
    """The equations and the views.

    Fractions and functions keep the model's spelling where they can: multiplying out would repeat them.
    """
    mixed = dict.fromkeys(compress(model.variables, (~basis.is_alone()).tolist()), ZERO)
    pivots = map(model.variables.__getitem__, basis.pivots.tolist())
    images: dict[str, Expression] = {**mixed, **dict(zip(pivots, map(Name, names), strict=True))}

    def spelt(expressions: Mapping[K, Expression]) -> dict[K, Expression]:
        safe = (
            key for key, each in expressions.items() if mixed.keys().isdisjoint(_names_in_functions(each))
        )
        return {key: collected(tree.substitute(expressions[key], images)) for key in safe}

    items = Items(basis.size)
    scope = model.bound(Scope(model.index, items))
    if any(any(_names_in_functions(each)) for _, each in model.dynamics.expressions()):
        trees = spelt(sums := _summed_trees(model, basis))
        system = PolynomialSystem.of(
            basis.size, {row: scope.expand(sums[row]) for row in sorted(sums.keys() - trees)}
        )
    else:
        trees, system = {}, basis.applied(model.dynamics.polynomials(scope))
    written = spelt({name: model.views[name] for name in views})
    outputs = {name: scope.expand(model.views[name]) for name in views if name not in written}
    equations, more = _multiplied_out(system, list(outputs.values()), items, basis, names)
    written |= dict(zip(outputs, more, strict=True))
    trees = {row: each for row, each in sorted({**trees, **equations.trees}.items()) if each != 0}
    return Equations(equations.flat, trees), {name: written[name] for name in views}


def _names_in_functions(expression: Expression) -> Iterator[str]:
    """The names in denominators, in functions and in conditions: those that cannot simply be set to 0."""
    if type(expression) is Operation:
        operator, operands = expression.operator, expression.operands
        times = operands[1] if operator == POWER else None
        if operator in (SUM, PRODUCT, NEGATION) or (
            type(times) is Fraction and times > 0 and times.denominator == 1
        ):
            yield from chain.from_iterable(map(_names_in_functions, operands))
        else:
            yield from tree.names_in(expression)


def _summed_trees(model: CoreModel, basis: Forms) -> dict[int, Expression]:
    """L f, as a tree for each row."""
    odes = in_form(model, "odes").dynamics
    assert isinstance(odes, Equations)
    sides = {model.variables[variable]: side for variable, side in odes.trees.items()}
    flat, sums = basis.applied(odes.flat).polynomials(), {}
    for row, form in enumerate(basis.named_rows(model.variables)):
        terms = [Items(basis.size).expression(flat[row], model.variables)] if row in flat else []
        for name in filter(sides.__contains__, form):
            terms += (
                tree.term(form[name], [each]) for each in tree.operands_of(sides[name], SUM) or [sides[name]]
            )
        sums[row] = tree.add(terms)
    return sums


def _multiplied_out(
    system: PolynomialSystem, outputs: list[Polynomial], items: Items, basis: Forms, names: Sequence[str]
) -> tuple[Equations, list[Expression]]:
    """The system and the outputs in the forms. Terms with only numbers and variables stay in flat arrays."""
    used = set(system.monomials.items[system.monomials.items >= basis.size].tolist())
    fragile = _fragile_variables(items, used.union(*map(arithmetic.items_in, outputs)), basis)
    is_zero = np.arange(items.size) < basis.size
    is_zero[[*basis.pivots.tolist(), *fragile]] = False
    system = system.take(
        np.flatnonzero(system.monomials.filtered(is_zero[system.monomials.items]).lengths == 0)
    )
    is_flat = (system.monomials.filtered(system.monomials.items >= basis.size).lengths == 0) & (not fragile)
    row_of = np.zeros(basis.size, np.int32)
    row_of[basis.pivots] = np.arange(len(basis))
    flat = system.take(np.flatnonzero(is_flat)).renumbered(len(basis), np.arange(len(basis)), row_of)
    others = system.take(np.flatnonzero(~is_flat)).polynomials()
    trees = _written([*others.values(), *outputs], items, basis, names, fragile)
    return Equations(flat, dict(zip(others, trees, strict=False))), trees[len(others) :]


def _fragile_variables(items: Items, used: set[int], basis: Forms) -> list[int]:
    """The variables, pivots aside, in a denominator or a function whose argument the forms do not give."""
    gradient, found = Gradients(items.copy(), basis.size), set()
    for atom in sorted(items.reached(used) & items.atoms.keys()):
        function, arguments = items.atoms[atom]
        if function not in (IF, *CONDITIONS) and any(
            any(basis.remainders(gradient(each))) for each in arguments
        ):
            found |= items.reached([atom])
    return sorted(item for item in found - set(basis.pivots.tolist()) if item < basis.size)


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
        first = target.reserve(len(basis))
        images = _point(basis, first, {variable: draws.randint(1, 10**attempt) for variable in fragile})
        substitution = Substitution(items, target, defaultdict(dict, images).__getitem__)
        results = list(map(substitution, polynomials))
        if not substitution.singular:
            labels = [*target.symbols, *names]
            return [target.expression(each, labels) for each in results]
    raise InputError("a denominator is 0 wherever the reduced equations were tried")


def _point(basis: Forms, first: int, numbers: Mapping[int, int]) -> dict[int, Polynomial]:
    """An x with L x = y, in which y is the items from ``first`` on. What it leaves out is 0."""
    images = {variable: arithmetic.constant(Fraction(number)) for variable, number in numbers.items()}
    pivots = basis.pivots.tolist()
    images |= {pivot: arithmetic.variable(first + row) for row, pivot in enumerate(pivots)}
    for entry in np.flatnonzero(np.isin(basis.variables, list(numbers))).tolist():
        pivot = pivots[int(basis.offsets.searchsorted(entry, "right")) - 1]
        share = arithmetic.scaled(images[int(basis.variables[entry])], basis.coefficients[entry])
        images[pivot] = arithmetic.difference(images[pivot], share)
    return images
