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

KEY_BITS = 63  # of an int64 that is not negative

_PACK_FROM = 64  # keys; for fewer, argsort is as fast
_MAX_SPARSENESS = 4  # possible keys for each actual one, up to which ``ranked`` does without sorting


def int32s(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int32)


def packed(values: Iterable[int] | Ints) -> "array[int]":
    """The integers as a sequence that acts like a list, in a tenth of its memory."""
    if isinstance(values, array):
        return values
    if isinstance(values, np.ndarray):
        return array("i", values.astype(np.intc).tobytes())
    return array("i", values)


def picked(texts: Sequence[str], places: Ints) -> list[str]:
    """The texts at these places, without a Python integer for each place."""
    found: list[str] = np.fromiter(texts, object, len(texts))[places].tolist()
    return found


class GrowingArray:
    """An array that is filled piece by piece, in half the memory that joining the pieces would take."""

    def __init__(self) -> None:
        self._room = int32s([])
        self.values = self._room  # the part that is filled

    def extend(self, piece: Ints, share_done: float) -> None:
        """Appends the piece, and guesses the final size from the share of the work that is done."""
        old = self.values
        size = len(old) + len(piece)
        if size > len(self._room) or not len(old):  # the first piece decides the type
            growth = 1.5 / share_done - 0.5  # leaves room for one and a half times what is still expected
            self._room = np.empty(int(size * growth) + 1, piece.dtype)
            self._room[: len(old)] = old
        self._room[len(old) : size] = piece
        self.values = self._room[:size]


def offsets_of(lengths: Ints, kind: type[np.integer[Any]] = np.int64) -> Ints:
    """Where each piece starts when pieces of these lengths lie end to end, and then where the last ends."""
    offsets = np.zeros(len(lengths) + 1, kind)
    offsets[1:] = lengths  # cumsum would make a converted copy of its own
    return np.cumsum(offsets, out=offsets, dtype=kind)


def ranges(starts: Ints, lengths: Ints) -> Ints:
    """``range(start, start + length)`` for each pair, end to end."""
    # Each value is its own place in the result, shifted by an amount that is the same within a range.
    offsets = offsets_of(lengths)
    values = np.repeat(starts - offsets[:-1], lengths)
    values += np.arange(len(values))
    return values


def ranked(keys: Ints) -> tuple[Ints, Ints]:
    """The distinct keys in ascending order, and each key's place among them. Keys are not negative."""
    bound = _bound(keys)
    if bound > _MAX_SPARSENESS * len(keys):
        return _ranked_by_sorting(keys)
    # Mark the keys that occur. The rank of one is then the number of marks before its own.
    is_present = np.zeros(bound, np.bool_)
    is_present[keys] = True
    if is_present.all():
        return np.arange(bound), keys.astype(np.int32)
    distinct = np.flatnonzero(is_present)
    rank_of_key = np.cumsum(is_present, dtype=np.int32) - 1
    return distinct, rank_of_key[keys]


def _ranked_by_sorting(keys: Ints) -> tuple[Ints, Ints]:
    order, ordered = stably_sorted(keys)
    is_start = _marked_starts(ordered)
    ranks = np.empty(len(keys), np.int32)
    ranks[order] = np.cumsum(is_start, dtype=np.int32) - 1
    distinct = ordered[is_start].astype(keys.dtype, copy=False)
    return distinct, ranks


def ranks_of(keys: Ints) -> Ints:
    """The keys replaced by 0, 1, ... in ascending order. Keys are not negative."""
    _, ranks = ranked(keys)
    return ranks


def joint_keys(major: Ints, *minors: Ints) -> Ints:
    """One key per row that sorts, and is equal, as the tuples of the given keys are.

    The given keys are the digits of one number. Where that would overflow, ranks stand in for them.
    """
    keys = major
    for minor in minors:
        if _overflows(keys, minor):
            keys = ranks_of(keys)
        if _overflows(keys, minor):
            minor = ranks_of(minor)
        keys = np.multiply(keys, _bound(minor), dtype=np.int64)
        keys += minor
    return keys


def _bound(keys: Ints) -> int:
    """A positive number that is above every key."""
    return int(keys.max(initial=0)) + 1


def _overflows(major: Ints, minor: Ints) -> bool:
    return _bound(major) * _bound(minor) >= 1 << KEY_BITS


def sorted_runs(keys: Ints) -> tuple[Ints, Ints]:
    """A stable order that sorts the keys, and where in it each run of equal keys starts."""
    order, ordered = stably_sorted(keys)
    return order, run_starts(ordered)


def run_starts(ordered: Ints) -> Ints:
    """Where each run of equal values starts."""
    return np.flatnonzero(_marked_starts(ordered))


def _marked_starts(ordered: Ints) -> Bools:
    is_start = np.ones(len(ordered), np.bool_)
    np.not_equal(ordered[1:], ordered[:-1], out=is_start[1:])
    return is_start


def stably_sorted(keys: Ints) -> tuple[Ints, Ints]:
    """A stable order that sorts the keys, and the keys in that order."""
    if len(keys) < _PACK_FROM or keys.min() < 0:
        order = np.argsort(keys, kind="stable")
        return order, keys[order]
    row_bits = len(keys).bit_length()
    free_bits = KEY_BITS - row_bits
    if int(keys.max()).bit_length() <= free_bits:
        return _sorted_with_rows(keys, row_bits)
    # The keys leave no room for the rows, so sort as a radix sort does: by the low bits, then by the high.
    by_low_bits = _stable_order(keys & ((1 << free_bits) - 1))
    keys = keys[by_low_bits]
    by_high_bits = _stable_order(keys >> free_bits)
    return by_low_bits[by_high_bits], keys[by_high_bits]


def _stable_order(keys: Ints) -> Ints:
    order, _ = stably_sorted(keys)
    return order


def _sorted_with_rows(keys: Ints, row_bits: int) -> tuple[Ints, Ints]:
    """Sorts numbers that hold a key in their high bits and its row in the low, far faster than argsort."""
    numbers = np.left_shift(keys, row_bits, dtype=np.int64)
    rows = np.arange(len(keys))
    numbers |= rows
    numbers.sort()
    np.bitwise_and(numbers, (1 << row_bits) - 1, out=rows)
    numbers >>= row_bits
    return rows, numbers


def first_rows(ranks: Ints) -> Ints:
    """For each of the ranks 0, 1, ..., the first row that has it."""
    rank_count = int(ranks.max(initial=-1)) + 1
    first = np.full(rank_count, len(ranks))
    np.minimum.at(first, ranks, np.arange(len(ranks)))
    return first


def numbered_by_appearance(keys: Ints) -> Ints:
    """The keys replaced by 0, 1, ... in the order in which they first appear."""
    ranks = ranks_of(keys)
    number_of_rank = ranks_of(first_rows(ranks))
    return number_of_rank[ranks]
