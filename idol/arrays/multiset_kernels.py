"""The compiled loops of ``Multisets``."""

from idol.arrays.integers import Bools, Ints
from idol.support.jit import Kernel, helper

Rows = tuple[Ints, Ints, Ints]  # offsets, items and counts


@Kernel
def copy_rows(
    rows: Ints, offsets: Ints, items: Ints, counts: Ints, new_items: Ints, new_counts: Ints
) -> None:
    """Writes the entries of these rows end to end."""
    size = 0
    for row in rows:
        for entry in range(offsets[row], offsets[row + 1]):
            new_items[size] = items[entry]
            new_counts[size] = counts[entry]
            size += 1


@Kernel
def keep_rows(keep: Bools, step: int, offsets: Ints, items: Ints, counts: Ints) -> int:
    """Moves the marked groups of ``step`` rows to the front, and returns how many rows that is."""
    size = 0
    kept_rows = 0
    start = 0  # carried along, since the row's offset may be overwritten by now
    for group in range(len(keep)):
        for row in range(group * step, group * step + step):
            stop = int(offsets[row + 1])
            if keep[group]:
                for entry in range(start, stop):
                    items[size] = items[entry]
                    counts[size] = counts[entry]
                    size += 1
                kept_rows += 1
                offsets[kept_rows] = size
            start = stop
    return kept_rows


@Kernel
def pack_rows(
    offsets: Ints,
    items: Ints,
    counts: Ints,
    least_count: int,
    count_range: int,
    base: int,
    width: int,
    keys: Ints,
) -> None:
    """Writes each row as one number, in which an entry is a digit from 1 and zeros fill the width."""
    for row in range(len(keys)):
        key = 0
        for entry in range(offsets[row], offsets[row] + width):
            key *= base
            if entry < offsets[row + 1]:
                key += int(items[entry]) * count_range + int(counts[entry]) - least_count + 1
        keys[row] = key


@Kernel
def add_rows(left: Rows, right: Rows, new: Rows, step: int, sign: int, with_left: bool) -> None:
    """Writes ``left + sign * right`` for every ``step``-th row; if ``with_left``, after the left row itself.

    The items of both rows ascend, so the rows are merged as in a merge sort.
    """
    left_offsets, left_items, left_counts = left
    right_offsets, right_items, right_counts = right
    new_offsets, new_items, new_counts = new
    size = 0
    new_rows = 0
    for row in range(0, len(right_offsets) - 1, step):
        left_entry = int(left_offsets[row])
        left_stop = int(left_offsets[row + 1])
        right_entry = int(right_offsets[row])
        right_stop = int(right_offsets[row + 1])
        if with_left:
            for entry in range(left_entry, left_stop):
                new_items[size] = left_items[entry]
                new_counts[size] = left_counts[entry]
                size += 1
            new_rows += 1
            new_offsets[new_rows] = size
        while left_entry < left_stop or right_entry < right_stop:
            # Take the least item that is left, from each row that has it.
            if left_entry < left_stop:
                item = left_items[left_entry]
            else:
                item = right_items[right_entry]
            total = 0
            if right_entry < right_stop and right_items[right_entry] <= item:
                item = right_items[right_entry]
                total = sign * right_counts[right_entry]
                right_entry += 1
            if left_entry < left_stop and left_items[left_entry] == item:
                total += left_counts[left_entry]
                left_entry += 1
            if total != 0:
                new_items[size] = item
                new_counts[size] = total
                size += 1
        new_rows += 1
        new_offsets[new_rows] = size


@helper
def _shell_sort(items: Ints, counts: Ints, start: int, stop: int) -> None:
    """Sorts entries by item, with the gaps ..., 13, 4, 1. For a short row that is an insertion sort."""
    gap = 1
    while 9 * gap < stop - start:
        gap = 3 * gap + 1
    while gap > 0:
        for entry in range(start + gap, stop):
            item = items[entry]
            count = counts[entry]
            place = entry
            while place - gap >= start and items[place - gap] > item:
                items[place] = items[place - gap]
                counts[place] = counts[place - gap]
                place -= gap
            items[place] = item
            counts[place] = count
        gap //= 3


@Kernel
def sort_and_merge_rows(offsets: Ints, items: Ints, counts: Ints) -> int:
    """Brings the rows to normal form in place, and returns how many entries remain."""
    size = 0
    start = 0  # carried along, since the row's offset is overwritten by now
    for row in range(len(offsets) - 1):
        stop = int(offsets[row + 1])
        _shell_sort(items, counts, start, stop)
        total = 0
        for entry in range(start, stop):
            total += counts[entry]
            if entry + 1 == stop or items[entry + 1] != items[entry]:  # the item's last entry
                if total != 0:
                    items[size] = items[entry]
                    counts[size] = total
                    size += 1
                total = 0
        offsets[row + 1] = size
        start = stop
    return size
