"""Every error that lumpkit raises on purpose."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from numbers import Integral
from typing import Any

MAX_MESSAGE = 1_000  # characters of a message, a note, a path or an excerpt
_GAP = " ... "


class LumpkitError(Exception):
    """The root of lumpkit's errors. ``path``, ``line``, ``column`` and ``excerpt`` are set where known."""

    def __init__(
        self,
        message: str,
        path: str | None = None,
        line: int | None = None,
        column: int | None = None,
        excerpt: str | None = None,
    ) -> None:
        super().__init__(shortened(message))
        self.message = message
        self.path = path
        self.line = line
        self.column = column
        self.excerpt = excerpt

    def __setattr__(self, name: str, value: object) -> None:
        """Every text of an error is bounded, whoever sets it."""
        if isinstance(value, str):
            value = shortened(value)
        super().__setattr__(name, value)

    def __getattribute__(self, name: str) -> Any:
        """``raise ... from None`` forgets the earlier error, which pickle follows once Dask is imported."""
        if name == "__context__" and self.__suppress_context__:
            return None
        return super().__getattribute__(name)

    def __reduce__(self) -> tuple[Any, ...]:
        """Unpickling skips ``__init__``, so a subclass may take other arguments."""
        return _uninitialised, (type(self), *self.args), vars(self)

    def __str__(self) -> str:
        return placed(self.message, self.path, self.line, self.column)


def _uninitialised(kind: type[LumpkitError], *args: object) -> LumpkitError:
    return kind.__new__(kind, *args)


class InputError(LumpkitError):
    """A file or an argument cannot be used."""


class LimitError(InputError):
    """The input is past one of the stated limits."""


class NotPolynomialError(InputError):
    """The model is well formed, but its ODEs are not polynomials with rational coefficients."""


class OutputError(LumpkitError):
    """A file cannot be written."""


class ConvergenceError(LumpkitError):
    """An iteration did not reach its tolerance, or a solver did not reach the end."""


class BlowUpError(ConvergenceError):
    """The solution leaves all bounds at ``time``."""

    def __init__(self, cause: str, time: float) -> None:
        super().__init__(f"the solution blows up at t = {time:.6g}: {cause}")
        self.time = time


@contextmanager
def located(path: str | None = None, line: int | None = None) -> Iterator[None]:
    """Give errors raised inside the place that they lack."""
    try:
        yield
    except InputError as error:
        error.path = error.path or path
        error.line = error.line or line
        raise


def placed(text: str, path: str | None, line: int | None, column: int | None = None) -> str:
    """The text after as much of its place as is known, as in ``model.ode, line 3: text``."""
    parts = []
    if path:
        parts.append(path)
    if line:
        parts.append(f"line {line}")
    if column:
        parts.append(f"column {column}")
    if not parts:
        return shortened(text)
    place = ", ".join(parts)
    return f"{shortened(place)}: {shortened(text)}"


def shortened(text: str, most: int = MAX_MESSAGE) -> str:
    """The text, less its middle if it is too long. The cause comes first, and the remedy last."""
    if len(text) <= most:
        return text
    half = (most - len(_GAP)) // 2
    return text[:half] + _GAP + text[-half:]


def quoted(text: str, width: int = 40) -> str:
    """Users' text, short enough for a message."""
    if len(text) <= width:
        return repr(text)
    return repr(text[:width] + "...")


def listed(names: Sequence[str], most: int = 4) -> str:
    """The first few names in quotes, and the number of the others."""
    shown = ", ".join(map(quoted, names[:most]))
    if len(names) <= most:
        return shown
    return f"{shown} and {len(names) - most:,} more"


def counted(count: int, noun: str) -> str:
    """The count with its noun, as in ``1 block`` or ``2,000 blocks``."""
    if count == 1:
        return f"{count:,} {noun}"
    return f"{count:,} {noun}s"


def check_choice(name: str, value: object, choices: Sequence[object]) -> None:
    if value not in choices:
        allowed = ", ".join(str(choice) for choice in choices if choice is not None)
        raise InputError(f"{name} must be one of {allowed}, not {value!r}")


def check_whole(name: str, value: object, lowest: int) -> None:
    if not isinstance(value, Integral) or int(value) < lowest:
        raise InputError(f"{name} must be a whole number from {lowest} up, not {value!r}")
