import math
from unittest.mock import patch
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import assume, given

import lumpkit
from idol.algebra.functions import ARITIES, MOMENTS
from lumpkit.backends.simulation.vector_field import VectorField
from reducer.engines.search import Found
from tests.evaluation import derivatives_at
from tests.strategies import expression_texts
from tests.support import MODELS, ode_file, parse, reactions_file

ROBERTSON = reactions_file("a -> b , 0.04\n2*b -> b + c , 3e7\nb + c -> a + c , 1e4", init="a=1 b c")


@pytest.mark.parametrize("solver", ["auto", "RK45", "DOP853", "LSODA", "BDF", "Radau"])
def test_every_solver_finds_known_solutions(solver):
    model = parse(ode_file("d(x) = x*(1 - x)\nd(y) = exp(-y)", "x = 0.1 y", views="odds = x/(1 - x)"))
    result = lumpkit.simulate(model, t_end=3, steps=7, solver=solver)
    assert result.times.tolist() == [0, 0.5, 1, 1.5, 2, 2.5, 3]
    assert result.views["odds"] == pytest.approx(np.exp(result.times) / 9, rel=1e-6)
    assert result.values["y"] == pytest.approx(np.log1p(result.times), rel=1e-6)


def check_jacobian(model, point):
    field = VectorField(model)
    slopes = [(field(0, point + step) - field(0, point - step)) / 2e-6 for step in 1e-6 * np.eye(len(point))]
    assert field.jacobian(0, point) == pytest.approx(np.transpose(slopes), rel=1e-4, abs=1e-5)
    assert field.sparse_jacobian(0, point).toarray() == pytest.approx(field.jacobian(0, point))
    return field(0, point)


@given(expression_texts(), expression_texts())
def test_the_vector_field_and_its_jacobian(first, second):
    point = np.array([0.37, 0.83])
    try:
        model = parse(ode_file(f"d(a) = {first}\nd(b) = {second}", parameters="k = 1.1"))
        expected = [float(each) for each in derivatives_at(model, point.tolist())]
    except (lumpkit.InputError, ArithmeticError):
        assume(False)
    assume(max(map(abs, expected)) < 1e4)
    assert check_jacobian(model, point) == pytest.approx(expected, abs=1e-12)


def test_every_function_has_its_derivative():
    calls = [
        f"{name}({', '.join(['a*b', 'b'][:count])})" for name, count in ARITIES.items() if name not in MOMENTS
    ]
    model = parse(f"a' = {' + '.join(calls)}\nb' = a^b + b % a")
    assert np.isfinite(check_jacobian(model, np.array([0.37, 0.83]))).all()


def test_a_stiff_model_takes_few_steps():
    result = lumpkit.simulate(parse(ROBERTSON), t_end=40)
    assert list(result.final.values()) == pytest.approx([0.7158271, 9.185535e-6, 0.2841637], rel=1e-6)
    assert result.solver_steps < 1000


@pytest.mark.parametrize("iterations", [60, 1])
def test_a_large_stiff_model_changes_to_a_sparse_solver(iterations):
    size, rate = 400, 1e5
    lines = [f"d(x{i}) = {rate}*(x{(i - 1) % size} - 2*x{i} + x{(i + 1) % size})" for i in range(size)]
    wave = np.cos(2 * np.pi * np.arange(size) / size)
    model = parse(
        ode_file("\n".join(lines), "\n".join(f"x{i} = {value!r}" for i, value in enumerate(wave.tolist())))
    )
    with patch("lumpkit.backends.simulation.newton_systems._MOST_ITERATIONS", iterations):
        result = lumpkit.simulate(model, t_end=0.05, atol=1e-10)
    decay = math.exp(0.05 * rate * (2 * math.cos(2 * np.pi / size) - 2))
    assert (result.solver, list(result.final.values())) == (
        "RK45, then BDF",
        pytest.approx(decay * wave, abs=1e-6),
    )


@pytest.mark.parametrize("solver", ["auto", "RK45", "BDF"])
def test_a_blow_up_is_reported_with_its_time(cli, write, tmp_path, solver):
    source = write("m.idol", "x' = 2*x^2, y' = 1")
    outcome = cli("simulate", source, "--t-end", 2, "--solver", solver, "-o", tmp_path / "x.csv", "--json")
    assert (outcome.status, outcome.json["error"]["time"]) == (2, pytest.approx(0.5, rel=1e-5))
    assert ("blows up" in outcome.err, "'x'" in outcome.err, list(tmp_path.iterdir())) == (
        True,
        True,
        [source],
    )


@pytest.mark.parametrize(
    ("name", "method", "blocks"), [("two_sites.crn", "bde", 4), ("enzymes.ode", "fde", 2)]
)
def test_the_quotient_follows_the_original(name, method, blocks):
    gap = lumpkit.simulate(MODELS / name, t_end=10, compare=True, method=method).comparison
    assert (gap.agree, gap.blocks, gap.max_abs_difference < 1e-6) == (True, blocks, True)


def test_a_wrong_quotient_fails_the_comparison(cli, write):
    with patch("reducer.engines.search._refined", lambda problem, start, engine: Found(start, None)):
        outcome = cli("simulate", write("m.idol", "x' = -x, y' = -2*y"), "--t-end", 1, "--compare", "--json")
    assert (outcome.status, outcome.json["comparison"]["variable"]) == (1, "y")
    assert outcome.json["comparison"]["max_abs_difference"] == pytest.approx(0.25, abs=1e-4)


def test_values_can_be_set():
    model = parse(
        ode_file("d(x) = -p*k*x", symbolic_parameters="p q", constraints="p = 2*q", parameters="k = 1")
    )
    with pytest.raises(lumpkit.InputError, match="no value for 'q'"):
        lumpkit.simulate(model, t_end=1)
    result = lumpkit.simulate(model, t_end=1, values={"q": "1/4", "k": 4, "x": "3*k"})
    assert result.final["x"] == pytest.approx(12 * math.exp(-2))


def test_explicit_algebraic_equations_are_evaluated():
    text = ode_file("d(x) = -u", alginit="u v", algebraic="u = v^2\nv = x")
    assert lumpkit.simulate(parse(text), t_end=1).final == pytest.approx({"x": 0.5, "u": 0.25, "v": 0.5})
    with pytest.raises(lumpkit.InputError, match="implicit"):
        lumpkit.simulate(parse(text.replace("v = x", "v = u")), t_end=1)


def test_a_derivative_that_is_no_number_is_named():
    with pytest.raises(lumpkit.ConvergenceError, match=r"'y' is not a real number at t = (1|0.9999)"):
        lumpkit.simulate(parse("x' = -1, y' = sqrt(x)"), t_end=2)


def test_the_table_and_the_plot(write, tmp_path):
    text = ode_file("d(time) = 1\nd(x) = 0", views="x = 2*x").replace("model m", "model $\\frac <b>&")
    lumpkit.simulate(write("m.ode", text), tmp_path / "t.csv", t_end=1, steps=2, plot=tmp_path / "p.svg")
    header, first, _ = (tmp_path / "t.csv").read_text().splitlines()
    assert (header, first) == ("time,time (variable),x,x (view)", "0.0,1.0,1.0,2.0")
    assert ElementTree.parse(tmp_path / "p.svg").getroot().tag.endswith("svg")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"t_end": -1}, "positive"),
        ({"t_end": math.nan}, "positive"),
        ({"t_end": 1, "steps": 10**9}, "limit"),
        ({"times": [1, 0]}, "ascend"),
        ({}, "either t_end or times"),
        ({"t_end": 1, "select": "z"}, "no variable, view"),
        ({"t_end": 1, "method": "se"}, "Markov chain"),
        ({"t_end": 1, "values": {"z": 1}}, "no parameter 'z'"),
        ({"t_end": 1, "values": {"x": "__import__('os')"}}, "not an expression"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(lumpkit.InputError, match=cause):
        lumpkit.simulate(parse("x' = x"), **options)


def test_any_times_can_be_asked_for():
    result = lumpkit.simulate(parse("x' = -x"), times=[0.3, 0.9, 1])
    assert (result.t_end, result.values["x"]) == (1, pytest.approx(np.exp([-0.3, -0.9, -1])))


@pytest.mark.parametrize("size", [1, 301])
def test_small_quantities_that_start_at_0(size):
    lines = "\n".join(f"d(x{i}) = 1e-20*cos(5*t) - x{i}" for i in range(size))
    model = parse(ode_file(f"d(t) = 1\n{lines}", "t " + " ".join(f"x{i}" for i in range(size))))
    right = 1e-20 * (math.cos(100) + 5 * math.sin(100) - math.exp(-20)) / 26
    assert lumpkit.simulate(model, t_end=20).final["x0"] == pytest.approx(right, rel=1e-6, abs=0)


def test_a_root_of_a_quantity_that_tends_to_0():
    result = lumpkit.simulate(parse(ode_file("d(x) = -50*x\nd(y) = x^1.5", "x = 1 y")), t_end=100)
    assert result.final["y"] == pytest.approx(1 / 75, rel=1e-6)


@pytest.mark.parametrize("sums", [False, True])
def test_a_quotient_reports_the_original_variables(tmp_path, sums):
    model = parse(ode_file("d(a) = -a\nd(b) = -b\nd(c) = a + b", "a = 1 b = 1 c"))
    lumpkit.reduce(model, tmp_path / "q.ode", sums=sums)
    found = lumpkit.simulate(tmp_path / "q.ode", t_end=1, lift=True).final
    assert found == pytest.approx({"a": 1 / math.e, "b": 1 / math.e, "c": 2 - 2 / math.e})
    with pytest.raises(lumpkit.InputError, match="only a quotient by BDE"):
        lumpkit.simulate(lumpkit.reduce(model, method="fde").model, t_end=1, lift=True)


def test_a_linear_lumping_follows_what_is_kept(cli, write):
    source = write("m.ode", ode_file("d(a) = -a + 2*c\nd(b) = -b + c\nd(c) = a*b", "a = 1 b = 3 c"))
    found = cli(
        "simulate", source, "--t-end", 1, "--compare", "--method", "linear", "--keep", "f = a - 2*b", "--json"
    )
    assert (found.json["comparison"]["agree"], found.json["comparison"]["blocks"]) == (True, 1)
    assert found.json["final_views"] == {"f": pytest.approx(-5 / math.e)}


def test_a_cascade_that_nothing_sets_off_stays_at_0():
    odes = "d(a) = 3*b*s - a\nd(b) = 7*a*s - b\nd(s) = 1e4*(p - s) - 1e6*a*s\nd(p) = 1 + s - 2*p + 1e7*b"
    found = lumpkit.simulate(parse(ode_file(odes, "a b s = 3 p = 2")), t_end=100).final
    assert found == {"a": 0, "b": 0, "s": pytest.approx(1), "p": pytest.approx(1)}
