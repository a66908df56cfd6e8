"""Finding equal pairs of rows without sorting them all, for when most are unique."""

import numpy as np

from idol.arrays.integers import Ints, joint_keys, run_starts, sorted_runs
from idol.arrays.multisets import Multisets
from idol.support import jit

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
    packed = np.empty(len(rows) // 2, np.int64)
    mask = (1 << len(packed).bit_length()) - 1
    _hash_pairs(rows.offsets, rows.items, rows.counts, mask, packed)
    packed.sort()
    return np.sort(packed[: _keep_shared(packed, mask)])


@jit.Kernel
def _hash_pairs(offsets: Ints, items: Ints, counts: Ints, mask: int, packed: Ints) -> None:
    """Each pair's number in the bits of the mask, and its hash in the others."""
    for pair in range(len(packed)):
        mixed = int(offsets[2 * pair + 1] - offsets[2 * pair])
        for entry in range(offsets[2 * pair], offsets[2 * pair + 2]):
            mixed = ((mixed ^ mixed >> 29) + (items[entry] << 24) + counts[entry]) * _MIX
        packed[pair] = mixed & ~mask | pair


@jit.Kernel
def _keep_shared(packed: Ints, mask: int) -> int:
    """Moves the numbers of the pairs whose hash is a neighbour's to the front, and returns how many."""
    count, is_like_last = 0, False
    for place in range(len(packed)):
        is_like_next = place + 1 < len(packed) and (packed[place] ^ packed[place + 1]) & ~mask == 0
        if is_like_last or is_like_next:
            packed[count] = packed[place] & mask
            count += 1
        is_like_last = is_like_next
    return count
