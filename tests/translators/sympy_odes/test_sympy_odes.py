"""Both directions, against sympy's own arithmetic and a plain evaluation of the trees."""

import math
import pickle
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from sympy import Eq, Function, Rational, Symbol, symbols

from idol.algebra import expression as tree
from idol.algebra.from_sympy import from_sympy, identifier
from idol.algebra.to_sympy import to_sympy
from idol.support.errors import InputError, LimitError
from tests.evaluation import arbitrary_value, derivatives_at, value_of
from tests.strategies import model_texts
from tests.support import noted, parse
from translators.sympy_odes.reader import model_of_odes
from translators.sympy_odes.writer import odes_of

x, y, k, t = symbols("x y k t")
u, v = Function("u")(t), Function("v")(t)
POINTS = [{"x": Fraction(a, 10), "y": Fraction(b, 10)} for a, b in [(3, 7), (-4, 9), (8, -3), (5, 5)]]


def at(expression, point):
    return float(expression.subs({Symbol(name): Rational(value) for name, value in point.items()}))


@pytest.mark.parametrize(
    "expression",
    [
        2 * x - y / (3 * x**2) + (1 + y) ** Rational(-1, 2) + 2**x,
        sympy.E * x + sympy.pi * sympy.exp(-y) + sympy.log(2 + x, 3),
        sympy.Min(x, y, 0.4) + sympy.Max(x, -y) + abs(x) + sympy.Mod(x, y) + sympy.floor(5 * x),
        sympy.cot(x) + sympy.sec(x) + sympy.csc(y) + sympy.coth(x) + sympy.sech(x) + sympy.acot(x),
        sympy.asinh(x) + sympy.atanh(y) + sympy.gamma(x + 1) + sympy.asec(1 / x) + sympy.acsc(1 / y),
        sympy.Heaviside(x - y) + 3 * sympy.Heaviside(y - x, 1),
        sympy.Piecewise(
            (x, (x > 0) & (y >= x)), (2, Eq(x, y) | ~(x > -1)), (3, (x < 0) ^ (y > 1)), (y, True)
        ),
    ],
    ids=str,
)
def test_an_expression_keeps_its_value_both_ways(expression):
    found = from_sympy(expression)
    for point in POINTS:
        expected = pytest.approx(at(expression, point))
        assert (float(value_of(found, point)), at(to_sympy(found), point)) == (expected, expected)


@pytest.mark.parametrize(
    "function, meaning",
    [
        ("cbrt", math.cbrt),
        ("log1p", math.log1p),
        ("expm1", math.expm1),
        ("round", lambda value: math.floor(value + 0.5)),
        ("%", math.fmod),
    ],
)
def test_functions_that_sympy_lacks_keep_their_meaning(function, meaning):
    names = "xy" if function == "%" else "x"
    found = to_sympy(tree.call(function, list(map(tree.Name, names))))
    for point in POINTS:
        assert at(found, point) == pytest.approx(meaning(*(point[name] for name in names)))


def test_a_float_is_the_decimal_that_it_prints_as():
    values = [0.1, sympy.Float(0.1), sympy.Float("0.1", 40), sympy.Float("1e-400"), Fraction(1, 3)]
    assert list(map(from_sympy, values)) == [*[Fraction(1, 10)] * 3, Fraction(1, 10**400), Fraction(1, 3)]


@settings(max_examples=25)
@given(model_texts())
def test_the_round_trip_has_the_same_odes(text):
    model = parse(text)
    point = list(map(arbitrary_value, model.variables))
    values = {name: to_sympy(value) for name, value in reversed(model.parameters.items())}
    for back in (
        model_of_odes(odes_of(model, True)),
        model_of_odes(odes_of(model, False), parameters=values),
    ):
        assert back.variables == list(model.variables)
        assert derivatives_at(back, point) == derivatives_at(model, point)


def test_the_users_symbols_come_back():
    a, b, c, d = (
        Symbol("\u03b1", positive=True),
        Symbol(r"\alpha"),
        Symbol("x_{1}"),
        sympy.IndexedBase("x")[1],
    )
    odes = {u: -a * u * sympy.sin(t) + b, v: c * u - d * v + sympy.Dummy("x") * sympy.Dummy("x")}
    model = pickle.loads(pickle.dumps(model_of_odes(odes)))
    assert model.variables == ["u", "v", "t"] and len(set(model.symbols)) == 6
    assert odes_of(model, False) == odes
    assert odes_of(model_of_odes([Eq(u.diff(t), -u)]), False) == {u: -u}


def test_names_become_ones_that_files_hold():
    texts = ["\u03bb", "\u0394t", "x\u2081", r"\beta_{ij}", "k_{-1}", "x'", "2a", "\u00e9", "\n"]
    expected = ["lambda", "Deltat", "x_1", "beta_ij", "k_m1", "x_prime", "v2a", "e", "v"]
    assert list(map(identifier, texts)) == expected


def test_choices_are_reported():
    model, notes = noted(model_of_odes, {x: k * t, y: Symbol("x", real=True)}, {"x": 2})
    assert model.symbols == ("k", "t") and model.initial.tolist() == [2, 0]
    assert all(part in notes for part in ("t is read as a constant", "spelt alike", "so 0, for 'y'"))


@pytest.mark.parametrize(
    "arguments, message",
    [
        ([{x: sympy.erf(x)}], "derivative of 'x'.*sympy's erf"),
        ([{x: sympy.Integral(x, y)}], "Integral"),
        ([{x: sympy.I * x}], r"ImaginaryUnit.*Symbol\('I'\)"),
        ([{u: Function("u")(t - 1)}], r"u\(t - 1\)"),
        ([{u: v}], r"'v\(t\)' has no equation"),
        ([{u: Function("u")(x)}], "is not the variable"),
        ([{u.diff(t, 2): u}], "not a first derivative"),
        ([{u: 1, u.diff(t): 2}], "two equations"),
        ([{x + y: 1}], "neither a symbol"),
        ([{x: "x**2"}], "not evaluated"),
        ([{x: math.inf}], "finite"),
        ([{}], "no equation"),
        ([{x: 1}, {y: 1}], "'y' has an initial value"),
        ([{x: 1}, {x: x}], "must be constant"),
        ([{x: 1}, None, {x: 1}], "both a parameter and a variable"),
        ([{x: k}, None, {k: y, y: 2 * k}], "depends on itself"),
    ],
)
def test_what_cannot_be_a_model_is_refused_by_name(arguments, message):
    with pytest.raises(InputError, match=message):
        model_of_odes(*arguments)


def test_sizes_past_the_limits_do_not_hang():
    deep = x
    for _ in range(120):
        deep = sympy.sin(deep, evaluate=False)
    with pytest.raises(LimitError):
        from_sympy(deep)
    tower = tree.power(tree.Name("k"), Fraction(10**20))
    assert to_sympy(tower, {"k": sympy.Integer(3)}).args == (3, 10**20)
