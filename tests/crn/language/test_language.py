"""What only some of ERODE's readers and dialects have."""

from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings

import lumpkit
from idol.language.quick_parse import QuickParser
from lumpkit import InputError
from tests.evaluation import derivatives_at
from tests.strategies import expression_texts, mass_action_texts
from tests.support import MODELS, emit, inner, noted, ode_file, odes, parse, reactions_file

EVERYTHING = ode_file(
    "d(x) = -p*u + max(x, y)\nd(y) = k/(1 + x)",
    init='x = k ( "first" ) y',
    symbolic_parameters="p q",
    constraints="p > 0 and (q <= 2 or !q = p) and p < 1 implies q != 0",
    parameters="k = 2",
    alginit="u = 1",
    algebraic="u = x*y",
    partition="{x}",
    views="noise = var(x) + covar(x,y)",
)


@pytest.mark.parametrize("is_bare", [False, True])
def test_every_section_survives_writing(is_bare):
    model = parse(EVERYTHING)
    assert (model.symbols, len(model.constraints), model.algebraic) == (("p", "q"), 3, 1)
    assert replace(parse(emit(model, is_bare)), name="m") == model


@settings(max_examples=200)
@given(expression_texts())
def test_the_quick_parser_builds_the_grammars_trees(text):
    try:
        file = ode_file("d(a) = 0\nd(b) = 0", parameters="k = 1", views=f"v = {text}")
        model, notes = noted(parse, file, use_scanner=False)
    except InputError:
        model, notes = None, "refused"
    assert QuickParser().parse(text) == (None if notes else model.views["v"])


@pytest.mark.parametrize("rate", ["Hill 6 1 2 2 1", "Hill h_K 2*3 h_R1 1 h_R2 2 h_n1 2 h_n2 1"])
def test_both_spellings_of_a_hill_rate(rate):
    model = parse(reactions_file(f"a + b -> c , {rate}"))
    flux = Fraction(6 * 3**2 * 5, (1 + 3**2) * (2 + 5))
    for each in (model, parse(emit(model))):
        assert derivatives_at(each, [Fraction(3), Fraction(5), 0]) == [-flux, -flux, flux]


@pytest.mark.parametrize(
    ("lines", "expected", "note"),
    [
        (
            "a -> trash , 1\nb -> NULL , 1",
            {"a": {"a": -1}, "b": {"b": -1}, "SINK": {"a": 1, "b": 1}},
            "one sink",
        ),
        ("a -> $sink , 1", {"a": {"a": -1}, "SINK": {"a": 1}}, "SINK"),
        ("-> a , 1", {"a": {"SINK": 1}, "SINK": {"SINK": -1}}, "an empty side"),
        ("a -> 0 , 1", {"a": {"a": -1}, "v0": {"a": 1}}, "not nothing"),
        ("a.b -> a , 1", {"a": {"a_b": 1}, "a_b": {"a_b": -1}}, "original names"),
        ("a -> a + b , 2*c", {"b": {"a*c": 2}}, "as CLUE does"),
        ("a -> a + b , -2^2", {"b": {"a": -4}}, "(-a)^b"),
        ("a -> a + b , 2^3^2", {"b": {"a": 512}}, "(a^b)^c"),
    ],
)
def test_what_could_mean_something_else_is_noted(lines, expected, note):
    model, notes = noted(parse, reactions_file(lines))
    assert (odes(model), note in notes) == (expected, True)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("min(1,2) + max(1,2) + abs(-3)", 6),
        ("sqrt(9/4) + cbrt(-8) + 4^0.5", Fraction(3, 2)),
        ("floor(2.5) + ceil(2.5) + round(2.5) + signum(-4)", 7),
        ("-7 % 4", -3),
        ("exp(0) + ln(1) + log10(1000)", 4),
        ("Rational(1,3) + 2**2", Fraction(13, 3)),
    ],
)
def test_functions_of_numbers_are_exact(text, value):
    assert odes(parse(ode_file("d(x) = k*x", parameters=f"k = {text}"))) == {"x": {"x": value}}


def test_clues_dialect():
    text = "begin model my model\nbegin parameters\nk\nend parameters\nbegin inits\nx = 1\nend inits\n"
    model, notes = noted(parse, text + "begin ODE\nd(x) = k*j*x**2\nend ODE\nend model")
    assert (model.name, model.symbols, "symbolic parameters: 'j'" in notes) == ("my model", ("k", "j"), True)


def test_the_legacy_dialect():
    model = parse(
        "# old\nbegin CRN\nbegin parameters\nk 2\nend parameters\nbegin reactions\nb + b -> a , k\n"
        "end reactions\nbegin initialConcentrations\na k+1\nend initialConcentrations\n"
        "begin views\nall a + b\nend views\nend CRN\nreduceBB({csvFile=>out})\n"
    )
    assert (model.variables, model.initial_values.tolist(), list(model.views)) == (
        ["b", "a"],
        [0, 3],
        ["all"],
    )
    assert odes(model) == {"b": {"b*b": -4}, "a": {"b*b": 2}}


@settings(max_examples=25)
@given(mass_action_texts())
def test_the_legacy_dialect_is_read_back(text):
    model = parse(text)
    assert replace(parse(emit(model, dialect="legacy")), name="m") == model


def test_a_legacy_quotient_verifies(tmp_path):
    lumpkit.reduce(MODELS / "two_sites.crn", tmp_path / "r.crn", dialect="legacy")
    assert "begin CRN" in (tmp_path / "r.crn").read_text()
    assert lumpkit.verify(MODELS / "two_sites.crn", tmp_path / "r.crn").coarsest


def test_one_of_several_models_is_chosen(write):
    path = write("two.ode", ode_file("d(x) = 1") + ode_file("d(y) = 1").replace("model m", "model other"))
    first = inner(lumpkit.read(path))
    assert (first.variables, "not 'other'" in first.notes[0]) == (["x"], True)
    assert lumpkit.read(path, model="other").variables == lumpkit.read(path, model="2").variables == ["y"]
    with pytest.raises(InputError, match="no model named 'third'"):
        lumpkit.read(path, model="third")


def test_renamed_parameters_and_views_keep_their_true_names():
    text = emit(parse(ode_file("d(x) = lambda*x", parameters="lambda = 2", views="max = x")))
    assert "lambda_ = 2 // true name: lambda" in text
    assert parse(text.replace("\n", " \n")).true_names == {"lambda_": "lambda", "max_": "max"}


@pytest.mark.parametrize("method", ["bde", "fde", "se"])
def test_parameters_views_and_labels_survive_a_reduction(method):
    text = reactions_file("a -> c , k [first]\nb -> c , k [second]", init="a=1 b=1 c", parameters="k = 1/3")
    model = parse(text.replace("end model", "begin views\nleft = a + b\nend views\nend model"))
    reduced = parse(emit(lumpkit.reduce(model, method=method).model))
    assert (reduced.variables, reduced.parameters, list(reduced.views)) == (
        ["a", "c"],
        model.parameters,
        ["left"],
    )
    assert "first" in reduced.dynamics.labels[0]


@pytest.mark.parametrize(
    ("text", "cause", "line"),
    [
        ("begin Boolean network b\nend Boolean network", "a Boolean network", 1),
        (reactions_file("2a -> b , 1"), "for a multiple, write '\\*'", 9),
        (ode_file("d(x) = 1", symbolic_parameters="p", constraints="p >"), "a constraint has the form", 6),
        (ode_file("d(x) = 1", parameters="k = x"), "must be constant", 3),
        (ode_file("d(x) = 1", parameters="k = j\nj = 1"), "'j' has no value here", 3),
        (ode_file("d(x) = 1", alginit="u"), "'u' has no equation", 3),
        (ode_file("d(x) = var(x)"), "in views only", 3),
        (ode_file("d(x) = min(x)"), "takes 2 arguments", 3),
    ],
)
def test_faults_are_placed(text, cause, line):
    with pytest.raises(InputError, match=cause) as caught:
        parse(text)
    assert caught.value.line == line
