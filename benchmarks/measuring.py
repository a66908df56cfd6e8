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
# A child's peak memory starts at its parent's, so a small process comes between.
_LAUNCHER = """
import os, sys, time
started = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.executable, [sys.executable, *sys.argv[1:]], os.environ), 0)
print(time.perf_counter() - started, usage.ru_maxrss, file=sys.stderr)
sys.exit(bool(status))
"""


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
    command = [sys.executable, "-c", _LAUNCHER, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)
    if done.returncode:
        sys.exit(f"failed: {arguments}\n{done.stderr}")
    seconds, peak = map(float, done.stderr.split()[-2:])
    return Run(seconds, peak / (1e6 if sys.platform == "darwin" else 976.56), done.stdout)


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
