"""``verify`` at Cannes size, and on inputs whose blocks come apart one by one."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from commands import _reducing, _splitting, _translated
from measuring import Row, best, call, command

import lumpkit

NODES = 5_000


def cannes_proof(folder: Path) -> Iterator[Row]:
    model = _translated(folder)
    _reducing(model)
    proof, splitting = best(
        partial(command, "verify", model, model.with_stem("reduced")), partial(_splitting, model)
    )
    yield Row("`verify`, Cannes size / splitting", proof.seconds, splitting.seconds, "≤ 15")
    yield Row("its peak memory / 1 GB", proof.megabytes, 1000, "≤ 2", "MB")


def two_layers(nodes: int) -> list[tuple[int, int, int]]:
    return [(layer, node, node + 1) for layer in (1, 2) for node in range(1, nodes)]


def two_hubs(nodes: int) -> list[tuple[int, int, int]]:
    spokes = [(1, node, nodes + hub) for hub in (1, 2) for node in range(1, nodes + 1)]
    return [(1, node, node + 1) for node in range(1, nodes)] + spokes


def proof_growth(folder: Path) -> Iterator[Row]:
    for what, edges in ("in two equal layers", two_layers), ("with two hubs", two_hubs):
        jobs = []
        for nodes in (10 * NODES, NODES):
            path = folder / "path.edges"
            path.write_text("".join(f"{layer} {i} {j} 1\n" for layer, i, j in edges(nodes)))
            reduction = lumpkit.reduce(path)
            jobs.append(call(partial(lumpkit.verify, reduction.original, reduction.model)))
        large, small = best(*jobs)
        assert large.output.coarsest and small.output.coarsest
        yield Row(f"`verify`, a path {what}, 10 x / 1 x the nodes", large.seconds, small.seconds, "≤ 15")
