"""A method that is added by the steps of docs/architecture.md works everywhere, with no other edit."""

import json
import math
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT

# Twins have one right-hand side for all values of the variables. So they are a BDE, but mostly a finer one.
DECLARATION = """
TWINS = Method(
    name="twins", title="twin partition", is_backward=True, is_exact=True, has_blocks=True,
    options=("engine", "pre_partition"),
)

METHODS = {method.name: method for method in (TWINS, """

SEARCH = '''
"""Twins: the BDE of y' = f(x), in which only the y are refined."""

from dataclasses import replace

from idol.algebra.atoms import Lifted
from reducer import bde
from reducer.engines.problem import Problem
from reducer.partition import start_for_values
from reducer.protocol import Equivalence


def problem(model):
    system, items, count = model.lifted.system, model.lifted.items.copy(), len(model.variables)
    first_y = items.reserve(count)
    moved = replace(system, size=items.size, targets=system.targets + first_y)
    return Problem(Lifted(moved, items), first_y, count)


EQUIVALENCE = Equivalence(problem=problem, start=start_for_values, quotient=bde.quotient)
'''

SEARCH_ENTRY = """
from idol.methods import TWINS
from reducer import twins

SEARCHES[TWINS] = partial(refine, twins.EQUIVALENCE)
"""

PROOF_ENTRY = """
from reducer.proofs.terms import Terms


def right_hand_sides(model):
    items, count = model.lifted.items.copy(), len(model.variables)
    first_block = items.reserve(count)
    return Signatures(Terms.of_system(model.lifted.system), items, slice(first_block, first_block + count))


DEFINITIONS["twins"] = MethodDefinition(
    signatures=right_hand_sides,
    part_of=definitions.in_one_part,
    witness_kind="twins",
    flaw="their equations differ by {difference}",
)
"""

MODEL = "a' = -a - b\nb' = -a - b\nc' = -c\nd' = -d\n"


def append(file, text):
    file.write_text(file.read_text(encoding="utf-8") + text, encoding="utf-8")


def with_twins(folder, has_proof):
    """Copies the source, adds the method, and returns a function that runs that copy's command line."""
    for package in ("idol", "crn", "translators", "reducer", "lumpkit"):
        shutil.copytree(ROOT / package, folder / package)
    table = folder / "idol/methods.py"
    before, found, after = table.read_text(encoding="utf-8").partition(
        "METHODS = {method.name: method for method in ("
    )
    assert found
    table.write_text(before + DECLARATION + after, encoding="utf-8")
    (folder / "reducer/twins.py").write_text(SEARCH, encoding="utf-8")
    append(folder / "reducer/methods.py", SEARCH_ENTRY)
    if has_proof:
        append(folder / "reducer/proofs/methods.py", PROOF_ENTRY)
    (folder / "model.idol").write_text(MODEL, encoding="utf-8")

    def run(command):
        words = [sys.executable, "-m", "lumpkit", *command.split()]
        return subprocess.run(words, cwd=folder, capture_output=True, text=True, encoding="utf-8")

    return run


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return with_twins(tmp_path_factory.mktemp("twins"), has_proof=True)


def test_it_reduces_and_its_file_is_shown_and_proved(run):
    assert "coarsest twin partition" in run("reduce model.idol --method twins -o twins.ode").stdout
    assert "twin partition" in run("show twins.ode").stdout
    proof = run("verify model.idol twins.ode").stdout
    assert "valid: the partition of 4 variables in 3 blocks is a twin partition" in proof
    assert "it is the coarsest" in proof


def test_verify_holds_a_partition_to_its_definition(run):
    assert run("reduce model.idol --partition-out bde.json").returncode == 0
    refusal = run("verify model.idol --partition bde.json --method twins")
    assert "c and d share a block, but their equations differ by -c + d" in refusal.stdout


def test_its_quotient_is_simulated_and_lifted(run):
    compared = json.loads(run("simulate model.idol --t-end 1 --compare --method twins --json").stdout)
    assert compared["comparison"]["blocks"] == 3 and compared["comparison"]["agree"]
    assert run("reduce model.idol --method twins -o lifted.ode").returncode == 0
    lifted = json.loads(run("simulate lifted.ode --t-end 1 --lift --json").stdout)
    assert lifted["final"]["b"] == pytest.approx(math.exp(-2))


def test_options_that_it_does_not_declare_are_refused(run):
    assert "--method twins, fde, se or linear" in run("reduce model.idol --method twins --epsilon 1").stderr
    refusal = run("reduce model.idol --method twins --symbolic-parameters")
    assert "a twin partition holds for the parameters' values only" in refusal.stderr


def test_without_a_definition_verify_gives_no_verdict(tmp_path):
    run = with_twins(tmp_path, has_proof=False)
    assert run("reduce model.idol --method twins -o twins.ode").returncode == 0
    assert "verify has no proof for a twin partition" in run("verify model.idol twins.ode").stderr
