"""Whole commands, start-up included."""

import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from measuring import Row, Run, Skipped, best, command, data, python
from networks import write_cannes

from models import TERM_STYLES, write_dense, write_ring

SPLIT_LINES = """
import sys, time
def split(path):
    with open(path) as f:
        for line in f: line.split()
started = time.perf_counter()
split(sys.argv[1])
print(time.perf_counter() - started)
"""
TENFOLD_BYTES = 12e9


def _splitting(path: Path) -> Run:
    return Run(float(python("-c", SPLIT_LINES, path).output))


def _translated(folder: Path, scale: int = 1, digits: int = 0) -> Path:
    edges = write_cannes(folder / f"net{scale}.edges", scale, digits)
    command("translate", edges, "-o", edges.with_suffix(".crn"))
    return edges.with_suffix(".crn")


def _reducing(model: Path, *options: str, **environment: str) -> Run:
    return command("reduce", model, "-o", model.with_stem("reduced"), *options, **environment)


def cannes(folder: Path) -> Iterator[Row]:
    model = _translated(folder)
    edges, odes = model.with_suffix(".edges"), model.with_suffix(".ode")
    command("translate", edges, "-o", odes)
    splitting, translation, bde, fde, se, from_odes = best(
        partial(_splitting, model),
        partial(command, "translate", edges, "-o", model),
        partial(_reducing, model),
        partial(_reducing, model, "--method", "fde"),
        partial(_reducing, model, "--method", "se"),
        partial(_reducing, odes),
        repeats=4,
    )
    targets = (
        ("", bde, 3, 0.6),
        (" by FDE", fde, 12, 2),
        (" by SE", se, 8, 1.5),
        (" from `.ode`", from_odes, 12, 2),
    )
    for what, run, ratio, gigabytes in targets:
        yield Row(f"`reduce`{what}, Cannes size / splitting", run.seconds, splitting.seconds, f"≤ {ratio}")
        yield Row("its peak memory / 1 GB", run.megabytes, 1000, f"≤ {gigabytes}", "MB")
    yield Row("`translate`, Cannes size / splitting", translation.seconds, splitting.seconds, "≤ 3")
    cold = _reducing(model, NUMBA_CACHE_DIR=str(folder / "empty"))
    yield Row("the first `reduce`, which compiles / splitting", cold.seconds, splitting.seconds)


def real_weights(folder: Path) -> Iterator[Row]:
    model = _translated(folder, digits=6)
    reduction, splitting = best(partial(_reducing, model), partial(_splitting, model))
    yield Row("`reduce`, Cannes size with real weights / splitting", reduction.seconds, splitting.seconds)
    yield Row("its peak memory / 1 GB", reduction.megabytes, 1000, unit="MB")


def printed_weights(folder: Path) -> Iterator[Row]:
    lists = write_cannes(folder / "long.edges", 1, digits=17), write_cannes(folder / "counts.edges")
    long, counts = best(*(partial(command, "reduce", each, "-o", folder / "reduced.crn") for each in lists))
    yield Row("`reduce` from an edge list, 17-digit weights / counts", long.seconds, counts.seconds, "≤ 2")


def tenfold(folder: Path) -> Iterator[Row]:
    if os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") < TENFOLD_BYTES:
        raise Skipped(f"it needs {TENFOLD_BYTES / 1e9:g} GB of memory")
    large, usual = best(*(partial(_reducing, _translated(folder, scale)) for scale in (10, 1)), repeats=2)
    yield Row("`reduce`, ten times Cannes size / Cannes size", large.seconds, usual.seconds, "≤ 14")
    yield Row("their peak memory", large.megabytes, usual.megabytes, "≤ 11", "MB")


def verify(folder: Path) -> Iterator[Row]:
    model = folder / "moscow.crn"
    command("translate", data("networks/multiplex/moscow/moscow_edges.txt"), "-o", model)
    reduction, proof = best(
        partial(_reducing, model), partial(command, "verify", model, folder / "reduced.crn")
    )
    yield Row("`verify` / `reduce`, Moscow", proof.seconds, reduction.seconds, "≤ 10")


def dense(folder: Path) -> Iterator[Row]:
    for style in TERM_STYLES:
        write_dense(folder / "dense.ode", style)
        reduction, numpy = best(
            partial(_reducing, folder / "dense.ode"), partial(python, "-c", "import numpy")
        )
        yield Row(
            f"`reduce`, 200 dense equations, {style} / importing numpy", reduction.seconds, numpy.seconds
        )


def biochemical(folder: Path) -> Iterator[Row]:
    for path, target in (data("erode-corpus/clue_Barua.ode"), 5), (data("biology/BCR.net"), 10):
        reduction, numpy = best(
            partial(command, "reduce", path, "-o", folder / "reduced.ode"),
            partial(python, "-c", "import numpy"),
            repeats=9,
        )
        yield Row(
            f"`reduce`, `{path.name}` / importing numpy", reduction.seconds, numpy.seconds, f"≤ {target}"
        )


def startup(folder: Path) -> Iterator[Row]:
    write_ring(folder / "ring.ode", 20)
    numpy, help_, small = best(
        partial(python, "-c", "import numpy"),
        partial(command, "--help"),
        partial(_reducing, folder / "ring.ode"),
    )
    yield Row("`--help` / importing numpy", help_.seconds, numpy.seconds, "≤ 2")
    yield Row("`reduce`, 20 variables / importing numpy", small.seconds, numpy.seconds, "≤ 10")
