"""Refinement against Traces, and approximate reduction."""

import subprocess
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean

import numpy as np
from measuring import Row, Run, Skipped, best, call, data
from scipy import sparse

import lumpkit
from reducer.engines.compiled import coarsest_bde
from reducer.partition import Partition


def _graphs() -> Iterator[tuple[str, object]]:
    random, million = np.random.default_rng(0), np.arange(1, 1_000_000)
    grid = np.arange(1_000_000).reshape(1000, 1000)
    edges = {
        "a random graph": random.integers(200_000, size=(2, 1_000_000)),
        "a random tree": (million, random.integers(million)),
        "a path": (million, million - 1),
        "a grid": (np.append(grid[1:], grid[:, 1:]), np.append(grid[:-1], grid[:, :-1])),
    }
    for name, (sources, targets) in edges.items():
        matrix = sparse.coo_array(
            (sources != targets, (sources, targets)), shape=(np.max([sources, targets]) + 1,) * 2
        )
        yield name, matrix + matrix.T
    yield "Enron", data("networks/single/email-enron/*")


def traces(folder: Path) -> Iterator[Row]:
    harness = folder / "refine_tr"
    try:
        source = Path(__file__).with_name("refine_tr.c")
        subprocess.run(["cc", "-O2", source, "-lnauty", "-o", harness], check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        raise Skipped("Traces needs a C compiler and Debian's libnauty2-dev") from None
    ratios = []
    for name, graph in _graphs():
        network = lumpkit.read(graph)
        matrix, system = network.to_scipy()[0], lumpkit.translate(network).model._inner.system
        given = np.concatenate([[system.size, matrix.nnz], np.diff(matrix.indptr), matrix.indices]).astype(
            np.int32
        )
        start = Partition(np.zeros(system.size, np.int32))

        def refine_tr(given: np.ndarray = given) -> Run:
            seconds, cells = subprocess.check_output([harness], input=given.tobytes()).split()
            return Run(float(seconds), output=cells.decode())

        ours, theirs = best(
            call(lambda system=system, start=start: coarsest_bde(system, start)), refine_tr, repeats=5
        )
        assert len(ours.output) == int(theirs.output)
        ratios.append(ours.seconds / theirs.seconds)
        yield Row(f"refining {name} / Traces", ours.seconds, theirs.seconds, "≤ 2")
    yield Row("the geometric mean of these", geometric_mean(ratios), 1, "≤ 1", "")


def approximate(_: Path) -> Iterator[Row]:
    model = lumpkit.translate(data("networks/multiplex/homo/*.edges")).model
    near, exact = best(call(lambda: lumpkit.reduce(model, epsilon=1)), call(lambda: lumpkit.reduce(model)))
    yield Row("reducing homo at ε = 1 / exactly", near.seconds, exact.seconds)
