"""The proofs' own derivative, substitution and test for zero, against sympy's."""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from idol.algebra import arithmetic
from idol.algebra.expansion import Scope
from idol.support.errors import InputError, LimitError
from reducer.proofs.differentiation import Differentiator
from reducer.proofs.rational_functions import MODULUS, ProofItems
from reducer.proofs.rewriting import Rewriter
from reducer.proofs.terms import Terms
from tests.reducer.proofs.formulas import GENERAL, RATIONAL, VARIABLES, in_sympy, is_zero, model_of
from tests.support import parse

a, b, c = VARIABLES


def expanded(*texts):
    """The texts as polynomials in one `ProofItems`."""
    model = model_of(*texts)
    scope = model.bound(Scope(model.index, ProofItems(len(VARIABLES))))
    trees = model.dynamics.trees
    flat = model.dynamics.flat.polynomials()
    polynomials = []
    for row in range(len(texts)):
        polynomials.append(arithmetic.total([flat.get(row, {}), scope.expand(trees.get(row, Fraction(0)))]))
    return scope.items, *polynomials


def check_slopes(text, value):
    items, polynomial = expanded(text)
    slopes = Differentiator(items, len(VARIABLES)).slopes(polynomial)
    for number, variable in enumerate(VARIABLES):
        assert is_zero(in_sympy(items, slopes.get(number, {})) - value.diff(variable))


@settings(max_examples=40)
@given(GENERAL)
def test_slopes_are_those_of_sympy(formula):
    check_slopes(*formula)


def test_slopes_through_an_atom_that_several_others_hold():
    shared = 1 / (a + b**2)
    value = sympy.exp(shared) * shared**2 + (c + shared) ** (a * shared)
    check_slopes("exp(1/(a + b^2))/(a + b^2)^2 + (c + 1/(a + b^2))^(a/(a + b^2))", value)


@settings(max_examples=40)
@given(GENERAL)
def test_rewriting_is_sympys_substitution(formula):
    images = [
        {((1, 2),): Fraction(1, 3)},
        {((0, 1),): Fraction(1), ((2, 1),): Fraction(2)},
        {(): Fraction(5)},
    ]
    source, polynomial = expanded(formula.text)
    target = ProofItems(len(VARIABLES))
    found = Rewriter(source, target, images.__getitem__).rewritten(polynomial)
    assert is_zero(in_sympy(target, found) - formula.value.xreplace({a: b**2 / 3, b: a + 2 * c, c: 5}))


@settings(max_examples=40)
@given(RATIONAL, RATIONAL, st.booleans())
def test_rational_functions_are_equal_when_sympy_says_so(formula, other, is_respelled):
    if is_respelled:
        other = other._replace(text=str(sympy.cancel(formula.value)), value=formula.value)
    items, first, second = expanded(formula.text, other.text)
    difference = arithmetic.difference(first, second)
    are_equal = is_zero(formula.value - other.value)
    assert items.is_zero(difference) == are_equal
    assert (items.key(first) == items.key(second)) == are_equal
    # A multiple of the prime is 0 at the random point, which leaves the answer to the exact step.
    assert items.is_zero(arithmetic.scaled(difference, Fraction(MODULUS))) == are_equal


@pytest.mark.parametrize(
    "text",
    [
        "1/(1 + 1/(1 + a/k)) - (k + a)/(2*k + a)",
        "1/(a - 1) - 1/(a + 1) - 2/(a^2 - 1)",
        "1/(1/(a + b)) - a - b",
        "a^2/(1/(1/a)) - a",
        "(a + b)^25/(a + b)^3 - (a + b)^22",
        "exp(a/(a + b))/(1 + c) - exp(1 - b/(a + b))*(1 - c/(1 + c))",
    ],
)
def test_nested_and_repeated_denominators_cancel(text):
    items, polynomial, nearly = expanded(text, f"{text} + {MODULUS}/(a + b)")
    assert polynomial
    assert items.is_zero(polynomial)
    assert not items.is_zero(nearly)


def test_a_denominator_that_cancels_is_refused():
    with pytest.raises(InputError, match="division by zero"):
        expanded("1/(a/(a + b) + b/(a + b) - 1)")


def test_clearing_many_denominators_meets_the_limit(monkeypatch):
    monkeypatch.setattr("reducer.proofs.rational_functions.MAX_EXPANSION", 1000)
    summands = [f"1/(1 + p{i} + q{i} + r{i}) - s{i}/(s{i} + s{i}*(p{i} + q{i} + r{i}))" for i in range(5)]
    model = parse(f"x' = {' + '.join(summands)}")
    scope = model.bound(Scope(model.index, ProofItems(1)))
    with pytest.raises(LimitError, match="comparing fractions"):
        scope.items.is_zero(scope.expand(model.dynamics.trees[0]))


@given(st.lists(st.tuples(st.integers(0, 70), st.integers(0, 4)), min_size=1, max_size=5, unique=True))
def test_dividing_by_block_sizes_is_exact_beyond_a_machine_word(exponents):
    sizes = [2, 100_003]
    monomials = [tuple((item, count) for item, count in enumerate(pair) if count) for pair in exponents]
    terms = Terms.of({0: dict.fromkeys(monomials, Fraction(1))})
    found = terms.substituted(np.arange(2), np.array(sizes)).coefficients.tolist()
    assert found == [Fraction(1, sizes[0] ** first * sizes[1] ** second) for first, second in exponents]
