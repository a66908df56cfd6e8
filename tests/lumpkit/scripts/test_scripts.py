import math

import pytest

import lumpkit
from tests.support import inner, odes, reactions_file

MODEL = reactions_file("a -> c , k\nb -> c , k", init="a=1 b=2 c", parameters="k = 2")


@pytest.fixture
def script(tmp_path):
    (tmp_path / "work").mkdir()
    (tmp_path / "work/m.ode").write_text(MODEL)

    def write_script(*models):
        bodies = (f'begin model s\nload(fileIn="m.ode")\n{commands}\nend model\n' for commands in models)
        (tmp_path / "work/script.ode").write_text("".join(bodies))
        return tmp_path / "work/script.ode"

    return write_script


def beside(path):
    return sorted(each.name for each in path.parent.iterdir() if each.name not in ("m.ode", "script.ode"))


def test_be_has_erodes_defaults_and_layout(script):
    path = script('reduceBE(reducedFile="r.ode", fileWhereToStorePartition="p.txt", csvFile="t")')
    assert any("start at different values" in note for note in lumpkit.run(path).notes)
    reduced = inner(lumpkit.read(path.with_name("r.ode")))
    assert (reduced.name, reduced.initial_values.tolist(), list(reduced.views)) == ("r", [3, 0], ["va", "vc"])
    assert lumpkit.verify(path.with_name("m.ode"), partition=path.with_name("p.txt")).blocks == 2
    assert lumpkit.verify(path.with_name("m.ode"), reduced).sums
    lumpkit.run(path)
    header, *rows = (line.split(", ") for line in path.with_name("t.csv").read_text().splitlines())
    assert [row[header.index("ReducedSpecies")] for row in rows] == ["2", "2"]


@pytest.mark.parametrize(
    ("command", "starts"),
    [
        ("reduceBE(reductionAlgorithm=OLD,", [1, 0]),
        ("reduceBDE(", [1, 0]),
        ("reduceBE(prePartition=IC,", [1, 2, 0]),
        ("reduceFE(", [3]),
        ("reduceFDE(", [3]),
        ("reduceSE(", [3]),
    ],
)
def test_each_reduction(script, command, starts):
    path = script(f'{command}reducedFile="out/r.ode")')
    (written,) = lumpkit.run(path).files
    assert inner(lumpkit.read(written)).initial_values.tolist() == starts
    assert lumpkit.verify(path.with_name("m.ode"), written).valid


def test_only_this_replaces_the_model(script):
    path = script(
        'reduceBE()\nwrite(fileOut="same.ode")\nthis=reduceBE()\nwrite(fileOut="less.ode", format=ODE)'
    )
    same, less = map(lumpkit.read, lumpkit.run(path).files)
    assert [(len(each.variables), each.form) for each in (same, less)] == [(3, "reactions"), (2, "odes")]


def test_new_values_reach_the_simulation_and_the_export(script):
    path = script(
        'setParam(param=k, expr=1/4)\nsetIC(species=a, expr=8*k)\nexportCRN(fileOut="old.crn")\n'
        'simulateODE(tEnd=4, viewPlot=NO, csvFile="run")',
        'importCRN(fileIn="old.crn")\nwrite(fileOut="new.ode", format=MA-RN)',
    )
    lumpkit.run(path)
    header, *rows = path.with_name("run.cdat").read_text().splitlines()
    assert (header, len(rows)) == ("# time, a, b, c", 100)
    assert list(map(float, rows[-1].split(",")))[:2] == pytest.approx([4, 2 / math.e])
    assert "begin CRN" in path.with_name("old.crn").read_text()
    assert odes(lumpkit.read(path.with_name("new.ode")))["c"] == {"a": 0.25, "b": 0.25}


def test_commands_after_a_models_own_sections(write):
    path = write("m.ode", MODEL.replace("end model", "reduceFE(prePartition=NO)\nend model"))
    assert [step.summary for step in lumpkit.run(path).steps] == ["3 variables in 1 block"]


def test_what_is_lacking_is_listed_before_anything_runs(script, cli):
    path = script('write(fileOut="a.ode")\nsimulateCTMC(tEnd=1)\nreduceBE(prePartition=Outputs)')
    status, _, err = cli("run", path)
    assert (status, beside(path)) == (2, [])
    assert "simulateCTMC (line 4), reduceBE(prePartition=Outputs) (line 5)" in err
    steps = cli("run", path, "--skip-unsupported", "--json").json["steps"]
    assert ([step["status"] for step in steps], beside(path)) == (["done"] * 2 + ["skipped"] * 2, ["a.ode"])


def test_nothing_runs_on_a_model_that_a_skipped_command_would_have_changed(script):
    path = script('this=curry(paramsToCurry=ALL)\nwrite(fileOut="a.ode")')
    assert (lumpkit.run(path, skip_unsupported=True).steps[-1].status, beside(path)) == ("skipped", [])


def test_a_failure_ends_its_model_only(script, cli):
    path = script('setParam(param=z, expr=1)\nwrite(fileOut="a.ode")', 'write(fileOut="b.ode")')
    status, _, err = cli("run", path)
    assert (status, "line 3: setParam failed" in err, beside(path)) == (2, True, ["b.ode"])


@pytest.mark.parametrize("name", ["../out.ode", "..\\out.ode", "{parent}/out.ode", "link/out.ode"])
def test_a_script_writes_under_its_own_folder_only(script, tmp_path, name):
    path = script(f'write(fileOut="first.ode")\nwrite(fileOut="{name.format(parent=tmp_path)}")')
    path.with_name("link").symlink_to(tmp_path)
    with pytest.raises(lumpkit.InputError, match="outside the script's folder"):
        lumpkit.run(path)
    assert (beside(path), (tmp_path / "out.ode").exists()) == (["link"], False)
    lumpkit.run(path, allow_write=[tmp_path])
    assert (tmp_path / "out.ode").exists()


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ('write(fileOut="m.ode")', "an input of the script"),
        ('write(fileOut="script.ode")', "an input of the script"),
        ("write()", "needs fileOut="),
        ("simulateODE(tEnd=soon)", "positive number"),
        ("simulateODE(tEnd=1, tEnd=2)", "given twice"),
    ],
)
def test_faulty_commands(script, command, cause):
    with pytest.raises(lumpkit.InputError, match=f"line 3: .*{cause}"):
        lumpkit.run(script(command))
