import math

import pytest

import lumpkit
from lumpkit.backends.simulation.vector_field import VectorField
from tests.lumpkit.backends.simulation.building import event, model


def final(*events, t_end=2, **variables):
    return lumpkit.simulate(model(*events, **variables), t_end=t_end, steps=2).final


@pytest.mark.parametrize("solver", ["auto", "RK45", "DOP853", "BDF", "Radau"])
def test_a_threshold_resets_a_variable(solver):
    cell = model(event("x >= 2", "x = x/2; n = n + 1; last = t"), x=("x", 1), n="0", last="0")
    result = lumpkit.simulate(cell, t_end=3, solver=solver)
    expected = {"t": 3, "x": math.exp(3) / 16, "n": 4, "last": 4 * math.log(2)}
    assert (result.final, result.events) == (pytest.approx(expected, rel=1e-6), 4)


def test_each_crossing_fires_once():
    events = [
        event(trigger, f"{name} = {name} + 1") for name, trigger in {"a": "y > 0.5", "b": "y == 0.5"}.items()
    ]
    found = final(*events, t_end=20 * math.pi, y="z", z=("-y", 1), a="0", b="0")
    assert (found["a"], found["b"]) == (10, 20)


def test_a_clock_that_events_reset():
    found = final(event("c >= 0.25", "c = 0; n = n + 1"), t_end=10, c="1", n="0")
    assert (found["n"], found["c"]) == (40, 0)


def test_assignments_are_made_at_once():
    assert final(event("t > 1", "a = b; b = a"), a=("0", 1), b=("0", 2)) == {"t": 2, "a": 2, "b": 1}


@pytest.mark.parametrize(("starts_true", "value"), [(True, 0), (False, 1)])
def test_a_trigger_that_holds_at_the_start(starts_true, value):
    fires = model(event("t >= 0", "a = 1", starts_true=starts_true), a="0")
    assert lumpkit.simulate(fires, t_end=1, steps=2).values["a"].tolist() == [value, value]


@pytest.mark.parametrize(
    ("flags", "value"), [({}, 0.1), ({"uses_trigger_values": False}, 0.3), ({"is_persistent": False}, 0)]
)
def test_a_delayed_event(flags, value):
    delayed = model(event("t >= 0.1 and t < 0.2", "a = t", delay="0.2", **flags), a="0")
    assert lumpkit.simulate(delayed, t_end=0.4, steps=5).values["a"].tolist() == [0, 0, 0, value, value]


def test_one_event_may_be_due_several_times():
    found = final(event("t % 1 > 0.5", "a = a + 1", delay="3", uses_trigger_values=False), t_end=6, a="0")
    assert found["a"] == 3


def test_priorities_are_computed_anew_after_each_event():
    def digit(value, priority, trigger="t >= 1", **flags):
        return event(trigger, f"a = 10*a + {value}", priority=priority, uses_trigger_values=False, **flags)

    cancelled = digit(5, "0", "t >= 1 and a == 0", is_persistent=False)
    events = digit(1, "2"), digit(2, "1 + 2*a"), digit(3, "9"), digit(4, "99", "a == 32"), cancelled
    assert final(*events, a="0")["a"] == 3241


def test_equal_priorities_draw_lots():
    racing = [event("c >= 1", f"c = 0; {n} = {n} + 1", priority="1", is_persistent=False) for n in "ab"]
    found = final(*racing, t_end=200, c="1", a="0", b="0")
    assert (found["a"] + found["b"], 70 < found["a"] < 130) == (200, True)


@pytest.mark.parametrize(
    ("events", "variables", "cause"),
    [
        (
            [event("t >= 1 and a < 1", "a = 1", "on"), event("a >= 1", "a = 0", "off")],
            {"a": "0"},
            "the event 'on' fires without end at t = 1$",
        ),
        (
            [event("h <= 0", "v = -v/2", "bounce")],
            {"h": ("v", 0.5), "v": "-1"},
            "the event 'bounce' fires without end at t = (3|2.999.*|3.000.*)$",
        ),
        (
            [event("h <= 0", "v = -0.9*v", "bounce")],
            {"h": ("v", 0.5), "v": "-1"},
            "the event 'bounce' fires without end at t = (19|18.99.*|19.00.*)$",
        ),
        ([event("c >= d", "c = 0; d = d/2")], {"c": "1", "d": ("0", 1)}, "'e' fires without end at t = 2$"),
        ([event("t > 1", "a = 1", delay="-t")], {"a": "0"}, "the delay of the event 'e' is -1 at t = 1$"),
        ([event("t > 1", "a = log(-t)")], {"a": "-a"}, "the value of 'a' at t = 1 is not a real number"),
    ],
)
def test_events_that_cannot_be_executed(events, variables, cause):
    with pytest.raises(lumpkit.ConvergenceError, match=cause):
        final(*events, t_end=30, **variables)


def test_a_ball_that_the_model_brings_to_rest():
    bounce = event("h <= 0", "v = -v/2 if v < -1e-3 else 0; g = g if v < -1e-3 else 0")
    found = final(bounce, t_end=30, h=("v", 0.5), v="-g", g=("0", 1))
    assert found == pytest.approx({"t": 30, "h": 0, "v": 0, "g": 0})


def test_noise_around_0_does_not_fire_without_end():
    clamp = event("x < 0", "x = 0")
    found = final(clamp, t_end=10, x=("y - 50*x", 1), y=("-50*y", -1e-30), z=("-z", 1))
    assert found == pytest.approx({"t": 10, "x": 0, "y": 0, "z": math.exp(-10)}, abs=1e-9)


def test_a_vector_field_refuses_events_by_name():
    with pytest.raises(lumpkit.InputError, match="'dose'"):
        VectorField(model(event("t > 1", "a = 1", "dose"), a="0"))
