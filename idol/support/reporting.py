"""Notes and progress. The library reports them here; only the command line prints them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal

from idol.support.errors import placed

Event = Literal["note", "warning", "stage", "compile"]
Listener = Callable[[Event, str], None]

_listeners: ContextVar[tuple[Listener, ...]] = ContextVar("listeners", default=())


def report(event: Event, text: str) -> None:
    for listener in _listeners.get():
        listener(event, text)


def note(text: str, path: str | None = None, line: int | None = None) -> None:
    """Tell the user of a choice that was made for them."""
    report("note", placed(text, path, line))


def warn(text: str, path: str | None = None, line: int | None = None) -> None:
    """Tell the user that the result may not be what they meant. The text names the option that settles it."""
    report("warning", placed(text, path, line))


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Pass what is reported inside to this listener, as well as to those outside."""
    token = _listeners.set((*_listeners.get(), listener))
    try:
        yield
    finally:
        _listeners.reset(token)


@contextmanager
def collected_notes(*events: Event) -> Iterator[list[str]]:
    """A list that receives each text of these events once; by default, of notes and warnings."""
    wanted = events or ("note", "warning")
    notes: list[str] = []

    def collect(event: Event, text: str) -> None:
        if event in wanted and text not in notes:
            notes.append(text)

    with listening(collect):
        yield notes
