"""Independent pieces of work, on this machine's cores or on a Dask cluster. Results come in order."""

import operator
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, Protocol, TypeVar

from idol.support.errors import InputError, LumpkitError
from idol.support.optional import required
from idol.support.reporting import report
from idol.support.threads import cores, in_order, on_threads

T = TypeVar("T")
R = TypeVar("R")

CONNECT_SECONDS = 10
SECONDS_WITHOUT_WORKERS = 60


class Map(Protocol):
    def __call__(self, job: Callable[[T], R], pieces: Sequence[T]) -> Iterator[R]: ...


@contextmanager
def workers(scheduler: str | None = None, threads: int | None = None) -> Iterator[Map]:
    if scheduler is None:
        yield partial(_on_threads, threads or cores())
        return
    distributed = required("distributed", "'lumpkit[distributed]'")
    try:
        client = distributed.Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {scheduler!r}: {error}") from None
    with client:
        yield partial(_on_cluster, client)


def _on_threads(threads: int, job: Callable[[T], R], pieces: Sequence[T]) -> Iterator[R]:
    return _with_progress(on_threads(job, pieces, threads), len(pieces))


def _with_progress(results: Iterator[R], count: int) -> Iterator[R]:
    for done, value in enumerate(results):
        if count > 20 and 10 * done // count > 10 * (done - 1) // count:
            report("stage", f"solving, {done / count:.0%} done")
        yield value


def _on_cluster(client: Any, job: Callable[[T], R], pieces: Sequence[T]) -> Iterator[R]:
    # As a task, unlike scattered data, the job is sent again if the workers that hold it die.
    shared = client.submit(partial(_same, job), pure=False)

    def result(future: Any) -> Any:
        last_seen = time.monotonic()
        while True:
            try:
                return future.result(timeout=2)
            except TimeoutError:
                last_seen = time.monotonic() if client.nthreads() else last_seen
                if time.monotonic() - last_seen > SECONDS_WITHOUT_WORKERS:
                    raise LumpkitError(
                        "the cluster has no workers; start one with 'dask worker ADDRESS'"
                    ) from None

    distributed = required("distributed")
    try:
        ahead = 4 * max(sum(client.nthreads().values()), 4)
        results = in_order(
            lambda piece: client.submit(operator.call, shared, piece, pure=False), result, pieces, ahead
        )
        yield from _with_progress(results, len(pieces))
    except (OSError, ImportError, distributed.KilledWorker, distributed.CancelledError) as error:
        raise LumpkitError(
            f"the cluster failed; each worker needs this release of lumpkit: {error}"
        ) from None


def _same(value: T) -> T:
    return value
