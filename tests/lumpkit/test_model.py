"""The public ``Model``."""

import pickle
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp

import lumpkit
from idol.events import Event
from lumpkit import InputError, Model
from tests.evaluation import arbitrary_value, derivatives_at
from tests.support import DATA, MODELS, inner, needs_data

x, y, k, j = sympy.symbols("x y k j")
DECAY = Model.from_sympy(
    {x: -j * x, y: j * x}, initial={x: k}, parameters={j: 2 * k, "k": 0.25}, views={"all": x + y}
)


def test_its_parts_are_sympy_expressions():
    assert DECAY.parameters == {"k": sympy.Rational(1, 4), "j": 2 * k}
    assert (DECAY.initial, DECAY.views) == ({"x": k, "y": 0}, {"all": x + y})
    assert DECAY.to_sympy() == {x: -j * x, y: j * x}
    assert DECAY.to_sympy(values=True) == {x: -x / 2, y: x / 2}
    assert pickle.loads(pickle.dumps(DECAY)) == DECAY


def test_other_values_leave_the_model_as_it_was():
    changed = DECAY.with_values({k: sympy.pi, "y": "3*k"})
    assert changed.to_sympy(values=True)[y] == 2 * sympy.pi * x and changed.initial["y"] == 3 * k
    assert DECAY.parameters["k"] == sympy.Rational(1, 4)
    with pytest.raises(InputError, match="no parameter 'z'"):
        DECAY.with_values({"z": 1})


def test_its_vector_field_gives_the_closed_form():
    f = DECAY.vector_field()
    end = solve_ivp(f, (0, 2), f.y0, "Radau", jac=f.jacobian, rtol=1e-9, atol=1e-12).y[:, -1]
    assert end == pytest.approx([np.exp(-1) / 4, (1 - np.exp(-1)) / 4])


@pytest.mark.parametrize("format", ["ode", "crn", "idol"])
def test_its_text_reads_back_with_awkward_names(format):
    a, b, rate = sympy.symbols("\u03b8_{1} \u03b8_{2} \\kappa", positive=True)
    model = Model.from_sympy({a: -rate * a * b, b: -rate * a * b}, parameters={rate: 3})
    assert lumpkit.reduce(model).model.to_sympy() == {a: -rate * a**2}
    first, second = sympy.symbols("theta_1 theta_2")
    assert lumpkit.parse(model.to_text(format)).to_sympy(values=True)[first] == -3 * first * second


def test_events_are_not_dropped_in_silence():
    model = Model(replace(inner(DECAY), events=(Event("dose", Fraction(1), {"x": Fraction(1)}),)))
    with pytest.raises(InputError, match="1 event; pass without_events"):
        model.to_sympy()
    assert model.to_sympy(without_events=True) == DECAY.to_sympy()


def test_all_that_it_shows_is_documented():
    assert all(getattr(Model, name).__doc__ for name in dir(DECAY) if not name.startswith("_"))


def round_trip_keeps_the_odes(path):
    model = lumpkit.read(path)
    back = Model.from_sympy(
        model.to_sympy(), initial=model.initial, parameters=model.parameters, views=model.views
    )
    point = list(map(arbitrary_value, model.variables))
    expected = derivatives_at(replace(inner(model), true_names={}), point)
    assert derivatives_at(inner(back), point) == pytest.approx(expected, rel=1e-9, abs=0)
    assert (back.variables, back.initial, back.parameters) == (
        model.variables,
        model.initial,
        model.parameters,
    )


@pytest.mark.parametrize("name", ["enzymes.ode", "two_sites.crn", "transport.xml"])
def test_the_round_trip_on_our_models(name):
    round_trip_keeps_the_odes(MODELS / name)


@needs_data
def test_the_round_trip_on_the_small_models_of_the_corpus():
    paths = [path for path in sorted(DATA.glob("erode-corpus/[ce][lo]*.ode")) if path.stat().st_size < 8_000]
    assert len(paths) > 15
    for path in paths:
        round_trip_keeps_the_odes(path)
