import pytest

import lumpkit
from tests.support import MODELS, inner, odes
from translators.model_files import text_in_format

MATH = '<math xmlns="http://www.w3.org/1998/Math/MathML">{}</math>'
DOSED = f"""<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"><model id="m">
<listOfParameters><parameter id="x" value="0" constant="false"/></listOfParameters>
<listOfRules><rateRule variable="x">{MATH.format("<cn>1</cn>")}</rateRule></listOfRules>
<listOfEvents><event id="reset" useValuesFromTriggerTime="true">
<trigger initialValue="true" persistent="true">
{MATH.format("<apply><gt/><ci>x</ci><cn>1</cn></apply>")}</trigger>
<listOfEventAssignments><eventAssignment variable="x">{MATH.format("<cn>0</cn>")}</eventAssignment>
</listOfEventAssignments></event></listOfEvents></model></sbml>
"""
REFUSAL = r"cannot hold the model's 1 event \('reset'\)"


@pytest.mark.parametrize("job", [lumpkit.translate, lumpkit.reduce])
@pytest.mark.parametrize("name", ["t.ode", "t.crn", "t._ode", "t.idol", "t.net", "t.m"])
def test_events_are_refused_by_name(write, tmp_path, job, name):
    with pytest.raises(lumpkit.InputError, match=REFUSAL):
        job(write("m.xml", DOSED), tmp_path / name)
    assert not (tmp_path / name).exists()


@pytest.mark.parametrize(
    "command",
    [
        "write(fileOut",
        "exportCRN(fileOut",
        "exportBNG(fileOut",
        "exportMatlab(fileOut",
        "reduceBDE(reducedFile",
    ],
)
def test_scripts_refuse_them_too(write, tmp_path, command):
    write("m.xml", DOSED)
    script = write("s.ode", f'begin model s\nimportSBML(fileIn="m.xml")\n{command}="out.m")\nend model')
    with pytest.raises(lumpkit.LumpkitError, match=f"line 3: .*{REFUSAL}"):
        lumpkit.run(script)
    assert not (tmp_path / "out.m").exists()


@pytest.mark.parametrize(
    ("name", "extension"), [("ode", "ode"), (".CRN", "crn"), ("sbml", "xml"), ("bionetgen", "net")]
)
def test_the_text_is_that_of_the_file(tmp_path, name, extension):
    model = inner(lumpkit.read(MODELS / "two_sites.crn"))
    lumpkit.translate(model, tmp_path / f"m.{extension}")
    assert text_in_format(model, name) == (tmp_path / f"m.{extension}").read_text(encoding="utf-8")
    assert odes(inner(lumpkit.read(tmp_path / f"m.{extension}"))) == odes(model)


def test_an_unknown_format_lists_the_known_ones():
    with pytest.raises(lumpkit.InputError, match=r"one of ode, crn, .*matlab, not 'doc'"):
        text_in_format(inner(lumpkit.read(MODELS / "two_sites.crn")), "doc")
