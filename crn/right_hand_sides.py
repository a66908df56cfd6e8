"""A model's right-hand sides as trees, with parameters by name, whether it has equations or reactions."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from crn.conversion import in_form
from crn.reactions import Reactions, side_rows
from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name, summands_of
from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.column import Column
from idol.arrays.integers import Bools
from idol.model import CoreModel, Equations


def right_hand_sides(
    model: CoreModel, most_rows: int | None = None, most_terms: int | None = None
) -> Iterator[tuple[list[Expression], int]]:
    """The first terms of each of the first variables, and how many it has. The rest costs next to nothing."""
    count = len(model.variables[:most_rows])
    if isinstance(model.dynamics, Reactions):
        model = replace(model, dynamics=_involving_first(count, model.dynamics))
        model = in_form(model, "odes")
    assert isinstance(model.dynamics, Equations)
    flat = model.dynamics.flat
    trees = model.dynamics.trees
    offsets = np.searchsorted(flat.targets, np.arange(count + 1, dtype=flat.targets.dtype)).tolist()
    for row in range(count):
        places = range(offsets[row], offsets[row + 1])
        shown = flat.take(np.array(places[:most_terms], np.int64))
        terms = _as_trees(shown, model.variables)
        term_count = len(places)
        if row in trees:
            summands = summands_of(trees[row])
            terms += summands
            term_count += len(summands)
        yield terms[:most_terms], term_count


def _as_trees(flat: PolynomialSystem, names: Sequence[str]) -> list[Expression]:
    terms = []
    for coefficient, monomial in zip(flat.coefficients.tolist(), flat.monomials.tolist(), strict=True):
        powers = [tree.power(Name(names[item]), Fraction(exponent)) for item, exponent in monomial]
        terms.append(tree.term(coefficient, powers))
    return terms


def _involving_first(count: int, reactions: Reactions) -> Reactions:
    """The reactions in which one of the first species takes part, without their labels."""
    rows = np.flatnonzero(_involves_first(count, reactions))
    sides = reactions.sides.take(side_rows(rows))
    return Reactions(reactions.size, sides, reactions.rates.take(rows), Column.filled("", len(rows)))


def _involves_first(count: int, reactions: Reactions) -> Bools:
    entries = np.flatnonzero(reactions.sides.items < count)
    sides = reactions.sides.rows_of(entries)
    is_involved = np.zeros(len(reactions), np.bool_)
    is_involved[sides // 2] = True
    return is_involved
