"""Kernels run as plain Python until simulating has taken as long as loading numba would.

Both forms of a kernel give the same bits, but for the gamma function.
"""

from collections.abc import Callable
from typing import ParamSpec, TypeVar

from idol.support.jit import Kernel

P = ParamSpec("P")
R = TypeVar("R")

_KERNELS = 5  # that share the count
_work_done = 0  # instructions run so far, in the whole process


def count_work(instructions: int) -> None:
    global _work_done
    _work_done += instructions


def warmed(kernel: Kernel[P, R], instructions: int) -> Callable[P, R]:
    """The form of the kernel to use for a call that runs about so many instructions."""
    count_work(instructions)
    return kernel.for_size(_work_done // _KERNELS)
