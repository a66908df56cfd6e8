from dataclasses import replace
from fractions import Fraction

import pytest
import sympy
from sympy import Piecewise

import lumpkit
from idol.algebra.from_sympy import from_sympy
from idol.events import Event
from tests.reducer.proofs.test_quotients import lumping, quotient
from tests.support import inner, ode_file, parse
from translators.sympy_odes.reader import model_of_odes

a, b, t = sympy.symbols("a b t")
ORIGINAL = inner(parse(ode_file("d(a) = -a\nd(b) = -b\nd(t) = 1")))
BLOCKS = [["a", "b"], ["t"]]
REDUCED = {
    "bde": quotient(ode_file("d(a) = -a\nd(t) = 1"), "bde", BLOCKS, False),
    "fde": quotient(ode_file("d(a) = -a\nd(t) = 1", "a = 2 t = 1"), "fde", BLOCKS),
    "linear": lumping(ode_file("d(a) = -a\nd(t) = 1", "a = -1 t = 1"), {"a": 1, "b": -2}, {"t": 1}),
}


def event(trigger=t > 500, name="dose", settings=None, **values):
    trees = {variable: from_sympy(sympy.S(value)) for variable, value in values.items()}
    return Event(name, from_sympy(trigger), trees, **settings or {})


def verdict(proof):
    return "valid" if proof else proof.witness.kind if proof.witness else "undecided"


@pytest.mark.parametrize(
    ("method", "jump", "expected"),
    [
        ("bde", event(a > 2 * b, a=a + b, b=2 * a), "valid"),
        ("bde", event(a=a + 1), "event"),
        ("bde", event(a=1, b=2), "event"),
        ("fde", event(a + b > 1, a=a + 1), "valid"),
        ("fde", event(a=b, b=a, t=a + b), "valid"),
        ("fde", event(a=0), "forward event"),
        ("fde", event(t=a), "forward event"),
        ("fde", event(a > 1, t=0), "forward event"),
        ("fde", event(t=0, settings={"delay": from_sympy(b)}), "forward event"),
        ("fde", event(a=a + 1, settings={"delay": Fraction(1)}), "undecided"),
        ("fde", event(a=a + 1, settings={"delay": Fraction(1), "uses_trigger_values": False}), "valid"),
    ],
)
def test_a_partition_must_respect_events(method, jump, expected):
    assert (
        verdict(lumpkit.verify(replace(ORIGINAL, events=(jump,)), partition=BLOCKS, method=method))
        == expected
    )


DOSE = event(a=a / 2 + 1, b=b / 2 + 1)


@pytest.mark.parametrize(("method", "value"), [("bde", a / 2 + 1), ("fde", a / 2 + 2), ("linear", a / 2 - 1)])
def test_the_reduced_events_must_be_the_right_ones(method, value):
    def proof(*events):
        return lumpkit.verify(replace(ORIGINAL, events=(DOSE,)), replace(REDUCED[method], events=events))

    right = event(a=value)
    assert proof(right).events == proof(event(name="renamed", a=value)).events == 1
    for wrong in (
        [],
        [event(a=value + 1)],
        [event(a=value, t=0)],
        [event(t > sympy.Rational(500_001, 1000), a=value)],
        [replace(right, delay=Fraction(1))],
        [right, event(name="more", t=0)],
        [right, right],
    ):
        assert verdict(proof(*wrong)) == "quotient event"
    for setting in ({"starts_true": False}, {"is_persistent": False}, {"priority": Fraction(0)}):
        assert verdict(proof(replace(right, **setting))) == "event setting"
    assert verdict(proof(event(t >= 500, a=value))) == "undecided"


def pulse(value, end=700):
    return Piecewise((value, (t > 600) & (t <= end)), (0, True))


@pytest.mark.parametrize(
    ("method", "first", "second", "expected"),
    [
        ("bde", pulse(a), pulse(b), "valid"),
        ("bde", pulse(a), pulse(b, 701), "derivative"),
        ("bde", Piecewise((1, a > b), (0, True)), 0, "valid"),
        ("bde", Piecewise((1, a >= b), (0, True)), 0, "derivative"),
        ("bde", Piecewise((1, sympy.Eq(t, 1)), (0, True)), 0, "undecided"),
        ("fde", pulse(a), pulse(b), "valid"),
        ("fde", Piecewise((a, t < 2), (0, True)), Piecewise((2 * b, t < 2), (0, True)), "forward"),
        ("fde", Piecewise((1, a > 1), (0, True)), 0, "undecided"),
    ],
)
def test_conditions_never_pass_wrongly(method, first, second, expected):
    model = model_of_odes({a: first, b: second, t: 1})
    assert verdict(lumpkit.verify(model, partition=BLOCKS, method=method)) == expected
