"""Kernels: plain functions that numba compiles, and caches, only once an input is large enough to need it."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Generic, ParamSpec, TypeVar

from idol.support.reporting import report

P = ParamSpec("P")
R = TypeVar("R")

# Interpreting this many array entries in each of a job's kernels takes about as long as loading numba.
INTERPRET_BELOW = 50_000
_LOADED_GAIN = 20  # loading numba takes so many times as long as loading one more kernel

_pending_setup: list[Callable[[], object]] = []
_loading = threading.Lock()
_seconds_loading = 0.0


def seconds_loading() -> float:
    """Time so far spent importing numba and compiling or loading kernels; timings leave it out."""
    return _seconds_loading


def before_compiling(setup: Callable[[], object]) -> None:
    _pending_setup.append(setup)


def helper(function: Callable[P, R]) -> Callable[P, R]:
    """Let kernels call ``function``. Keep it in the kernel's file: numba's cache watches only that one."""

    def register() -> None:
        from numba.extending import register_jitable

        register_jitable(forceinline=True, _nrt=False)(function)

    before_compiling(register)
    return function


class Kernel(Generic[P, R]):
    """A function that is compiled on its first call; ``for_size`` spares small inputs that.

    Callers allocate all arrays, so numba's reference counting, which would dominate
    the inner loops, is switched off.
    """

    def __init__(self, function: Callable[P, R]) -> None:
        self.interpreted = function
        self._compiled: Callable[P, R] | None = None

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        return self.compiled(*args)(*args, **kwargs)

    def compiled(self, *args: object) -> Callable[P, R]:
        """numba's own function, loaded for such arguments if need be."""
        with _loading:
            if self._compiled is None:
                self._compiled = _load(self.interpreted, args)
        return self._compiled

    def for_size(self, size: int) -> Callable[P, R]:
        """The plain function for a small input. Once numba is loaded, few inputs count as small."""
        return (
            self.interpreted if size * (_LOADED_GAIN if _seconds_loading else 1) < INTERPRET_BELOW else self
        )


def _load(function: Callable[..., Any], args: tuple[object, ...]) -> Any:
    global _seconds_loading
    started = time.perf_counter()
    import numba

    while _pending_setup:
        _pending_setup.pop()()
    dispatcher = numba.njit(nogil=True, _nrt=False)(function)
    with suppress(RuntimeError, OSError):  # numba found no folder that it may write its cache to
        dispatcher._cache = _forgiving_cache(function)
    with numba.core.event.install_listener("numba:compile", _announcer(function.__name__)):
        dispatcher.compile(tuple(map(numba.typeof, args)))
    _seconds_loading += time.perf_counter() - started
    return dispatcher


def _forgiving_cache(function: Callable[..., Any]) -> object:
    """The cache that ``cache=True`` would set up, except that its faults cost no more than compiling."""
    from numba.core.caching import FunctionCache

    class Cache(FunctionCache):  # type: ignore[misc]
        def load_overload(self, *key: object) -> object:
            """The cached code, without first setting up the compiler, which takes longer than the import."""
            with suppress(Exception):  # unpickling a damaged file can raise anything
                return self._load_overload(*key)
            with suppress(OSError):
                self.flush()  # so that the next save replaces it
            return None

        def save_overload(self, *entry: object) -> None:
            with suppress(Exception):
                super().save_overload(*entry)

    return Cache(function)


def _announcer(name: str) -> object:
    """A listener that numba calls when it has to compile, and not when it finds the kernel in its cache."""
    from numba.core.event import Listener

    class Announcer(Listener):  # type: ignore[misc]
        def on_start(self, event: object) -> None:
            report("compile", name.strip("_"))

        def on_end(self, event: object) -> None:
            pass

    return Announcer()
