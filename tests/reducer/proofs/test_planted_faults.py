"""A fault in the search's algebra makes `reduce` wrong, and `verify` says so while the fault is in place."""

import sys

import pytest

import lumpkit
from idol.algebra import arithmetic
from idol.algebra.gradients import Gradients
from idol.algebra.identities import ExactItems
from idol.algebra.polynomial_system import monomial_values
from idol.algebra.substitution import Substitution
from idol.arrays.column import Column
from idol.support.numbers import ONE
from tests.support import ode_file, parse


def forget_the_outer_derivative(monkeypatch):
    monkeypatch.setattr(Gradients, "_outer", lambda self, atom, place: arithmetic.constant(ONE))


def substitute_one_variable_for_all(monkeypatch):
    construct = Substitution.__init__

    def faulty(self, source, target, image):
        construct(self, source, target, lambda variable: image(0))

    monkeypatch.setattr(Substitution, "__init__", faulty)


def compare_without_coefficients(monkeypatch):
    monkeypatch.setattr(ExactItems, "key", lambda self, polynomial: frozenset(polynomial))


@pytest.mark.parametrize(
    ("plant_fault", "method", "equations", "kind"),
    [
        (forget_the_outer_derivative, "fde", "a' = -1/(1+a), b' = -1/(1+b)", "forward"),
        (substitute_one_variable_for_all, "bde", "a' = 1/(1+c), b' = 1/(1+e), c' = 1, e' = 2", "derivative"),
        (compare_without_coefficients, "bde", "a' = 1/(1+a), b' = 1/(1+2*b)", "derivative"),
    ],
)
def test_a_wrong_merge_is_caught(monkeypatch, plant_fault, method, equations, kind):
    model = parse(equations)
    count = len(model.variables)
    assert lumpkit.reduce(model, method=method).blocks == count

    plant_fault(monkeypatch)
    reduction = lumpkit.reduce(model, method=method)
    assert reduction.blocks == count - 1
    proof = lumpkit.verify(model, reduction.model)
    assert not proof.valid
    assert (proof.witness.kind, proof.witness.variables) == (kind, ("a", "b"))


def test_a_quotient_that_does_not_divide_by_the_block_sizes_is_caught(monkeypatch):
    model = parse(ode_file("d(a) = -a*b\nd(b) = -a*b"))
    assert lumpkit.verify(model, lumpkit.reduce(model, sums=True).model).valid

    for module in list(sys.modules.values()):
        if vars(module).get("monomial_values") is monomial_values and module.__name__ != __name__:
            monkeypatch.setattr(
                module, "monomial_values", lambda terms, point: Column.filled(ONE, len(terms))
            )
    proof = lumpkit.verify(model, lumpkit.reduce(model, sums=True).model)
    assert not proof.valid
    assert (proof.witness.kind, proof.witness.difference) == ("quotient", "1.5*a^2")
