"""The right values are libRoadRunner's or BioNetGen's, or follow from the model."""

import pytest

import lumpkit
from tests.support import CASES

BIOLOGY = CASES / "biology"


@pytest.mark.parametrize(
    ("file", "t_end", "name", "right"),
    [
        ("step_input.xml", 100, "D", 99.75212),
        ("small_values.xml", 50, "M", 6.016642e-14),
        ("small_values.xml", 50, "P", 3.009276e-13),
        ("guarded_rate.xml", 2, "B", 0.6666667),
        ("switched_off.xml", 1, "A", 0.3678794),
        ("view_zero.xml", 1, "A", 0.3678794),
        ("infinite_parameter.xml", 1, "A", 0.3678794),
        ("comp_declared.xml", 1, "A", 0.3678794),
        ("factorial.xml", 1, "A", 1.94),
        ("growing_cell.xml", 1, "concentration(A)", 0.1839397),
    ],
)
def test_sbml_cases(file, t_end, name, right):
    result = lumpkit.simulate(BIOLOGY / file, t_end=t_end, select=name)
    assert (result.final_views[name], result.warnings) == (pytest.approx(right, rel=1e-6, abs=0), ())


@pytest.mark.parametrize(
    ("file", "right"), [("header.net", 1.353353), ("underscore.net", 1.353353), ("asinh.net", 0.6358967)]
)
def test_bionetgen_cases(file, right):
    first, *_ = lumpkit.simulate(BIOLOGY / file, t_end=2).final_views.values()
    assert first == pytest.approx(right, rel=1e-6)


def test_a_dose_is_given_and_the_comparison_says_what_it_shows(cli):
    outcome = cli("simulate", BIOLOGY / "pulse.xml", "--t-end", 100, "--compare")
    assert (outcome.status, "4.700126" in outcome.out, "agree with each other" in outcome.out) == (
        0,
        True,
        True,
    )


def test_a_condition_holds_at_its_boundary():
    assert lumpkit.simulate(BIOLOGY / "time_boundary.xml", t_end=2, steps=3).views["on"].tolist() == [0, 1, 1]


def test_initial_assignments_follow_what_is_set():
    result = lumpkit.simulate(BIOLOGY / "set_initial.xml", t_end=1, values={"A": 10}, select="y")
    assert result.final_views["y"] == pytest.approx(0.1839397, rel=1e-6)


def test_a_quotient_refuses_a_value_that_it_relies_on(tmp_path):
    original = lumpkit.simulate(BIOLOGY / "twins.xml", t_end=1, values={"kb": 5})
    assert original.final["P"] == pytest.approx(1.625383, rel=1e-6)
    lumpkit.reduce(BIOLOGY / "twins.xml", tmp_path / "r.xml")
    with pytest.raises(lumpkit.InputError, match="kb"):
        lumpkit.simulate(tmp_path / "r.xml", t_end=1, values={"kb": 5})


def test_what_is_selected_comes_back_under_its_text(cli, tmp_path):
    chosen = ["--select", "amount(A)", "--select", "concentration( A )"]
    outcome = cli(
        "simulate", BIOLOGY / "growing_cell.xml", "--t-end", 1, *chosen, "-o", tmp_path / "a.csv", "--json"
    )
    found = [outcome.json["final_views"][text] for text in chosen[1::2]]
    assert found == pytest.approx([0.3678794, 0.1839397], rel=1e-6)
    assert (tmp_path / "a.csv").read_text().splitlines()[0].endswith(",amount(A),concentration( A )")
