"""Conditions in trees: their expansion, and their spelling in ERODE's functions."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest

from idol.algebra import arithmetic
from idol.algebra import expression as tree
from idol.algebra.conditions import choice, comparison, connected, negation
from idol.algebra.erode_functions import SPELLINGS, respelled
from idol.algebra.expansion import Scope
from idol.algebra.expression import Name
from idol.algebra.functions import COMPARISONS
from idol.language.plain_functions import in_erode_functions
from idol.support.errors import InputError
from tests.evaluation import value_of
from tests.support import noted, ode_file, parse

X, Y, K = map(Name, "xyk")
ZERO = Fraction(0)
POSITIVE = comparison(">", X, ZERO)
TREES = [
    *(comparison(sign, X, Y) for sign in COMPARISONS),
    *(connected(word, [POSITIVE, Y, comparison("<", X, Y)]) for word in ("and", "or", "xor")),
    negation(X),
    choice(Y, X, choice(POSITIVE, Fraction(7), ZERO)),
]


@pytest.mark.parametrize("expression", TREES, ids=tree.format_expression)
def test_respelling_and_expansion_keep_the_value(expression):
    plain = tree.rewritten(expression, respelled)
    assert SPELLINGS.keys().isdisjoint(tree.operators_in(plain))
    for x, y in product(map(Fraction, (-1, 0, 2)), repeat=2):
        scope = Scope({})
        scope.parameters = {"x": arithmetic.constant(x), "y": arithmetic.constant(y)}
        expected = value_of(expression, {"x": x, "y": y})
        assert value_of(plain, {"x": x, "y": y}) == arithmetic.value_of(scope.expand(expression)) == expected


@pytest.mark.parametrize(("name", "x"), [("asinh", -1e9), ("asinh", 0.3), ("acosh", 2.5), ("atanh", -0.4)])
def test_inverse_hyperbolic_functions(name, x):
    assert value_of(respelled(tree.call(name, [X])), {"x": x}) == pytest.approx(getattr(math, name)(x))


def test_a_branch_may_divide_by_zero():
    scope = Scope({"x": 0})
    scope.parameters["k"] = {}
    assert scope.expand(choice(K, tree.invert(K), X)) == arithmetic.variable(0)
    guarded = scope.expand(choice(POSITIVE, tree.multiply([K, tree.invert(K)]), X))
    assert tree.format_expression(scope.items.expression(guarded, "x")) == "if((x > 0),nan,x)"
    with pytest.raises(InputError, match="division by zero"):
        scope.expand(tree.invert(K))


def test_what_erodes_functions_cannot_say():
    def viewed(view):
        model = replace(parse(ode_file("d(x) = -x", parameters="k = 0")), views={"v": view})
        return noted(lambda: in_erode_functions(model).views["v"])

    assert "both branches" in viewed(choice(POSITIVE, tree.invert(X), X))[1]
    assert viewed(choice(POSITIVE, X, K))[1] == ""
    assert viewed(choice(K, tree.invert(K), X))[0] == X
    assert viewed(tree.call("factorial", [Fraction(4)]))[0] == 24
    assert "1e300" in viewed(comparison("<", X, tree.call("inf", [])))[1]
    with pytest.raises(InputError, match="factorial of a variable"):
        viewed(tree.call("factorial", [X]))
