import json
import random
from fractions import Fraction
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import spearmanr

import lumpkit
from reducer import approximate
from tests import definitions
from tests.strategies import model_texts, planted_texts
from tests.support import (
    DATA,
    ISLANDS,
    MODELS,
    as_sets,
    compiled_kernels,
    edge_text,
    emit,
    inner,
    needs_data,
    network,
    ode_file,
    odes,
    parse,
)

NEAR = ode_file("d(a) = -a\nd(b) = -1.2*b\nd(c) = a + b - 3*c", "a = 1 b = 1 c")


def check(model, epsilon):
    found = lumpkit.reduce(model, epsilon=epsilon, pre_partition="none").partition
    assert as_sets(found) == definitions.coarsest_near_bde(odes(model), [model.variables], Fraction(epsilon))
    return len(found)


@given(
    model_texts() | planted_texts().map(lambda planted: planted[0]),
    st.sampled_from(["0", "0.1", "1", "2", "7/3"]),
)
def test_the_definition(text, epsilon):
    check(parse(text), epsilon)


@pytest.mark.parametrize("seed", range(12))
def test_splits_that_are_followed_along_a_chain_are_those_of_the_definition(seed):
    draw = random.Random(seed)
    weights = draw.choice([[2], [2, 2, 2.1], [1, 1, 1, 3], [2, 2, 2, -2]])
    sides = [
        [f"{draw.choice(weights)}*v{other}" for other in (each - 1, each + 1) if 0 <= other < 40]
        + [f"v{draw.randrange(40)}*v{draw.randrange(40)}"] * (draw.random() < 0.05)
        for each in range(40)
    ]
    model = parse("\n".join(f"v{each}' = {' + '.join(side)}" for each, side in enumerate(sides)))
    with patch("reducer.approximate._PLAIN_ROUNDS", 1):
        sizes = [check(model, epsilon) for epsilon in ("0.3", "1", "1.9", "2.5", "4")]
    assert sizes[0] >= 20


def test_a_path_needs_few_whole_rounds():
    path = network(edge_text((layer, node, node + 1, 1) for layer in (1, 2) for node in range(1, 400)))
    with patch("reducer.approximate._split", wraps=approximate._split) as rounds:
        assert lumpkit.reduce(path, epsilon=1).node_blocks == 200
    assert rounds.call_count < 12


@pytest.mark.parametrize("seed", range(6))
def test_larger_models_on_the_compiled_path(seed):
    draw = random.Random(seed)
    terms = (
        " + ".join(
            f"{draw.choice([1, 2, 2, 5, -1])}*v{int(120 * draw.random() ** 3)}"
            for _ in range(draw.randint(1, 3))
        )
        for _ in range(120)
    )
    model = parse("\n".join(f"v{number}' = {text}" for number, text in enumerate(terms)))
    with compiled_kernels():
        sizes = [check(model, epsilon) for epsilon in ("1", "1.5", "2", "4")]
    assert sizes == sorted(sizes, reverse=True)


@needs_data
def test_the_published_partitions():
    data = json.loads((DATA / "reference/epsilon_bde.json").read_text())
    model = inner(lumpkit.read(DATA / "reference" / data["model"]))
    found = {
        each: lumpkit.reduce(model, epsilon=each, pre_partition="user").partition
        for each in map(str, range(1, 26))
    }
    assert {key: as_sets(blocks) for key, blocks in found.items()} == {
        key: as_sets(blocks) for key, blocks in data["blocks_by_epsilon"].items()
    }


@pytest.mark.parametrize(("sums", "feed", "start"), [(False, 2, 1), (True, 1, 2)])
def test_the_quotient_averages(sums, feed, start):
    reduced = parse(emit(lumpkit.reduce(parse(NEAR), epsilon=0.2, sums=sums).model))
    assert odes(reduced) == {"a": {"a": Fraction(-11, 10)}, "c": {"a": feed, "c": -3}}
    assert reduced.initial_values.tolist() == [start, 0]
    assert lumpkit.reduce(parse(NEAR), epsilon="0.19999999999999999999").blocks == 3


@pytest.mark.parametrize("name", ["r.ode", "r.crn", "r.idol", "r.xml", "r.net"])
def test_it_is_marked_everywhere_and_does_not_verify(cli, write, tmp_path, name):
    source, reduced, blocks = write("m.ode", NEAR), tmp_path / name, tmp_path / "p.txt"
    assert (
        "APPROXIMATE" in cli("reduce", source, "--epsilon", 1, "-o", reduced, "--partition-out", blocks).out
    )
    assert "APPROXIMATE" in reduced.read_text() and "APPROXIMATE" in blocks.read_text()
    assert lumpkit.info(reduced).approximate and lumpkit.reduce(reduced).approximate
    for claim in ([reduced], ["--partition", blocks]):
        outcome = cli("verify", source, *claim, "--json")
        assert (outcome.status, outcome.json["witness"]["difference"]) == (1, "0.2*a")


def test_zero_is_exact():
    exact, zero = (lumpkit.reduce(MODELS / "enzymes.ode", epsilon=each) for each in (None, 0))
    assert (zero.partition, zero.approximate, zero.coarsest) == (exact.partition, False, True)


@pytest.mark.parametrize("options", [{}, {"measure": "katz", "alpha": 0.05}, {"measure": "pagerank"}])
def test_centralities_report_the_error_that_they_make(cli, tmp_path, options):
    epsilons = [0.3 if options.get("measure") == "pagerank" else 2, 0, 1000]
    result = lumpkit.centrality(
        ISLANDS, epsilon=epsilons, compare=True, plot=tmp_path / "p.png", top=5, **options
    )
    exact, near = lumpkit.centrality(ISLANDS, **options).to_numpy(), result.to_numpy()
    some, none, most = result.approximations
    assert (result.accuracy, result.comparison.approximate, most.blocks < some.blocks < none.blocks) == (
        "approximate",
        True,
        True,
    )
    assert some.max_rel_difference == pytest.approx(np.abs(exact - near).max() / exact.max())
    assert some.rank_correlation == pytest.approx(spearmanr(exact.round(12), near.round(12))[0])
    assert (none.max_abs_difference, none.rank_correlation, none.top_overlap) == pytest.approx((0, 1, 1))
    assert (most.rank_correlation, most.top_overlap) == (None, pytest.approx(5 / 18, abs=0.06))
    assert cli("centrality", ISLANDS, "--epsilon", "1,2", "--compare").status == 0


@pytest.mark.parametrize(("measure", "options"), [(None, {}), ("katz", {"system": "supra"})])
def test_an_approximate_file_gives_the_same_scores(measure, options):
    reduced = parse(emit(lumpkit.reduce(ISLANDS, epsilon=2, **options).model))
    direct, from_file = (
        lumpkit.centrality(ISLANDS, measure=measure, epsilon=2),
        lumpkit.centrality(reduced, measure=measure),
    )
    assert (from_file.accuracy, from_file.to_numpy()) == ("approximate", pytest.approx(direct.to_numpy()))


def test_simulations_report_the_error_that_they_make(tmp_path):
    result = lumpkit.simulate(parse(NEAR), t_end=3, epsilon=[0.2, 0.1], compare=True, plot=tmp_path / "p.svg")
    gaps = [np.abs(np.exp(-rate * result.times) - np.exp(-1.1 * result.times)).max() for rate in (1, 1.2)]
    assert [each[1:3] for each in result.approximations] == [
        (2, pytest.approx(max(gaps), rel=1e-5)),
        (3, pytest.approx(0)),
    ]


def test_a_script_goes_as_far_as_the_partition(write):
    command = 'approximateBDE(epsilon=0.2, prePartition=IC, matlabScript="p.m", paramsToPerturb=[k1,k2])'
    result = lumpkit.run(path := write("s.ode", NEAR.replace("end model", f"{command}\nend model")))
    assert any("no perturbation script" in note for note in result.notes)
    assert sorted(each.name for each in path.parent.iterdir()) == ["p_partition.txt", "s.ode"]
    assert "Size: 2\n0-a \n1-b \n" in path.with_name("p_partition.txt").read_text()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"epsilon": -1}, "from 0 up"),
        ({"epsilon": 1, "method": "fde"}, "neither"),
        ({"epsilon": [1, 2], "output": "never.ode"}, "one epsilon"),
        ({"epsilon": 1}, "not a polynomial"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(lumpkit.InputError, match=cause):
        lumpkit.reduce(MODELS / "enzymes.ode", **options)
