"""What it takes for `verify` to know a further method."""

from dataclasses import replace

import pytest

import lumpkit
from idol.methods import METHODS, Method
from lumpkit.cli.commands.verify import verification_report
from reducer.proofs.methods import DEFINITIONS
from tests.support import parse

TWIN = Method(name="twin", title="twin lumping", is_exact=True, has_blocks=True)
MODEL = parse("a' = -a, b' = -b, c' = -2*c")


def test_each_declared_method_has_the_entry_that_its_properties_ask_for():
    has_definition = {name: definition is not None for name, definition in DEFINITIONS.items()}
    assert has_definition == {name: method.has_blocks for name, method in METHODS.items()}


def test_a_declared_method_without_an_entry_gets_no_verdict(monkeypatch):
    monkeypatch.setitem(METHODS, TWIN.name, TWIN)
    with pytest.raises(lumpkit.InputError, match="verify has no proof for a twin lumping"):
        lumpkit.verify(MODEL, partition=[["a", "b"], ["c"]], method="twin")


def test_one_entry_gives_verdicts_witnesses_and_reports(monkeypatch):
    definition = replace(DEFINITIONS["fde"], witness_kind="twin", flaw="their slopes are {difference} apart")
    monkeypatch.setitem(METHODS, TWIN.name, TWIN)
    monkeypatch.setitem(DEFINITIONS, TWIN.name, definition)

    right = lumpkit.verify(MODEL, partition=[["a", "b"], ["c"]], method="twin")
    assert verification_report(right).splitlines() == [
        "valid: the partition of 3 variables in 2 blocks is a twin lumping",
        "it is the coarsest",
    ]
    wrong = lumpkit.verify(MODEL, partition=[["a"], ["b", "c"]], method="twin")
    assert verification_report(wrong).splitlines() == [
        "invalid: the partition is not a twin lumping",
        "witness: b and c share a block, but their slopes are 1 apart",
    ]
