"""Files as BioNetGen and ERODE write them, and files that BioNetGen can run."""

import math
import re

import pytest

import lumpkit
from idol.algebra.expression import Name
from lumpkit.backends.simulation.vector_field import VectorField
from tests.evaluation import derivatives_at, value_of
from tests.support import CASES, inner, ode_file, odes, parse, reactions_file
from translators.bionetgen.formulas import formula

BIOLOGY = CASES / "biology"
DECAY = (BIOLOGY / "header.net").read_text()

# In the manner of writeFile with the model included and pretty formatting.
WITH_RULES = """# Created by BioNetGen
substanceUnits("Number")
begin parameters
  k  1
end parameters
begin functions
  local(x)     = k*At(x)
  _rateLaw1()  = k*1
  _half()      = At/2
end functions
begin species
  @c::A(s~0) 10
  @c::A(s~1) 0
end species
begin population types
  P()
end population types
begin reactions
    1 1 2 _rateLaw1 #_R1
end reactions
begin reactions_text
    1 @c::A(s~0) -> @c::A(s~1) _rateLaw1 #_R1
end reactions_text
begin groups
    1 At 1
end groups
"""


def written(model, tmp_path):
    """The notes, the file's reactions as reactants, products and rate, and the model that it reads as."""
    notes = lumpkit.translate(model, tmp_path / "t.net").notes
    section = re.search(r"(?s)begin reactions\n(.*)end reactions", (tmp_path / "t.net").read_text())[1]
    rows = [tuple(line.split()[1:4]) for line in section.splitlines()]
    return " ".join(notes), rows, inner(lumpkit.read(tmp_path / "t.net"))


@pytest.mark.parametrize(
    ("name", "view", "value"),
    [("header.net", "At", 1.353353), ("underscore.net", "_At", 1.353353), ("asinh.net", "At", 0.6358967)],
)
def test_the_cases_and_their_written_copies(tmp_path, name, view, value):
    lumpkit.translate(BIOLOGY / name, tmp_path / name)
    for path in BIOLOGY / name, tmp_path / name:
        result = lumpkit.simulate(path, t_end=2)
        assert result.final_views[view] == pytest.approx(value, rel=1e-6)
        assert (result.final_views.keys() - {view, "f"}, result.warnings) == (set(), ())


def test_what_only_the_rules_need_is_passed_over(write):
    views = lumpkit.simulate(write("m.net", WITH_RULES), t_end=1).final_views
    assert views == pytest.approx({"At": 10 / math.e, "_half": 5 / math.e})


@pytest.mark.parametrize(
    "action", ['setParameter("k",2);', 'begin actions\nsetParameter("k",2)\nend actions']
)
def test_an_action_gets_a_warning(write, action):
    assert "not run" in lumpkit.info(write("m.net", DECAY + action)).warnings[0]


def test_erodes_export():
    result = lumpkit.simulate(CASES / "erode/exported.erode.net", t_end=1)
    assert result.final_views == {"w": pytest.approx(1 / math.e)}
    assert "line 16: a second 'begin groups'" in result.notes[0]


def test_erodes_export_of_its_own_import(write):
    text = (CASES / "erode/exported.erode.net").read_text().replace(" w ", " Rho-kinase ")
    twice = text.replace("    1 rateLaw1 1.0", "1 rateLaw1 7\n2 rateLaw1 2.0")
    model = inner(lumpkit.read(write("m.net", twice)))
    assert (odes(model)["y"], list(model.views)) == ({"x": 2}, ["Rho-kinase"])
    with pytest.raises(lumpkit.InputError, match="already defined"):
        lumpkit.read(write("m.net", twice.replace("2 rateLaw1 2", "2 k rateLaw1\n3 rateLaw1 2")))


def test_a_function_rate_keeps_its_reaction(tmp_path):
    notes, rows, again = written(BIOLOGY / "function_rate.net", tmp_path)
    assert (notes, [row[:2] for row in rows]) == ("", [("1", "2")])
    assert derivatives_at(again, [3, 0]) == pytest.approx([-0.75, 0.75])


@pytest.mark.parametrize(
    ("reaction", "sides"),
    [
        ("a -> 2*a , -k", [("1", "0")]),
        ("a + b -> 2*a + b , less", [("1,2", "2")]),
        ("a -> 2*a , arbitrary -a/(1+b)", [("1", "0")]),
        ("a -> 2*a , arbitrary k/(1+b) - a/(1+a)", [("0", "1"), ("1", "0")]),
        ("a -> b , arbitrary k*(a - 3*b)/(1+c)", [("1", "2"), ("2", "1")]),
        ("2*a + c -> b + c , arbitrary c*a^k/(1+a^k)", [("1,1,3", "2,3")]),
        ("a -> b , arbitrary a^2.5", [("1", "2")]),
    ],
)
def test_no_rate_is_written_negative(tmp_path, reaction, sides):
    model = parse(reactions_file(reaction, parameters="k = 2 less = -1"))
    notes, rows, again = written(model, tmp_path)
    assert (notes, [row[:2] for row in rows], again.variables) == ("", sides, model.variables)
    assert derivatives_at(again, [2, 3, 5]) == pytest.approx(derivatives_at(model, [2, 3, 5]))
    lumpkit.reduce(model, tmp_path / "r.net")
    assert lumpkit.verify(model, tmp_path / "r.net").valid


@pytest.mark.parametrize("reaction", ["a -> b , arbitrary exp(c)", "a -> b , -1"])
def test_a_rate_that_must_stay_negative_gets_a_note(tmp_path, reaction):
    model = parse(reactions_file(reaction))
    notes, _, again = written(model, tmp_path)
    assert "stay negative" in notes
    assert derivatives_at(again, [2, 3, 5]) == pytest.approx(derivatives_at(model, [2, 3, 5]))


def test_a_quotient_without_reactions_gets_one(tmp_path):
    result = lumpkit.reduce(BIOLOGY / "chain.xml", tmp_path / "r.net", method="fde")
    assert any("without reactions" in note for note in result.notes)
    assert re.search(r"begin reactions\n +1 1 1,1 \w+\nend", (tmp_path / "r.net").read_text())
    assert lumpkit.verify(BIOLOGY / "chain.xml", tmp_path / "r.net").valid


@pytest.mark.parametrize("x", [-2.5, -1, 0.5, 7])
def test_functions_that_bionetgen_spells_otherwise(tmp_path, x):
    model = parse(ode_file("d(x) = floor(x) + 3*ceil(x) + 7*round(x) + 11*(x%2) + 13*cbrt(x) + LN2", "x"))
    expected = math.floor(x) + 3 * math.ceil(x) + 7 * math.floor(x + 0.5) + 11 * math.fmod(x, 2)
    again = written(model, tmp_path)[2]
    assert not re.search("floor|ceil|cbrt|%", (tmp_path / "t.net").read_text())
    assert VectorField(again)(0, [x, 1])[0] == pytest.approx(expected + 13 * math.cbrt(x) + math.log(2))


def test_conditions_are_written_as_bionetgens_own(write, tmp_path):
    rate = "if(!(At>5)||(At==7&&k!=2),1/(At-6),k)"
    source = write("m.net", (BIOLOGY / "function_rate.net").read_text().replace("k/(1+At)", rate))
    again = written(source, tmp_path)[2]
    assert "if((((_A>5)==0)||((_A==7)&&(k!=2))),1/(_A-6),k)" in (tmp_path / "t.net").read_text()
    assert again.dynamics.rates.tolist() == inner(lumpkit.read(source)).dynamics.rates.tolist()


def test_names_that_bionetgen_reserves_come_back(tmp_path):
    text = reactions_file("a -> b , time*sum", parameters="time = 2 sum = 3")
    model = parse(text.replace("end model", "begin views avg = a _a = b end views end model"))
    again = written(model, tmp_path)[2]
    assert (list(again.parameters)[:2], again.true_names) == (["time", "sum_"], {"sum_": "sum"})
    assert again.views == model.views


@pytest.mark.parametrize(
    "text", ["-a*b", "a/b/3*a", "a - -b - 2.5e-1", "+a/-(b - .5)", "2*(a+b)/(1.-a)", "a-b+a"]
)
def test_plain_arithmetic_means_the_same_without_the_parser(text):
    meanings, values = {"a": Name("x"), "b": Name("y")}, {"x": 3, "y": 7}
    quick, parsed = formula(text, meanings), formula(f"sum({text})", meanings)
    assert value_of(quick, values) == pytest.approx(value_of(parsed, values))
