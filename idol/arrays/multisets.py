"""Many small multisets in flat arrays: the monomials of a system, or the sides of its reactions."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from idol.arrays import multiset_kernels as kernels
from idol.arrays.integers import KEY_BITS, Bools, Ints, int32s, joint_keys, offsets_of, ranges
from idol.support import jit
from idol.support.errors import LimitError
from idol.support.limits import MAX_FACTORS

Multiset = tuple[tuple[int, int], ...]  # (item, count) pairs

_PIECE = 1 << 16  # rows or entries at a time, where doing all at once would take a large temporary array
_PACKED_ENTRIES = 4  # entries of a row that `keys` handles without a Python object


@dataclass(frozen=True, eq=False)
class Multisets:
    """Row r holds ``items[k]``, ``counts[k]`` times, for k from ``offsets[r]`` up to ``offsets[r + 1]``.

    Each k is an entry. In normal form a row's items ascend, and none has the count 0.
    """

    offsets: Ints  # int32, as the other two are
    items: Ints
    counts: Ints

    def __post_init__(self) -> None:
        _check_size(len(self.items))
        object.__setattr__(self, "offsets", self.offsets.astype(np.int32, copy=False))

    @staticmethod
    def of_lengths(lengths: Ints, items: Ints, counts: Ints) -> "Multisets":
        return Multisets(offsets_of(lengths, np.int32), items, counts)

    @staticmethod
    def of(rows: Iterable[Iterable[tuple[int, int]]]) -> "Multisets":
        offsets = [0]
        entries: list[tuple[int, int]] = []
        for row in rows:
            entries += row
            offsets.append(len(entries))
        items, counts = np.array(entries, np.int32).reshape(-1, 2).T
        return Multisets(np.array(offsets), items.copy(), counts.copy())

    @staticmethod
    def of_columns(*columns: Ints) -> "Multisets":
        """Row r holds the r-th item of each column."""
        items = np.stack(columns, axis=1, dtype=np.int32).ravel()
        offsets = np.arange(0, len(items) + 1, len(columns), dtype=np.int32)
        return Multisets(offsets, items, np.ones(len(items), np.int32))

    @staticmethod
    def concatenated(parts: "Sequence[Multisets]") -> "Multisets":
        parts = [part for part in parts if len(part)]
        if not parts:
            return Multisets.of([])
        if len(parts) == 1:
            return parts[0]
        row_ends = [part.offsets[1:] for part in parts]
        offsets = np.concatenate([parts[0].offsets[:1], *row_ends])
        first_row = 0
        for part in parts:  # its entries come after those of the earlier parts
            offsets[first_row + 1 : first_row + 1 + len(part)] += offsets[first_row]
            first_row += len(part)
        items = np.concatenate([part.items for part in parts])
        counts = np.concatenate([part.counts for part in parts])
        return Multisets(offsets, items, counts)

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
        return np.subtract(self.offsets[1:], self.offsets[:-1], dtype=np.int64)

    def longest(self) -> int:
        """The most entries that a row has."""
        pieces = (self.offsets[start : start + _PIECE + 1] for start in range(0, len(self), _PIECE))
        return max((int(np.diff(piece).max()) for piece in pieces), default=0)

    def totals(self) -> Ints:
        """The degree of each monomial, or the molecules of each side."""
        total_before_row = offsets_of(self.counts)[self.offsets]
        return np.diff(total_before_row)

    def row_of(self, entry: int) -> int:
        return int(np.searchsorted(self.offsets, entry, side="right")) - 1

    def rows_of(self, entries: Ints) -> Ints:
        return np.searchsorted(self.offsets, entries, side="right") - 1

    def tolist(self) -> list[Multiset]:
        entries = list(zip(self.items.tolist(), self.counts.tolist(), strict=True))
        return [tuple(entries[start:stop]) for start, stop in pairwise(self.offsets.tolist())]

    def take(self, rows: Ints) -> "Multisets":
        rows = rows.astype(np.int64, copy=False)
        stops = self.offsets[1:]
        offsets = offsets_of(stops[rows] - self.offsets[rows])
        size = int(offsets[-1])
        _check_size(size)
        taken = Multisets(offsets, np.empty(size, np.int32), np.empty(size, np.int32))
        copy_rows = kernels.copy_rows.for_size(len(rows) + size)
        copy_rows(rows, self.offsets, self.items, self.counts, taken.items, taken.counts)
        return taken

    def part(self, start: int, stop: int) -> "Multisets":
        """The rows from ``start`` up to ``stop``, in the memory of these."""
        entries = slice(self.offsets[start], self.offsets[stop])
        offsets = self.offsets[start : stop + 1]
        if start:
            offsets = offsets - entries.start
        return Multisets(offsets, self.items[entries], self.counts[entries])

    def kept_in_place(self, keep: Bools, step: int) -> "Multisets":
        """The marked groups of ``step`` rows, in the memory of this one, which must not be used again."""
        keep_rows = kernels.keep_rows.for_size(len(self.items))
        kept_rows = keep_rows(keep, step, self.offsets, self.items, self.counts)
        return self.part(0, kept_rows)

    def filtered(self, keep: Bools) -> "Multisets":
        """The same rows with only the marked entries."""
        # A row now starts at the number of entries that are kept before it.
        offsets = offsets_of(keep.view(np.uint8), np.int32)[self.offsets]
        return Multisets(offsets, self.items[keep], self.counts[keep])

    def shifted(self, shift: int) -> "Multisets":
        """The same rows with ``shift`` added to each item."""
        if not shift:
            return self
        return Multisets(self.offsets, self.items + shift, self.counts)

    def relabelled(self, labels: Ints) -> "Multisets":
        """Each item replaced by its label, in normal form."""
        items = labels.astype(np.int32, copy=False).take(self.items)
        return _normalise_in_place(self.offsets.copy(), items, self.counts.copy())

    def relabelled_in_place(self, labels: Ints) -> "Multisets":
        """What ``relabelled`` gives, in the memory of this one, which must not be used again."""
        labels = labels.astype(np.int32, copy=False)
        for start in range(0, len(self.items), _PIECE):
            piece = slice(start, start + _PIECE)
            self.items[piece] = labels.take(self.items[piece])
        return _normalise_in_place(self.offsets, self.items, self.counts)

    def normalised(self) -> "Multisets":
        """A copy in normal form."""
        return _normalise_in_place(self.offsets.copy(), self.items.copy(), self.counts.copy())

    def plus(self, other: "Multisets") -> "Multisets":
        """The sums row by row. Here and in the next three, all rows are in normal form."""
        return _sums(self, other)

    def minus(self, other: "Multisets") -> "Multisets":
        return _sums(self, other, sign=-1)

    def before_and_after(self, changes: "Multisets") -> "Multisets":
        """Our row 0, our row 0 plus its change, our row 1, and so on."""
        return _sums(self, changes, with_left=True)

    def pair_differences(self) -> "Multisets":
        """Row 1 minus row 0, row 3 minus row 2, and so on."""
        from_row_1 = Multisets(self.offsets[1:], self.items, self.counts)
        return _sums(from_row_1, self, step=2, sign=-1)

    def keys(self) -> Ints:
        """One integer per row, which sorts and is equal as the rows do; they must be in normal form.

        A row is read as a number. Each entry is a digit from 1 up, and a short row is filled with zeros.
        """
        if not len(self.items):
            return np.zeros(len(self), np.int64)
        width = self.longest()
        least_count = int(self.counts.min())
        count_range = int(self.counts.max()) - least_count + 1
        item_range = int(self.items.max()) + 1
        base = item_range * count_range + 1
        fits_in_key = width < KEY_BITS and base**width < 1 << KEY_BITS
        if not fits_in_key or len(self.items) < jit.INTERPRET_BELOW:
            return _keys_by_columns(self, least_count, width)
        keys = np.empty(len(self), np.int64)
        kernels.pack_rows(self.offsets, self.items, self.counts, least_count, count_range, base, width, keys)
        return keys


def _check_size(entries: int) -> None:
    if entries > MAX_FACTORS:
        raise LimitError(f"the model is past the limit of {MAX_FACTORS:,} factors in all")


def _keys_by_columns(rows: Multisets, least_count: int, width: int) -> Ints:
    """Keys from a column for each of the first few digits, and one more that tells long rows apart."""
    digits = joint_keys(rows.items, rows.counts - least_count) + 1
    starts = rows.offsets[:-1]
    lengths = rows.lengths
    columns = []
    for place in range(min(width, _PACKED_ENTRIES)):
        column = digits.take(starts + place, mode="clip")
        column *= lengths > place  # a row that has ended gets 0
        columns.append(column)
    long_rows = np.flatnonzero(lengths > _PACKED_ENTRIES)
    if len(long_rows):
        ranks = np.zeros(len(rows), np.int32)
        ranks[long_rows] = _ranks_from_one(digits, starts[long_rows], lengths[long_rows])
        columns.append(ranks)
    return joint_keys(*columns)


def _ranks_from_one(digits: Ints, starts: Ints, lengths: Ints) -> Ints:
    """The rank of each of these rows of digits, found by sorting them as tuples."""
    flat = digits[ranges(starts, lengths)].tolist()
    rows = [tuple(flat[start:stop]) for start, stop in pairwise(offsets_of(lengths).tolist())]
    ranks = {row: rank for rank, row in enumerate(sorted(set(rows)), 1)}
    return int32s(ranks[row] for row in rows)


def _sums(
    left: Multisets, right: Multisets, step: int = 1, sign: int = 1, with_left: bool = False
) -> Multisets:
    """What ``add_rows`` writes, in arrays that have room even if no entries merge."""
    row_count = len(right) // step
    entries_read = len(left.items) + len(right.items)
    if with_left:
        row_count *= 2
        entries_read += len(left.items)
    room = entries_read // step
    _check_size(room)
    offsets = np.zeros(row_count + 1, np.int32)
    items = np.empty(room, np.int32)
    counts = np.empty(room, np.int32)
    add_rows = kernels.add_rows.for_size(len(offsets) + entries_read)
    add_rows(
        (left.offsets, left.items, left.counts),
        (right.offsets, right.items, right.counts),
        (offsets, items, counts),
        step,
        sign,
        with_left,
    )
    size = offsets[-1]
    return Multisets(offsets, items[:size], counts[:size])


def _normalise_in_place(offsets: Ints, items: Ints, counts: Ints) -> Multisets:
    sort_and_merge = kernels.sort_and_merge_rows.for_size(len(offsets) + len(items))
    size = sort_and_merge(offsets, items, counts)
    if size < len(items) // 2:  # a view would keep the whole buffer alive
        return Multisets(offsets, items[:size].copy(), counts[:size].copy())
    return Multisets(offsets, items[:size], counts[:size])
