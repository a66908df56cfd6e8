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
_POLL_SECONDS = 2
_QUEUED_PER_THREAD = 4
_LEAST_THREADS = 4  # to queue for, since workers may join later
_MOST_SILENT_PIECES = 20  # with more, progress is reported


class Map(Protocol):
    def __call__(self, job: Callable[[T], R], pieces: Sequence[T]) -> Iterator[R]: ...


@contextmanager
def workers(scheduler: str | None = None, threads: int | None = None) -> Iterator[Map]:
    """A ``map`` that runs on the cluster at that address, or else on so many threads here."""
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
        starts_a_tenth = 10 * done // count > 10 * (done - 1) // count
        if count > _MOST_SILENT_PIECES and starts_a_tenth:
            report("stage", f"solving, {done / count:.0%} done")
        yield value


def _on_cluster(client: Any, job: Callable[[T], R], pieces: Sequence[T]) -> Iterator[R]:
    # As a task, unlike scattered data, the job is sent again if the workers that hold it die.
    shared = client.submit(partial(_same, job), pure=False)

    def submit(piece: T) -> Any:
        return client.submit(operator.call, shared, piece, pure=False)

    distributed = required("distributed")
    try:
        threads = max(sum(client.nthreads().values()), _LEAST_THREADS)
        results = in_order(submit, partial(_awaited, client), pieces, _QUEUED_PER_THREAD * threads)
        yield from _with_progress(results, len(pieces))
    except (OSError, ImportError, distributed.KilledWorker, distributed.CancelledError) as error:
        raise LumpkitError(
            f"the cluster failed; each worker needs this release of lumpkit: {error}"
        ) from None


def _awaited(client: Any, future: Any) -> Any:
    """The future's result. Dask would wait for ever on a cluster that has lost all its workers."""
    last_seen = time.monotonic()
    while True:
        try:
            return future.result(timeout=_POLL_SECONDS)
        except TimeoutError:
            if client.nthreads():
                last_seen = time.monotonic()
            if time.monotonic() - last_seen > SECONDS_WITHOUT_WORKERS:
                raise LumpkitError(
                    "the cluster has no workers; start one with 'dask worker ADDRESS'"
                ) from None


def _same(value: T) -> T:
    return value
