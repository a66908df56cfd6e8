import json
import os
import subprocess
import sys
import time
from unittest.mock import patch

import pytest

import lumpkit
from idol.support.reporting import report
from lumpkit.cli.progress import COMPILING, shown_progress
from tests.support import EXAMPLE, ISLANDS, MODELS, ROOT


def python(*arguments, **environment):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, cwd=ROOT, env=os.environ | environment)


def test_the_main_job_in_json(cli, tmp_path):
    model, reduced, blocks = tmp_path / "m.crn", tmp_path / "r.ode", tmp_path / "blocks.json"
    assert cli("translate", EXAMPLE, "-o", model, "--json").json["reactions"] == 12
    reduction = cli("reduce", model, "-o", reduced, "--partition-out", blocks, "--json").json
    counts = {
        "method": "bde",
        "variables": 5,
        "blocks": 3,
        "nodes": 3,
        "layers": 2,
        "node_blocks": 2,
        "layer_blocks": 1,
    }
    assert reduction.items() >= counts.items()
    assert reduction["seconds"].keys() >= {"read", "translate", "refine", "quotient", "write"}
    assert json.loads(blocks.read_text()) == {"blocks": [["x1", "x2"], ["x3"], ["t1", "t2"]]}
    assert cli("verify", model, reduced, "--json").json.items() >= {"valid": True, "coarsest": True}.items()
    scores = cli("centrality", model, "--compare", "--json").json
    assert scores["layers"] == [{"id": id_, "label": id_, "value": 0.5} for id_ in "12"]
    assert (len(scores["nodes"]), scores["joint"], scores["parameters"]["alpha"]) == (3, [], 2.1)
    assert scores["comparison"]["max_abs_difference"] < 1e-12
    assert min(scores["comparison"][f"seconds_{each}"] for each in ("original", "reduction", "reduced")) > 0


def test_a_failed_check_exits_with_1_and_a_witness(cli, write):
    outcome = cli("verify", EXAMPLE, "--partition", write("p.txt", "{x1,x2},{x3},{t1},{t2}"), "--json")
    assert (outcome.status, outcome.json["valid"], outcome.json["coarsest"]) == (1, False, False)
    assert outcome.json["witness"] == {
        "kind": "derivative",
        "variables": ["x1", "x2"],
        "difference": "x3*t1 - x3*t2",
    }


def test_info(cli, write):
    network = cli("info", write("n.edges", "1 1 2 1\n1 2 1 1\n2 2 2 3\n2 2 4 1\n"), "--json").json
    counts = {
        "nodes": 4,
        "layers": 2,
        "edges": 3,
        "rows": 4,
        "self_loops": 1,
        "isolated_nodes": 1,
        "weighted": True,
    }
    assert network.items() >= counts.items()
    assert network["per_layer"][1] == {"id": "2", "label": "2", "nodes": 2, "edges": 2}
    model = cli("info", MODELS / "two_sites.crn", "--json").json
    assert model.items() >= {"variables": 5, "reactions": 8, "parameters": 2, "degree": 2}.items()
    assert cli("info", write("m.idol", "x' = 1/x"), "--json").json["polynomial"] is False


@pytest.mark.parametrize(("options", "rows"), [([], 10), (["--top", 2], 2), (["--top", 0], 18)])
def test_top(cli, options, rows):
    assert len(cli("centrality", ISLANDS, *options).out.split("\n\n")[1].splitlines()) == 2 + rows


def test_reading_goes_by_content(write):
    assert isinstance(lumpkit.read(write("edges.ode", EXAMPLE.read_text())), lumpkit.Network)
    assert isinstance(lumpkit.read(write("model.edges", "x' = x")), lumpkit.Model)


@pytest.mark.parametrize("command", ["translate", "reduce"])
@pytest.mark.parametrize(
    ("name", "text", "place"),
    [
        ("n.edges", "1 1 2 1\n1 2\n", "line 2"),
        ("n.edges", "1 1 2 1\n1 2 3 -1\n", "line 2"),
        ("n.edges", "1 1 2 1\n1 2 3 x\n", "line 2"),
        ("n.edges", "", "line 1"),
        ("m.crn", "begin model m\nbegin reactions\na -> b ; 1\nend reactions\nend model\n", "line 3"),
        ("m.ode", "hello\n", "line 1"),
        ("m.idol", "x' = y\ny' = x/0\n", "line 2"),
    ],
)
def test_bad_input_gives_a_short_error_and_no_output(cli, write, tmp_path, command, name, text, place):
    source = write(name, text)
    status, out, err = cli(command, source, "-o", tmp_path / "out.ode")
    assert (status, out, list(tmp_path.iterdir())) == (2, "", [source])
    assert err.startswith(f"error: {source}, {place}")
    assert len(err.splitlines()) <= 2


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("reduce n.edges -o absent/r.ode", "folder does not exist"),
        ("reduce n.edges -o r.ode --partition-out absent/p.json", "folder does not exist"),
        ("reduce n.edges --partition-out n_nodes.txt", "it is an input"),
        ("reduce m.ode -o m.ode", "it is an input"),
        ("reduce n.edges -o r.pdf", "must end in"),
        ("reduce m.ode --unweighted", "is for networks"),
        ("reduce m.ode --system linear", "is for networks"),
        ("reduce n.edges --engine steam", "steam"),
        ("translate n.edges -o t.idol --erode-script s.ode", "cannot load"),
        ("translate n.edges -o t.ode --erode-script t.ode", "two outputs"),
        ("verify n.edges", "give a reduced model or a partition"),
        ("verify m.ode n.edges", "a reduced model is needed"),
        ("centrality n.edges --max-iterations 2 -o c.csv", "did not converge"),
    ],
)
def test_bad_usage_changes_no_file(cli, write, tmp_path, monkeypatch, arguments, cause):
    files = {"n.edges": EXAMPLE.read_text(), "n_nodes.txt": "1 a\n2 b\n3 c\n", "m.ode": "x' = x"}
    for name, text in files.items():
        write(name, text)
    monkeypatch.chdir(tmp_path)
    status, _, err = cli(*arguments.split())
    assert (status, cause in err) == (2, True)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files


def test_an_error_is_one_json_object_too(cli, write):
    source = write("n.edges", "1 2 1\n1 2 -1")
    error = {
        "message": "the weight '-1' is negative; --unweighted ignores the weights",
        "file": str(source),
        "line": 2,
    }
    assert cli("info", source, "--json").json == {"error": error}


def test_labels_cannot_drive_the_terminal(cli, write):
    out = cli("centrality", write("n.edges", "1 [red]a \x1b]0;b\x07 1\n2 [red]a c 1\n")).out
    assert "[red]a" in out
    assert r"\x1b]0;b\x07" in out


def test_long_work_shows_its_stages_and_announces_compiling_once(capsys):
    with patch("lumpkit.cli.progress.LINES_AFTER_SECONDS", 0), shown_progress():
        while not capsys.readouterr().err:
            time.sleep(0.01)
        report("stage", "refining")
        report("compile", "one kernel")
        report("compile", "another")
    assert capsys.readouterr().err == f"refining ...\n{COMPILING}\n"


def test_compiling_is_announced_the_first_time_only(tmp_path):
    arguments = ["-m", "lumpkit", "reduce", EXAMPLE, "--engine", "compiled"]
    runs = [python(*arguments, NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(2)]
    assert [(run.returncode, COMPILING in run.stderr) for run in runs] == [(0, True), (0, False)]


def test_help_and_small_inputs_never_load_the_compiler(tmp_path):
    script = f"""
import sys
from lumpkit.cli.main import run
assert run(["--help"]) == run(["reduce", "--help"]) == 0 and "numpy" not in sys.modules
network, reduced = {str(ISLANDS)!r}, {str(tmp_path / "r.crn")!r}
jobs = [["reduce", network, "-o", reduced], ["verify", network, reduced], ["centrality", reduced]]
assert not any(map(run, jobs)) and "numba" not in sys.modules
"""
    finished = python("-c", script)
    assert finished.returncode == 0, finished.stderr
