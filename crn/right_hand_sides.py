"""A model's right-hand sides as trees, with parameters by name, whether it has equations or reactions."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from crn.conversion import in_form
from crn.reactions import Reactions
from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name
from idol.arrays.column import Column
from idol.model import CoreModel, Equations


def right_hand_sides(
    model: CoreModel, most_rows: int | None = None, most_terms: int | None = None
) -> Iterator[tuple[list[Expression], int]]:
    """The first terms of each of the first variables, and how many it has. The rest costs next to nothing."""
    count = len(model.variables[:most_rows])
    if isinstance(model.dynamics, Reactions):
        model = in_form(replace(model, dynamics=_involving_first(count, model.dynamics)), "odes")
    assert isinstance(model.dynamics, Equations)
    flat, trees = model.dynamics.flat, model.dynamics.trees
    offsets = np.searchsorted(flat.targets, np.arange(count + 1, dtype=flat.targets.dtype)).tolist()
    for row in range(count):
        places = range(offsets[row], offsets[row + 1])
        shown = flat.take(np.array(places[:most_terms], np.int64))
        terms = [
            tree.term(value, [tree.power(Name(model.variables[item]), Fraction(n)) for item, n in monomial])
            for value, monomial in zip(shown.coefficients.tolist(), shown.monomials.tolist(), strict=True)
        ]
        written = (tree.operands_of(trees[row], tree.SUM) or [trees[row]]) if row in trees else []
        yield [*terms, *written][:most_terms], len(places) + len(written)


def _involving_first(count: int, reactions: Reactions) -> Reactions:
    """The reactions in which one of the first species takes part, without their labels."""
    sides = reactions.sides
    is_involved = np.zeros(len(reactions), np.bool_)
    is_involved[(np.searchsorted(sides.offsets, np.flatnonzero(sides.items < count), "right") - 1) // 2] = (
        True
    )
    rows = np.flatnonzero(is_involved)
    chosen = sides.take(np.flatnonzero(np.repeat(is_involved, 2)))
    return Reactions(reactions.size, chosen, reactions.rates.take(rows), Column.filled("", len(rows)))
