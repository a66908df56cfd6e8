"""Independent pieces of work on this machine's cores. Results come in order, whatever the thread count."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import Any, TypeVar

T = TypeVar("T")
R = TypeVar("R")

TEXT_THREADS = 4  # one thread takes in or writes out what the others make, and keeps up with no more


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def on_threads(job: Callable[[T], R], pieces: Sequence[T], threads: int | None = None) -> Iterator[R]:
    threads = min(threads or min(cores(), TEXT_THREADS), len(pieces))
    if threads <= 1:
        yield from map(job, pieces)
        return
    with ThreadPoolExecutor(threads) as pool:
        yield from in_order(
            lambda piece: pool.submit(copy_context().run, job, piece),
            lambda future: future.result(),
            pieces,
            2 * threads,
        )


def in_order(
    submit: Callable[[T], Any], result: Callable[[Any], R], pieces: Sequence[T], ahead: int
) -> Iterator[R]:
    """The results in order. Few pieces are under way, so memory is bounded and interrupts act at once."""
    pending = deque(map(submit, pieces[:ahead]))
    for done in range(len(pieces)):
        value = result(pending.popleft())
        pending.extend(map(submit, pieces[done + ahead : done + ahead + 1]))
        yield value
