"""Independent pieces of work on this machine's cores. Results come in order, whatever the thread count."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from typing import Any, TypeVar

T = TypeVar("T")
R = TypeVar("R")

TEXT_THREADS = 4  # one thread takes in or writes out what the others make, and keeps up with no more


def cores() -> int:
    """How many cores this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def on_threads(job: Callable[[T], R], pieces: Sequence[T], threads: int | None = None) -> Iterator[R]:
    """The job's result for each piece. The jobs see the caller's context, and so its listeners."""
    wanted = threads or min(cores(), TEXT_THREADS)
    count = min(wanted, len(pieces))
    if count <= 1:
        yield from map(job, pieces)
        return
    with ThreadPoolExecutor(count) as pool:

        def submit(piece: T) -> Future[R]:
            return pool.submit(copy_context().run, job, piece)

        yield from in_order(submit, Future.result, pieces, ahead=2 * count)


def in_order(
    submit: Callable[[T], Any], result: Callable[[Any], R], pieces: Sequence[T], ahead: int
) -> Iterator[R]:
    """The results in order. Few pieces are under way, so memory is bounded and interrupts act at once."""
    pending = deque(map(submit, pieces[:ahead]))
    for done in range(len(pieces)):
        value = result(pending.popleft())
        if done + ahead < len(pieces):
            pending.append(submit(pieces[done + ahead]))
        yield value
