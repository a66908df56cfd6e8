"""Numbering the distinct pieces of a large text without making a Python string for each."""

from collections.abc import Callable, Iterator

import numpy as np

from idol.arrays.integers import Bytes, Ints, int32s
from idol.support.jit import Kernel, P, R, helper

# A span is one integer: its start, shifted by LENGTH_BITS, plus its length.
LENGTH_BITS = 24
MAX_LENGTH = (1 << LENGTH_BITS) - 1

COMPILE_FROM_BYTES = 100_000

_CHUNK_BYTES = 1 << 20  # a chunk, and what is scanned from it, stay in the processor's cache
_FALSE_STARTS = 50  # after so many, the needle's first byte does not count as rare
_NEWLINE = ord("\n")

_FIRST_SLOTS = 1024  # of the hash table; always a power of 2
_KEY, _NUMBER_PLUS_1 = range(2)  # the columns of a slot; an empty one has 0 in both
_BATCH = 256  # spans whose slots are fetched from memory together
_ASCII_BITS = 7
_MAX_PACKED_LENGTH = 9  # so many ASCII characters fit in a key
_SIGN_BIT = -(1 << 63)
_MIX = 0x2545F4914F6CDD1D  # an odd factor that spreads low bits over the high ones


def is_small(data: bytes) -> bool:
    """Whether plain Python scans the text in about the time that loading numba takes."""
    return len(data) < COMPILE_FROM_BYTES


def text_kernel(kernel: Kernel[P, R], data: bytes) -> Callable[P, R]:
    """The kernel as it should run on this text: interpreted if that is small, else compiled."""
    if is_small(data):
        return kernel.interpreted
    return kernel


def line_chunks(data: bytes, start: int, stop: int) -> Iterator[tuple[int, int]]:
    """Consecutive ranges of whole lines."""
    while start < stop:
        line_end = data.find(b"\n", start + _CHUNK_BYTES, stop)
        if line_end < 0:
            yield start, stop
            return
        yield start, line_end + 1
        start = line_end + 1


def find(data: bytes, needle: bytes, start: int = 0, stop: int | None = None) -> int:
    """As ``data.find``, and ten times faster where the needle's first byte is rare."""
    for _ in range(_FALSE_STARTS):
        start = data.find(needle[:1], start, stop)
        if start < 0 or data.startswith(needle, start, stop):
            return start
        start += 1
    return data.find(needle, start, stop)


def span_texts(data: bytes, spans: Ints) -> list[str]:
    """The text of each span. None may hold a line end."""
    if is_small(data):
        return [piece.decode() for piece in _pieces(data, spans)]
    # Splitting one text into lines is far faster than slicing out each piece.
    total_length = int((spans & MAX_LENGTH).sum())
    lines = np.empty(total_length + len(spans), np.uint8)
    _gather_lines(data, spans, lines)
    texts = lines.tobytes().decode().split("\n")
    texts.pop()  # nothing follows the last line end
    return texts


def _pieces(data: bytes, spans: Ints) -> list[bytes]:
    starts = spans >> LENGTH_BITS
    stops = starts + (spans & MAX_LENGTH)
    return [data[start:stop] for start, stop in zip(starts.tolist(), stops.tolist(), strict=True)]


class Interner:
    """Numbers texts 0, 1, ... as they first appear.

    For small data a dict does that. For large data a kernel keeps a hash table with linear probing,
    which is doubled whenever it is half full.
    """

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._number_of_piece: dict[bytes, int] = {}  # for small data; the rest is for large
        self._slots = np.zeros((_FIRST_SLOTS, 2), np.int64)
        self._first_spans = np.empty(_FIRST_SLOTS // 2, np.int64)  # where each text first appeared
        self._count = 0
        self._texts: list[str] = []  # those that were decoded so far

    def numbers(self, spans: Ints) -> Ints:
        """The number of each span's text."""
        if is_small(self._data):
            known = self._number_of_piece
            return int32s(known.setdefault(piece, len(known)) for piece in _pieces(self._data, spans))
        numbers = np.empty(len(spans), np.int32)
        batch = np.empty((2, _BATCH), np.int64)
        done = 0
        while True:
            newly_done, self._count = _intern(
                self._data, spans[done:], self._slots, self._first_spans, self._count, numbers[done:], batch
            )
            done += newly_done
            if done == len(spans):
                return numbers
            self._grow()

    def texts(self) -> list[str]:
        """The text for each number."""
        if is_small(self._data):
            return [piece.decode() for piece in self._number_of_piece]
        if len(self._texts) < self._count:
            new_spans = self._first_spans[len(self._texts) : self._count]
            self._texts = self._texts + span_texts(self._data, new_spans)  # a caller may hold the old list
        return self._texts

    def _grow(self) -> None:
        """Doubles the table. The known texts enter it in their order, and so keep their numbers."""
        known_spans = self._first_spans
        self._slots = np.zeros((2 * len(self._slots), 2), np.int64)
        self._first_spans = np.empty(2 * len(known_spans), np.int64)
        self._count = 0
        self.numbers(known_spans)


@Kernel
def _gather_lines(data: bytes, spans: Ints, buffer: Bytes) -> None:
    size = 0
    for span in spans:
        start = span >> LENGTH_BITS
        for place in range(start, start + (span & MAX_LENGTH)):
            buffer[size] = data[place]
            size += 1
        buffer[size] = _NEWLINE
        size += 1


@helper
def _key(data: bytes, span: int) -> int:
    """The key of a text: the text itself if it is short and ASCII, else a negative hash."""
    start = span >> LENGTH_BITS
    length = span & MAX_LENGTH
    key = 0
    if length <= _MAX_PACKED_LENGTH:
        bits_used = 0
        for place in range(start, start + length):
            key = (key << _ASCII_BITS) | data[place]
            bits_used |= data[place]
        if bits_used < 1 << _ASCII_BITS:
            return key
    for place in range(start, start + length):
        key = (key ^ (key >> 29) ^ data[place]) * _MIX
    return key | _SIGN_BIT


@helper
def _home_slot(key: int, slot_mask: int) -> int:
    """The slot at which the search for a key starts."""
    mixed = (key ^ (key >> 27)) * _MIX
    return (mixed >> 32) & slot_mask


@helper
def _is_same_text(data: bytes, span: int, other: int) -> bool:
    length = span & MAX_LENGTH
    if length != other & MAX_LENGTH:
        return False
    start = span >> LENGTH_BITS
    other_start = other >> LENGTH_BITS
    matched = 0
    while matched < length and data[start + matched] == data[other_start + matched]:
        matched += 1
    return matched == length


@helper
def _start_batch(data: bytes, spans: Ints, first: int, slots: Ints, batch: Ints) -> None:
    """Puts the keys of the next spans in row 0 of ``batch``, and draws their home slots into the cache.

    Row 1 is never read. It is written so that the compiler keeps the reads of the slots.
    """
    size = min(_BATCH, len(spans) - first)
    for place in range(size):
        batch[0, place] = _key(data, spans[first + place])
    for place in range(size):  # in a loop of their own, the waits for memory overlap
        batch[1, place] = slots[_home_slot(batch[0, place], len(slots) - 1), _KEY]


@Kernel
def _intern(
    data: bytes, spans: Ints, slots: Ints, first_spans: Ints, count: int, numbers: Ints, batch: Ints
) -> tuple[int, int]:
    """Numbers spans until the table is half full. Returns how many, and the new count of texts."""
    slot_mask = len(slots) - 1
    for done in range(len(spans)):
        if done % _BATCH == 0:
            _start_batch(data, spans, done, slots, batch)
        span = spans[done]
        key = batch[0, done % _BATCH]

        # Go on to the slot that has this text, or else to an empty one.
        slot = _home_slot(key, slot_mask)
        while slots[slot, _NUMBER_PLUS_1]:
            if slots[slot, _KEY] == key:
                if key >= 0:  # the key is the text itself
                    break
                if _is_same_text(data, span, first_spans[slots[slot, _NUMBER_PLUS_1] - 1]):
                    break
            slot = (slot + 1) & slot_mask

        if not slots[slot, _NUMBER_PLUS_1]:
            if count == len(first_spans):
                return done, count
            first_spans[count] = span
            count += 1
            slots[slot, _KEY] = key
            slots[slot, _NUMBER_PLUS_1] = count
        numbers[done] = slots[slot, _NUMBER_PLUS_1] - 1
    return len(spans), count
