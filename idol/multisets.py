"""Many small multisets in flat arrays: the monomials of a system, or the sides of its reactions."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from idol.arrays import Bools, Ints, int32s, joint_keys, offsets_of, ranges
from idol.jit import Kernel, helper

Multiset = tuple[tuple[int, int], ...]  # (item, count) pairs

_PACKED_ENTRIES = 4  # entries of a row that `keys` handles without a Python object


@dataclass(frozen=True, eq=False)
class Multisets:
    """Row r holds ``items[k]``, ``counts[k]`` times, for k from ``offsets[r]`` up to ``offsets[r + 1]``."""

    offsets: Ints  # int64
    items: Ints  # int32
    counts: Ints  # int32

    @staticmethod
    def of(rows: Iterable[Iterable[tuple[int, int]]]) -> "Multisets":
        offsets = [0]
        entries: list[tuple[int, int]] = []
        for row in rows:
            entries += row
            offsets.append(len(entries))
        items, counts = np.array(entries, np.int32).reshape(-1, 2).T
        return Multisets(np.array(offsets, np.int64), items.copy(), counts.copy())

    @staticmethod
    def of_columns(*columns: Ints) -> "Multisets":
        """Row r holds the r-th item of each column."""
        items = np.stack(columns, axis=1, dtype=np.int32).ravel()
        return Multisets(np.arange(0, len(items) + 1, len(columns)), items, np.ones(len(items), np.int32))

    @staticmethod
    def concatenated(parts: "Sequence[Multisets]") -> "Multisets":
        parts = [part for part in parts if len(part)] or [Multisets.of([])]
        if len(parts) == 1:
            return parts[0]
        return Multisets(
            offsets_of(np.concatenate([part.lengths for part in parts])),
            np.concatenate([part.items for part in parts]),
            np.concatenate([part.counts for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Multisets)
            and np.array_equal(self.offsets, other.offsets)
            and np.array_equal(self.items, other.items)
            and np.array_equal(self.counts, other.counts)
        )

    @property
    def lengths(self) -> Ints:
        return np.diff(self.offsets)

    def totals(self) -> Ints:
        """The degree of each monomial, or the molecules of each side."""
        return np.diff(offsets_of(self.counts)[self.offsets])

    def row_of(self, entry: int) -> int:
        return int(np.searchsorted(self.offsets, entry, side="right")) - 1

    def tolist(self) -> list[Multiset]:
        entries = list(zip(self.items.tolist(), self.counts.tolist(), strict=True))
        return [tuple(entries[start:stop]) for start, stop in pairwise(self.offsets.tolist())]

    def take(self, rows: Ints) -> "Multisets":
        rows = rows.astype(np.int64, copy=False)
        offsets = offsets_of(self.lengths[rows])
        taken = Multisets(offsets, np.empty(offsets[-1], np.int32), np.empty(offsets[-1], np.int32))
        copy = _copy_rows.for_size(len(rows) + len(taken.items))
        copy(rows, self.offsets, self.items, self.counts, taken.items, taken.counts)
        return taken

    def filtered(self, keep: Bools) -> "Multisets":
        """The same rows with only the marked entries."""
        return Multisets(offsets_of(keep.view(np.uint8))[self.offsets], self.items[keep], self.counts[keep])

    def shifted(self, shift: int) -> "Multisets":
        return Multisets(self.offsets, self.items + shift, self.counts) if shift else self

    def relabelled(self, labels: Ints) -> "Multisets":
        """Each item replaced by its label, in normal form."""
        return _normalise(self.offsets.copy(), labels.astype(np.int32)[self.items], self.counts.copy())

    def normalised(self) -> "Multisets":
        """In normal form: each row's items ascend, and none has the count 0."""
        return _normalise(self.offsets.copy(), self.items.copy(), self.counts.copy())

    def interleaved(self, other: "Multisets") -> "Multisets":
        """Our row 0, the other's row 0, our row 1, and so on."""
        offsets = np.empty(2 * len(self) + 1, np.int64)
        np.add(self.offsets, other.offsets, out=offsets[0::2])
        np.add(self.offsets[1:], other.offsets[:-1], out=offsets[1::2])
        both = Multisets(offsets, np.empty(offsets[-1], np.int32), np.empty(offsets[-1], np.int32))
        spread = _spread_rows.for_size(len(offsets) + len(both.items))
        for parity, part in enumerate((self, other)):
            spread(parity, part.offsets, part.items, part.counts, offsets, both.items, both.counts)
        return both

    def plus(self, other: "Multisets") -> "Multisets":
        """The sums row by row, in normal form."""
        pairs = self.interleaved(other)
        return _normalise(pairs.offsets[::2].copy(), pairs.items, pairs.counts)

    def pair_differences(self) -> "Multisets":
        """Row 1 minus row 0, row 3 minus row 2, and so on, in normal form."""
        signs = np.repeat(np.tile(np.array([-1, 1], np.int8), len(self) // 2), self.lengths)
        return _normalise(self.offsets[::2].copy(), self.items.copy(), self.counts * signs)

    def keys(self) -> Ints:
        """One integer per row, which sorts and is equal as the rows do; they must be in normal form."""
        if not len(self.items):
            return np.zeros(len(self), np.int64)
        codes = joint_keys(self.items, self.counts - self.counts.min()) + 1
        starts, lengths = self.offsets[:-1], self.lengths
        columns = [
            codes.take(starts + place, mode="clip") * (lengths > place)
            for place in range(min(int(lengths.max()), _PACKED_ENTRIES))
        ]
        if len(long_rows := np.flatnonzero(lengths > _PACKED_ENTRIES)):
            columns.append(np.zeros(len(self), np.int32))
            columns[-1][long_rows] = _ranks_from_one(codes, starts[long_rows], lengths[long_rows])
        return joint_keys(*columns)


def _ranks_from_one(codes: Ints, starts: Ints, lengths: Ints) -> Ints:
    flat = codes[ranges(starts, lengths)].tolist()
    rows = [tuple(flat[start:stop]) for start, stop in pairwise(offsets_of(lengths).tolist())]
    ranks = {row: rank for rank, row in enumerate(sorted(set(rows)), 1)}
    return int32s(ranks[row] for row in rows)


def _normalise(offsets: Ints, items: Ints, counts: Ints) -> Multisets:
    size = _sort_and_merge_rows.for_size(len(offsets) + len(items))(offsets, items, counts)
    if size < len(items) // 2:  # a view would keep the whole buffer alive
        return Multisets(offsets, items[:size].copy(), counts[:size].copy())
    return Multisets(offsets, items[:size], counts[:size])


@Kernel
def _copy_rows(
    rows: Ints, offsets: Ints, items: Ints, counts: Ints, new_items: Ints, new_counts: Ints
) -> None:
    size = 0
    for row in rows:
        for entry in range(offsets[row], offsets[row + 1]):
            new_items[size] = items[entry]
            new_counts[size] = counts[entry]
            size += 1


@Kernel
def _spread_rows(
    parity: int,
    offsets: Ints,
    items: Ints,
    counts: Ints,
    new_offsets: Ints,
    new_items: Ints,
    new_counts: Ints,
) -> None:
    for row in range(len(offsets) - 1):
        shift = new_offsets[2 * row + parity] - offsets[row]
        for entry in range(offsets[row], offsets[row + 1]):
            new_items[entry + shift] = items[entry]
            new_counts[entry + shift] = counts[entry]


@helper
def _shell_sort(items: Ints, counts: Ints, start: int, stop: int) -> None:
    gap = 1
    while 9 * gap < stop - start:
        gap = 3 * gap + 1
    while gap > 0:
        for entry in range(start + gap, stop):
            item, count = items[entry], counts[entry]
            place = entry
            while place - gap >= start and items[place - gap] > item:
                items[place], counts[place] = items[place - gap], counts[place - gap]
                place -= gap
            items[place], counts[place] = item, count
        gap //= 3


@Kernel
def _sort_and_merge_rows(offsets: Ints, items: Ints, counts: Ints) -> int:
    """In place; returns how many entries remain."""
    size = start = 0
    for row in range(len(offsets) - 1):
        stop = int(offsets[row + 1])
        _shell_sort(items, counts, start, stop)
        total = 0
        for entry in range(start, stop):
            total += counts[entry]
            if entry + 1 == stop or items[entry + 1] != items[entry]:
                if total != 0:
                    items[size], counts[size] = items[entry], total
                    size += 1
                total = 0
        offsets[row + 1] = size
        start = stop
    return size
