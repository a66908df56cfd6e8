"""Refinement against Traces, and approximate reduction."""

import subprocess
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import geometric_mean

import numpy as np
from measuring import Row, Run, Skipped, best, call, data
from proofs import NODES, two_hubs, two_layers
from scipy import sparse

import lumpkit
from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.multisets import Multisets
from reducer.engines.compiled import coarsest_bde, refined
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
        matrix = network.to_scipy()[0]
        system = lumpkit.translate(network).model._inner.system
        given = np.concatenate([[system.size, matrix.nnz], np.diff(matrix.indptr), matrix.indices]).astype(
            np.int32
        )
        start = Partition(np.zeros(system.size, np.int32))

        def refine_tr(given: np.ndarray = given) -> Run:
            seconds, cells = subprocess.check_output([harness], input=given.tobytes()).split()
            return Run(float(seconds), output=cells.decode())

        linear, products, theirs = best(
            call(partial(coarsest_bde, system, start)), _with_layer(system), refine_tr, repeats=5
        )
        assert len(linear.output) == len(products.output) - 1 == int(theirs.output)
        ratios.append([linear.seconds / theirs.seconds, products.seconds / theirs.seconds])
        yield Row(f"refining {name} / Traces", linear.seconds, theirs.seconds, "≤ 2")
    linear, products = map(geometric_mean, zip(*ratios, strict=True))
    yield Row("the geometric mean of these", linear, 1, "≤ 1", "")
    yield Row("the same for the kernel on a multiplex's terms x*t", products, 1, "≤ 1.5", "")


def _with_layer(system: PolynomialSystem) -> Callable[[], Run]:
    """The kernel alone, with each term multiplied by one more variable."""
    monomials = Multisets.of_columns(system.monomials.items, np.full(len(system), system.size))
    start = Partition(np.append(np.zeros(system.size, np.int32), 1))
    system = replace(system, size=system.size + 1, monomials=monomials)
    return call(partial(refined, system, start, np.array([3**37]), 2**61 - 1))


def growth(folder: Path) -> Iterator[Row]:
    for what, edges in ("in two equal layers", two_layers), ("with two hubs", two_hubs):
        models = []
        for nodes in (10 * NODES, NODES):
            (folder / "path.edges").write_text(
                "".join(f"{layer} {i} {j} 2\n" for layer, i, j in edges(nodes))
            )
            models.append(lumpkit.translate(folder / "path.edges").model)
        for how, options in ("the symbolic engine", {"engine": "symbolic"}), ("ε = 1", {"epsilon": 1}):
            large, small = best(*(call(partial(lumpkit.reduce, model, **options)) for model in models))
            assert large.output.blocks > 5 * NODES
            yield Row(f"{how}, a path {what}, 10 x / 1 x the nodes", large.seconds, small.seconds, "≤ 15")


def patterned_constants(_: Path) -> Iterator[Row]:
    texts = (
        "\n".join(f"x{each}' = {each * step}" for each in range(1, 60_001)) for step in (2**20, 1_000_003)
    )
    start = Partition(np.zeros(60_000, np.int32))
    systems = (lumpkit.parse(text)._inner.system for text in texts)
    patterned, plain = best(*(call(partial(coarsest_bde, system, start)) for system in systems))
    yield Row("refining 60,000 multiples of 2^20 / of a prime", patterned.seconds, plain.seconds, "≤ 2")


def approximate(_: Path) -> Iterator[Row]:
    model = lumpkit.translate(data("networks/multiplex/homo/*.edges")).model
    near, exact = best(call(lambda: lumpkit.reduce(model, epsilon=1)), call(lambda: lumpkit.reduce(model)))
    yield Row("reducing homo at ε = 1 / exactly", near.seconds, exact.seconds)
