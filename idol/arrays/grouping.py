"""Bringing equal rows together without sorting them all, for when most are unique."""

import numpy as np

from idol.arrays.integers import Ints, joint_keys, run_starts, sorted_runs, stably_sorted
from idol.support import jit

_BATCH = 256
_MIX = 0x2545F4914F6CDD1D


def equal_runs(major: Ints, minor: Ints) -> tuple[Ints, Ints]:
    """An order in which rows that are equal in both keys follow each other, and where each run starts."""
    if len(major) < jit.INTERPRET_BELOW:
        return sorted_runs(joint_keys(major, minor))
    slots, firsts = np.zeros(2 << len(major).bit_length(), np.int32), np.empty(len(major), np.int32)
    _find_firsts(major.astype(np.int64, copy=False), minor.astype(np.int64, copy=False), slots, firsts)
    del slots
    is_shared = firsts != np.arange(len(firsts), dtype=np.int32)
    is_shared[firsts[is_shared]] = True
    shared = np.flatnonzero(is_shared)
    order = np.concatenate([np.flatnonzero(~is_shared), shared[stably_sorted(firsts[shared])[0]]])
    return order, run_starts(firsts[order])


@jit.helper
def _home(major: int, minor: int, mask: int) -> int:
    mixed = major * _MIX + minor
    return ((mixed ^ (mixed >> 29)) * _MIX >> 30) & mask


@jit.Kernel
def _find_firsts(major: Ints, minor: Ints, slots: Ints, firsts: Ints) -> None:
    """Finds the first row that equals each, in a hash table whose slots hold a row plus 1."""
    mask = len(slots) - 1
    for row in range(len(firsts)):
        if row % _BATCH == 0:  # in a loop of their own, the waits for memory overlap
            for ahead in range(row, min(row + _BATCH, len(firsts))):
                firsts[ahead] = slots[_home(major[ahead], minor[ahead], mask)]
        slot = _home(major[row], minor[row], mask)
        while slots[slot] and (major[slots[slot] - 1] != major[row] or minor[slots[slot] - 1] != minor[row]):
            slot = (slot + 1) & mask
        if not slots[slot]:
            slots[slot] = row + 1
        firsts[row] = slots[slot] - 1
