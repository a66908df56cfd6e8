"""The compiled loops of ``Multisets``."""

from idol.arrays.integers import Bools, Ints
from idol.support.jit import Kernel, helper

Rows = tuple[Ints, Ints, Ints]  # offsets, items and counts


@Kernel
def copy_rows(
    rows: Ints, offsets: Ints, items: Ints, counts: Ints, new_items: Ints, new_counts: Ints
) -> None:
    size = 0
    for row in rows:
        for entry in range(offsets[row], offsets[row + 1]):
            new_items[size] = items[entry]
            new_counts[size] = counts[entry]
            size += 1


@Kernel
def keep_rows(keep: Bools, step: int, offsets: Ints, items: Ints, counts: Ints) -> int:
    """Moves the marked groups of ``step`` rows to the front, and returns how many rows that is."""
    size = start = kept = 0
    for group in range(len(keep)):
        for row in range(group * step, group * step + step):
            stop = int(offsets[row + 1])
            if keep[group]:
                for entry in range(start, stop):
                    items[size], counts[size] = items[entry], counts[entry]
                    size += 1
                kept += 1
                offsets[kept] = size
            start = stop
    return kept


@Kernel
def pack_rows(
    offsets: Ints, items: Ints, counts: Ints, least: int, spread: int, base: int, width: int, keys: Ints
) -> None:
    """Writes each row as one number, in which an entry is a digit from 1 and zeros fill the width."""
    for row in range(len(keys)):
        key = 0
        for entry in range(offsets[row], offsets[row] + width):
            key *= base
            if entry < offsets[row + 1]:
                key += int(items[entry]) * spread + int(counts[entry]) - least + 1
        keys[row] = key


@Kernel
def add_rows(left: Rows, right: Rows, new: Rows, step: int, sign: int, with_left: bool) -> None:
    """``left + sign * right`` for every ``step``-th row."""
    offsets, items, counts = left
    right_offsets, right_items, right_counts = right
    new_offsets, new_items, new_counts = new
    size = written = 0
    for row in range(0, len(right_offsets) - 1, step):
        ours, stop = int(offsets[row]), int(offsets[row + 1])
        theirs, right_stop = int(right_offsets[row]), int(right_offsets[row + 1])
        if with_left:
            for entry in range(ours, stop):
                new_items[size], new_counts[size] = items[entry], counts[entry]
                size += 1
            written += 1
            new_offsets[written] = size
        while ours < stop or theirs < right_stop:
            item, total = items[ours] if ours < stop else right_items[theirs], 0
            if theirs < right_stop and right_items[theirs] <= item:
                item, total = right_items[theirs], sign * right_counts[theirs]
                theirs += 1
            if ours < stop and items[ours] == item:
                total += counts[ours]
                ours += 1
            if total != 0:
                new_items[size], new_counts[size] = item, total
                size += 1
        written += 1
        new_offsets[written] = size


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
def sort_and_merge_rows(offsets: Ints, items: Ints, counts: Ints) -> int:
    """Brings the rows to normal form in place, and returns how many entries remain."""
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
