"""Kernels: plain functions that numba compiles, and caches, only once an input is large enough to need it."""

import threading
import time
from collections.abc import Callable
from typing import Any, Generic, ParamSpec, TypeVar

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
    """Put off a step that needs numba until a kernel is loaded."""
    _pending_setup.append(setup)


def helper(function: Callable[P, R]) -> Callable[P, R]:
    """Let kernels call ``function``. Keep it in the kernel's file: numba's cache watches only that one."""

    def register() -> None:
        from idol.support.numba_bridge import register_helper

        register_helper(function)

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
        compiled = self.compiled(*args)
        return compiled(*args, **kwargs)

    def compiled(self, *args: object) -> Callable[P, R]:
        """numba's own function, loaded for such arguments if need be."""
        with _loading:
            if self._compiled is None:
                self._compiled = _load(self.interpreted, args)
        return self._compiled

    def for_size(self, size: int) -> Callable[P, R]:
        """The plain function for a small input. Once numba is loaded, few inputs count as small."""
        is_numba_loaded = _seconds_loading > 0
        if is_numba_loaded:
            size = size * _LOADED_GAIN
        if size < INTERPRET_BELOW:
            return self.interpreted
        return self


def _load(function: Callable[..., Any], args: tuple[object, ...]) -> Any:
    global _seconds_loading
    started = time.perf_counter()
    from idol.support.numba_bridge import compile_kernel  # which imports numba

    while _pending_setup:
        setup = _pending_setup.pop()
        setup()
    dispatcher = compile_kernel(function, args)
    _seconds_loading += time.perf_counter() - started
    return dispatcher
