"""Reading a network, and centralities against plain scipy. Each result is checked against its yardstick's."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from measuring import Row, best, call, command, data
from networks import write_cannes, write_temporal
from scipy import sparse
from scipy.sparse.linalg import cg, expm_multiply

import lumpkit
from idol.support.stopwatch import Stopwatch
from lumpkit.backends.centrality.f_eigenvector import IterationSettings
from lumpkit.backends.centrality.f_eigenvector import f_eigenvector as iterate
from lumpkit.backends.centrality.multiplex_quotient import lumped
from translators.multiplex_from_model import Multiplex

SAMPLED_VECTORS = 100


def reading(folder: Path) -> Iterator[Row]:
    for name, real_weights in ("counts", False), ("real weights", True):
        edges = write_cannes(folder / "net.edges", digits=6 * real_weights)
        ours, theirs = best(call(partial(lumpkit.read, edges)), call(partial(np.loadtxt, edges)), repeats=5)
        yield Row(f"reading a million edges, {name} / `numpy.loadtxt`", ours.seconds, theirs.seconds, "≤ 2")


def _plain_loop(matrices: list[sparse.csr_array]) -> np.ndarray:
    x, t = (np.full(size, 1 / size) for size in (matrices[0].shape[0], len(matrices)))
    while True:
        next_x, next_t = np.zeros(len(x)), np.empty(len(t))
        for layer, matrix in enumerate(matrices):
            sums = matrix @ x
            next_x += t[layer] * sums
            next_t[layer] = x @ sums
        for vector, root in (next_x, 2.1), (next_t, 2):
            vector **= 1 / root
            vector /= vector.sum()
        if max(np.abs(next_x - x).sum(), np.abs(next_t - t).sum()) < 1e-12:
            return next_x
        x, t = next_x, next_t


def _iterated(multiplex: Multiplex) -> np.ndarray:
    return iterate(multiplex, [IterationSettings()])[0].nodes


def f_eigenvector(folder: Path) -> Iterator[Row]:
    files = {
        "Cannes size": lambda: write_cannes(folder / "net.edges"),
        "FAO": lambda: data("networks/multiplex/fao*/*.edges"),
        "Moscow": lambda: data("networks/multiplex/moscow/moscow_edges.txt"),
    }
    for name, file in files.items():
        network = lumpkit.read(file())
        jobs = [partial(_iterated, Multiplex.of(network)), partial(_plain_loop, network.to_scipy())]
        ours, theirs = best(*map(call, jobs), repeats=5 if name == "Cannes size" else 15)
        assert np.abs(ours.output - theirs.output).max() < 1e-11
        yield Row(f"f-eigenvector, {name} / a scipy loop", ours.seconds, theirs.seconds, "≤ 0.5")
    original = Multiplex.of(network)
    quotient = lumped(original, Stopwatch(), 0)
    reduced, whole = best(*(call(partial(_iterated, each)) for each in (quotient, original)), repeats=9)
    yield Row("f-eigenvector, Moscow's quotient / Moscow", reduced.seconds, whole.seconds)
    yield Row("their terms", len(quotient.adjacency), len(original.adjacency), unit="")


def matrix_functions(_: Path) -> Iterator[Row]:
    layers = lumpkit.read(data("networks/multiplex/eu-air/*.edges")).to_scipy()
    served = np.flatnonzero(sum(layers).sum(axis=0))  # as in Bergermann and Stoll
    network = lumpkit.read([layer[served][:, served] for layer in layers])
    matrix = lumpkit.supra_adjacency(network)
    size = matrix.shape[0]
    scale = 0.5 / sparse.linalg.eigsh(matrix, 1, return_eigenvectors=False)[0]
    resolvent = sparse.eye_array(size) - scale * matrix
    exponent = 10 * scale * matrix
    ones = np.ones(size)
    sample = np.random.default_rng(0).choice(size, SAMPLED_VECTORS, replace=False)

    def scores(measure: str, **parameters: object) -> np.ndarray:
        return lumpkit.centrality(network, measure=measure, **parameters).to_numpy("joint").ravel()

    def sampled_diagonal() -> np.ndarray:
        return np.array([expm_multiply(exponent, np.eye(1, size, at)[0])[at] for at in sample])

    cases = {
        "Katz, EU air / `cg`": (
            partial(scores, "katz", alpha=scale),
            lambda: cg(resolvent, ones, rtol=1e-13)[0],
        ),
        "total communicability, EU air / `expm_multiply`": (
            partial(scores, "total-communicability", beta=10 * scale),
            lambda: expm_multiply(exponent, ones),
        ),
    }
    for name, (job, yardstick) in cases.items():
        direct, reduced, theirs = best(
            call(partial(job, reduce=False)), call(job), call(yardstick), repeats=15
        )
        assert np.allclose([direct.output, reduced.output], theirs.output, 1e-10)
        yield Row(name, direct.seconds, theirs.seconds, "≤ 1")
        yield Row("the same, reducing first", reduced.seconds, theirs.seconds, "≤ 1.5")
    ours, theirs = best(call(lambda: scores("subgraph", beta=10 * scale)), call(sampled_diagonal))
    assert np.allclose(ours.output[sample], theirs.output, 1e-10)
    whole = theirs.seconds * size / SAMPLED_VECTORS
    yield Row(f"all {size:,} subgraph centralities / `expm_multiply` for each", ours.seconds, whole, "≤ 0.02")


def temporal(folder: Path) -> Iterator[Row]:
    run = command(
        "centrality", write_temporal(folder / "casts.edges"), "--measure", "katz", "--coupling", "temporal"
    )
    yield Row(
        f"Katz on 30 million temporal pairs ({run.seconds:.0f} s), peak memory / 4 GB",
        run.megabytes,
        4000,
        "≤ 1",
        "MB",
    )
