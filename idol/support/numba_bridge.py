"""Compiling and caching kernels. Only this module uses private parts of numba, and ``jit`` imports it late.

Any release of numba may change those parts. So each is probed once, and done without if the probe fails:

- The option ``_nrt`` switches off reference counting. Without it, kernels are slower.
- A cache of our own, in a dispatcher's ``_cache``, loads faster. Without it, ``cache=True`` serves.
- The event ``numba:compile`` tells compiling from loading. Without it, compiling is not announced.
"""

import inspect
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import cache
from typing import Any

import numba
from numba.extending import register_jitable

from idol.support.reporting import report

# What a private part raises when it is gone, or takes other arguments.
_SIGNS_OF_CHANGE = (ImportError, AttributeError, TypeError, ValueError)

# The methods of numba's FunctionCache that our cache calls or overrides, with their parameters.
_CACHE_METHODS = {
    "__init__": ["self", "py_func"],
    "load_overload": ["self", "sig", "target_context"],
    "_load_overload": ["self", "sig", "target_context"],
    "save_overload": ["self", "sig", "data"],
    "flush": ["self"],
}


def register_helper(function: Callable[..., Any]) -> None:
    register_jitable(forceinline=True, **_without_reference_counts())(function)


def compile_kernel(function: Callable[..., Any], args: tuple[object, ...]) -> Any:
    """numba's dispatcher for the function, with code for such arguments: cached, or else newly compiled."""
    signature = tuple(map(numba.typeof, args))
    with _announcing(function.__name__.strip("_")):
        if can_replace_cache():
            return _compile_with_own_cache(function, signature)
        return _compile_with_public_cache(function, signature)


@cache
def can_skip_reference_counts() -> bool:
    """Whether numba knows the option ``_nrt``. It would refuse an unknown one only when it compiles."""
    try:
        from numba.core.cpu import CPUTargetOptions

        return hasattr(CPUTargetOptions, "_nrt")
    except _SIGNS_OF_CHANGE:
        return False


@cache
def can_replace_cache() -> bool:
    """Whether a dispatcher keeps its cache where we expect, and caches have the methods that we expect."""
    if not can_skip_reference_counts():
        return False  # code that counts references needs the set-up that our cache skips
    try:
        from numba.core.caching import FunctionCache, NullCache

        for name, expected in _CACHE_METHODS.items():
            method = getattr(FunctionCache, name)
            if list(inspect.signature(method).parameters) != expected:
                return False
        uncached = numba.njit(lambda: None)
        return isinstance(uncached._cache, NullCache)
    except _SIGNS_OF_CHANGE:
        return False


@cache
def can_announce_compiling() -> bool:
    """Whether numba takes a listener for the start of compiling."""
    try:
        with _compile_listener("probe"):
            return True
    except _SIGNS_OF_CHANGE:
        return False


def _without_reference_counts() -> dict[str, bool]:
    if can_skip_reference_counts():
        return {"_nrt": False}
    return {}


def _dispatcher(function: Callable[..., Any], is_cached: bool) -> Any:
    return numba.njit(nogil=True, cache=is_cached, **_without_reference_counts())(function)


def _compile_with_own_cache(function: Callable[..., Any], signature: tuple[object, ...]) -> Any:
    dispatcher = _dispatcher(function, is_cached=False)
    with suppress(RuntimeError, OSError):  # numba found no folder that it may write its cache to
        dispatcher._cache = _forgiving_cache(function)
    dispatcher.compile(signature)
    return dispatcher


def _compile_with_public_cache(function: Callable[..., Any], signature: tuple[object, ...]) -> Any:
    """numba's own cache raises its faults, so after any error the kernel is compiled without it."""
    with suppress(Exception):  # an error in the kernel itself comes again below
        dispatcher = _dispatcher(function, is_cached=True)
        dispatcher.compile(signature)
        return dispatcher
    with suppress(Exception):
        # This empties the cache, so that the next run replaces it.
        _dispatcher(function, is_cached=True).recompile()
    dispatcher = _dispatcher(function, is_cached=False)
    dispatcher.compile(signature)
    return dispatcher


def _forgiving_cache(function: Callable[..., Any]) -> object:
    """The cache that ``cache=True`` would set up, except that its faults cost no more than compiling."""
    from numba.core.caching import FunctionCache

    class ForgivingCache(FunctionCache):  # type: ignore[misc]
        def load_overload(self, sig: object, target_context: object) -> object:
            """The cached code, without first setting up the compiler, which takes longer than the import."""
            with suppress(Exception):  # unpickling a damaged file can raise anything
                return self._load_overload(sig, target_context)
            with suppress(OSError):
                self.flush()  # so that the next save replaces it
            return None

        def save_overload(self, sig: object, data: object) -> None:
            with suppress(Exception):
                super().save_overload(sig, data)

    return ForgivingCache(function)


def _announcing(name: str) -> AbstractContextManager[object]:
    if can_announce_compiling():
        return _compile_listener(name)
    return nullcontext()


def _compile_listener(name: str) -> AbstractContextManager[object]:
    """A context that reports the name when numba has to compile, and not when it finds cached code."""
    from numba.core.event import Listener, install_listener

    class Announcer(Listener):  # type: ignore[misc]
        def on_start(self, event: object) -> None:
            report("compile", name)

        def on_end(self, event: object) -> None:
            pass

    context: AbstractContextManager[object] = install_listener("numba:compile", Announcer())
    return context
