"""What SBML's features mean, against closed forms and a sample of the conformance sets."""

import pickle
from math import acosh, asinh, atan, exp

import pytest

import lumpkit
from tests.support import CASES, needs_data
from tests.translators.sbml import conformance
from tests.translators.sbml.building import sbml

BIOLOGY = CASES / "biology"
DECAY = "compartment c 2", "species A c 3", "reaction J A - c*A"


def final(source, *select, t_end=1, **options):
    found = lumpkit.simulate(source, t_end=t_end, select=list(select), **options).final_views
    return pytest.approx([found[each] for each in select], rel=1e-6)


@pytest.mark.parametrize(
    ("name", "quantity", "right"),
    [
        *(
            (name, "A", exp(-1))
            for name in ("switched_off", "view_zero", "infinite_parameter", "comp_declared")
        ),
        ("factorial", "A", 1.94),
        ("growing_cell", "concentration(A)", exp(-1) / 2),
        ("compartments", "amount(A)", 2 * exp(-1)),
        ("compartments", "concentration(H)", 8.284822),
    ],
)
def test_the_cases(name, quantity, right):
    assert final(BIOLOGY / f"{name}.xml", quantity) == [right]


def test_initial_assignments_follow_a_value_that_is_set(write):
    assert final(BIOLOGY / "set_initial.xml", "y", "A0", values={"A": 10}) == [exp(-1) / 2, 20]
    assert final(BIOLOGY / "growing_cell.xml", "A", values={"A": 4}) == [2 * exp(-1)]
    path = write("m.xml", sbml(*DECAY, "species B c 0", "start B 2*A", "parameter k 7"))
    assert final(path, "B", values={"A": "k"}) == [14]
    assert final(path, "A", "B", values={"B": 1}) == [3 * exp(-1), 1]


def test_an_event_that_resizes_a_compartment_keeps_amounts(write):
    path = write("m.xml", sbml(*DECAY, "species B c 1", "event e time>0.5 c=8 B=3"))
    assert final(path, "amount(A)", "A", "amount(B)", "c") == [6 * exp(-1), 0.75 * exp(-1), 6, 8]
    with pytest.raises(lumpkit.InputError, match=r"line \d+: .* delayed events .* \('e'\)"):
        lumpkit.read(write("m.xml", sbml(*DECAY, "event e time>0.5 c=8 A=2*A delay=1")))


def test_rate_of_includes_dilution(write):
    path = write("m.xml", sbml(*DECAY, "rate c c", "parameter y 0", "rule y rateOf(A)"))
    assert final(path, "y", "J") == [-6 * exp(-2), 6 * exp(-1)]


@pytest.mark.parametrize(
    ("formula", "right"),
    [
        ("arcsinh(time)+arcsech(time/2)+arccot(2*time)", asinh(1) + acosh(2) + atan(0.5)),
        ("quotient(-7*time,2)", -3),
        ("xor(time>0,true,time<2)+2*implies(time>0,false)", 1),
        ("piecewise(1/0,time>2,0/0,time<0,5)", 5),
        ("piecewise(" + ",".join(f"{n},150*time<{n}" for n in range(300)) + ")", 151),
    ],
    ids=lambda value: str(value)[:12],
)
def test_formulas_in_a_model_without_species(write, formula, right):
    assert final(write("m.xml", sbml("parameter y 0", f"rule y {formula}")), "y") == [right]


def test_a_model_with_events_can_be_pickled(write):
    model = lumpkit.read(write("m.xml", sbml(*DECAY, "event e time>=0.5 A=1")))
    assert final(pickle.loads(pickle.dumps(model)), "amount(A)") == [2 * exp(-0.5)]


@pytest.mark.parametrize(("old", "new"), [("<ci> A </ci>", "<ci> Z </ci>"), ("<listOfSpecies>", "<a b>")])
def test_blank_lines_at_the_start_are_counted(write, old, new):
    def line(text):
        with pytest.raises(lumpkit.InputError) as caught:
            lumpkit.read(write("m.xml", text.replace(old, new)))
        return caught.value.line

    assert line("\n\n\n" + sbml(*DECAY)) == line(sbml(*DECAY)) + 3


def test_erodes_export_gets_a_warning(write):
    path = CASES / "erode" / "exported.erode.xml"
    assert "rate constant as the whole law" in lumpkit.read(path).warnings[0]
    with pytest.raises(lumpkit.InputError, match=r"not valid SBML.*rate constant as the whole law"):
        lumpkit.read(write("m.xml", path.read_text().replace('id="k"', 'id="k k"')))


def composed(definitions, reference="part"):
    return f"""<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"
    comp:required="true" xmlns:comp="http://www.sbml.org/sbml/level3/version1/comp/version1">
    <model id="whole"><comp:listOfSubmodels><comp:submodel comp:id="cell" comp:modelRef="{reference}"/>
    </comp:listOfSubmodels></model>{definitions}</sbml>"""


def external(source):
    return composed(f"""<comp:listOfExternalModelDefinitions><comp:externalModelDefinition
    comp:id="part" comp:source="{source}"/></comp:listOfExternalModelDefinitions>""")


def test_submodels_come_from_files_beside_the_model(write, tmp_path):
    part = write("part.xml", sbml(*DECAY).encode("utf-16"))
    write("middle.xml", external("part.xml"))
    path = write("m.xml", external("middle.xml"))
    assert final(path, "cell__cell__A") == [3 * exp(-1)]
    with pytest.raises(lumpkit.OutputError, match="it is an input"):
        lumpkit.translate(path, part)
    (tmp_path / "below").mkdir()
    for source in ("../part.xml", part, "urn:example:part", "missing.xml"):
        with pytest.raises(lumpkit.InputError, match="no file in the model's folder"):
            lumpkit.read(write("below/m.xml", external(source)))


def test_submodels_without_end_are_refused(write):
    with pytest.raises(lumpkit.InputError, match="submodel of itself"):
        lumpkit.read(write("m.xml", external("m.xml")))
    doubling = "".join(
        f'<comp:modelDefinition id="m{n + 1}"><comp:listOfSubmodels>'
        + "".join(f'<comp:submodel comp:id="{id_}" comp:modelRef="m{n}"/>' for id_ in "ab")
        + "</comp:listOfSubmodels></comp:modelDefinition>"
        for n in range(30)
    )
    doubling += '<comp:modelDefinition id="m0"/>'
    definitions = f"<comp:listOfModelDefinitions>{doubling}</comp:listOfModelDefinitions>"
    with pytest.raises(lumpkit.LimitError, match="flattened"):
        lumpkit.read(write("m.xml", composed(definitions, "m30")))


@needs_data
@pytest.mark.parametrize("check", [conformance.suite_case, conformance.rewritten_case])
def test_a_sample_of_the_suite(tmp_path, check):
    for name in ("00071", "00931", "00945", "00951", "01127", "01255", "01345", "01505", "01511", "01779"):
        assert (name, *check(name, tmp_path)) == (name, "matches", "")


@needs_data
@pytest.mark.parametrize("check", [conformance.biomodel, conformance.quotients])
def test_a_biomodel_with_events(tmp_path, check):
    assert check("BIOMD0000000001", tmp_path)[0] == "matches"
