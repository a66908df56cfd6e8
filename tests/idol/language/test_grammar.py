from fractions import Fraction

import pytest

from idol.support.errors import InputError, LimitError, NotPolynomialError
from idol.support.reporting import collected_notes
from tests.support import odes, parse

both_paths = pytest.mark.parametrize("use_scanner", [False, True], ids=["grammar", "scanner"])


def ode_file(equations):
    return f"begin model m\nbegin init\nx\ny\nend init\nbegin ODE\n{equations}\nend ODE\nend model\n"


@both_paths
@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("0.1*y + 0.2*y", {"y": Fraction(3, 10)}),
        ("2 - 3 - 4", {"": -5}),
        ("8/4/2*y", {"y": 1}),
        ("-y^2", {"y*y": -1}),
        ("2^3^2", {"": 512}),
        ("2^-1*y", {"y": Fraction(1, 2)}),
        ("(x + y)*(x - y)", {"x*x": 1, "y*y": -1}),
        ("y\n + x", {"x": 1, "y": 1}),
        ("y -\n x", {"x": -1, "y": 1}),
        ("y /* + x */ + 1", {"": 1, "y": 1}),
    ],
)
def test_arithmetic(text, terms, use_scanner):
    assert odes(parse(ode_file(f"d(x) = {text}\nd(y) = 0"), use_scanner)) == {"x": terms}


@both_paths
def test_bare_equations_go_by_line_or_comma_and_start_at_one(use_scanner):
    model = parse("x1' = 2*x2*t1, x2' = x1\nt1\u2032 = 0\n", use_scanner)
    assert odes(model) == {"x1": {"t1*x2": 2}, "x2": {"x1": 1}}
    assert model.initial_values.tolist() == [1, 1, 1]


@both_paths
@pytest.mark.parametrize(
    ("equations", "line", "cause"),
    [
        ("d(x) = y +\nd(y) = x", 7, "incomplete"),
        ("d(x) = y\nd(y) = 2 $ x", 8, r"found '\$'"),
        ("d(x) = y\nd(y) = 2x", 8, "2x"),
        ("d(x) = y\nd(y) = z", 8, "'z' has no value"),
        ("d(x) = y\nd(y) = x/0", 8, "division by zero"),
        ("d(x) = y\nd(y) = x /* open", 8, "never closed"),
        ("d(x) = __import__('os')", 7, "found"),
    ],
)
def test_errors_name_the_line(equations, line, cause, use_scanner):
    with pytest.raises(InputError, match=cause) as caught:
        odes(parse(ode_file(equations), use_scanner))
    assert (caught.value.path, caught.value.line) == ("model.ode", line)


@both_paths
@pytest.mark.parametrize(
    "text",
    [
        "1e999999999*y",
        "9^9^9",
        "(x+y+1)^1000",
        "y^1001",
        "y^600*x^600",
        "(" * 5001 + "y" + ")" * 5001,
        "x*(1+" * 60 + "y" + ")" * 60,
    ],
    ids=lambda text: text[:14],
)
def test_limits(text, use_scanner):
    with pytest.raises(LimitError, match="limit") as caught:
        odes(parse(ode_file(f"d(x) = {text}"), use_scanner))
    assert caught.value.line == 7


@pytest.mark.parametrize("text", ["1/y", "y^0.5", "exp(y)", "2^y"])
def test_other_functions_are_not_polynomial(text):
    with pytest.raises(NotPolynomialError, match="line 7"):
        odes(parse(ode_file(f"d(x) = {text}")))


def test_a_sum_of_100000_terms_is_ordinary():
    assert odes(parse("x' = " + " + ".join(["0.5*y"] * 100_000) + "\ny' = 0")) == {"x": {"y": 50_000}}


def test_what_erode_reads_otherwise_is_noted():
    with collected_notes() as notes:
        parse(ode_file("d(x) = -y^2\nd(y) = 0"))
    assert notes == ["model.ode, line 7: -a^b is read as -(a^b); ERODE's editor reads (-a)^b"]
