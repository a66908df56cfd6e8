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

COMPRESSED = (".gz", ".bz2", ".xz")
STANDARD_INPUT = "-"
MATLAB_MARK = b"MATLAB "
ZIP_MARK = b"PK\x03\x04"

_HEAD_BYTES = 4096  # the start of a file, by which its kind is judged
_BLOCK_BYTES = 1 << 20
_DOS_END_MARK = b"\x1a"

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A pattern for the start of a compressed file, and the module that unpacks it.
_PACKERS = ((rb"\x1f\x8b", "gzip"), (rb"BZh[1-9]1AY&SY", "bz2"), (rb"\xfd7zXZ\x00", "lzma"))
_XML_ENCODING = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")

# Decoding with "surrogateescape" turns a byte that is not UTF-8 into this code point plus the byte.
_ESCAPED_BYTE = 0xDC00
# The five bytes that Windows-1252 leaves undefined are read as Latin-1.
_WINDOWS_1252 = {
    _ESCAPED_BYTE + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}


@dataclass(frozen=True)
class Source:
    """A file's text as UTF-8 bytes. Every line, the last too, ends in LF."""

    path: str
    data: bytes

    def start_of(self, line: int) -> int:
        """Where the line starts; the end of the text if there is no such line."""
        size = len(self.data)
        if line > size:
            return size
        # Counting is far faster than finding, so whole blocks are skipped first.
        start = 0
        lines_to_skip = line - 1
        while start < size:
            lines_in_block = self.data.count(b"\n", start, start + _BLOCK_BYTES)
            if lines_in_block >= lines_to_skip:
                break
            start += _BLOCK_BYTES
            lines_to_skip -= lines_in_block
        for _ in range(lines_to_skip):
            line_end = self.data.find(b"\n", start)
            if line_end < 0:
                return size
            start = line_end + 1
        return start

    def excerpt(self, line: int, column: int = 1, width: int = 100) -> str:
        """The part of a line around a column."""
        start = self.start_of(line)
        text = self.data[start : self.data.find(b"\n", start)].decode()
        if len(text) <= width:
            return text.strip()
        first = max(0, column - width // 2)
        shown = text[first : first + width].strip()
        if first > 0:
            shown = "..." + shown
        if first + width < len(text):
            shown += "..."
        return shown

    def error(self, message: str, line: int) -> InputError:
        return InputError(message, self.path, line, excerpt=self.excerpt(line))


def read_source(path: PathLike, encoding: str | None = None) -> Source:
    return decode_source(os.fspath(path), read_bytes(path), encoding)


def plain_path(path: PathLike) -> PurePath:
    """The path without the extension of its compression."""
    name = PurePath(path)
    if name.suffix.lower() in COMPRESSED:
        return name.with_suffix("")
    return name


def read_bytes(path: PathLike) -> bytes:
    """The bytes of the file, or for ``-`` of standard input; unpacked if they are compressed."""
    name = os.fspath(path)
    data = _stored_bytes(name)
    if packer := _packer_of(data):
        return _unpacked(name, data, packer)
    return data


def _stored_bytes(path: str) -> bytes:
    try:
        with _opened(path) as file:
            size = 0
            if path != STANDARD_INPUT:
                size = os.fstat(file.fileno()).st_size
            _check_size(path, size)
            head = file.read(size or _HEAD_BYTES)  # a pipe states no size
            return _read_to_end(path, file, head, MAX_FILE_BYTES)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"cannot read the file: {cause}", path) from None


def _packer_of(data: bytes) -> str | None:
    """The name of the module that unpacks the data, if they are compressed."""
    for pattern, packer in _PACKERS:
        if re.match(pattern, data):
            return packer
    return None


def _unpacked(path: str, data: bytes, packer: str) -> bytes:
    module = import_module(packer)
    most = FREELY_UNPACKED + MAX_COMPRESSION * len(data)
    try:
        with module.open(io.BytesIO(data)) as file:
            return _read_to_end(path, file, b"", most)
    except (OSError, EOFError, zlib.error, getattr(module, "LZMAError", OSError)) as error:
        raise InputError(f"the {packer} file is damaged or cut short: {error}", path) from None


def _opened(path: str) -> AbstractContextManager[IO[bytes]]:
    if path != STANDARD_INPUT:
        return open(path, "rb")
    if not hasattr(sys.stdin, "buffer"):
        raise InputError("there is no standard input to read", path)
    return nullcontext(sys.stdin.buffer)


def _read_to_end(path: str, file: IO[bytes], head: bytes, most: int) -> bytes:
    """``head``, which was read already, and the rest. A long or binary stream is refused early."""
    blocks = [head]
    size = len(head)
    while block := file.read(_BLOCK_BYTES):
        is_first_block = len(blocks) == 1
        blocks.append(block)
        size += len(block)
        _check_size(path, size)
        if size > most:
            raise LimitError(f"it unpacks to more than the limit of {MAX_COMPRESSION} times its size", path)
        if is_first_block:
            start = (head + block)[:_HEAD_BYTES]
            if not start.startswith((MATLAB_MARK, ZIP_MARK)):  # networks may come in these binary formats
                _refuse_binary(path, start)
    return b"".join(blocks)


def _check_size(path: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise LimitError(f"the file is larger than the limit of {MAX_FILE_BYTES // 2**30} GiB", path)


def decode_source(path: str, data: bytes, encoding: str | None = None) -> Source:
    """The source that these bytes hold. What is empty or not text is refused."""
    _refuse_binary(path, data[:_HEAD_BYTES])
    data = _as_utf8(path, data, encoding)
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.removesuffix(_DOS_END_MARK)
    if not data or data.isspace():
        if path == STANDARD_INPUT:
            raise InputError("standard input is empty, or was read already", path, 1)
        raise InputError("the file is empty", path, 1)
    first_nul = data.find(b"\0")
    if first_nul >= 0:
        raise InputError("a NUL byte: this is not a text file", path, _line_at(data, first_nul))
    if not data.endswith(b"\n"):
        data = data + b"\n"
    return Source(path, data)


def _line_at(data: bytes, position: int) -> int:
    return data.count(b"\n", 0, position) + 1


def _refuse_binary(path: str, head: bytes) -> None:
    if b"\0" not in head or _wide_encoding(head) or _packer_of(head):
        return
    if head.startswith(ZIP_MARK):
        raise InputError("this is a ZIP archive or a workbook; unpack it, or save it as CSV", path)
    if head.startswith(MATLAB_MARK):
        raise InputError("this is a MATLAB file, and text is needed here", path)
    raise InputError("this is not a text file", path)


def _wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, if the text starts with such a mark or looks like it."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    # In UTF-16, one byte of each ASCII character is 0, and always the same one of the two.
    even_zeros = head[0::2].count(0)
    odd_zeros = head[1::2].count(0)
    many = len(head) / 4
    few = len(head) / 100
    if odd_zeros > many and even_zeros <= few:
        return "utf-16-le"
    if even_zeros > many and odd_zeros <= few:
        return "utf-16-be"
    return None


def _as_utf8(path: str, data: bytes, stated: str | None) -> bytes:
    if encoding := _known_encoding(data, stated):
        text = _decode_as(path, data, encoding)
    elif data.isascii():
        return data
    else:
        text = _decode_narrow(path, data)
    # Joined files bring a mark in mid-text, and word processors bring no-break spaces.
    text = text.replace("\ufeff", "").replace("\xa0", " ")
    return unicodedata.normalize("NFC", text).encode()  # macOS may store a letter and its accent apart


def _known_encoding(data: bytes, stated: str | None) -> str | None:
    """What the bytes show, else what the user states, else what XML declares. None means to try UTF-8."""
    if wide := _wide_encoding(data[:_HEAD_BYTES]):
        return wide
    if data.startswith(codecs.BOM_UTF8):
        return None
    if stated:
        return stated
    declared = _XML_ENCODING.match(data)
    if declared and not re.match(rb"(?i)utf|(us-)?ascii", declared[1]):
        return declared[1].decode()
    return None


def _decode_as(path: str, data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding)
        text.encode()  # some codecs give lone surrogates, which UTF-8 cannot hold
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(f"broken {encoding.upper()} text: {error.reason}", path, line) from None
    except (LookupError, ValueError):
        raise InputError(f"{quoted(encoding)} is not a text encoding", path) from None
    return text


def _decode_narrow(path: str, data: bytes) -> str:
    """The text as UTF-8, with any byte that is not valid there read as Windows-1252."""
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        line = _line_at(data, error.start)
    note("not UTF-8, so read as Windows-1252 (Latin-1); give --encoding if labels look wrong", path, line)
    # Byte by byte, since a file that was edited on two systems holds both encodings.
    return data.decode(errors="surrogateescape").translate(_WINDOWS_1252)
