"""Many small multisets in flat arrays: the monomials of a system, or the sides of its reactions."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from idol.arrays import multiset_kernels as kernels
from idol.arrays.integers import Bools, Ints, int32s, joint_keys, offsets_of, ranges
from idol.support import jit
from idol.support.errors import LimitError
from idol.support.limits import MAX_FACTORS

Multiset = tuple[tuple[int, int], ...]  # (item, count) pairs

_PIECE = 1 << 16
_PACKED_ENTRIES = 4  # entries of a row that `keys` handles without a Python object


@dataclass(frozen=True, eq=False)
class Multisets:
    """Row r holds ``items[k]``, ``counts[k]`` times, for k from ``offsets[r]`` up to ``offsets[r + 1]``."""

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
        return Multisets(
            np.arange(0, len(items) + 1, len(columns), dtype=np.int32), items, np.ones(len(items), np.int32)
        )

    @staticmethod
    def concatenated(parts: "Sequence[Multisets]") -> "Multisets":
        parts = [part for part in parts if len(part)] or [Multisets.of([])]
        if len(parts) == 1:
            return parts[0]
        offsets, row = np.concatenate([parts[0].offsets[:1], *(part.offsets[1:] for part in parts)]), 0
        for part in parts:
            offsets[row + 1 : row + 1 + len(part)] += offsets[row]
            row += len(part)
        return Multisets(
            offsets,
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
        return np.subtract(self.offsets[1:], self.offsets[:-1], dtype=np.int64)

    def longest(self) -> int:
        pieces = (self.offsets[start : start + _PIECE + 1] for start in range(0, len(self), _PIECE))
        return max((int(np.diff(piece).max()) for piece in pieces), default=0)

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
        offsets = offsets_of(self.offsets[1:][rows] - self.offsets[rows])
        _check_size(int(offsets[-1]))
        taken = Multisets(offsets, np.empty(offsets[-1], np.int32), np.empty(offsets[-1], np.int32))
        copy = kernels.copy_rows.for_size(len(rows) + len(taken.items))
        copy(rows, self.offsets, self.items, self.counts, taken.items, taken.counts)
        return taken

    def part(self, start: int, stop: int) -> "Multisets":
        """The rows from ``start`` up to ``stop``, in the memory of these."""
        offsets, entries = self.offsets[start : stop + 1], slice(self.offsets[start], self.offsets[stop])
        return Multisets(
            offsets - entries.start if start else offsets, self.items[entries], self.counts[entries]
        )

    def kept_in_place(self, keep: Bools, step: int) -> "Multisets":
        """The marked groups of ``step`` rows, in the memory of this one, which must not be used again."""
        rows = kernels.keep_rows.for_size(len(self.items))(keep, step, self.offsets, self.items, self.counts)
        return self.part(0, rows)

    def filtered(self, keep: Bools) -> "Multisets":
        """The same rows with only the marked entries."""
        return Multisets(
            offsets_of(keep.view(np.uint8), np.int32)[self.offsets], self.items[keep], self.counts[keep]
        )

    def shifted(self, shift: int) -> "Multisets":
        return Multisets(self.offsets, self.items + shift, self.counts) if shift else self

    def relabelled(self, labels: Ints) -> "Multisets":
        """Each item replaced by its label, in normal form."""
        return _normalise(
            self.offsets.copy(), labels.astype(np.int32, copy=False).take(self.items), self.counts.copy()
        )

    def relabelled_in_place(self, labels: Ints) -> "Multisets":
        """The same in the memory of this one, which must not be used again."""
        labels = labels.astype(np.int32, copy=False)
        for start in range(0, len(self.items), _PIECE):
            self.items[start : start + _PIECE] = labels.take(self.items[start : start + _PIECE])
        return _normalise(self.offsets, self.items, self.counts)

    def normalised(self) -> "Multisets":
        """A copy in normal form: each row's items ascend, and none has the count 0."""
        return _normalise(self.offsets.copy(), self.items.copy(), self.counts.copy())

    def plus(self, other: "Multisets") -> "Multisets":
        """The sums row by row. Here and in the next three, all rows are in normal form."""
        return _sums(self, other)

    def minus(self, other: "Multisets") -> "Multisets":
        return _sums(self, other, sign=-1)

    def before_and_after(self, changes: "Multisets") -> "Multisets":
        """Our row 0, our row 0 plus its change, our row 1, and so on."""
        return _sums(self, changes, with_ours=True)

    def pair_differences(self) -> "Multisets":
        """Row 1 minus row 0, row 3 minus row 2, and so on."""
        return _sums(Multisets(self.offsets[1:], self.items, self.counts), self, step=2, sign=-1)

    def keys(self) -> Ints:
        """One integer per row, which sorts and is equal as the rows do; they must be in normal form."""
        if not len(self.items):
            return np.zeros(len(self), np.int64)
        least, width = int(self.counts.min()), self.longest()
        spread = int(self.counts.max()) - least + 1
        base = (int(self.items.max()) + 1) * spread + 1
        if len(self.items) >= jit.INTERPRET_BELOW and width < 63 and base**width < 2**63:
            keys = np.empty(len(self), np.int64)
            kernels.pack_rows(self.offsets, self.items, self.counts, least, spread, base, width, keys)
            return keys
        codes = joint_keys(self.items, self.counts - least) + 1
        starts, lengths = self.offsets[:-1], self.lengths
        columns = [
            codes.take(starts + place, mode="clip") * (lengths > place)
            for place in range(min(width, _PACKED_ENTRIES))
        ]
        if len(long_rows := np.flatnonzero(lengths > _PACKED_ENTRIES)):
            columns.append(np.zeros(len(self), np.int32))
            columns[-1][long_rows] = _ranks_from_one(codes, starts[long_rows], lengths[long_rows])
        return joint_keys(*columns)


def _check_size(entries: int) -> None:
    if entries > MAX_FACTORS:
        raise LimitError(f"the model is past the limit of {MAX_FACTORS:,} factors in all")


def _ranks_from_one(codes: Ints, starts: Ints, lengths: Ints) -> Ints:
    flat = codes[ranges(starts, lengths)].tolist()
    rows = [tuple(flat[start:stop]) for start, stop in pairwise(offsets_of(lengths).tolist())]
    ranks = {row: rank for rank, row in enumerate(sorted(set(rows)), 1)}
    return int32s(ranks[row] for row in rows)


def _sums(
    ours: Multisets, theirs: Multisets, step: int = 1, sign: int = 1, with_ours: bool = False
) -> Multisets:
    offsets = np.zeros((1 + with_ours) * (len(theirs) // step) + 1, np.int32)
    most = (1 + with_ours) * len(ours.items) + len(theirs.items)
    _check_size(most // step)
    items, counts = np.empty(most // step, np.int32), np.empty(most // step, np.int32)
    kernels.add_rows.for_size(len(offsets) + most)(
        (ours.offsets, ours.items, ours.counts),
        (theirs.offsets, theirs.items, theirs.counts),
        (offsets, items, counts),
        step,
        sign,
        with_ours,
    )
    return Multisets(offsets, items[: offsets[-1]], counts[: offsets[-1]])


def _normalise(offsets: Ints, items: Ints, counts: Ints) -> Multisets:
    size = kernels.sort_and_merge_rows.for_size(len(offsets) + len(items))(offsets, items, counts)
    if size < len(items) // 2:  # a view would keep the whole buffer alive
        return Multisets(offsets, items[:size].copy(), counts[:size].copy())
    return Multisets(offsets, items[:size], counts[:size])
