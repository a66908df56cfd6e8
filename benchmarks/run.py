"""Speed and memory as ratios, each against a yardstick measured in the same run. Needs Linux or macOS."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from networks import CANNES_EDGES, CANNES_LAYERS, CANNES_NODES, write_heavy_tailed, write_path

from models import TERM_STYLES, write_dense

REPEATS = 3
EXAMPLE = Path(__file__).parent.parent / "models" / "example5.edges"
SPLIT_LINES = """
import sys, time
def split(path):
    with open(path) as f:
        for line in f: line.split()
started = time.perf_counter()
split(sys.argv[1])
print(time.perf_counter() - started)
"""


class Run(NamedTuple):
    seconds: float
    peak_bytes: int
    output: str


class Row(NamedTuple):
    what: str
    value: float
    yardstick: float
    unit: str = "s"


def python(*arguments: object) -> Run:
    started = time.perf_counter()
    command = [sys.executable, *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(command)}")
    return Run(
        time.perf_counter() - started, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024), output
    )


def lumpkit(*arguments: object) -> Run:
    return python("-m", "lumpkit", *arguments)


def best(*jobs: Callable[[], Run]) -> list[Run]:
    """The jobs take turns, so that a busy machine slows all alike. The fastest run has compiled nothing."""
    rounds = [[job() for job in jobs] for _ in range(REPEATS)]
    return [min(runs) for runs in zip(*rounds, strict=True)]


def generated_crn(folder: Path, share: float, real_weights: bool) -> Path:
    nodes, edges = int(CANNES_NODES * share), int(CANNES_EDGES * share)
    write_heavy_tailed(folder / "net.edges", nodes, CANNES_LAYERS, edges, real_weights)
    lumpkit("translate", folder / "net.edges", "-o", folder / "net.crn")
    return folder / "net.crn"


def reduce_large(folder: Path, name: str, real_weights: bool) -> Iterator[Row]:
    model = generated_crn(folder, 1, real_weights)
    reduction, splitting = best(
        lambda: lumpkit("reduce", model, "-o", folder / "reduced.crn"),
        lambda: python("-c", SPLIT_LINES, model),
    )
    yield Row(f"reduce, {name} / splitting its lines", reduction.seconds, float(splitting.output))
    yield Row(
        "  its peak memory / the file's size", reduction.peak_bytes / 1e6, model.stat().st_size / 1e6, "MB"
    )


def cannes(folder: Path) -> Iterator[Row]:
    return reduce_large(folder, "Cannes size", real_weights=False)


def weights(folder: Path) -> Iterator[Row]:
    return reduce_large(folder, "Cannes size with real weights", real_weights=True)


def scaling(folder: Path) -> Iterator[Row]:
    def refining(nodes: int) -> float:
        write_path(folder / "path.edges", nodes)
        runs = (lumpkit("reduce", folder / "path.edges", "--json") for _ in range(REPEATS))
        return min(json.loads(run.output)["seconds"]["refine"] for run in runs)

    yield Row("refining a path of 2,000,000 / of 500,000 nodes", refining(2_000_000), refining(500_000))


def verify(folder: Path) -> Iterator[Row]:
    model, reduced = generated_crn(folder, 0.2, real_weights=False), folder / "reduced.crn"
    reduction, proof = best(
        lambda: lumpkit("reduce", model, "-o", reduced), lambda: lumpkit("verify", model, reduced)
    )
    yield Row("verify / reduce, a fifth of Cannes size", proof.seconds, reduction.seconds)


def dense(folder: Path) -> Iterator[Row]:
    for style in TERM_STYLES:
        write_dense(folder / "dense.ode", style)
        reduction, numba = best(
            lambda: lumpkit("reduce", folder / "dense.ode", "-o", folder / "reduced.ode"),
            lambda: python("-c", "import numba"),
        )
        yield Row(
            f"reduce, 200 dense equations, 4 MB, {style} / importing numba", reduction.seconds, numba.seconds
        )


def startup(folder: Path) -> Iterator[Row]:
    numpy, help_, tiny = best(
        lambda: python("-c", "import numpy"), lambda: lumpkit("--help"), lambda: lumpkit("reduce", EXAMPLE)
    )
    yield Row("--help / importing numpy", help_.seconds, numpy.seconds)
    yield Row("reduce, 3 nodes / importing numpy", tiny.seconds, numpy.seconds)


def main() -> None:
    cases = {case.__name__: case for case in (cannes, weights, scaling, verify, dense, startup)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=cases)
    only = parser.parse_args().only
    print("| Measured / yardstick | Ratio | Values |\n|---|---|---|")
    for name in [only] if only else cases:
        with tempfile.TemporaryDirectory() as folder:
            for what, value, yardstick, unit in cases[name](Path(folder)):
                print(
                    f"| {what} | {value / yardstick:.1f} | {value:.4g} / {yardstick:.4g} {unit} |", flush=True
                )


if __name__ == "__main__":
    main()
