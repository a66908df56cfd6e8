"""Finding equal pairs of rows without sorting them all, for when most are unique."""

import numpy as np

from idol.arrays.integers import Bools, Bytes, Ints, joint_keys, run_starts, sorted_runs
from idol.arrays.multisets import Multisets
from idol.support import jit

_BYTES_PER_PAIR = 4  # so that at most one in 16 shares its hash by chance
_HASHES_PER_BYTE = 4  # each has two bits
_MAX_BYTES = 2**30  # so that a hash fits in 32 bits
_MIX = 0x2545F4914F6CDD1D  # an odd factor that spreads low bits over the high ones


def repeated_pairs(rows: Multisets, kinds: Ints) -> tuple[Ints, Ints]:
    """The pairs that are not unique, equal ones together and in order, and where each run of them starts.

    Pair p is the rows 2p and 2p + 1, together with ``kinds[p]``. A pair whose hash no other has is unique,
    so only the others are sorted.
    """
    candidates: Ints
    if len(rows.items) < jit.INTERPRET_BELOW:
        candidates = np.arange(len(kinds))
    else:
        candidates = _with_shared_hash(rows)
    order, starts = sorted_runs(_pair_keys(rows, kinds, candidates))
    lengths = np.diff(starts, append=len(order))
    is_repeated = np.repeat(lengths > 1, lengths)
    run_of_repeated = np.repeat(np.arange(len(starts)), lengths)[is_repeated]
    return candidates[order[is_repeated]], run_starts(run_of_repeated)


def _pair_keys(rows: Multisets, kinds: Ints, pairs: Ints) -> Ints:
    first_keys = rows.take(2 * pairs).keys()
    second_keys = rows.take(2 * pairs + 1).keys()
    return joint_keys(kinds[pairs], first_keys, second_keys)


def _with_shared_hash(rows: Multisets) -> Ints:
    pair_count = len(rows) // 2
    hashes = np.empty(pair_count, np.uint32)
    is_shared = np.empty(pair_count, np.bool_)
    table_bytes = min(_BYTES_PER_PAIR << pair_count.bit_length(), _MAX_BYTES)  # a power of 2
    seen = np.zeros(table_bytes, np.uint8)
    _mark_shared(rows.offsets, rows.items, rows.counts, hashes, seen, is_shared)
    return np.flatnonzero(is_shared)


@jit.helper
def _place_in_table(pair_hash: int) -> tuple[int, int]:
    """The byte for a hash, and its bit there for "met once". The next higher bit is for "met again"."""
    return pair_hash >> 2, 1 << (2 * (pair_hash & 3))


@jit.Kernel
def _mark_shared(
    offsets: Ints, items: Ints, counts: Ints, hashes: Ints, seen: Bytes, is_shared: Bools
) -> None:
    """Marks the pairs whose hash another has."""
    hash_mask = _HASHES_PER_BYTE * len(seen) - 1
    for pair in range(len(hashes)):
        mixed = int(offsets[2 * pair + 1] - offsets[2 * pair])  # tells where the first row ends
        for entry in range(offsets[2 * pair], offsets[2 * pair + 2]):
            folded = mixed ^ (mixed >> 29)
            mixed = (folded + (items[entry] << 24) + counts[entry]) * _MIX
        hashes[pair] = (mixed >> 32) & hash_mask
    for pair_hash in hashes:  # in a loop of their own, the waits for memory overlap
        byte, once = _place_in_table(pair_hash)
        again = (seen[byte] & once) << 1
        seen[byte] |= once | again
    for pair in range(len(hashes)):
        byte, once = _place_in_table(hashes[pair])
        is_shared[pair] = (seen[byte] & (once << 1)) != 0
