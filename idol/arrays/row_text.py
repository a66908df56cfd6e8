"""Writing millions of monomials or reaction sides as text."""

from collections.abc import Iterator, Sequence

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Bytes, Ints, int32s, offsets_of
from idol.arrays.multisets import Multisets
from idol.support.jit import Kernel, helper
from idol.support.threads import on_threads

_CHUNK_ROWS = 1 << 15  # that a thread writes at a time
_BUFFER_BYTES = 1 << 20
_ROOM_PER_ENTRY = 16  # a separator, a count and its operator
_SPACE, _PLUS, _STAR, _CARET, _DIGIT_ZERO = b" +*^0"


def format_rows(
    rows: Multisets, names: Sequence[str], leads: Column[str], as_reactions: bool
) -> Iterator[bytes]:
    """Each lead text, then a product ``a^2*b``, or two rows as a reaction ``2*a -> a + b``. All is ASCII."""
    # A kernel takes no strings, so it gets all texts end to end, and refers to each by its number.
    letters, text_offsets = _end_to_end([*leads.table, " -> ", *names])
    arrow = len(leads.table)
    name_offsets = text_offsets[arrow + 1 :]
    lead_numbers = leads.index.astype(np.int32, copy=False)
    write_rows = _write_rows.for_size(len(rows) + len(rows.items))

    def chunk_from(row: int) -> bytes:
        stop = min(row + _CHUNK_ROWS, len(rows))
        buffer = np.empty(_BUFFER_BYTES, np.uint8)
        pieces = []
        while row < stop:
            reached, size = write_rows(
                row,
                stop,
                rows.offsets,
                rows.items,
                rows.counts,
                lead_numbers,
                arrow,
                letters,
                text_offsets,
                name_offsets,
                as_reactions,
                buffer,
            )
            pieces.append(buffer[:size].tobytes())
            if reached == row:  # not even one row fits
                buffer = np.empty(2 * len(buffer), np.uint8)
            row = reached
        return b"".join(pieces)

    return on_threads(chunk_from, range(0, len(rows), _CHUNK_ROWS))


def _end_to_end(texts: Sequence[str]) -> tuple[Bytes, Ints]:
    """The letters of all texts, and the offsets of the texts among them."""
    letters = np.frombuffer("".join(texts).encode("ascii"), np.uint8)
    lengths = int32s(map(len, texts))
    if len(letters) < 2**32:
        return letters, offsets_of(lengths, np.uint32)
    return letters, offsets_of(lengths, np.int64)


@helper
def _put_text(buffer: Bytes, size: int, letters: Bytes, text_offsets: Ints, text: int) -> int:
    """Appends the text with this number, and returns the new size."""
    for place in range(text_offsets[text], text_offsets[text + 1]):
        buffer[size] = letters[place]
        size += 1
    return size


@helper
def _put_count(buffer: Bytes, size: int, count: int) -> int:
    """Appends the digits of the count, and returns the new size."""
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
    stop: int,
    offsets: Ints,
    items: Ints,
    counts: Ints,
    leads: Ints,
    arrow: int,
    letters: Bytes,
    text_offsets: Ints,
    name_offsets: Ints,
    as_reactions: bool,
    buffer: Bytes,
) -> tuple[int, int]:
    """Writes as many rows as fit. Returns the first one that did not, and the bytes written."""
    size = 0
    for row in range(first_row, stop):
        if not as_reactions:
            lead = leads[row]
        elif row % 2 == 0:  # the reagents
            lead = leads[row // 2]
        else:  # the products
            lead = arrow

        room = text_offsets[lead + 1] - text_offsets[lead]
        for entry in range(offsets[row], offsets[row + 1]):
            room += name_offsets[items[entry] + 1] - name_offsets[items[entry]] + _ROOM_PER_ENTRY
        if size + room > len(buffer):
            return row, size

        size = _put_text(buffer, size, letters, text_offsets, lead)
        for entry in range(offsets[row], offsets[row + 1]):
            if entry > offsets[row]:
                if as_reactions:
                    buffer[size] = _SPACE
                    buffer[size + 1] = _PLUS
                    buffer[size + 2] = _SPACE
                    size += 3
                else:
                    buffer[size] = _STAR
                    size += 1
            if counts[entry] > 1 and as_reactions:
                size = _put_count(buffer, size, counts[entry])
                buffer[size] = _STAR
                size += 1
            size = _put_text(buffer, size, letters, name_offsets, items[entry])
            if counts[entry] > 1 and not as_reactions:
                buffer[size] = _CARET
                size = _put_count(buffer, size + 1, counts[entry])
    return stop, size
