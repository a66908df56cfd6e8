"""The standard streams: a write to standard error never fails, and a lost result always does."""

import io
import os
import sys
from contextlib import suppress
from typing import Any, BinaryIO


class _Forgiving(io.RawIOBase):
    """A stream that drops what a closed pipe or a full disk does not take."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream

    def write(self, data: Any) -> int:
        with suppress(OSError):
            self._stream.write(data)
            self._stream.flush()
        return len(data)

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return self._stream.isatty()

    def fileno(self) -> int:
        return self._stream.fileno()


def prepare_streams() -> None:
    """Replaces standard output and standard error. Python leaves None for one that was closed."""
    if sys.stdout:
        results = sys.stdout.fileno()
    else:
        # Writing to a descriptor that is open for reading fails, as a result without a place to go must.
        results = os.open(os.devnull, os.O_RDONLY)
    if sys.stderr:
        notes = sys.stderr.buffer
    else:
        notes = open(os.devnull, "wb")  # noqa: SIM115
    # With a buffer, since `python -u` would not notice that a write was cut short.
    sys.stdout = _as_text(open(results, "wb", closefd=False), sys.stdout)  # noqa: SIM115
    sys.stderr = _as_text(io.BufferedWriter(_Forgiving(notes)), sys.stderr)


def _as_text(stream: BinaryIO, replaced: object) -> io.TextIOWrapper:
    encoding = getattr(replaced, "encoding", None)
    return io.TextIOWrapper(stream, encoding, errors="backslashreplace", line_buffering=True)


def discard_output() -> None:
    """After a failed write, keeps Python from trying again as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
