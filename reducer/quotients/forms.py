"""The reduced model of a linear lumping.

The derivative of y = L x depends on y alone, so any x with those values will do to write it: each row's pivot
is its y, and the other variables are 0, or other numbers where 0 may be outside a function's domain.
"""

import random
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from idol.algebra import arithmetic
from idol.algebra import expression as tree
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Items
from idol.algebra.expansion import Scope
from idol.algebra.expression import RECIPROCAL, Expression
from idol.algebra.functions import CONDITIONS, IF
from idol.algebra.gradients import Gradients
from idol.algebra.like_terms import collected
from idol.algebra.substitution import Substitution
from idol.arrays.column import Column
from idol.language.names import claimed_name
from idol.listing import LINEAR, BlockListing
from idol.model import Equations, Model
from idol.support.errors import InputError
from reducer.quotients.blocks import note_lost_views
from reducer.subspaces.forms import Forms

_ATTEMPTS = 8  # at a point where no denominator is 0


def form_names(model: Model, basis: Forms) -> list[str]:
    """A variable that is a form by itself keeps its name. Any other form is y and the number of its row."""
    taken = {*model.variables, *model.parameters, *model.symbols, *model.views}
    rows = enumerate(zip(basis.pivots.tolist(), basis.lengths.tolist(), strict=True), 1)
    return [
        model.variables[pivot] if size == 1 else claimed_name(f"y{row}", taken) for row, (pivot, size) in rows
    ]


def linear_quotient(model: Model, general: Model, basis: Forms, views: Sequence[str]) -> Model:
    """``general`` is the model with symbols for the parameters that stay in the reduced equations."""
    names, rows = form_names(model, basis), basis.named_rows(model.variables)
    dynamics, written_views = _in_forms(general, basis, names, views)
    note_lost_views([name for name in model.views if name not in written_views])
    starts = dict(zip(model.variables, model.initial.tolist(), strict=True))
    initial = (
        tree.add([tree.term(value, [starts[name]]) for name, value in row.items() if starts[name] != 0])
        for row in rows
    )
    epsilon = model.listing and model.listing.epsilon
    return replace(
        model,
        name=f"{model.name}_{LINEAR}",
        variables=names,
        dynamics=dynamics,
        initial=Column.of(map(collected, initial)),
        original_names=[model.original_names[model.index[name]] if name in starts else "" for name in names],
        partition=(),
        views=written_views,
        listing=BlockListing(model.variables, model.original_names, [], LINEAR, True, epsilon, forms=rows),
        files=(),
        notes=(),
        warnings=(),
    )


def _in_forms(
    model: Model, basis: Forms, names: Sequence[str], views: Sequence[str]
) -> tuple[Equations, dict[str, Expression]]:
    """The equations and the views. Terms with only numbers and variables stay in flat arrays."""
    items = Items(basis.size)
    scope = model.bound(Scope(model.index, items))
    system = basis.applied(model.dynamics.polynomials(scope))
    outputs = [scope.expand(model.views[name]) for name in views]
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
    equations = {row: each for row, each in zip(others, trees, strict=False) if each != 0}
    return Equations(flat, equations), dict(zip(views, trees[len(others) :], strict=True))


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
        substitution = Substitution(items, target, lambda variable, images=images: images.get(variable, {}))
        results = list(map(substitution, polynomials))
        if not substitution.singular:
            labels = [*target.symbols, *names]
            return [target.expression(_cancelled(each, target), labels) for each in results]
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


def _cancelled(polynomial: Polynomial, items: Items) -> Polynomial:
    """The polynomial without factors c/c, such as a compartment's size leaves."""
    terms = []
    for monomial, value in polynomial.items():
        counts = dict(monomial)
        for item in counts.keys() & items.atoms.keys():
            function, arguments = items.atoms[item]
            if function == RECIPROCAL and len(arguments[0]) == 1:
                (base,) = arithmetic.items_in(arguments[0])
                common = min(counts[item], counts.get(base, 0))
                counts[item], counts[base] = counts[item] - common, counts.get(base, 0) - common
        terms.append({tuple(entry for entry in counts.items() if entry[1]): value})
    return arithmetic.total(terms)
