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
    ranges = list(pairwise(rows * each // count for each in range(count + 1)))
    grown: list[GrowingArray] = []
    for done, (multisets, arrays) in enumerate(on_threads(lambda each: job(*each), ranges), 1):
        offsets = multisets.offsets[1:] + np.int32(len(grown[1].values)) if grown else multisets.offsets
        pieces = offsets, multisets.items, multisets.counts, *arrays
        grown = grown or [GrowingArray() for _ in pieces]
        for array, piece in zip(grown, pieces, strict=True):
            array.extend(piece, done / count)
    offsets, items, counts, *others = (array.values for array in grown)
    return Multisets(offsets, items, counts), others
