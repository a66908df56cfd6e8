import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lumpkit
from idol.language.editing import with_initial, with_parameter
from lumpkit import InputError
from tests.reducer.lumpings import agrees
from tests.support import CASES, ode_file, parse, reactions_file

TWINS = CASES / "biology" / "twins.xml"
PARAMETERS = "j = 1\nk = 1\nm = 2\nz = 0\nq = k\nr = 2*j"
ONES, TWOS = ["1", "j", "k", "q", "m/2", "(j + z)", "j*k"], ["2", "m", "r", "(j + k)", "m*q"]


@st.composite
def twin_texts(draw, method):
    """Reactions on a and b that mirror each other, with equal numbers spelt in different parameters."""
    spellings = st.sampled_from([ONES, TWOS, ["z", "0"]]).flatmap(
        lambda same: st.tuples(*[st.sampled_from(same)] * 2)
    )
    shapes = ["X -> c , K", "X + c -> 2*X , K", "c -> X , K", "2*X -> X , K"]
    shapes += ["X -> c , arbitrary K*X/(K + 1 + c)", "c -> X , arbitrary c/(K + 1 + X)"] * (method != "se")
    lines = [
        shape.replace("X", species).replace("K", spelling)
        for shape in draw(st.lists(st.sampled_from(shapes), min_size=1, max_size=3))
        for species, spelling in zip("ab", draw(spellings), strict=True)
    ]
    text = reactions_file("\n".join(lines), "a = {} b = {} c = 3".format(*draw(spellings)), PARAMETERS)
    view = "begin views\nw = {}*a + {}*b + c\nend views\nend model".format(*draw(spellings))
    return text.replace("end model", view)


@pytest.mark.parametrize("method", ["bde", "fde", "se", "linear"])
@settings(max_examples=15)
@given(data=st.data(), is_symbolic=st.sampled_from([False, False, True]))
def test_setting_what_is_not_fixed_keeps_both_models_equal(method, data, is_symbolic):
    original = parse(data.draw(twin_texts(method)))
    result = lumpkit.reduce(original, method=method, symbolic_parameters=is_symbolic)
    pair = all_set = original, result._model
    for name, value in zip(original.parameters, ["3", "5/7", "11", "13/2", "17", "19/3"], strict=True):
        if name in result.fixed_parameters:
            with pytest.raises(InputError):
                with_parameter(result._model, name, value)
        else:
            all_set = [with_parameter(model, name, value) for model in all_set]
            assert agrees(result, *all_set)
            assert agrees(result, *(with_parameter(model, name, value) for model in pair))


@pytest.mark.parametrize(
    ("equations", "fixed"),
    [
        ("d(a) = -m*j*a\nd(b) = -m*k*b", ("j", "k")),
        ("d(a) = -k*a\nd(b) = -q*b", ("q",)),
        ("d(a) = -r*a\nd(b) = -m*b", ("j", "m", "r")),
        ("d(a) = -k*a + z*m*a\nd(b) = -k*b", ("z",)),
        ("d(a) = j*k*(a + b)/k\nd(b) = j*(a + b)", ()),
        ("d(a) = exp(m*(a + b))*j\nd(b) = exp(m*(a + b))*j", ()),
    ],
)
@pytest.mark.parametrize("method", ["bde", "fde", "linear"])
def test_only_what_is_relied_on_is_fixed(equations, fixed, method):
    result = lumpkit.reduce(parse(ode_file(equations, parameters=PARAMETERS)), method=method, keep="a + b")
    assert (result.dimension, result.fixed_parameters) == (1, fixed)


@pytest.mark.parametrize(
    ("starts", "fixed"), [("a = j b = k", ("j", "k")), ("a = j b = j", ()), ("a = j b = m", ())]
)
def test_a_bde_relies_on_the_starts_that_are_equal(starts, fixed):
    model = parse(ode_file("d(a) = -a\nd(b) = -b\nd(c) = 1", f"{starts} c = 1", parameters=PARAMETERS))
    result = lumpkit.reduce(model, pre_partition="none")
    assert (result.fixed_parameters, result.fixed_initial) == (fixed, ("a",))
    with pytest.raises(InputError):
        with_initial(result._model, "a", "2")
    assert with_initial(result._model, "c", "2").initial[1] == 2


def test_symbolic_parameters_still_fix_starts_that_happen_to_be_equal():
    model = parse(ode_file("d(a) = -k*a\nd(b) = -k*b", "a = 1 b = j", parameters=PARAMETERS))
    assert lumpkit.reduce(model, pre_partition="none", symbolic_parameters=True).fixed_parameters == ("j",)


def test_a_view_that_is_kept_is_relied_on():
    model = parse(ode_file("d(a) = -m*a\nd(b) = -m*b", parameters=PARAMETERS, views="w = j*a + k*b"))
    assert [lumpkit.reduce(model, method=each).fixed_parameters for each in ("bde", "fde", "linear")] == [
        (),
        ("j", "k"),
        ("j", "k"),
    ]


def test_a_symbol_that_a_constraint_defines_is_fixed():
    text = ode_file("d(a) = -p*a\nd(b) = -s*b", symbolic_parameters="p\ns", constraints="p = s")
    result = lumpkit.reduce(parse(text))
    assert (result.dimension, result.fixed_parameters) == (1, ("p",))
    assert "--symbolic-parameters" not in "".join(result.notes)


def test_an_approximate_quotient_fixes_the_parameters_of_its_equations():
    model = parse(ode_file("d(a) = -q*a\nd(b) = -1.1*b", "a = m b = m", parameters=PARAMETERS))
    assert lumpkit.reduce(model, epsilon=0.2).fixed_parameters == ("k", "q")


def test_all_are_fixed_where_symbols_are_past_a_limit():
    slope = "(j + k + m + z + q + r + a + b)^40"
    result = lumpkit.reduce(parse(ode_file(f"d(a) = {slope}\nd(b) = {slope}", parameters=PARAMETERS)))
    assert len(result.fixed_parameters) == 6 and "all parameters count as fixed" in result.notes[0]


@pytest.mark.parametrize("suffix", [".xml", ".ode", ".crn", ".idol", ".net"])
def test_the_twins_refuse_what_they_rely_on(suffix, cli, tmp_path):
    output = tmp_path / f"r{suffix}"
    result = cli("reduce", TWINS, "-o", output, "--json").json
    assert (result["fixed_parameters"], result["fixed_initial"]) == (["ka", "kb"], ["A"])
    assert any("--symbolic-parameters" in note for note in result["notes"])
    for setting, status in ("kb=5", 2), ("A=2", 2), ("P=1", 0):
        assert cli("simulate", output, "--t-end", 1, "--set", setting).status == status


@pytest.mark.parametrize("method", ["bde", "fde", "linear"])
def test_a_second_reduction_keeps_what_the_first_fixed(method, tmp_path):
    first, second = tmp_path / "first.ode", tmp_path / "second.ode"
    lumpkit.reduce(TWINS, first)
    result = lumpkit.reduce(first, second, method=method, keep=["2*A + P"] if method == "linear" else None)
    listing = lumpkit.read(second)._inner.listing
    assert listing.fixed_parameters == result.fixed_parameters == ("ka", "kb")
    assert listing.fixed_initial == (result.model.variables[0],)


@pytest.mark.parametrize(("suffix", "fixed"), [(".xml", ()), (".ode", ("j",)), (".crn", ("m", "j"))])
def test_a_file_fixes_the_parameters_whose_values_it_had_to_write(suffix, fixed, write, tmp_path):
    path = write("m.ode", ode_file("d(a) = -k*a^m\nd(b) = -k*b^m", parameters="j = 3\nm = 2\nk = abs(j)"))
    lumpkit.reduce(path, output := tmp_path / f"r{suffix}")
    assert lumpkit.read(output)._inner.listing.fixed_parameters == fixed
    assert lumpkit.verify(path, output).valid
