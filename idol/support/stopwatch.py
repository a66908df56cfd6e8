"""Announcing and timing the stages of a job."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from idol.support.jit import seconds_loading
from idol.support.reporting import report


class Stopwatch:
    """The seconds of each stage. Loading and compiling kernels is booked apart, as ``compile``."""

    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}

    @contextmanager
    def stage(self, name: str, activity: str) -> Iterator[None]:
        report("stage", activity)
        started = time.perf_counter()
        loading_before = seconds_loading()
        yield
        loading = seconds_loading() - loading_before
        self._book(name, time.perf_counter() - started - loading)
        if loading:
            self._book("compile", loading)

    def _book(self, name: str, seconds: float) -> None:
        self.seconds[name] = self.seconds.get(name, 0.0) + max(seconds, 0.0)
