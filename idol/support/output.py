"""Writing files whole or not at all, and never over an input."""

import csv
import io
import os
import secrets
import shutil
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from idol.support.errors import OutputError
from idol.support.numbers import is_number
from idol.support.source import STANDARD_INPUT, PathLike

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_COMMENT_STARTS = ("#", "%", "//")
_GUARD = "'"  # a spreadsheet takes a cell that starts so as text


def check_outputs(outputs: Iterable[PathLike | None], inputs: Iterable[PathLike]) -> None:
    """Refuse what cannot be written before any long work starts."""
    input_files = _existing_files(inputs)
    targets = set()
    for output in outputs:
        if output is None:
            continue
        name = os.fspath(output)
        target = os.path.realpath(name)
        if target in targets:
            raise OutputError("cannot write the file: it is named for two outputs", name)
        if obstacle := _obstacle_to_writing(target, input_files):
            raise OutputError(f"cannot write the file: {obstacle}", name)
        targets.add(target)


def _existing_files(inputs: Iterable[PathLike]) -> list[PathLike]:
    files = []
    for path in inputs:
        if path == STANDARD_INPUT:
            path = "/dev/stdin"  # it may come from a file
        if os.path.exists(path):
            files.append(path)
    return files


def _obstacle_to_writing(target: str, input_files: Sequence[PathLike]) -> str | None:
    exists = os.path.exists(target)
    if exists and any(os.path.samefile(target, path) for path in input_files):
        return "it is an input; choose another name"
    if exists and not os.path.isfile(target):
        return "it is not a regular file"
    folder = os.path.dirname(target)
    if not os.path.isdir(folder):
        return "its folder does not exist"
    if not os.access(folder, os.W_OK) or (exists and not os.access(target, os.W_OK)):
        return "permission denied"
    return None


def check_csv_path(path: PathLike | None) -> None:
    if path is not None and not os.fspath(path).lower().endswith(".csv"):
        raise OutputError("the name must end in .csv", os.fspath(path))


def write_files(contents: Mapping[str, Iterable[bytes]]) -> None:
    """Write every file beside its target, and move them into place only when all are complete."""
    temporaries: dict[str, str] = {}
    path = ""  # the file at hand, which an error names
    try:
        for path, chunks in contents.items():
            target = os.path.realpath(path)
            with suppress(FileNotFoundError):
                os.stat(target)  # a name that the file system refuses must fail before any file is moved
            temporary = os.path.join(os.path.dirname(target), f".lumpkit-{secrets.token_hex(8)}.tmp")
            temporaries[path] = temporary
            with open(temporary, "xb") as file:
                file.writelines(chunks)
            with suppress(FileNotFoundError):
                shutil.copymode(target, temporary)
        for path, temporary in temporaries.items():
            os.replace(temporary, os.path.realpath(path))
    except OSError as error:
        raise OutputError(f"cannot write the file: {error.strerror}", path) from None
    finally:
        for temporary in temporaries.values():
            with suppress(OSError):
                os.remove(temporary)


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]], separator: str = ",") -> bytes:
    """A CSV file in which text that a spreadsheet would run as a formula stays text."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=separator, lineterminator="\n")
    quoting_writer = csv.writer(buffer, delimiter=separator, lineterminator="\n", quoting=csv.QUOTE_ALL)
    writer.writerow(header)
    for row in rows:
        cells = map(_with_guard, row)
        if str(row[0]).startswith(_COMMENT_STARTS):  # unquoted, the row would be taken for a comment
            quoting_writer.writerow(cells)
        else:
            writer.writerow(cells)
    return buffer.getvalue().encode()


def without_guard(text: str) -> str:
    """The text of a cell, less the guard that ``csv_bytes`` puts before a formula."""
    if text.startswith(_GUARD):
        rest = text.removeprefix(_GUARD)
        if _with_guard(rest) == text:
            return rest
    return text


def _with_guard(cell: object) -> object:
    if isinstance(cell, str) and cell.lstrip(" \n").startswith(_FORMULA_STARTS) and not is_number(cell):
        return _GUARD + cell
    return cell
