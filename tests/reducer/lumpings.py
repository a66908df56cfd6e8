"""Checking a reduced model against its original by evaluating both, with none of the reducer's arithmetic."""

from fractions import Fraction

import pytest

from tests.evaluation import derivatives_at, named_values, value_of


def sides(reduction, original=None, quotient=None):
    """The derivatives, initial values and views that the original implies, and those of the quotient."""
    original, quotient = original or reduction._original, quotient or reduction._model
    point = [Fraction(3 * place * place + 5, 7 + 2 * place) for place in range(len(original.variables))]
    if reduction.method == "bde":
        blocks = reduction.to_numpy().tolist()
        point = [point[block] for block in blocks]

    def lumped(vector):
        return [sum(c * vector[original.index[name]] for name, c in row.items()) for row in reduction.lumping]

    def state(model, at):
        values = named_values(model, at)
        views = [value_of(model.views[name], values) for name in quotient.views if name in original.views]
        return derivatives_at(model, at), [value_of(each, values) for each in model.initial.tolist()], views

    slopes, starts, views = state(original, point)
    new_slopes, new_starts, new_views = state(quotient, lumped(point))
    if reduction.method == "bde":  # every member must agree with its block
        return slopes + starts + views, [
            each[b] for each in (new_slopes, new_starts) for b in blocks
        ] + new_views
    return lumped(slopes) + lumped(starts) + views, new_slopes + new_starts + new_views


def agrees(reduction, original=None, quotient=None):
    expected, found = sides(reduction, original, quotient)
    return found == pytest.approx(expected, rel=1e-12, abs=1e-12)
