import math
from fractions import Fraction

import pytest
from hypothesis import given

import lumpkit
from crn.conversion import in_form
from idol.support.source import decode_source
from tests.evaluation import derivatives_at
from tests.strategies import model_texts
from tests.support import odes, parse
from translators.model_files import model_bytes, read_any_model

NET = """# Created by hand
begin parameters
    1 k          2  # Constant
    2 half       k/4  # ConstantExpression
end parameters
begin functions
    1 f() if((Dimer>1),k,half)*Total
end functions
begin species
    1 A(b) 10*k
    2 A(b!1).A(b!1) 0
    3 $E() 1
end species
begin reactions
    1 1,1 2 0.5*k #_R1
    2 2,3 1,1 half #_R2
    3 0 1 3
    4 2 0 1
end reactions
begin groups
    1 Total   1,2*2
    2 Dimer   2
    3 Empty
end groups
"""


def read(text):
    return read_any_model(decode_source("m.net", text if isinstance(text, bytes) else text.encode()))


@pytest.mark.parametrize("saved", [NET, NET.replace("\n", "\r\n").encode("utf-16"), NET.replace("  ", "\t")])
def test_species_reactions_and_groups(saved):
    model = read(saved)
    assert (model.original_names[:3], model.initial_values.tolist()) == (
        ["A(b)", "A(b!1).A(b!1)", "E()"],
        [20, 0, 1, 1, 0],
    )
    assert odes(model) == {
        "S1": {"S1*S1": -2, "S2*S3": 1, "I": 3},
        "S2": {"S1*S1": 1, "S2*S3": Fraction(-1, 2), "S2": -1},
        "SINK": {"S2": 1},
    }
    views = lumpkit.simulate(model, t_end=1, values={"S2": 4}).views
    assert {name: values[0] for name, values in views.items()} == {
        "Total": 28,
        "Dimer": 4,
        "Empty": 0,
        "f": 56,
    }


@pytest.mark.parametrize(
    ("law", "flux"),
    [
        ("3*Sat k half", 3 * 2 * 5 * 7 / 5.5),
        ("Hill k half 2", 2 * 25 * 7 / 25.25),
        ("MM k half", 2 * 7 * (free := (math.sqrt(16.25) - 2.5) / 2) / (0.5 + free)),
        ("2*Dimer", 2 * 5 * 5 * 7),
    ],
)
def test_rate_laws(law, flux):
    plain = derivatives_at(read(NET.replace("1,1 half", "1,1 0")), [3, 5, 7, 1, 0])
    found = derivatives_at(read(NET.replace("1,1 half", f"1,1 {law}")), [3, 5, 7, 1, 0])
    assert (plain[1] - found[1], found[2]) == (pytest.approx(flux), 0)


@given(model_texts())
def test_written_files_have_the_same_odes(text):
    model = in_form(parse(text), "reactions")
    again = read(b"".join(model_bytes(model, "m.net")))
    assert (odes(again), again.initial_values, again.partition) == (
        odes(model),
        model.initial_values,
        model.partition,
    )
    assert again.views.keys() == model.views.keys()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("2 0 1", "9 0 1", "line 18: there is no species '9'"),
        ("2 0 1", "2 0 fast", "line 18: 'fast' is not defined"),
        ("2 0 1", "2", "line 18: expected a number, reactants"),
        ("2 0 1", "2 0 MM k half", "line 18: the law MM"),
        ("k/4", "-k^2", "line 4: .*needs brackets"),
        ("k/4", "Dimer", "line 4: this must be constant"),
        ("k/4", "half", "in terms of itself"),
        ("*Total", "*tfun(1)", "line 7: .* 'tfun'"),
        ("end groups", "", "line 20: the section is never closed"),
        ("reactions", "reaction rules", "generate_network"),
    ],
)
def test_faults_are_placed(old, new, cause):
    with pytest.raises(lumpkit.InputError, match=cause):
        read(NET.replace(old, new))
