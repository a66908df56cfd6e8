"""Writing millions of monomials or reaction sides as text."""

from collections.abc import Iterator, Sequence

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Bytes, Ints, int32s, offsets_of
from idol.arrays.multisets import Multisets
from idol.support.jit import Kernel, helper
from idol.support.threads import on_threads

_CHUNK_ROWS, _CHUNK_BYTES = 1 << 15, 1 << 20
_ROOM_PER_ENTRY = 16  # a separator, a count and its operator
_SPACE, _PLUS, _STAR, _CARET, _DIGIT_ZERO = b" +*^0"


def format_rows(
    rows: Multisets, names: Sequence[str], leads: Column[str], as_reactions: bool
) -> Iterator[bytes]:
    """Each lead text, then a product ``a^2*b``, or two rows as a reaction ``2*a -> a + b``. All is ASCII."""
    texts = [*leads.table, " -> ", *names]
    blob = np.frombuffer("".join(texts).encode("ascii"), np.uint8)
    ends = offsets_of(int32s(map(len, texts)), np.uint32 if len(blob) < 2**32 else np.int64)
    lead_texts, first_name = leads.index.astype(np.int32, copy=False), len(leads.table) + 1
    write = _write_rows.for_size(len(rows) + len(rows.items))

    def written(row: int) -> bytes:
        pieces, stop = [], min(row + _CHUNK_ROWS, len(rows))
        buffer = np.empty(_CHUNK_BYTES, np.uint8)
        while row < stop:
            reached, size = write(
                row,
                rows.offsets,
                rows.items,
                rows.counts,
                stop,
                lead_texts,
                blob,
                ends,
                ends[first_name:],
                as_reactions,
                buffer,
            )
            pieces.append(buffer[:size].tobytes())
            if reached == row:
                buffer = np.empty(2 * len(buffer), np.uint8)
            row = reached
        return b"".join(pieces)

    return on_threads(written, range(0, len(rows), _CHUNK_ROWS))


@helper
def _put_text(buffer: Bytes, size: int, blob: Bytes, ends: Ints, text: int) -> int:
    for place in range(ends[text], ends[text + 1]):
        buffer[size] = blob[place]
        size += 1
    return size


@helper
def _put_count(buffer: Bytes, size: int, count: int) -> int:
    scale = 1
    while scale * 10 <= count:
        scale *= 10
    while scale:
        buffer[size] = _DIGIT_ZERO + count // scale % 10
        size += 1
        scale //= 10
    return size


@Kernel
def _write_rows(
    first_row: int,
    offsets: Ints,
    items: Ints,
    counts: Ints,
    stop: int,
    leads: Ints,
    blob: Bytes,
    ends: Ints,
    name_ends: Ints,
    as_reactions: bool,
    buffer: Bytes,
) -> tuple[int, int]:
    """As many rows as fit; returns the first one that did not, and the bytes written."""
    size, arrow = 0, len(ends) - len(name_ends) - 1
    for row in range(first_row, stop):
        lead = leads[row] if not as_reactions else arrow if row % 2 else leads[row // 2]
        room = ends[lead + 1] - ends[lead]
        for entry in range(offsets[row], offsets[row + 1]):
            room += name_ends[items[entry] + 1] - name_ends[items[entry]] + _ROOM_PER_ENTRY
        if size + room > len(buffer):
            return row, size
        size = _put_text(buffer, size, blob, ends, lead)
        for entry in range(offsets[row], offsets[row + 1]):
            if entry > offsets[row] and as_reactions:
                buffer[size], buffer[size + 1], buffer[size + 2] = _SPACE, _PLUS, _SPACE
                size += 3
            elif entry > offsets[row]:
                buffer[size] = _STAR
                size += 1
            if counts[entry] > 1 and as_reactions:
                size = _put_count(buffer, size, counts[entry])
                buffer[size] = _STAR
                size += 1
            size = _put_text(buffer, size, blob, name_ends, items[entry])
            if counts[entry] > 1 and not as_reactions:
                buffer[size] = _CARET
                size = _put_count(buffer, size + 1, counts[entry])
    return stop, size
