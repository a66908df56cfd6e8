import math
import pickle
import re
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import lumpkit
from lumpkit import InputError, LimitError
from tests.reducer.lumpings import agrees
from tests.strategies import mass_action_texts
from tests.support import DATA, ISLANDS, ode_file, parse, reference_cases

X = sympy.symbols("a b c e")
CASES = reference_cases(
    "reference/linear_lumping.json",
    lambda cases: {f"{n}-{case['file']}": case for n, case in enumerate(cases)},
)
# y = a - 2*b obeys y' = 1 - k*y, and c' = y^2.
SIGNED = ode_file(
    "d(a) = 1 - k*a + 2*e*b\nd(b) = e*b - k*b\nd(c) = (a - 2*b)^2\nd(e) = a*c",
    init="a = 5 b = k c = 0 e = 1",
    parameters="k = 3",
)


def lumped(text, *keep, **options):
    return lumpkit.reduce(parse(text), method="linear", keep=keep, **options)


def rows_of(matrix):
    return [{x.name: Fraction(c) for x, c in zip(X, row, strict=True) if c} for row in matrix.tolist()]


def by_definition(derivatives, kept):
    """The kept rows, closed under each matrix of coefficients of the Jacobian."""
    jacobian = [sympy.Poly(f, *X).diff(x) for f in derivatives for x in X]
    monomials = {monomial for entry in jacobian for monomial in entry.monoms()}
    parts = [sympy.Matrix(4, 4, [entry.coeff_monomial(each) for entry in jacobian]) for each in monomials]
    space, rank = sympy.Matrix([kept]), 0
    while space.rows > rank:
        rank = space.rows
        echelon, pivots = sympy.Matrix.vstack(space, *(space * part for part in parts)).rref()
        space = echelon[: len(pivots), :]
    return space


@st.composite
def planted(draw):
    """Equations in x = Tz, where the first ``size`` of z obey equations of their own; and those rows."""
    size, change = draw(st.integers(1, 3)), sympy.eye(4)
    steps = st.tuples(st.permutations(range(4)), st.sampled_from([1, -1, 2, sympy.Rational(7, 90001)]))
    for (target, source, *_), factor in draw(st.lists(steps, min_size=2, max_size=4)):
        change[target, :] += factor * change[source, :]
    forms, slopes = list(change * sympy.Matrix(X)), []
    for row in range(4):
        factors = st.lists(st.sampled_from(forms[:size] if row < size else forms), min_size=1, max_size=2)
        slopes.append(sum(map(math.prod, draw(st.lists(factors, min_size=1, max_size=2)))))
    return list((change.inv() * sympy.Matrix(slopes)).expand()), change[:size, :]


@settings(max_examples=20)
@given(planted())
def test_a_planted_lumping_is_found_and_is_that_of_the_definition(case):
    derivatives, plant = case
    text = ode_file("\n".join(f"d({x}) = 0 + {f}" for x, f in zip(X, derivatives, strict=True)))
    result = lumped(text.replace("**", "^").replace("+ -", "- "), plant[0, :].dot(X))
    assert result.lumping == rows_of(by_definition(derivatives, list(plant[0, :])))
    found = sympy.Matrix([[row.get(x.name, 0) for x in X] for row in result.lumping])
    assert plant.col_join(found).rank() == plant.rows
    assert result.coarsest and agrees(result)


@settings(max_examples=20)
@given(mass_action_texts(), st.sampled_from(["a", "a + b", "c + e", "a + b - 2*c"]), st.booleans())
def test_it_is_never_larger_than_the_fde_that_keeps_the_same(text, keep, is_symbolic):
    options = {"pre_partition": "none", "symbolic_parameters": is_symbolic}
    linear, fde = (
        lumped(text, keep, **options),
        lumpkit.reduce(parse(text), method="fde", keep=keep, **options),
    )
    assert linear.dimension <= fde.dimension
    assert agrees(linear) and agrees(fde) and linear.kept[0] in linear._model.views.keys() & fde._model.views


@pytest.mark.parametrize("case", CASES)
def test_the_reference_cases(case, tmp_path):
    """The benchmark verifies the files of the largest ones."""
    model = lumpkit.read(DATA / "erode-corpus" / case["file"])
    output = tmp_path / "reduced.ode" if case["variables"] < 200 else None
    result = lumpkit.reduce(model, output, method="linear", keep=case["keep"])
    assert (result.dimension, result.coarsest) == (case["dimension"], True)
    if "basis" in case:
        assert result.lumping == [{name: Fraction(c) for name, c in row.items()} for row in case["basis"]]
    assert output is None or lumpkit.verify(model, output).valid


@pytest.mark.parametrize("suffix", [".ode", ".crn", ".idol", ".xml", ".net"])
def test_every_format_records_the_forms_and_verifies(suffix, write, tmp_path):
    path, output = write("m.ode", SIGNED), tmp_path / f"reduced{suffix}"
    lumpkit.reduce(path, output, method="linear", keep=["c", "gap = 4*b - 2*a + c/3"])
    listing = lumpkit.read(output)._inner.listing
    assert listing.forms[:2] == [{"a": 1, "b": -2}, {"c": 1}]
    assert listing.kept["gap"] == {"a": -2, "b": 4, "c": Fraction(1, 3)}
    assert lumpkit.verify(path, output).valid


@pytest.mark.parametrize(("old", "new"), [("a - 2*b", "a - 3*b"), ("y1^2", "2*y1^2"), ("5 - ", "6 - ")])
def test_one_altered_coefficient_is_rejected(old, new, write, tmp_path):
    path, output = write("m.ode", SIGNED), tmp_path / "reduced.ode"
    lumpkit.reduce(path, output, method="linear", keep="c")
    assert output.read_text().count(old) == 1
    assert lumpkit.verify(path, write("altered.ode", output.read_text().replace(old, new))).witness


@pytest.mark.parametrize("damage", ["a - 2*", "a 2*b", "a + a", "a - x*b", "a -"])
def test_a_damaged_form_is_reported_and_not_guessed_at(damage, write, tmp_path):
    lumpkit.reduce(parse(SIGNED), tmp_path / "r.ode", method="linear", keep="c")
    model = lumpkit.read(write("damaged.ode", (tmp_path / "r.ode").read_text().replace("a - 2*b", damage)))
    assert model._inner.listing is None and "is not a linear form" in model.notes[0]


def test_the_json_and_the_report(cli, write):
    arguments = "reduce", write("m.ode", SIGNED), "--method", "linear", "--keep", "c"
    found = cli(*arguments, "--json").json
    assert (found["dimension"], found["blocks"], found["fixed_parameters"]) == (2, 2, [])
    assert found["lumping"] == [{"a": "1", "b": "-2"}, {"c": "1"}]
    assert re.search(r"y1 +2  a - 2\*b\nunchanged: 1 variable\nnot needed: 1 variable\n", cli(*arguments).out)


def test_the_result_has_a_matrix_and_no_blocks():
    result = pickle.loads(pickle.dumps(lumped(SIGNED, "c")))
    assert result.matrix.toarray().tolist() == [[1, -2, 0, 0], [0, 0, 1, 0]]
    assert result.model.variables == ["y1", "c"]
    for job in (lambda: result.partition, result.to_dict, lambda: result.lift([1, 2])):
        with pytest.raises(InputError):
            job()


@pytest.mark.parametrize("factor", [2**31 - 1, (2**31 - 1) * (2**31 - 19), f"1/{2**31 - 1}", "1e150"])
def test_a_coefficient_that_the_first_primes_cannot_see(factor):
    result = lumped(ode_file(f"d(a) = {factor}*b + c\nd(b) = 0\nd(c) = 0"), "a")
    assert result.lumping == [{"a": 1}, {"b": 1, "c": 1 / Fraction(factor)}]


@pytest.mark.parametrize(
    ("slope", "rows"),
    [
        ("(b + 2*c)/(1 + b + 2*c)", [{"b": 1, "c": 2}]),
        ("b/(b + c) + c/(b + c) + b*e/e", [{"b": 1}]),
        ("(b*e + c*e + b + c)/(e + 1) + (b*c + c^2)/c", [{"b": 1, "c": 1}]),
        ("b/(c - e) - (b*c - b*e)/(c - e)^2", []),
    ],
)
def test_rational_functions_also_where_zero_would_be_a_pole(slope, rows):
    result = lumped(ode_file(f"d(a) = {slope}\nd(b) = 0\nd(c) = 0\nd(e) = 0"), "a")
    assert result.lumping == [{"a": 1}, *rows]
    assert result.coarsest and agrees(result)


def test_nested_fractions_are_not_multiplied_out(tmp_path):
    slope = "a"
    for depth in range(1, 15):
        slope = f"({depth} + a + e)*(a - e)/(2 + {slope})"
    text = ode_file(f"d(a) = {slope} + b + c\nd(b) = a*c\nd(c) = -a*c\nd(e) = 1")
    result = lumped(text, "a", output=tmp_path / "r.ode")
    assert (
        result.dimension == 3 and agrees(result) and (tmp_path / "r.ode").stat().st_size < 2 * len(text) + 400
    )


def test_other_functions_are_sound_and_may_miss_the_smallest():
    result = lumped(ode_file("d(a) = exp(b + c)*min(a, 1)\nd(b) = log(e)\nd(c) = a - log(e)\nd(e) = 1"), "a")
    assert result.lumping == [{"a": 1}, {"b": 1, "c": 1}]
    assert result.coarsest is None and "a smaller one may exist" in result.notes[0] and agrees(result)


def test_symbolic_parameters_keep_apart_what_only_their_values_join():
    text = ode_file("d(a) = j*b + k*c\nd(b) = -b\nd(c) = -c", parameters="j = 1\nk = 2")
    valued, symbolic = lumped(text, "a"), lumped(text, "a", symbolic_parameters=True)
    assert (valued.lumping[1], valued.fixed_parameters) == ({"b": 1, "c": 2}, ("j", "k"))
    assert (symbolic.dimension, symbolic.fixed_parameters, symbolic.symbolic_parameters) == (
        3,
        (),
        ("j", "k"),
    )


def test_the_linear_views_are_kept_by_default():
    views = "total = (a + b)/k + 1\nsquare = (a + b)^2\nproduct = a*c"
    result = lumped(ode_file("d(a) = -a*c\nd(b) = a*c\nd(c) = 1", parameters="k = 2", views=views))
    assert result.lumping == [{"a": 1, "b": 1}]
    assert (
        list(result._model.views) == ["total", "square"] and "'product'" not in result.kept and agrees(result)
    )


def test_a_node_of_a_network_is_kept():
    result = lumpkit.reduce(ISLANDS, method="linear", keep="2", system="supra")
    assert result.kept == ("x2_1", "x2_2", "x2_3")
    assert result.dimension <= lumpkit.reduce(ISLANDS, method="fde", keep=2, system="supra").dimension
    assert agrees(result)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "nothing to keep; name it with --keep"),
        ({"keep": "a", "epsilon": 0.1}, "--epsilon goes with neither"),
        ({"keep": "a", "pre_partition": "ic"}, "no blocks to start from"),
        ({"keep": "a", "partition_out": "blocks.json"}, "no blocks to write"),
        ({"keep": "a", "output": "blocks.edges"}, "no blocks to write"),
    ],
)
def test_what_it_cannot_do_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        lumpkit.reduce(parse(SIGNED), method="linear", **options)


def test_it_stops_at_the_limit_of_the_basis(monkeypatch):
    monkeypatch.setattr("reducer.subspaces.echelon.MAX_BASIS", 15)
    with pytest.raises(LimitError, match="at least 4 forms in 4 variables"):
        lumped(SIGNED, "e")
