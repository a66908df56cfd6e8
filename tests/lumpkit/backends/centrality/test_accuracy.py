"""On badly scaled networks, a score that is called exact is right in every entry."""

import math
from contextlib import ExitStack
from random import Random
from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import lumpkit
from tests.lumpkit.backends.centrality import badly_scaled
from tests.lumpkit.backends.centrality.badly_scaled import FAMILIES, Reference, mp, relative_error, weighted
from tests.support import CASES, network

RING = CASES / "numbers" / "ring60.edges"


def directed(weights, size):
    matrix = sparse.csr_array(
        (list(map(float, weights.values())), tuple(zip(*weights, strict=True))), (size, size)
    )
    return lumpkit.read(matrix, directed=True)


def ring_of(weights):
    return directed(dict(zip(badly_scaled.ring(None, len(weights)), weights, strict=True)), len(weights))


def assert_right(result, expected, floor=1e-200):
    assert (result.accuracy, relative_error(result.to_numpy(), expected, floor) < 1e-9) == ("exact", True)


def as_if_large():
    """Makes small components take the sparse methods."""
    patches = ExitStack()
    for name in ("spectrum._DENSE_UP_TO", "diagonal.DENSE_UP_TO"):
        patches.enter_context(patch(f"lumpkit.backends.centrality.linear.{name}", 2))
    return patches


@pytest.mark.parametrize("family", FAMILIES)
@settings(max_examples=6)
@given(st.integers(0, 10**6), st.booleans())
def test_every_measure_against_mpmath(family, seed, is_large):
    random = Random(seed)
    size = random.randint(5, 11)
    weights = weighted(random, family(random, size))
    net, reference = directed(weights, size), Reference(weights, size)
    alpha, beta = 0.9 / float(reference.radius), 4 / float(reference.radius)
    method = random.choice(["krylov", "arnoldi"]) if is_large else "dense"
    for measure, parameters, options in [
        ("degree", {}, {}),
        ("eigenvector", {}, {}),
        ("katz", {"alpha": alpha}, {}),
        ("pagerank", {"damping": 0.85}, {}),
        ("total-communicability", {"beta": beta}, {}),
        ("subgraph", {"beta": beta}, {"method": method}),
        ("resolvent-subgraph", {"alpha": alpha}, {"method": method}),
    ]:
        expected = reference.scores(measure, **parameters)
        for reduce in (True, False):
            with as_if_large() if is_large else ExitStack():
                result = lumpkit.centrality(net, measure=measure, reduce=reduce, **parameters, **options)
            if measure == "eigenvector":
                assert result.parameters["lambda_max"] == pytest.approx(float(reference.radius), rel=1e-11)
            if measure == "eigenvector" and family is badly_scaled.chain_of_cycles and result.warnings:
                assert result.accuracy == "estimated"  # only here can parts nearly tie
            else:
                assert_right(result, expected)
                assert relative_error(result.to_numpy(), expected) <= result.error_bound


@pytest.mark.parametrize("size", [40, 320])
@pytest.mark.parametrize("order", [list, sorted])
def test_long_rings_against_closed_forms(size, order):
    """Sorted, the weights make the eigenvector span more than floats can."""
    random = Random(size)
    weights = order(10.0 ** random.randint(-12, 12) for _ in range(size))
    radius = mp.fprod(weights) ** (mp.one / size)
    vector = np.cumprod([mp.one, *(radius / weight for weight in weights[:-1])])
    ring, beta = ring_of(weights), size / 2 / float(radius)
    assert_right(lumpkit.centrality(ring), vector / mp.norm(vector))
    walks = sum((beta * radius) ** (size * turns) / mp.factorial(size * turns) for turns in range(4))
    assert_right(lumpkit.centrality(ring, measure="subgraph", beta=beta), [walks] * size)
    if size < 100:
        result = lumpkit.centrality(ring, measure="resolvent-subgraph", alpha_factor=0.99)
        assert_right(result, [1 / (1 - 0.99**size)] * size)


@pytest.mark.parametrize("reduce", [True, False])
def test_the_ring_of_sixty(reduce):
    result = lumpkit.centrality(RING, directed=True, reduce=reduce)
    scores = [result.to_dict()[id_] for id_ in ("1", "2", "60")]
    assert (result.accuracy, result.parameters["lambda_max"]) == ("exact", pytest.approx(10, rel=1e-13))
    assert scores == pytest.approx([0.990, 0.099, 0.099], abs=5e-4)
    katz = lumpkit.centrality(RING, directed=True, measure="katz", alpha=0.06, reduce=reduce)
    laps = np.cumprod([1, *[6] * 30, *[0.06] * 30])
    assert (katz.accuracy, katz.to_dict()["1"]) == ("exact", pytest.approx(laps[:60].sum() / (1 - laps[60])))
    with pytest.raises(lumpkit.InputError, match=r"must be below 0\.1,"):
        lumpkit.centrality(RING, directed=True, measure="katz", alpha=0.11, reduce=reduce)


@pytest.mark.parametrize("method", ["auto", "krylov", "arnoldi"])
def test_closed_walks_on_a_ring_far_from_normal(method):
    ring = lumpkit.read(CASES / "numbers" / "ring_subgraph.edges", directed=True)
    result = lumpkit.centrality(ring, measure="subgraph", beta=0.5, method=method)
    assert_right(result, [1] * len(ring.nodes.ids))


@pytest.mark.parametrize("method", ["dense", "quadrature"])
def test_a_faint_edge_to_a_heavy_one_is_not_lost(method):
    weights = {(0, 1): "1e-12", (1, 0): "1e-12", (1, 2): "1e12", (2, 1): "1e12"}
    result = lumpkit.centrality(directed(weights, 3), measure="subgraph", beta=2e-10, method=method)
    assert_right(result, [1 + 1e-48 * math.cosh(200), math.cosh(200), math.cosh(200)])


def test_scores_far_from_the_restart_keep_their_digits():
    result = lumpkit.centrality(nx.path_graph(200), measure="pagerank", damping=0.8, personalization=[0])
    assert result.to_numpy()[1:150] == pytest.approx(2 / 3 * 0.5 ** np.arange(1, 150), rel=1e-10, abs=0)


@pytest.mark.parametrize("work", [0, 1e10])
def test_an_eigenvector_that_underflows_along_a_tail(work):
    """With no work allowed for factors, it takes the way of a network that is too large for them."""
    weights = {(0, 0): 1e12, (0, 79): 1} | {(i + 1, i): 1 for i in range(79)}
    with patch("lumpkit.backends.centrality.linear.operator._CHEAP_FACTORS", work):
        result = lumpkit.centrality(directed(weights, 80))
    assert_right(result, [mp.mpf("1e-12") ** i for i in range(80)])


def test_small_scores_of_the_f_eigenvector():
    """A layer of its own makes a faint edge's scores converge slowly, and far below the tolerance."""
    edges = {(0, 1, 0): "1", (1, 2, 0): "2", (3, 4, 1): "1e-3", (0, 2, 2): "1e-12"}
    net = network("".join(f"{layer + 1} {i + 1} {j + 1} {w}\n" for (i, j, layer), w in edges.items()))
    expected = badly_scaled.f_eigenvector(
        edges | {(j, i, layer): w for (i, j, layer), w in edges.items()}, 5, 3
    )
    for reduce in (True, False):
        result = lumpkit.centrality(net, reduce=reduce)
        assert result.accuracy == "exact"
        assert relative_error(result.to_numpy(), expected) <= result.error_bound <= 1e-8
    loose = lumpkit.centrality(net, tolerance=1e-3)
    assert (loose.accuracy, "--tolerance" in loose.warnings[0]) == ("estimated", True)


@pytest.mark.parametrize(
    "arcs",
    [
        "1 2 1e12\n2 1 1e12\n3 4 1e12\n4 3 1e12\n1 3 1e-12\n3 1 4e-12",  # 1e-24 of the weights decides
        "1 2 1e12\n2 1 1e12\n3 4 1e12\n4 3 1e12\n3 5 1e-12\n5 3 1e-12",  # the radii differ by 1e-48
    ],
)
def test_an_eigenvector_that_rounding_decides_is_an_estimate(cli, write, arcs):
    status, out, err = cli("centrality", write("n.edges", arcs), "--directed", "--compare")
    assert (status, out.startswith("ESTIMATED eigenvector")) == (0, True)
    assert "warning: the scores are estimates" in err and "warning: the scores on the original" in err


def test_a_parameter_at_its_limit_gives_an_estimate_with_a_bound():
    result = lumpkit.centrality(nx.cycle_graph(5), measure="katz", alpha=0.5 - 2.0**-35)
    assert (result.accuracy, "--alpha" in result.warnings[0]) == ("estimated", True)
    assert relative_error(result.to_numpy(), [2.0**34] * 5) <= result.error_bound < 1e-3


def test_ids_that_the_file_never_names():
    gaps = CASES / "networks" / "gap_ids.edges"
    for job in (
        lambda **more: lumpkit.centrality(gaps, measure="pagerank", **more),
        lambda **more: lumpkit.hubs(gaps, **more),
    ):
        [warning] = job().warnings
        assert ("2 ids" in warning, "--named-ids" in warning, job(named_ids=True).warnings) == (
            True,
            True,
            (),
        )
    assert not lumpkit.centrality(gaps).warnings  # there they score 0
