"""Reactions to ODEs and back, keeping parameters."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from crn.reactions import Flux, Rate, Reactions
from crn.terms import TermSplitter, is_natural
from idol.algebra import arithmetic
from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name, summands_of
from idol.arrays.column import Column
from idol.arrays.integers import Ints, int32s
from idol.arrays.multisets import Multiset, Multisets
from idol.inlined_parameters import with_fixed
from idol.language.names import unused_name
from idol.model import CoreModel, Equations, Form
from idol.support.errors import InputError, NotPolynomialError, located
from idol.support.numbers import ONE, ZERO
from idol.support.reporting import note


def in_form(model: CoreModel, form: Form | None) -> CoreModel:
    """The model as ODEs or as reactions. None keeps its form."""
    if isinstance(model.dynamics, Reactions) and form == "odes":
        return replace(model, dynamics=_equations_of(model, model.dynamics))
    if isinstance(model.dynamics, Equations) and form == "reactions":
        return _with_reactions(model, model.dynamics)
    return model


def _equations_of(model: CoreModel, reactions: Reactions) -> Equations:
    """The ODEs. Rates that are numbers give flat terms, and the others give trees."""
    if reactions.labels.where(bool).any():
        note("reaction labels have no place in ODEs and are left out")
    flat = reactions.mass_action(reactions.rates.map(_number_or_zero))
    rows = np.flatnonzero(reactions.rates.where(lambda rate: not isinstance(rate, Fraction)))
    return Equations(flat, _trees_of(model, reactions, rows))


def _number_or_zero(rate: Rate) -> Fraction:
    if isinstance(rate, Fraction):
        return rate
    return ZERO


def _trees_of(model: CoreModel, reactions: Reactions, rows: Ints) -> dict[int, Expression]:
    """What the reactions in these rows add to the derivative of each species."""
    names = list(map(Name, model.variables)) if len(rows) else []
    terms: dict[int, list[Expression]] = {}
    for rate, reactants, changes in zip(
        reactions.rates.take(rows).tolist(),
        reactions.reactants(rows).tolist(),
        reactions.changes.take(rows).tolist(),
        strict=True,
    ):
        if isinstance(rate, Flux):
            factors = [rate.expression]
        else:
            factors = [rate, *tree.powers(names, reactants)]
        for species, change in changes:
            terms.setdefault(species, []).append(tree.term(Fraction(change), factors))
    return {species: tree.add(terms[species]) for species in sorted(terms)}


def _with_reactions(model: CoreModel, equations: Equations) -> CoreModel:
    """The model as reactions: a term c*m of x' becomes ``m -> m + x`` at rate c, as in ERODE's MA-RN."""
    if model.algebraic:
        raise InputError("algebraic variables have no reaction form; write an .ode or .idol file", model.path)
    targets = equations.flat.targets
    monomials = equations.flat.monomials
    rates: Column[Rate] = equations.flat.coefficients
    if equations.trees:
        evaluated: list[Expression] = []
        terms = list(_tree_terms(model, equations, evaluated))
        model = with_fixed(model, evaluated)
        targets = np.concatenate([targets, int32s(target for target, _, _ in terms)])
        monomials = Multisets.concatenated([monomials, Multisets.of(monomial for _, monomial, _ in terms)])
        rates = Column.concatenated([rates, Column.of(rate for _, _, rate in terms)])
    is_constant = monomials.offsets[1:] == monomials.offsets[:-1]
    if is_constant.any():
        source = len(model.variables)
        source_if_constant = Multisets.of_columns(np.full(len(targets), source)).filtered(is_constant)
        monomials = monomials.plus(source_if_constant)
        model = _with_source(model)
    sides = monomials.before_and_after(Multisets.of_columns(targets))
    no_labels = Column.filled("", len(rates))
    return replace(model, dynamics=Reactions(len(model.variables), sides, rates, no_labels))


def _with_source(model: CoreModel) -> CoreModel:
    """The model with a species that stays at 1, as the reactant that constant terms need."""
    name = unused_name("I", {*model.variables, *model.parameters, *model.symbols})
    number = len(model.variables)
    note(f"added the species {name}, fixed at 1, as the reactant of constant terms")
    listing = model.listing
    if listing and listing.forms is not None:
        listing = replace(listing, forms=[*listing.forms, {}])
    elif listing:
        listing = replace(
            listing,
            members=[*listing.members, unused_name(name, set(listing.members))],
            original_names=[*listing.original_names, ""],
            owners=[*listing.owners, number],
        )
    return replace(
        model,
        variables=[*model.variables, name],
        initial=Column.concatenated([model.initial, Column.filled(ONE, 1)]),
        original_names=[*model.original_names, ""],
        partition=(*model.partition, [number]),
        listing=listing,
    )


def _tree_terms(
    model: CoreModel, equations: Equations, evaluated: list[Expression]
) -> Iterator[tuple[int, Multiset, Rate]]:
    """Each term's variable, monomial and rate. One that is not polynomial gets an arbitrary rate.

    ``evaluated`` receives the exponents that were replaced by their values.
    """
    scope = model.scope()

    def exponent_of(exponent: Expression) -> Fraction | None:
        value = arithmetic.value_of(scope.expand(exponent))
        if value is not None and value != exponent and is_natural(value):
            note("parameters in exponents were replaced by their values")
            evaluated.append(exponent)
        return value

    splitter = TermSplitter(model.index, exponent_of)
    for target, expression in equations.trees.items():
        polynomials = []
        not_polynomial = []
        with located(model.path, equations.lines.get(target)):
            for summand in summands_of(expression):
                try:
                    polynomials.append(splitter.expanded(summand))
                except NotPolynomialError:
                    not_polynomial.append(summand)
            for monomial, coefficient, factors in splitter.terms(polynomials):
                yield target, monomial, tree.term(coefficient, factors)
        if not_polynomial:
            note("terms that are not polynomial became reactions with arbitrary rates")
            reactants = ((target, 1),)  # an arbitrary rate ignores them, but a side cannot be empty
            yield target, reactants, Flux(tree.add(not_polynomial))
