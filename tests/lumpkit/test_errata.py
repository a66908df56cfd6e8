"""The counterexamples to Petrov and Tognazzi 2020 that docs/method.md lists."""

import numpy as np
import pytest

import lumpkit
from tests.definitions import derivative_at
from tests.support import EXAMPLE, graph, odes


def dense(network):
    matrix = np.zeros((len(network.nodes.ids),) * 2)
    matrix[network.adjacency.sources, network.adjacency.targets] = 1
    return matrix


def share_a_block(result, *names):
    return any(set(names) <= set(block) for block in result.partition)


def test_definition_7_has_two_node_factors_in_a_layer_equation():
    assert odes(lumpkit.translate(EXAMPLE).model)["t1"] == {"x1*x2": 2, "x1*x3": 2}


def test_the_partition_of_example_5_is_no_bde():
    derivatives, point = odes(lumpkit.translate(EXAMPLE).model), {"x1": 1, "x2": 1, "x3": 1, "t1": 1, "t2": 2}
    assert [derivative_at(derivatives[name], point) for name in ("x1", "x2")] == [4, 5]
    proof = lumpkit.verify(EXAMPLE, partition=[["x1", "x2"], ["x3"], ["t1"], ["t2"]])
    assert (proof.valid, proof.witness) == (
        False,
        lumpkit.Witness("derivative", ("x1", "x2"), "x3*t1 - x3*t2"),
    )
    assert lumpkit.reduce(EXAMPLE).partition == [["x1", "x2"], ["x3"], ["t1", "t2"]]


def test_definition_8_needs_the_exponents():
    assert lumpkit.centrality(EXAMPLE).nodes[0] == ("1", "1", pytest.approx(0.351439, abs=5e-7))


def test_theorem_4_a_tie_does_not_put_nodes_in_one_block():
    network = graph("15 23 24 25 34 35 56")
    eigenvector = np.linalg.eigh(dense(network))[1][:, -1]
    assert eigenvector[1] == pytest.approx(eigenvector[4])
    assert not share_a_block(lumpkit.reduce(network), "x2", "x5")


def test_theorem_6_a_shared_trajectory_does_not_give_equal_scores():
    network = graph("14 15 24 25 34 35 36 37 67")
    walks = [np.linalg.matrix_power(dense(network), length).sum(axis=1) for length in range(7)]
    assert all(counts[0] == counts[5] for counts in walks)
    scores = {score.id: score.value for score in lumpkit.centrality(network, measure="f-eigenvector").nodes}
    assert [scores["1"], scores["6"]] == pytest.approx([0.130098, 0.129394], abs=5e-7)
    assert not share_a_block(lumpkit.reduce(network, system="multiplex"), "x1", "x6")
