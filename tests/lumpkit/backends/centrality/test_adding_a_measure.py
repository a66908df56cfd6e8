"""Adding a measure takes a function and an entry in the table. These tests add one in just that way."""

import importlib.util
from dataclasses import replace

import networkx as nx
import pytest

import lumpkit
from lumpkit import InputError
from lumpkit.backends.centrality.accuracy import NOISE, Checked
from lumpkit.backends.centrality.measures.measure import Measure, MeasureFamily, QuotientKind
from lumpkit.backends.centrality.measures.table import MEASURES, SUPRA_OPTIONS
from lumpkit.backends.centrality.measures.walks import WalkOutcome
from lumpkit.cli.commands import lumpkit_command

SIZES_SEEN = []


def three_steps(matrix, inputs):
    """A^3 1: the number of walks of three steps from each node."""
    SIZES_SEEN.append(matrix.operator.size)
    walks = matrix.weights
    for _ in range(3):
        walks = matrix.operator @ walks
    yield WalkOutcome(Checked(matrix.expanded(walks), 3 * NOISE), "product")


THREE_STEPS = Measure(
    name="three-steps",
    title="walks of three steps",
    family=MeasureFamily.MATRIX,
    function=f"{__name__}:three_steps",
    options=SUPRA_OPTIONS,
)
PRESERVED = replace(THREE_STEPS, preserved_by=QuotientKind.MATRIX_BDE)

# In the complete bipartite graph on 2 and 5 nodes, a walk has 5 and 2 choices by turns.
EDGES = "".join(f"{left} {right}\n" for left in (1, 2) for right in range(3, 8))
EXPECTED = pytest.approx({"1": 5 * 2 * 5, "2": 5 * 2 * 5} | dict.fromkeys("34567", 2 * 5 * 2), rel=1e-14)
NODES = 7
BLOCKS = 2


@pytest.fixture
def add(monkeypatch):
    def add_entry(measure):
        SIZES_SEEN.clear()
        monkeypatch.setitem(MEASURES, measure.name, measure)
        # The command reads the table when the program starts, so its module is run afresh.
        spec = importlib.util.find_spec("lumpkit.cli.commands.centrality")
        module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        monkeypatch.setitem(lumpkit_command.commands, "centrality", module.centrality)

    return add_entry


@pytest.fixture
def edges(write):
    return write("bipartite.edges", EDGES)


@pytest.fixture
def quotient(edges, tmp_path):
    lumpkit.reduce(edges, tmp_path / "quotient.ode")
    return tmp_path / "quotient.ode"


@pytest.fixture(params=["python", "command"])
def scores(request, cli):
    """The nodes' scores and the number of unknowns, through the public function or the command."""

    def by_python(source):
        result = lumpkit.centrality(source, measure="three-steps")
        return result.to_dict(), result.blocks

    def by_command(source):
        shown = cli("centrality", source, "--measure", "three-steps", "--json").json
        return {node["id"]: node["value"] for node in shown["nodes"]}, shown["blocks"]

    return {"python": by_python, "command": by_command}[request.param]


def test_a_new_measure_is_computed_on_the_original(add, scores, edges):
    add(THREE_STEPS)
    assert scores(edges) == (EXPECTED, NODES)
    assert SIZES_SEEN == [NODES]


@pytest.mark.parametrize("preserved_by", [None, QuotientKind.TWINS])
def test_it_is_never_run_on_a_quotient_that_it_does_not_declare(add, cli, edges, quotient, preserved_by):
    add(replace(THREE_STEPS, preserved_by=preserved_by))
    refusals = [
        (quotient, {}, [], "this quotient does not preserve three-steps"),
        (edges, {"epsilon": 1}, ["--epsilon", 1], "three-steps has no option 'epsilon'"),
        (edges, {"compare": True}, ["--compare"], "nothing to compare"),
    ]
    for source, options, flags, cause in refusals:
        with pytest.raises(InputError, match=cause):
            lumpkit.centrality(source, measure="three-steps", **options)
        outcome = cli("centrality", source, "--measure", "three-steps", *flags)
        assert (outcome.status, cause in outcome.err) == (2, True)
    assert SIZES_SEEN == []


def test_once_it_is_declared_preserved_it_is_computed_on_the_quotient(add, scores, edges, quotient):
    add(PRESERVED)
    assert scores(edges) == (EXPECTED, BLOCKS)
    assert scores(quotient) == (EXPECTED, BLOCKS)
    assert SIZES_SEEN == [BLOCKS, BLOCKS]


def test_it_can_then_be_compared_and_approximated(add, edges):
    add(PRESERVED)
    assert lumpkit.centrality(edges, measure="three-steps", compare=True).comparison.agree
    assert SIZES_SEEN == [BLOCKS, NODES]
    near = lumpkit.centrality(edges, measure="three-steps", epsilon=10)
    mean_degree = 2 * 10 / NODES
    assert (near.accuracy, near.blocks) == ("approximate", 1)
    assert near.to_numpy() == pytest.approx([mean_degree**3] * NODES)


def test_it_takes_the_options_that_it_declares_and_no_others(add):
    add(THREE_STEPS)
    layers = {"a": nx.cycle_graph(4), "b": nx.cycle_graph(4)}
    result = lumpkit.centrality(layers, measure="three-steps", omega=0.5)
    assert result.to_numpy("joint") == pytest.approx(2.5**3)
    with pytest.raises(InputError, match="three-steps has no option 'damping'; it is for pagerank"):
        lumpkit.centrality(layers, measure="three-steps", damping=0.5)
    with pytest.raises(InputError, match=r"no option 'omega'; it is for .*, three-steps$"):
        lumpkit.centrality(layers, measure="f-eigenvector", omega=0.5)


def test_the_help_the_report_and_the_plot_name_it(cli, add, edges, tmp_path):
    assert "three-steps" not in cli("centrality", "--help").out
    add(THREE_STEPS)
    assert "three-steps" in cli("centrality", "--help").out
    report = cli("centrality", edges, "--measure", "three-steps", "--plot", tmp_path / "scores.svg").out
    assert report.startswith("three-steps centrality: exact, by product on 7 unknowns")
    assert "walks of three steps" in (tmp_path / "scores.svg").read_text(encoding="utf-8")
