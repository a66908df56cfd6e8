"""Timing commands and calls, side by side. Needs Linux or macOS."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

REPEATS = 3
DATA = Path(os.environ["LUMPKIT_TEST_DATA"]) if os.environ.get("LUMPKIT_TEST_DATA") else None


class Skipped(Exception):
    """Something that the case needs is absent."""


class Run(NamedTuple):
    seconds: float
    megabytes: float = 0
    output: Any = None


class Row(NamedTuple):
    what: str
    value: float
    yardstick: float
    target: str = ""
    unit: str = "s"

    def __str__(self) -> str:
        sizes = (f"{each:,.0f}" if each >= 100 else f"{each:.3g}" for each in (self.value, self.yardstick))
        values = f"{' / '.join(sizes)} {self.unit}".strip()
        return f"| {self.what} | {self.value / self.yardstick:.3g} | {self.target} | {values} |"


def data(path: str) -> Path:
    if DATA is None:
        raise Skipped("LUMPKIT_TEST_DATA is unset")
    return next(DATA.glob(path))


def python(*arguments: object, **environment: str) -> Run:
    started = time.perf_counter()
    command = [sys.executable, *map(str, arguments)]
    process = subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True, env=os.environ | environment
    )
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(command)}")
    return Run(
        time.perf_counter() - started, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 976.56), output
    )


def command(*arguments: object, **environment: str) -> Run:
    return python("-m", "lumpkit", *arguments, **environment)


def call(job: Callable[[], object]) -> Callable[[], Run]:
    def timed() -> Run:
        started = time.perf_counter()
        output = job()
        return Run(time.perf_counter() - started, output=output)

    return timed


def best(*jobs: Callable[[], Run], repeats: int = REPEATS) -> list[Run]:
    """The jobs take turns, so that a busy machine slows all alike. The fastest run has compiled nothing."""
    rounds = [[job() for job in jobs] for _ in range(repeats)]
    return [min(runs, key=lambda run: run.seconds) for runs in zip(*rounds, strict=True)]
