"""Simulating biological models."""

import statistics
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from measuring import Row, Skipped, best, call, command, data, python

import lumpkit

T_END, STEPS = 100, 101


def _unpacked(folder: Path) -> list[Path]:
    if not find_spec("roadrunner"):
        raise Skipped("it needs libRoadRunner")
    with zipfile.ZipFile(data("biology/biomodels.zip")) as archive:
        archive.extractall(folder)
    return sorted(folder.rglob("*.xml"))


def _loaded_by_peer(path: Path) -> Any:
    """With our tolerances for a model whose values are near 1, and not from its cache of compiled models."""
    import roadrunner

    roadrunner.Logger.setLevel(roadrunner.Logger.LOG_FATAL)
    roadrunner.Config.setValue(roadrunner.Config.LOADSBMLOPTIONS_RECOMPILE, True)
    runner = roadrunner.RoadRunner(str(path))
    runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = 1e-8, 1e-11
    return runner


def _solved_by_peer(runner: Any) -> Any:
    runner.reset()
    return runner.simulate(0, T_END, STEPS)


def _ours(source: Any) -> Callable[[], lumpkit.Simulation]:
    return partial(lumpkit.simulate, source, t_end=T_END, steps=STEPS)


def biomodels(folder: Path) -> Iterator[Row]:
    """In this process, once the kernels are loaded."""
    paths = _unpacked(folder)
    pairs = []
    (glycolysis,) = (path for path in paths if path.stem == "BIOMD0000000061")
    runner = _loaded_by_peer(glycolysis)
    ours, theirs = best(call(_ours(lumpkit.read(glycolysis))), call(partial(_solved_by_peer, runner)))
    yield Row("solving BIOMD0000000061 / libRoadRunner", ours.seconds, theirs.seconds, "≤ 10")
    for path in paths:
        with suppress(RuntimeError, lumpkit.InputError):  # what the peer fails on, or lumpkit refuses
            peer = call(lambda path=path: _loaded_by_peer(path).simulate(0, T_END, STEPS))
            pairs.append([run.seconds for run in best(peer, call(_ours(path)), repeats=2)])
    peer_mean, our_mean = map(statistics.geometric_mean, zip(*pairs, strict=True))
    what = f"loading and solving {len(pairs)} BioModels / libRoadRunner, geometric mean"
    yield Row(what, our_mean, peer_mean, "≤ 1.5")


def large_network(_: Path) -> Iterator[Row]:
    path = data("biology/fceri_gamma2.net")
    options = ("--t-end", T_END, "--atol", 1e-8)
    ours, numpy = best(partial(command, "simulate", path, *options), partial(python, "-c", "import numpy"))
    yield Row("simulate fceri_gamma2.net, whole process / importing numpy", ours.seconds, numpy.seconds)
