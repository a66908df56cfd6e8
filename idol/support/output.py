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


def check_outputs(outputs: Iterable[PathLike | None], inputs: Iterable[PathLike]) -> None:
    """Refuse what cannot be written before any long work starts."""
    paths = ("/dev/stdin" if path == STANDARD_INPUT else path for path in inputs)  # it may come from a file
    existing_inputs = [path for path in paths if os.path.exists(path)]
    seen = set()
    for name in (os.fspath(output) for output in outputs if output is not None):
        target = os.path.realpath(name)
        folder = os.path.dirname(target)
        exists = os.path.exists(target)
        if target in seen:
            problem = "it is named for two outputs"
        elif exists and any(os.path.samefile(target, path) for path in existing_inputs):
            problem = "it is an input; choose another name"
        elif exists and not os.path.isfile(target):
            problem = "it is not a regular file"
        elif not os.path.isdir(folder):
            problem = "its folder does not exist"
        elif not os.access(folder, os.W_OK) or (exists and not os.access(target, os.W_OK)):
            problem = "permission denied"
        else:
            seen.add(target)
            continue
        raise OutputError(f"cannot write the file: {problem}", name)


def check_csv_path(path: PathLike | None) -> None:
    if path is not None and not os.fspath(path).lower().endswith(".csv"):
        raise OutputError("the name must end in .csv", os.fspath(path))


def write_files(contents: Mapping[str, Iterable[bytes]]) -> None:
    """Write every file beside its target, and move them into place only when all are complete."""
    drafts: dict[str, str] = {}
    path = ""
    try:
        for path, chunks in contents.items():
            target = os.path.realpath(path)
            with suppress(FileNotFoundError):
                os.stat(target)  # a name that the file system refuses must fail before any file is moved
            drafts[path] = os.path.join(os.path.dirname(target), f".lumpkit-{secrets.token_hex(8)}.tmp")
            with open(drafts[path], "xb") as file:
                file.writelines(chunks)
            with suppress(FileNotFoundError):
                shutil.copymode(target, drafts[path])
        for path, draft in drafts.items():
            os.replace(draft, os.path.realpath(path))
    except OSError as error:
        raise OutputError(f"cannot write the file: {error.strerror}", path) from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                os.remove(draft)


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]], separator: str = ",") -> bytes:
    """A CSV file in which text that a spreadsheet would run as a formula stays text."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=separator, lineterminator="\n")
    writer.writerow(header)
    quoting = csv.writer(buffer, delimiter=separator, lineterminator="\n", quoting=csv.QUOTE_ALL)
    for row in rows:  # unquoted, it would be taken for a comment
        (quoting if str(row[0]).startswith(("#", "%", "//")) else writer).writerow(map(_inert, row))
    return buffer.getvalue().encode()


def without_guard(text: str) -> str:
    """Undoes what ``csv_bytes`` does to a formula."""
    return text[1:] if text.startswith("'") and _inert(text[1:]) == text else text


def _inert(cell: object) -> object:
    if not isinstance(cell, str) or not (cell.lstrip(" \n").startswith(_FORMULA_STARTS)):
        return cell
    return cell if is_number(cell) else "'" + cell
