"""Grouping and ranking with integer arrays."""

from array import array
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Floats = NDArray[np.float64]
Bytes = NDArray[np.uint8]

_PACK_FROM = 64


def int32s(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int32)


def packed(values: Iterable[int] | Ints) -> "array[int]":
    """The integers as a sequence that acts like a list, in a tenth of its memory."""
    if isinstance(values, array):
        return values
    return array("i", values.astype(np.intc).tobytes() if isinstance(values, np.ndarray) else values)


def picked(texts: Sequence[str], places: Ints) -> list[str]:
    found: list[str] = np.fromiter(texts, object, len(texts))[places].tolist()
    return found


class GrowingArray:
    """An array that is filled piece by piece, in half the memory that joining the pieces would take."""

    def __init__(self) -> None:
        self.values = self._room = int32s([])

    def extend(self, piece: Ints, share_done: float) -> None:
        """Appends the piece, and guesses the final size from the share of the work that is done."""
        old, size = self.values, len(self.values) + len(piece)
        if size > len(self._room) or not len(old):
            self._room = np.empty(int(size * (1.5 / share_done - 0.5)) + 1, piece.dtype)
            self._room[: len(old)] = old
        self._room[len(old) : size] = piece
        self.values = self._room[:size]


def offsets_of(lengths: Ints, kind: type[np.integer[Any]] = np.int64) -> Ints:
    offsets = np.zeros(len(lengths) + 1, kind)
    offsets[1:] = lengths  # cumsum would make a converted copy of its own
    return np.cumsum(offsets, out=offsets, dtype=kind)


def ranges(starts: Ints, lengths: Ints) -> Ints:
    """``range(start, start + length)`` for each pair, end to end."""
    offsets = offsets_of(lengths)
    positions = np.repeat(starts - offsets[:-1], lengths)
    positions += np.arange(len(positions))
    return positions


def ranked(keys: Ints) -> tuple[Ints, Ints]:
    """The distinct keys in ascending order, and each key's place among them. Keys are not negative."""
    bound = int(keys.max(initial=0)) + 1
    if bound > 4 * len(keys):
        order, ordered = stably_sorted(keys)
        is_start, ranks = _marked_starts(ordered), np.empty(len(keys), np.int32)
        ranks[order] = np.cumsum(is_start, dtype=np.int32) - 1
        return ordered[is_start].astype(keys.dtype, copy=False), ranks
    present = np.zeros(bound, np.bool_)
    present[keys] = True
    if present.all():
        return np.arange(bound), keys.astype(np.int32)
    return np.flatnonzero(present), (np.cumsum(present, dtype=np.int32) - 1)[keys]


def joint_keys(major: Ints, *minors: Ints) -> Ints:
    """One key per row that sorts, and is equal, as the tuples of the given keys are."""
    keys = major
    for minor in minors:
        if _overflows(keys, minor):
            keys = ranked(keys)[1]
        if _overflows(keys, minor):
            minor = ranked(minor)[1]
        keys = np.multiply(keys, int(minor.max(initial=0)) + 1, dtype=np.int64)
        keys += minor
    return keys


def _overflows(major: Ints, minor: Ints) -> bool:
    return (int(major.max(initial=0)) + 1) * (int(minor.max(initial=0)) + 1) >= 2**63


def sorted_runs(keys: Ints) -> tuple[Ints, Ints]:
    """A stable order that sorts the keys, and where in it each run of equal keys starts."""
    order, ordered = stably_sorted(keys)
    return order, run_starts(ordered)


def run_starts(ordered: Ints) -> Ints:
    return np.flatnonzero(_marked_starts(ordered))


def _marked_starts(ordered: Ints) -> Bools:
    is_start = np.ones(len(ordered), np.bool_)
    np.not_equal(ordered[1:], ordered[:-1], out=is_start[1:])
    return is_start


def stably_sorted(keys: Ints) -> tuple[Ints, Ints]:
    """The order, and the keys in it. Sorting keys with their rows packed in is far faster than argsort."""
    bits = len(keys).bit_length()
    if len(keys) < _PACK_FROM or keys.min() < 0:
        order = np.argsort(keys, kind="stable")
        return order, keys[order]
    if int(keys.max()) >> (room := 63 - bits):  # too wide: the low bits first, then the high ones
        first = stably_sorted(keys & ((1 << room) - 1))[0]
        keys = keys[first]
        second = stably_sorted(keys >> room)[0]
        return first[second], keys[second]
    packed = np.left_shift(keys, bits, dtype=np.int64)
    order = np.arange(len(keys))
    packed |= order
    packed.sort()
    np.bitwise_and(packed, (1 << bits) - 1, out=order)
    packed >>= bits
    return order, packed


def first_rows(ranks: Ints) -> Ints:
    """For each of the ranks 0, 1, ..., the first row that has it."""
    first = np.full(int(ranks.max(initial=-1)) + 1, len(ranks))
    np.minimum.at(first, ranks, np.arange(len(ranks)))
    return first


def numbered_by_appearance(keys: Ints) -> Ints:
    """The keys replaced by 0, 1, ... in the order in which they first appear."""
    ranks = ranked(keys)[1]
    return ranked(first_rows(ranks))[1][ranks]
