"""What written SBML keeps of the file that a model came from, by libsbml and libRoadRunner."""

import libsbml
import numpy as np
import pytest
import roadrunner

import lumpkit
from tests.support import CASES
from tests.translators.sbml.building import sbml
from tests.translators.sbml.conformance import sbml_errors

BIOLOGY = CASES / "biology"
TWINS = (
    "compartment c 2 Units:litre",
    "compartment n 0.1",
    "species A c 1 Name:Alpha SubstanceUnits:mole",
    "species B c 1",
    "species P n 0",
    "amount H n 3",
    "species F c 4 BoundaryCondition:true",
    "parameter k 0.5",
    "reaction JA A P c*k*A*F Name:first",
    "reaction JB B P c*k*B*F",
    "reaction JP P H n*P",
    "reaction JH H - H",
)
FEATURES = {
    "events": ["event dose time>0.3 P=P+1 k=2*k delay=0.25 Name:Dose"],
    "rate rule": ["rate n n*time"],
    "assignment rule": ["rule n 0.1+time^2"],
    "division": ["event division time>0.45 n=n/2 P=2"],
}


def amounts(path, names):
    runner = roadrunner.RoadRunner(str(path))
    runner.integrator.relative_tolerance = 1e-10
    return np.array(runner.simulate(0, 1, 4, names))


def twins(*lines):
    document = libsbml.readSBMLFromString(sbml(*TWINS, *lines))
    document.getModel().getSpecies("A").setAnnotation('<about xmlns="urn:example">a kinase</about>')
    return libsbml.writeSBMLToString(document)


@pytest.mark.parametrize("form", ["reactions", "odes"])
@pytest.mark.parametrize("feature", FEATURES)
def test_a_quotient_keeps_what_survives(write, tmp_path, feature, form):
    source, path = write("m.xml", twins(*FEATURES[feature])), tmp_path / "r.xml"
    reduction = lumpkit.reduce(source, path, form=form)
    assert ["A", "B"] in reduction.partition
    assert any("left out the SBML elements 'B'" in each for each in reduction.notes)
    assert sbml_errors(path) <= sbml_errors(source)
    names = ["A", "P", "H", "F", "n", "k"]
    np.testing.assert_allclose(amounts(path, names), amounts(source, names), rtol=1e-6)
    assert lumpkit.verify(source, path).valid
    written = (document := libsbml.readSBML(str(path))).getModel()
    kept = written.getSpecies("A")
    assert (document.getLevel(), kept.getName(), kept.getSubstanceUnits()) == (3, "Alpha", "mole")
    assert "a kinase" in kept.getAnnotationString()
    assert [written.getSpecies(name).getCompartment() for name in "APH"] == ["c", "n", "n"]
    assert written.getCompartment("c").getUnits() == "litre"
    assert written.getSpecies("F").getBoundaryCondition()
    assert written.getSpecies("H").getHasOnlySubstanceUnits()


def test_a_translation_keeps_amounts_and_reactions(tmp_path):
    lumpkit.translate(BIOLOGY / "compartments.xml", path := tmp_path / "t.xml")
    assert amounts(path, ["A", "B", "[H]"])[-1] == pytest.approx([0.7357589, 0.7357589, 8.284822])
    assert path.read_text().count("<reaction ") == 2


def test_initial_assignments_still_follow_in_a_written_file(tmp_path):
    lumpkit.reduce(BIOLOGY / "set_initial.xml", path := tmp_path / "r.xml")
    assert lumpkit.simulate(path, t_end=1, values={"A": 10}).final_views["y"] == pytest.approx(0.1839397)


def test_a_sum_is_named_as_one(write, tmp_path):
    lumpkit.reduce(BIOLOGY / "chain.xml", path := tmp_path / "r.xml", method="fde")
    assert 'name="S + M + P"' in path.read_text()
    lines = "compartment c 2", "compartment n 3", "species A c 1", "species B n 1", "rate A -A", "rate B -B"
    reduced = lumpkit.reduce(write("m.xml", sbml(*lines)), method="fde").model
    with pytest.raises(lumpkit.InputError, match="not measured alike"):
        lumpkit.simulate(reduced, t_end=1, select=["amount(A)"])


def test_a_quotient_refuses_values_that_it_relies_on(tmp_path):
    lumpkit.reduce(BIOLOGY / "twins.xml", path := tmp_path / "r.xml")
    for name in ("kb", "A"):
        with pytest.raises(lumpkit.InputError, match=f"relies on the (initial )?value of '{name}'"):
            lumpkit.simulate(path, t_end=1, values={name: 5})


def test_a_choice_that_erodes_format_settles_is_recorded(tmp_path):
    source = BIOLOGY / "switched_off.xml"
    lumpkit.reduce(source, path := tmp_path / "r.ode")
    assert lumpkit.verify(source, path).valid
    with pytest.raises(lumpkit.InputError, match="relies on the value of 'on'"):
        lumpkit.simulate(path, t_end=1, values={"on": 1})
    assert "divides by 'B0'" in lumpkit.translate(BIOLOGY / "view_zero.xml", tmp_path / "v.ode").warnings[0]


def test_two_annotations_of_one_namespace_become_valid(write, tmp_path):
    text = (CASES / "erode" / "exported.erode.xml").read_text()
    twice = '<annotation><a xmlns="urn:example"/><b xmlns="urn:example"/></annotation><listOfCompartments>'
    lumpkit.translate(write("m.xml", text.replace("<listOfCompartments>", twice)), tmp_path / "t.xml")
    assert not sbml_errors(tmp_path / "t.xml")


def test_an_equation_that_divides_by_zero_is_not_written_for_erode(write, tmp_path):
    source = write("m.xml", sbml("parameter k 0", "parameter x 1", "rate x 1/(1+x/k)"))
    with pytest.raises(lumpkit.InputError, match="divides by 'k'"):
        lumpkit.translate(source, tmp_path / "m.ode")
