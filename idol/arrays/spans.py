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
_FALSE_STARTS = 50
_BATCH = 256
_NEWLINE = ord("\n")
_MIX = 0x2545F4914F6CDD1D


def is_small(data: bytes) -> bool:
    """Whether plain Python scans the text in about the time that loading numba takes."""
    return len(data) < COMPILE_FROM_BYTES


def text_kernel(kernel: Kernel[P, R], data: bytes) -> Callable[P, R]:
    return kernel.interpreted if is_small(data) else kernel


def line_chunks(data: bytes, start: int, stop: int) -> Iterator[tuple[int, int]]:
    """Consecutive ranges of whole lines."""
    while start < stop:
        end = data.find(b"\n", start + _CHUNK_BYTES, stop) + 1 or stop
        yield start, end
        start = end


def find(data: bytes, needle: bytes, start: int = 0, stop: int | None = None) -> int:
    """As ``data.find``, and ten times faster where the needle's first byte is rare."""
    for _ in range(_FALSE_STARTS):
        if (start := data.find(needle[:1], start, stop)) < 0 or data.startswith(needle, start, stop):
            return start
        start += 1
    return data.find(needle, start, stop)


def span_texts(data: bytes, spans: Ints) -> list[str]:
    """The text of each span. None may hold a line end."""
    if is_small(data):
        return [piece.decode() for piece in _pieces(data, spans)]
    buffer = np.empty(int((spans & MAX_LENGTH).sum()) + len(spans), np.uint8)
    _gather_lines(data, spans, buffer)
    return buffer.tobytes().decode().split("\n")[:-1]


def _pieces(data: bytes, spans: Ints) -> list[bytes]:
    starts = spans >> LENGTH_BITS
    return [
        data[start:stop]
        for start, stop in zip(starts.tolist(), (starts + (spans & MAX_LENGTH)).tolist(), strict=True)
    ]


class Interner:
    """Numbers texts 0, 1, ... as they first appear."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._plain: dict[bytes, int] = {}  # for a small text
        self._texts: list[str] = []
        self._count = 0
        self._slots = np.zeros((1024, 2), np.int64)  # a key, and the number plus 1
        self._firsts = np.empty(512, np.int64)

    def numbers(self, spans: Ints) -> Ints:
        if is_small(self._data):
            return int32s(
                self._plain.setdefault(piece, len(self._plain)) for piece in _pieces(self._data, spans)
            )
        numbers, batch = np.empty(len(spans), np.int32), np.empty((2, _BATCH), np.int64)
        done = 0
        while True:
            more, self._count = _intern(
                self._data, spans[done:], self._slots, self._firsts, self._count, numbers[done:], batch
            )
            done += more
            if done == len(spans):
                return numbers
            self._grow()

    def texts(self) -> list[str]:
        if is_small(self._data):
            return [piece.decode() for piece in self._plain]
        if len(self._texts) < self._count:
            self._texts = self._texts + span_texts(self._data, self._firsts[len(self._texts) : self._count])
        return self._texts

    def _grow(self) -> None:
        known = self._firsts
        self._slots = np.zeros((2 * len(self._slots), 2), np.int64)
        self._firsts = np.empty(2 * len(known), np.int64)
        self._count = 0
        self.numbers(known)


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
    """The key of a text: the text itself if it is up to 9 bytes of ASCII, else a negative hash."""
    start, length = span >> LENGTH_BITS, span & MAX_LENGTH
    key = bits = 0
    if length < 10:
        for place in range(start, start + length):
            key, bits = key << 7 | data[place], bits | data[place]
        if bits < 128:
            return key
    for place in range(start, start + length):
        key = (key ^ (key >> 29) ^ data[place]) * _MIX
    return key | -(1 << 63)


@helper
def _home(key: int, mask: int) -> int:
    return ((key ^ (key >> 27)) * _MIX >> 32) & mask


@helper
def _same_text(data: bytes, span: int, other: int) -> bool:
    length, matched = span & MAX_LENGTH, 0
    if length != other & MAX_LENGTH:
        return False
    while (
        matched < length and data[(span >> LENGTH_BITS) + matched] == data[(other >> LENGTH_BITS) + matched]
    ):
        matched += 1
    return matched == length


@Kernel
def _intern(
    data: bytes, spans: Ints, slots: Ints, firsts: Ints, count: int, numbers: Ints, batch: Ints
) -> tuple[int, int]:
    """Numbers spans until the table is half full. Returns how many, and the new count of texts."""
    mask = len(slots) - 1
    for done in range(len(spans)):
        if done % _BATCH == 0:
            size = min(_BATCH, len(spans) - done)
            for place in range(size):
                batch[0, place] = _key(data, spans[done + place])
            for place in range(size):  # in a loop of their own, the waits for memory overlap
                batch[1, place] = slots[_home(batch[0, place], mask), 0]
        span, key = spans[done], batch[0, done % _BATCH]
        slot = _home(key, mask)
        while slots[slot, 1] and not (
            slots[slot, 0] == key and (key >= 0 or _same_text(data, span, firsts[slots[slot, 1] - 1]))
        ):
            slot = (slot + 1) & mask
        if not slots[slot, 1]:
            if count == len(firsts):
                return done, count
            firsts[count] = span
            count += 1
            slots[slot, 0], slots[slot, 1] = key, count
        numbers[done] = slots[slot, 1] - 1
    return len(spans), count
