"""The command line, ``show`` and the pictures know the methods only from their table."""

import subprocess
import sys
from dataclasses import replace

import lumpkit
from idol.methods import FDE, METHODS
from lumpkit.plots.reductions import reduction_figure
from reducer.methods import SEARCHES
from tests.support import MODELS, ROOT

TWO_SITES = MODELS / "two_sites.crn"


def test_a_new_method_is_a_choice_of_reduce_and_simulate():
    script = """
from idol.methods import METHODS, Method
METHODS["novel"] = Method(name="novel", title="novel lumping")
from lumpkit.cli.main import run
run(["reduce", "--help"])
run(["simulate", "--help"])
"""
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True)
    helps = " ".join(printed.split())
    assert helps.count("|novel]") == 2
    assert "linear or novel." in helps


def test_titles_come_from_the_table(monkeypatch, cli, tmp_path):
    retitled = replace(FDE, title="forward lumping")
    monkeypatch.setitem(METHODS, "fde", retitled)
    monkeypatch.setitem(SEARCHES, retitled, SEARCHES[FDE])
    reduced = tmp_path / "reduced.crn"
    assert "coarsest forward lumping," in cli("reduce", TWO_SITES, "--method", "fde", "-o", reduced).out
    assert "by forward lumping" in cli("show", reduced).out
    assert (
        "by forward lumping" in cli("simulate", TWO_SITES, "--t-end", "1", "--compare", "--method", "fde").out
    )
    figure = reduction_figure(lumpkit.reduce(TWO_SITES, method="fde")._reduced, "fde")
    assert "forward lumping" in figure.get_suptitle()
