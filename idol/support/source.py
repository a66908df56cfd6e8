"""Reading a text file, however it was saved, into UTF-8 with LF line ends."""

import codecs
import io
import os
import re
import sys
import unicodedata
import zlib
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from importlib import import_module
from pathlib import PurePath
from typing import IO

from idol.support.errors import InputError, LimitError, quoted
from idol.support.limits import FREELY_UNPACKED, MAX_COMPRESSION, MAX_FILE_BYTES
from idol.support.reporting import note

PathLike = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
COMPRESSED = (".gz", ".bz2", ".xz")
STANDARD_INPUT = "-"
MATLAB_MARK = b"MATLAB "
ZIP_MARK = b"PK\x03\x04"
_PACKERS = ((rb"\x1f\x8b", "gzip"), (rb"BZh[1-9]1AY&SY", "bz2"), (rb"\xfd7zXZ\x00", "lzma"))
_XML_ENCODING = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_BINARY_FORMATS = (
    (ZIP_MARK, "a ZIP archive or a workbook; unpack it, or save it as CSV"),
    (MATLAB_MARK, "a MATLAB file, and text is needed here"),
)
_HEAD_BYTES = 4096
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}


@dataclass(frozen=True)
class Source:
    """A file's text as UTF-8 bytes. Every line, the last too, ends in LF."""

    path: str
    data: bytes

    def start_of(self, line: int) -> int:
        """Where the line starts; the end of the text if there is no such line."""
        if line > len(self.data):
            return len(self.data)
        start, remaining, step = 0, line - 1, 1 << 20
        while start < len(self.data) and (passed := self.data.count(b"\n", start, start + step)) < remaining:
            start, remaining = start + step, remaining - passed
        for _ in range(remaining):
            start = self.data.find(b"\n", start) + 1 or len(self.data)
        return start

    def excerpt(self, line: int, column: int = 1, width: int = 100) -> str:
        """The part of a line around a column."""
        start = self.start_of(line)
        text = self.data[start : self.data.find(b"\n", start)].decode()
        first = max(0, column - width // 2) if len(text) > width else 0
        return "..." * (first > 0) + text[first : first + width].strip() + "..." * (len(text) > first + width)

    def error(self, message: str, line: int) -> InputError:
        return InputError(message, self.path, line, excerpt=self.excerpt(line))


def read_source(path: PathLike, encoding: str | None = None) -> Source:
    return decode_source(os.fspath(path), read_bytes(path), encoding)


def plain_path(path: PathLike) -> PurePath:
    """The path without the extension of its compression."""
    name = PurePath(path)
    return name.with_suffix("") if name.suffix.lower() in COMPRESSED else name


def read_bytes(path: PathLike) -> bytes:
    """The bytes of the file, or for ``-`` of standard input; unpacked if they are compressed."""
    name = os.fspath(path)
    try:
        with _opened(name) as file:
            size = 0 if name == STANDARD_INPUT else os.fstat(file.fileno()).st_size
            _check_size(name, size)
            head = file.read(size or _HEAD_BYTES)  # a pipe states no size
            data = _joined(name, file, head, MAX_FILE_BYTES)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read the file: {getattr(error, 'strerror', error)}", name) from None
    module = next((module for magic, module in _PACKERS if re.match(magic, data)), None)
    if module is None:
        return data
    packer = import_module(module)
    try:
        with packer.open(io.BytesIO(data)) as file:
            return _joined(name, file, b"", FREELY_UNPACKED + MAX_COMPRESSION * len(data))
    except (OSError, EOFError, zlib.error, getattr(packer, "LZMAError", OSError)) as error:
        raise InputError(f"the {module} file is damaged or cut short: {error}", name) from None


def _opened(name: str) -> AbstractContextManager[IO[bytes]]:
    if name != STANDARD_INPUT:
        return open(name, "rb")
    if not hasattr(sys.stdin, "buffer"):
        raise InputError("there is no standard input to read", name)
    return nullcontext(sys.stdin.buffer)


def _joined(path: str, file: IO[bytes], head: bytes, most: int) -> bytes:
    blocks, size = [head], len(head)
    while block := file.read(1 << 20):
        blocks.append(block)
        size += len(block)
        _check_size(path, size)
        if size > most:
            raise LimitError(f"it unpacks to more than the limit of {MAX_COMPRESSION} times its size", path)
        if len(blocks) == 2 and not (head + block).startswith((MATLAB_MARK, ZIP_MARK)):
            _refuse_binary(path, (head + block)[:_HEAD_BYTES])
    return b"".join(blocks)


def _check_size(path: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise LimitError(f"the file is larger than the limit of {MAX_FILE_BYTES // 2**30} GiB", path)


def decode_source(path: str, data: bytes, encoding: str | None = None) -> Source:
    _refuse_binary(path, data[:_HEAD_BYTES])
    data = _as_utf8(path, data, encoding)
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.removesuffix(b"\x1a")  # the end mark of DOS
    if not data or data.isspace():
        cause = (
            "standard input is empty, or was read already" if path == STANDARD_INPUT else "the file is empty"
        )
        raise InputError(cause, path, 1)
    if (position := data.find(b"\0")) >= 0:
        raise InputError("a NUL byte: this is not a text file", path, data.count(b"\n", 0, position) + 1)
    return Source(path, data if data.endswith(b"\n") else data + b"\n")


def _refuse_binary(path: str, head: bytes) -> None:
    if b"\0" in head and not _wide_encoding(head) and not any(re.match(magic, head) for magic, _ in _PACKERS):
        kind = next((kind for magic, kind in _BINARY_FORMATS if head.startswith(magic)), "not a text file")
        raise InputError(f"this is {kind}", path)


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) <= len(head) / 100:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _as_utf8(path: str, data: bytes, stated: str | None) -> bytes:
    declared = _XML_ENCODING.match(data)
    if declared and not stated and not re.match(rb"(?i)utf|(us-)?ascii", declared[1]):
        stated = declared[1].decode()
    if encoding := _wide_encoding(data[:_HEAD_BYTES]) or (not data.startswith(codecs.BOM_UTF8) and stated):
        try:
            text = data.decode(encoding)
            text.encode()
        except UnicodeDecodeError as error:
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
            raise InputError(f"broken {encoding.upper()} text: {error.reason}", path, line) from None
        except (LookupError, ValueError):
            raise InputError(f"{quoted(encoding)} is not a text encoding", path) from None
    elif data.isascii():
        return data
    else:
        text = _decode_narrow(path, data)
    # Joined files bring a mark in mid-text, and word processors bring no-break spaces.
    text = text.replace("\ufeff", "").replace("\xa0", " ")
    return unicodedata.normalize("NFC", text).encode()  # macOS may store a letter and its accent apart


def _decode_narrow(path: str, data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    note("not UTF-8, so read as Windows-1252 (Latin-1); give --encoding if labels look wrong", path, line)
    # Byte by byte, since a file that was edited on two systems holds both encodings.
    return data.decode(errors="surrogateescape").translate(_WINDOWS_1252)
