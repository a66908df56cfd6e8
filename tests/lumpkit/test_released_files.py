"""Files that a release wrote must open in every later one. Never regenerate the samples."""

import math
from pathlib import Path

import pytest

import lumpkit
from tests.support import inner, odes

FOLDER = Path(__file__).parent / "format1"
SECOND = FOLDER.with_name("format2")


@pytest.mark.parametrize(
    "name",
    ["net.crn", "net.ode", "net.idol", "reduced.crn", "reduced.idol", "sums.ode"]
    + [f"links_{kind}.{kind}" for kind in ("edges", "csv", "graphml")],
)
def test_networks_keep_their_labels_and_scores(name):
    result = lumpkit.centrality(FOLDER / name)
    assert [score[:2] for score in result.nodes + result.layers] == [
        ("1", "Port Sud"),
        ("2", "Île"),
        ("3", "3"),
        ("1", "bus"),
        ("2", "ferry"),
    ]
    assert result.nodes[0].value == pytest.approx(0.351439, abs=5e-7)


@pytest.mark.parametrize("name", ["reduced.crn", "reduced.idol", "sums.ode"])
def test_quotients_still_verify(name):
    assert lumpkit.verify(FOLDER / "net.crn", FOLDER / name).coarsest


@pytest.mark.parametrize("name", ["blocks.json", "blocks.csv", "blocks.txt"])
def test_partitions_still_verify(name):
    assert lumpkit.verify(FOLDER / "net.crn", partition=FOLDER / name).coarsest


def test_a_bare_file_keeps_its_sections():
    bare, full = inner(lumpkit.read(FOLDER / "two_sites.idol")), inner(lumpkit.read(FOLDER / "two_sites.crn"))
    assert (odes(bare), bare.parameters, bare.views) == (odes(full), full.parameters, full.views)
    assert (list(bare.parameters), list(bare.views)) == (["on", "off"], ["bound"])
    assert bare.initial_values.tolist() == [10, 1, 0, 0, 0]


@pytest.mark.parametrize(("name", "method"), [("legacy_fde.crn", "fde"), ("se.crn", "se")])
def test_quotients_still_name_their_method(name, method):
    proof = lumpkit.verify(FOLDER / "two_sites.crn", FOLDER / name)
    assert (proof.method, proof.valid, proof.blocks) == (method, True, 4)


@pytest.mark.parametrize("name", ["sections.ode", "sections.idol"])
def test_symbols_constraints_and_algebraic_variables_are_kept(name):
    model = inner(lumpkit.read(FOLDER / name))
    assert (model.symbols, len(model.constraints), model.algebraic) == (("p", "q"), 3, 1)
    assert [model.true_names.get(each, each) for each in model.parameters] == ["lambda"]


@pytest.mark.parametrize("kind", ["xml", "net"])
def test_sbml_and_bionetgen_keep_their_odes_views_and_blocks(kind):
    model = inner(lumpkit.read(FOLDER / f"two_sites.{kind}"))
    assert (odes(model), list(model.views)) == (
        odes(inner(lumpkit.read(FOLDER / "two_sites.crn"))),
        ["bound"],
    )
    proof = lumpkit.verify(model, FOLDER / f"reduced.{kind}")
    assert (proof.valid, proof.blocks) == (True, 4)


def test_a_supra_system_keeps_its_pairs():
    degrees = lumpkit.centrality(FOLDER / "supra.ode", measure="degree").to_dict(by="label")
    assert degrees == {"Port Sud": 5, "Île": 5, "3": 4}


def test_an_approximate_quotient_stays_marked():
    assert lumpkit.info(FOLDER / "approximate.ode").approximate
    assert not lumpkit.verify(FOLDER / "net.crn", FOLDER / "approximate.ode").valid


@pytest.mark.parametrize("kind", ["ode", "crn", "idol", "xml", "net"])
def test_a_quotient_keeps_its_true_names_and_what_it_relies_on(kind):
    path = SECOND / f"bde.{kind}"
    proof = lumpkit.verify(SECOND / "original.ode", path)
    assert (proof.valid, proof.free_parameters, proof.fixed_parameters) == (True, ("k",), ("ka", "kb"))
    assert lumpkit.simulate(path, t_end=1, values={"k": 2}).final["E"] == pytest.approx(math.exp(-2))
    with pytest.raises(lumpkit.InputError, match="relies on"):
        lumpkit.simulate(path, t_end=1, values={"kb": 5})


@pytest.mark.parametrize("kind", ["ode", "crn", "idol", "xml", "net"])
def test_a_linear_lumping_keeps_its_forms(kind):
    path = SECOND / f"linear.{kind}"
    proof = lumpkit.verify(SECOND / "original.ode", path)
    assert (proof.valid, proof.method, proof.views) == (True, "linear", ("total",))
    assert lumpkit.show(path).holds["y2"] == "a + 2*b"


def test_a_quotient_keeps_its_events():
    run = lumpkit.simulate(SECOND / "events.xml", t_end=1)
    assert (run.events, run.final["x"]) == (1, pytest.approx(2 / math.e))
