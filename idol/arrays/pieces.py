"""Work on many rows in pieces that stay in the processor's cache, on several threads."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from idol.arrays.integers import GrowingArray, Ints
from idol.arrays.multisets import Multisets
from idol.support.threads import on_threads

PIECE_ROWS = 1 << 16


def in_pieces(
    job: Callable[[int, int], tuple[Multisets, Sequence[Ints]]], rows: int
) -> tuple[Multisets, Sequence[Ints]]:
    """What ``job(0, rows)`` gives, joined from what it gives for shorter ranges."""
    count = rows // PIECE_ROWS
    if count < 2:
        return job(0, rows)
    bounds = [rows * piece // count for piece in range(count + 1)]
    results = on_threads(lambda start_and_stop: job(*start_and_stop), list(pairwise(bounds)))
    joined: list[GrowingArray] = []  # the offsets, the items, the counts and then the job's other arrays
    entries = 0
    for done, (multisets, arrays) in enumerate(results, 1):
        if done == 1:
            offsets = multisets.offsets
        else:  # its first offset is there already, as the end of the piece before
            offsets = multisets.offsets[1:] + np.int32(entries)
        pieces = [offsets, multisets.items, multisets.counts, *arrays]
        if not joined:
            joined = [GrowingArray() for _ in pieces]
        for array, piece in zip(joined, pieces, strict=True):
            array.extend(piece, share_done=done / count)
        entries += len(multisets.items)
    offsets, items, counts, *others = (array.values for array in joined)
    return Multisets(offsets, items, counts), others
