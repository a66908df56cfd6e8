import csv
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lumpkit
from lumpkit import InputError
from lumpkit.backends.centrality.comparison import compared
from lumpkit.backends.centrality.measures.request import MeasureValues
from tests import definitions
from tests.strategies import edge_rows, summed_network
from tests.support import EXAMPLE, ISLANDS, MODELS, compiled_kernels, emit, inner, network, parse


def by_id(scores):
    return [score.value for score in sorted(scores, key=lambda score: int(score.id))]


@given(
    edge_rows(st.sampled_from(["1", "1", "1", "0.5"])),
    st.sampled_from([(2.1, 2), (4, 1)]),
    st.booleans(),
    st.booleans(),
)
def test_scores_are_those_of_the_definition(rows, exponents, reduce, is_compiled):
    alpha, beta = exponents
    with (
        compiled_kernels(is_compiled),
        patch("lumpkit.backends.centrality.f_eigenvector.HALVED_FROM", 4),
        patch("lumpkit.backends.centrality.contraction.HALVED_FROM", 4),
    ):
        result = lumpkit.centrality(
            summed_network(rows), measure="f-eigenvector", alpha=alpha, beta=beta, reduce=reduce
        )
    tensor = definitions.symmetric_tensor(rows)
    nodes, layers = definitions.f_eigenvector(tensor, len(result.nodes), len(result.layers), alpha, beta)
    assert by_id(result.nodes) + by_id(result.layers) == pytest.approx([*nodes, *layers], rel=0, abs=1e-10)


@pytest.mark.parametrize("name", ["out.ode", "out.crn", "out._ode", "out.idol"])
@pytest.mark.parametrize("source", [ISLANDS, EXAMPLE], ids=["islands", "example"])
def test_translated_and_reduced_files_give_the_labelled_scores(tmp_path, source, name):
    expected, path = lumpkit.centrality(source, reduce=False), tmp_path / name
    for job, options in [(lumpkit.translate, {}), (lumpkit.reduce, {}), (lumpkit.reduce, {"sums": True})]:
        job(source, path, **options)
        found = lumpkit.centrality(path)
        for score, wanted in zip(found.nodes + found.layers, expected.nodes + expected.layers, strict=True):
            assert score == (wanted.id, wanted.label, pytest.approx(wanted.value, rel=0, abs=1e-12))


def test_long_and_short_rows_give_the_plain_scores():
    star = network(
        "".join(f"{1 + leaf % 2} {leaf % 3 * (leaf > 90)} {leaf} {1 + leaf % 5}\n" for leaf in range(700))
    )
    with compiled_kernels():
        found = lumpkit.centrality(star, reduce=False).to_numpy()
    assert found == pytest.approx(lumpkit.centrality(star, reduce=False).to_numpy(), rel=1e-12)


def test_the_best_come_first_and_ties_keep_the_order_of_ids():
    result = lumpkit.centrality(network("1 3 2 1\n2 2 1 1\n1 1 2 1\n2 3 2 1\n1 5 5 0"), reduce=False)
    assert [score.id for score in result.nodes] == ["2", "1", "3", "4", "5"]
    assert [score.value for score in result.nodes[-2:]] == [0, 0]


@pytest.mark.parametrize("unit", ["e-400", "e400"])
def test_the_unit_of_the_weights_does_not_matter(unit):
    text = "1 1 2 1{0}\n2 2 3 3{0}\n"
    assert (
        lumpkit.centrality(network(text.format(unit))).nodes
        == lumpkit.centrality(network(text.format(""))).nodes
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"alpha": 2, "beta": 2}, "2/beta < alpha - 1"),
        ({"alpha": 1.1, "beta": 20}, "2/beta < alpha - 1"),
        ({"beta": -2}, "positive number"),
        ({"alpha": float("nan")}, "positive number"),
        ({"top": -1}, "whole number"),
        ({"compare": True, "reduce": False}, "need the reduction"),
        ({"measure": "fame"}, "must be one of"),
    ],
)
def test_bad_parameters(options, cause):
    with pytest.raises(InputError, match=cause):
        lumpkit.centrality(EXAMPLE, **options)


def test_iterations_are_counted_and_running_out_is_an_error():
    needed = lumpkit.centrality(ISLANDS).iterations
    assert lumpkit.centrality(ISLANDS, max_iterations=needed).iterations == needed
    with pytest.raises(lumpkit.ConvergenceError, match=f"did not converge in {needed - 1} iterations"):
        lumpkit.centrality(ISLANDS, max_iterations=needed - 1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("1 1 2 0\n2 1 2 0", "no edge"), ("1 1 2 1e-200\n2 1 2 1", "1e100")],
)
def test_networks_without_an_answer(text, cause):
    with pytest.raises(InputError, match=cause):
        lumpkit.centrality(network(text))


def test_models_that_are_no_network_are_refused():
    reduced = lumpkit.reduce(ISLANDS).model
    edited = (MODELS / "example5.idol").read_text().replace("t2' = 2", "t2' = 3")
    for model, cause in [
        (lumpkit.read(MODELS / "two_sites.crn"), "'L' is neither a node"),
        (parse(edited), "layer equations do not match"),
        (parse(emit(replace(inner(reduced), listing=None))), "needs the comments"),
    ]:
        with pytest.raises(InputError, match=cause):
            lumpkit.centrality(model)
    with pytest.raises(InputError, match="reduced already"):
        lumpkit.centrality(reduced, compare=True)


@pytest.mark.parametrize(
    ("reduction", "reduced", "is_smaller", "paid", "runs"),
    [
        (0.25, 0.5, True, True, 1),
        (1.25, 0.5, True, False, 3),
        (0.25, 1.5, True, False, None),
        (0.25, 0.5, False, False, None),
    ],
)
def test_the_verdict_counts_the_reduction(reduction, reduced, is_smaller, paid, runs):
    before, after = (
        MeasureValues({}, np.ones(1), np.ones(1), None, {"blocks": size}) for size in (2, 2 - is_smaller)
    )
    found = compared(
        [before], [after], [1e-12], {"original": 1.0, "reduction": reduction, "reduced": reduced}
    )
    assert (found.paid, found.break_even_runs) == (paid, runs)


def test_a_wrong_partition_fails_the_comparison(cli):
    with patch("reducer.engines.symbolic.coarsest_bde", lambda system, start: start):
        status, out, _ = cli("centrality", ISLANDS, "--compare")
    assert (status, "DISAGREE" in out) == (1, True)


def test_the_csv_file_has_every_score_and_no_formula(write, tmp_path):
    result = lumpkit.centrality(write("n.csv", "road,=A1,b,1\nsea,b,c,2\n"), tmp_path / "out.csv", top=1)
    rows = list(csv.reader((tmp_path / "out.csv").read_text().splitlines()))
    assert [row[:2] for row in rows] == [
        ["kind", "id"],
        ["node", "b"],
        ["node", "c"],
        ["node", "'=A1"],
        ["layer", "sea"],
        ["layer", "road"],
    ]
    assert result.nodes == [("b", "b", float(rows[1][3]))]
