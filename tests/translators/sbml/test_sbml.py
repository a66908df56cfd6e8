"""SBML, against libsbml's consistency check and libRoadRunner's trajectories."""

import libsbml
import numpy as np
import pytest
import roadrunner

import lumpkit
from idol.algebra.functions import ARITIES, MOMENTS
from tests.support import (
    DATA,
    EXAMPLE,
    ISLANDS,
    MODELS,
    inner,
    needs_data,
    ode_file,
    odes,
    parse,
    reactions_file,
)

TRANSPORT = (MODELS / "transport.xml").read_text()
RULES = "<listOfRules>"


def math(formula):
    return libsbml.writeMathMLToString(libsbml.parseL3Formula(formula)).partition("?>")[2]


SWITCH = math("piecewise(1, time < 0.9 && drug > 0, log(2, 8))")


def check_trajectories(path, model, t_end=2):
    ours = lumpkit.simulate(model, t_end=t_end, steps=5, rtol=1e-10)
    runner, document = roadrunner.RoadRunner(str(path)), libsbml.readSBML(str(path))
    runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = 1e-10, 1e-14
    curves, sbml = ours.values | ours.views, document.getModel()
    names = [name for name in curves if sbml.getElementBySId(name)]
    columns = [
        f"[{name}]" if (each := sbml.getSpecies(name)) and not each.getHasOnlySubstanceUnits() else name
        for name in names
    ]
    assert len(names) >= sbml.getNumSpecies()
    np.testing.assert_allclose(
        [curves[name] for name in names], runner.simulate(0, t_end, 5, columns).T, rtol=1e-6, atol=1e-9
    )


def check_export(path, model, t_end=2):
    document = libsbml.readSBML(str(path))
    document.checkConsistency()
    assert document.getNumErrors(libsbml.LIBSBML_SEV_ERROR) == 0, document.getErrorLog().toString()
    check_trajectories(path, model, t_end)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {'hasOnlySubstanceUnits="false"': 'hasOnlySubstanceUnits="true"'},
        {'species="left" stoichiometry="1"': 'species="left" stoichiometry="2.5"'},
        {'<model id="transport">': '<model id="transport" conversionFactor="flow">'},
        {
            '0.3" constant="true"': '0.3" constant="false"',
            RULES: f'{RULES}<rateRule variable="flow">{math("-flow*drug")}</rateRule>',
        },
        {
            '0.3" constant="true"': '0.3" constant="false"',
            RULES: f'{RULES}<assignmentRule variable="flow">{SWITCH}</assignmentRule>',
        },
        {
            '"0.4" spatialDimensions="3" constant="true"': '"0.4" spatialDimensions="3" constant="false"',
            RULES: f'{RULES}<rateRule variable="tissue">{math("sin(time)^2")}</rateRule>',
        },
    ],
    ids=["compartments", "amounts", "stoichiometry", "conversion", "rate rule", "time", "growth"],
)
def test_imported_models_follow_libroadrunner(write, tmp_path, changes):
    text = TRANSPORT
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, new)
    check_trajectories(source := write("m.xml", text), source)
    lumpkit.translate(source, tmp_path / "m.ode")
    check_trajectories(source, tmp_path / "m.ode")
    reduction = lumpkit.reduce(source, tmp_path / "r.xml")
    check_export(tmp_path / "r.xml", inner(reduction.model))
    assert (["left", "right"] in reduction.partition) == ("2.5" not in text)


def exported_models():
    calls = [
        f"{name}({', '.join(['x/5', 'k'][:count])})" for name, count in ARITIES.items() if name not in MOMENTS
    ]
    return {
        "reactions": inner(lumpkit.read(MODELS / "two_sites.crn")),
        "odes": inner(lumpkit.read(MODELS / "enzymes.ode")),
        "functions": parse(
            ode_file(f"d(x) = ({' + '.join(calls)} + x % 7 + PI + E + LN2 + PHI)/90", parameters="k = 1/3")
        ),
        "digits": parse(
            reactions_file(
                "a -> b , 0.12345678901234567891\nb -> c , 1e-30/7\nc -> a , -1e20/3e21", "a=1/3 b c"
            )
        ),
    }


@pytest.mark.parametrize("name", exported_models())
@pytest.mark.parametrize("method", ["bde", "fde"])
def test_exported_originals_and_quotients(tmp_path, name, method):
    model, path = exported_models()[name], tmp_path / "m.sbml"
    lumpkit.translate(model, path)
    check_export(path, model)
    reduction = lumpkit.reduce(model, path, method=method)
    check_export(path, inner(reduction.model))
    if name != "functions":
        assert lumpkit.verify(model, path).valid


@needs_data
@pytest.mark.parametrize(
    "name", ["clue_BIOMD0000000313.ode", "eor_BIOMD0000000030.ode", "clue_ProteinPhosphorylation_2.ode"]
)
def test_real_models(tmp_path, name):
    reduction = lumpkit.reduce(
        DATA / "erode-corpus" / name, tmp_path / "r.xml", method="fde", pre_partition="ic"
    )
    check_export(tmp_path / "r.xml", inner(reduction.model), t_end=0.1)


@pytest.mark.parametrize("name", ["r.xml", "r.net"])
def test_a_network_keeps_its_labels_and_blocks(tmp_path, name):
    lumpkit.reduce(ISLANDS, tmp_path / name)
    assert lumpkit.centrality(tmp_path / name).nodes == lumpkit.centrality(ISLANDS).nodes
    lumpkit.translate(EXAMPLE, tmp_path / name)
    assert lumpkit.reduce(tmp_path / name).partition == lumpkit.reduce(EXAMPLE).partition


def test_mass_action_is_recognised(write):
    text = TRANSPORT.replace("<apply><ci>saturating</ci><ci>drug</ci><ci>half</ci></apply>", "<ci>drug</ci>")
    model = inner(lumpkit.read(write("m.xml", text.encode("utf-16"))))
    assert odes(model)["left"] == {"drug": 0.75, "left": -0.75}
    assert ["left", "right"] in lumpkit.reduce(model, method="se", pre_partition="ic").partition


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (RULES, f"{RULES}<algebraicRule>{math('drug - 1')}</algebraicRule>", "algebraic rules"),
        (RULES, f'{RULES}<rateRule variable="flow">{math("delay(drug, 1)")}</rateRule>', "'delay'"),
        (
            RULES,
            f'{RULES}<assignmentRule variable="flow">{math("flow + 1")}</assignmentRule>',
            "in terms of itself",
        ),
        ("<ci>flow</ci>", "<ci>flux</ci>", "'flux' is not declared"),
        ("<apply><divide/><ci>x</ci>", "<apply><ci>saturating</ci><ci>x</ci>", "calls itself"),
        ("<ci>flow</ci>", "<apply><minus/>" * 2000 + "<cn>1</cn>" + "</apply>" * 2000, "nesting limit"),
        ("<sbml ", '<!DOCTYPE sbml [<!ENTITY e SYSTEM "other.txt">]><sbml ', "entity 'e' is not resolved"),
        ("</listOfSpecies>", "", "not well-formed"),
    ],
    ids=lambda value: value[:18],
)
def test_what_would_change_the_dynamics_is_refused_by_name(write, old, new, cause):
    with pytest.raises(lumpkit.InputError, match=cause):
        lumpkit.read(write("m.xml", TRANSPORT.replace(old, new)))


def test_scripts_import_and_export(write):
    write("in.xml", TRANSPORT)
    steps = 'importSBML(fileIn="in.xml") exportBNG(fileOut="a.net") '
    steps += 'importBNG(fileIn="a.net") this=reduceBDE(prePartition=IC)'
    files = lumpkit.run(
        write("s.ode", f'begin model s\n{steps} exportSBML(fileOut="b.xml")\nend model')
    ).files
    absorbed = [
        lumpkit.simulate(each, t_end=2).final_views["absorbed"] for each in (*files, MODELS / "transport.xml")
    ]
    assert absorbed == pytest.approx(absorbed[-1:] * 3)
