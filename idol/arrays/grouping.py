"""Finding equal pairs of rows without sorting them all, for when most are unique."""

import numpy as np

from idol.arrays.integers import Bools, Bytes, Ints, joint_keys, run_starts, sorted_runs
from idol.arrays.multisets import Multisets
from idol.support import jit

_BYTES_PER_PAIR = 4  # so that at most one in 16 shares its hash by chance
_MIX = 0x2545F4914F6CDD1D


def repeated_pairs(rows: Multisets, kinds: Ints) -> tuple[Ints, Ints]:
    """The pairs that are not unique, equal ones together and in order, and where each run of them starts.

    Pair p is the rows 2p and 2p + 1, together with ``kinds[p]``.
    """
    pairs = np.arange(len(kinds)) if len(rows.items) < jit.INTERPRET_BELOW else _with_shared_hash(rows)
    keys = (rows.take(2 * pairs + side).keys() for side in (0, 1))
    order, starts = sorted_runs(joint_keys(kinds[pairs], *keys))
    lengths = np.diff(starts, append=len(order))
    runs = np.repeat(np.arange(len(starts)), lengths)[is_repeated := np.repeat(lengths > 1, lengths)]
    return pairs[order[is_repeated]], run_starts(runs)


def _with_shared_hash(rows: Multisets) -> Ints:
    hashes, is_shared = np.empty(len(rows) // 2, np.uint32), np.empty(len(rows) // 2, np.bool_)
    seen = np.zeros(min(_BYTES_PER_PAIR << len(hashes).bit_length(), 2**30), np.uint8)
    _mark_shared(rows.offsets, rows.items, rows.counts, hashes, seen, is_shared)
    return np.flatnonzero(is_shared)


@jit.Kernel
def _mark_shared(
    offsets: Ints, items: Ints, counts: Ints, hashes: Ints, seen: Bytes, is_shared: Bools
) -> None:
    """Marks the pairs whose hash another has. Each hash has two bits of ``seen``: met once, and met again."""
    for pair in range(len(hashes)):
        mixed = int(offsets[2 * pair + 1] - offsets[2 * pair])
        for entry in range(offsets[2 * pair], offsets[2 * pair + 2]):
            mixed = ((mixed ^ mixed >> 29) + (items[entry] << 24) + counts[entry]) * _MIX
        hashes[pair] = mixed >> 32 & 4 * len(seen) - 1
    for each in hashes:  # in a loop of their own, the waits for memory overlap
        once = 1 << 2 * (each & 3)
        seen[each >> 2] |= once | (seen[each >> 2] & once) << 1
    for pair in range(len(hashes)):
        is_shared[pair] = seen[hashes[pair] >> 2] >> 2 * (hashes[pair] & 3) & 2 != 0
