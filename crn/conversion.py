"""Reactions to ODEs and back, keeping parameters."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from crn.reactions import Flux, Rate, Reactions
from crn.terms import TermSplitter
from idol.algebra import arithmetic
from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name
from idol.arrays.column import Column
from idol.arrays.integers import int32s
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
    if reactions.labels.where(bool).any():
        note("reaction labels have no place in ODEs and are left out")
    flat = reactions.mass_action(
        reactions.rates.map(lambda rate: rate if isinstance(rate, Fraction) else ZERO)
    )
    rows = np.flatnonzero(reactions.rates.where(lambda rate: not isinstance(rate, Fraction)))
    names = list(map(Name, model.variables)) if len(rows) else []
    terms: dict[int, list[Expression]] = {}
    for rate, reactants, changes in zip(
        reactions.rates.take(rows).tolist(),
        reactions.reactants(rows).tolist(),
        reactions.changes.take(rows).tolist(),
        strict=True,
    ):
        flux = [rate.expression] if isinstance(rate, Flux) else [rate, *tree.powers(names, reactants)]
        for species, change in changes:
            terms.setdefault(species, []).append(tree.term(Fraction(change), flux))
    return Equations(flat, {species: tree.add(terms[species]) for species in sorted(terms)})


def _with_reactions(model: CoreModel, equations: Equations) -> CoreModel:
    """The model as reactions: a term c*m of x' becomes ``m -> m + x`` at rate c, as in ERODE's MA-RN."""
    if model.algebraic:
        raise InputError("algebraic variables have no reaction form; write an .ode or .idol file", model.path)
    targets, monomials = equations.flat.targets, equations.flat.monomials
    rates: Column[Rate] = equations.flat.coefficients
    if equations.trees:
        evaluated: list[Expression] = []
        terms = list(_tree_terms(model, equations, evaluated))
        model = with_fixed(model, evaluated)
        targets = np.concatenate([targets, int32s(target for target, _, _ in terms)])
        monomials = Multisets.concatenated([monomials, Multisets.of(monomial for _, monomial, _ in terms)])
        rates = Column.concatenated([rates, Column.of(rate for _, _, rate in terms)])
    if (is_constant := monomials.offsets[1:] == monomials.offsets[:-1]).any():
        source = Multisets.of_columns(np.full(len(targets), len(model.variables))).filtered(is_constant)
        monomials = monomials.plus(source)
        model = _with_source(model)
    sides = monomials.before_and_after(Multisets.of_columns(targets))
    return replace(
        model, dynamics=Reactions(len(model.variables), sides, rates, Column.filled("", len(rates)))
    )


def _with_source(model: CoreModel) -> CoreModel:
    """The model with a species that stays at 1, as the reactant that constant terms need."""
    name = unused_name("I", {*model.variables, *model.parameters, *model.symbols})
    number = len(model.variables)
    note(f"added the species {name}, fixed at 1, as the reactant of constant terms")
    if (listing := model.listing) and listing.forms is not None:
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
    exact = model.scope()

    def exponent_of(exponent: Expression) -> Fraction | None:
        times = arithmetic.value_of(exact.expand(exponent))
        if times is not None and times != exponent and times.denominator == 1 and times >= 0:
            note("parameters in exponents were replaced by their values")
            evaluated.append(exponent)
        return times

    splitter = TermSplitter(model.index, exponent_of)
    for target, expression in equations.trees.items():
        polynomials, others = [], []
        with located(model.path, equations.lines.get(target)):
            for summand in tree.operands_of(expression, tree.SUM) or [expression]:
                try:
                    polynomials.append(splitter.expanded(summand))
                except NotPolynomialError:
                    others.append(summand)
            for monomial, value, factors in splitter.terms(polynomials):
                yield target, monomial, tree.term(value, factors)
        if others:
            note("terms that are not polynomial became reactions with arbitrary rates")
            yield target, ((target, 1),), Flux(tree.add(others))
