import math

import numpy as np
import pytest

import lumpkit
from tests.lumpkit.backends.simulation.building import model
from tests.support import ode_file, parse


def final(t_end, options=None, **variables):
    return lumpkit.simulate(model(**variables), t_end=t_end, steps=2, **options or {}).final


@pytest.mark.parametrize("solver", ["auto", "RK45", "BDF"])
@pytest.mark.parametrize("width", [2.0**-3, 2.0**-40])
def test_no_pulse_in_time_is_missed(solver, width):
    dose = f"({1 / width} if t >= 64 and t - 64 < {width} else 0) - x/100"
    expected = math.exp(-0.36) * math.expm1(width / 100) * 100 / width
    assert final(100, {"solver": solver}, x=dose)["x"] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("rate", "area"),
    [
        ("1 if t % 7 < 0.001 else 0", 0.015),
        ("1 if t - 7*floor(t/7) < 0.001 else 0", 0.015),
        ("1 if sin(t) > 0.99999999 else 0", 16 * 2 * math.acos(0.99999999)),
        ("1 if tan(t) > 10000 else 0", 32 * math.atan(1e-4)),
        ("1 if (t - 50)**2 < 1e-12 else 0", 2e-6),
        ("1 if t*t - 100*t + 2500 < 1e-2 else 0", 0.2),
        ("1 if 1/(t - 50) > 1000 else 0", 1e-3),
        ("xor(t > 50, t > 50.001)", 1e-3),
        ("not (t < 50 or t > 50.001)", 1e-3),
        ("max(0, 1 - 1000*abs(t - 50))", 1e-3),
        ("exp(-((t - 50)*1000)**2)", math.sqrt(math.pi) / 1000),
        ("tanh(1e5*(t - 50)) - tanh(1e5*(t - 50.001))", 2e-3),
    ],
)
def test_pulses_of_many_shapes(rate, area):
    assert final(100, x=f"({rate})*(1 + x)")["x"] == pytest.approx(math.expm1(area), rel=1e-5)


@pytest.mark.parametrize(
    ("rate", "area"),
    [
        ("floor(s/50 + 0.00001) - floor(s/50)", 1e-3),
        ("ceil(s/50) - ceil(s/50 - 0.00001)", 1e-3),
        ("round(s/100 + 0.00001) - round(s/100)", 1e-3),
        ("signum(s - 50) - signum(s - 50.001)", 2e-3),
        ("max(signum(0.001 - s % 30), 0)", 4e-3),
    ],
)
def test_a_variable_with_a_constant_derivative_is_time_in_erodes_files(rate, area):
    text = ode_file(f"d(s) = 2\nd(x) = 2*({rate})*x", "s x = 1")
    assert lumpkit.simulate(parse(text), t_end=50).final["x"] == pytest.approx(math.exp(area), rel=1e-7)


@pytest.mark.parametrize("solver", ["auto", "RK45", "DOP853", "BDF", "Radau"])
@pytest.mark.parametrize("condition", ["y < 0.5 and y > 0.499999", "abs(y - 0.4999995) < 5e-7"])
def test_no_pulse_in_the_state_is_missed(solver, condition):
    found = final(2, {"solver": solver}, y=("-y", 1), x=f"1 if {condition} else 0")
    assert found["x"] == pytest.approx(math.log(0.5 / 0.499999), rel=1e-4)


def test_a_threshold_that_a_peak_just_passes():
    found = final(3, {"rtol": 1e-12}, y="z", z=("-y", 1), x="1 if y > 0.999999 else 0")
    assert found["x"] == pytest.approx(2 * math.acos(0.999999), rel=1e-4)


@pytest.mark.parametrize("solver", ["auto", "RK45"])
def test_a_branch_may_be_undefined_beyond_its_switch(solver):
    found = final(3, {"solver": solver}, y=("-y", 1), x="y*sqrt(y - 0.5) if y > 0.5 else 0")
    assert found["x"] == pytest.approx(0.5**1.5 / 1.5, rel=1e-6)


def test_switches_in_a_branch_not_taken_stop_nothing():
    result = lumpkit.simulate(model(x=("floor(1e9*t) if t > 5 else -x", 1)), t_end=1)
    assert (result.final["x"], result.solver_steps < 100) == (pytest.approx(math.exp(-1)), True)


def test_conditions_are_exact_at_the_times_reported():
    views = {
        "from": "t >= 0.3",
        "after": "t > 0.3",
        "at": "t == 0.7",
        "count": "floor(t/0.01)",
        "log": "log(t)",
    }
    found = lumpkit.simulate(model(views=views), t_end=1, steps=101).views
    assert [found[name].argmax() for name in ("from", "after", "at")] == [30, 31, 70]
    assert (found["count"].tolist(), found["log"][0]) == (list(range(101)), -np.inf)


def test_sides_that_cannot_be_told_apart_are_warned_of():
    result = lumpkit.simulate(model(x="1 if t*t > t**2 + 1e-9 else 0"), t_end=1)
    assert (result.final["x"], "may be missed" in result.warnings[0]) == (0, True)


def test_branches_that_lead_to_each_other_are_refused():
    with pytest.raises(lumpkit.ConvergenceError, match=r"back and forth without end at t = 0.69314"):
        final(2, x=("-x if x > 0.5 else x", 1))
