"""Names and numbers that ERODE would misread, and those that only its loader takes."""

import math
import re

import pytest

import lumpkit
from idol.language.renaming import variables_by_erode_name
from tests.support import CASES, emit, inner, ode_file, odes, parse, reactions_file

ERODE = CASES / "erode"
MISREAD = ["E", "PI", "Euler", "LN2", "LN10", "LOG2E", "LOG10E", "PHI", "time", "pi", "Pi"]
OUTPUTS = [("m.ode", "current"), ("m.crn", "current"), ("m.crn", "legacy"), ("m.idol", "current")]

# As ERODE writes a quotient after importBNG(fullSpeciesNames=true).
PATTERNS = """// Automatically generated from p.net via be
begin model red
 begin init
  A(s~0,t) = 1.0+1.0
  @c::A(s!1).B(a!1) = 5.0
 end init
 begin partition
  {A(s~0,t)}
 end partition
 begin reactions
  A(s~0,t) -> @c::A(s!1).B(a!1) , (1+1)/2.0
 end reactions
 begin views
  vA(s~0,t) = A(s~0,t)/2
  v@c::A(s!1).B(a!1) = @c::A(s!1).B(a!1)/1
 end views

//Comments associated to the species
//A(s~0,t):
  //Representative of block (with 2 species)
  // \tA(s~0,t)
  // \tA(s~1,t)
//@c::A(s!1).B(a!1):
  //Singleton block
  // \t@c::A(s!1).B(a!1)

end model
"""
NETWORK = """begin species
 1 A(s~0,t) 1
 2 A(s~1,t) 1
 3 @c::A(s!1).B(a!1) 5
end species
begin reactions
 1 1 3 1
 2 2 3 1
end reactions
"""


def words_of(text):
    """What ERODE's readers see, less comments and quoted text."""
    return set(re.findall(r"[\w.]+", re.sub(r'(?://|#).*|"[^"]*"', "", text)))


def test_a_species_named_e_is_renamed_and_comes_back(tmp_path):
    lumpkit.translate(ERODE / "species_named_E.ode", tmp_path / "m.ode", form="odes")
    assert "E" not in words_of((tmp_path / "m.ode").read_text())
    assert lumpkit.simulate(tmp_path / "m.ode", t_end=1).final["E"] == pytest.approx(1 / math.e)
    assert lumpkit.simulate(tmp_path / "m.ode", t_end=1, values={"E": 2}).final["E"] == pytest.approx(
        2 / math.e
    )


def test_sbmls_time_gets_another_name(tmp_path):
    lumpkit.translate(ERODE / "uses_time.xml", tmp_path / "m.ode")
    assert "time" not in words_of((tmp_path / "m.ode").read_text())
    assert lumpkit.simulate(tmp_path / "m.ode", t_end=2).final == pytest.approx({"x": 2, "time": 2})


@pytest.mark.parametrize("dialect", ["current", "legacy"])
@pytest.mark.parametrize("name", MISREAD)
def test_each_misread_variable_comes_back_as_it_was(name, dialect):
    init = f'{name}=1 ("a[1]") {name}_=2'
    text = reactions_file(f"{name} -> {name}_ , arbitrary {name}*{name}_", init=init)
    model = parse(text.replace("end model", f"begin views {name} = 2*{name} end views end model"))
    written = emit(model, dialect=dialect)
    assert name not in words_of(re.sub(rf"(?m)^  {name} (= )?2", "", written))  # but for the view's name
    again = parse(written)
    assert (again.variables, again.original_names, again.views) == (
        model.variables,
        ["a[1]", ""],
        model.views,
    )
    assert odes(again) == odes(model)


def test_parameters_named_time_and_pi_come_back():
    model = parse(ode_file("d(x) = time*pi*x", parameters="time = 2*pi", symbolic_parameters="pi"))
    assert not {"time", "pi"} & words_of(emit(model))
    assert parse(emit(model)) == model


@pytest.mark.parametrize(("name", "dialect"), OUTPUTS)
def test_a_quotient_keeps_the_true_names(write, tmp_path, name, dialect):
    original = write("o.ode", reactions_file("E -> time , 1\npi -> time , 1", init="E=1 pi=1 time"))
    lumpkit.reduce(original, tmp_path / name, dialect=dialect)
    assert lumpkit.reduce(tmp_path / name).partition == [["E"], ["time"]]
    assert inner(lumpkit.read(tmp_path / name)).listing.members == ["E", "pi", "time"]
    assert lumpkit.verify(original, tmp_path / name).valid
    with pytest.raises(lumpkit.InputError, match="relies on the initial value of 'E'"):
        lumpkit.simulate(tmp_path / name, t_end=1, values={"E": 2})


def test_what_erode_makes_of_our_file_is_matched_with_it():
    model = parse(reactions_file("E -> N , 1", init="E N E_"))
    assert variables_by_erode_name(model, ["E__", "N_", "E_", "z"]) == {"E__": "E", "N_": "N", "E_": "E_"}


def test_a_true_name_that_is_taken_stays_a_comment():
    text = emit(parse(reactions_file("E -> b , 1", init="E b"))).replace(" b", " E")
    assert parse(text.replace("Eegin", "begin")).variables == ["E_", "E"]


@pytest.mark.parametrize(
    ("number", "written"),
    [
        ("1e10", "1.0e10"),
        ("2147483647", "2147483647"),
        ("2147483648", "2.147483648e9"),
        ("12345678901.5", "12345678901.5"),
        ("1/3e10", "1/3.0e10"),
        ("4e12/3", "4.0e12/3"),
    ],
)
def test_large_integers_get_an_exponent(number, written):
    model = parse(
        ode_file(f"d(x) = {number}*x d(y) = {number}*k*y", f"x = {number} y", parameters=f"k = -{number}")
    )
    for text in emit(model), emit(inner(lumpkit.translate(model, form="reactions").model)):
        assert f"x = {written}\n" in text
        assert all(int(word) < 2**31 for word in words_of(text) if word.isdigit())
        assert odes(parse(text)) == odes(model)


def test_the_case_of_a_large_integer(tmp_path):
    lumpkit.translate(ERODE / "large_integer.ode", tmp_path / "m.ode")
    assert "d(x) = -1.0e10*x" in (tmp_path / "m.ode").read_text()


@pytest.mark.parametrize(("name", "dialect"), [*OUTPUTS, ("m.net", "current")])
def test_a_view_may_have_any_name_that_the_loader_takes(tmp_path, name, dialect):
    lumpkit.translate(ERODE / "view_name.ode", tmp_path / name, dialect=dialect)
    assert "Rho-kinase" not in re.sub(r"(//[^@]|#).*", "", (tmp_path / name).read_text())
    for path in ERODE / "view_name.ode", tmp_path / name:
        assert lumpkit.simulate(path, t_end=1).final_views == {"Rho-kinase": pytest.approx(1 / math.e)}


def test_a_view_that_spans_lines_is_not_taken_for_a_name():
    text = reactions_file("a -> b , 1").replace(
        "end model", "begin views\np-1 = a -\nb\nq = c\nend views\nend model"
    )
    assert list(parse(text).views) == ["p-1", "q"]


def test_a_quotient_in_bionetgens_full_patterns(write):
    reduced = write("red.ode", PATTERNS)
    assert lumpkit.simulate(reduced, t_end=1).final_views["vA(s~0,t)"] == pytest.approx(1 / math.e)
    assert lumpkit.verify(write("p.net", NETWORK), reduced).valid
