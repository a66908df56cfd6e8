"""Notes and progress on standard error."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from idol.support.reporting import Event, listening
from lumpkit.cli.terminal import printable

if TYPE_CHECKING:
    from rich.status import Status

SPINNER_AFTER_SECONDS = 0.5
LINES_AFTER_SECONDS = 3.0
COMPILING = "compiling fast code for this job; each part is compiled once, and later runs load it"


class _Progress:
    """Short work shows nothing. Long work shows a spinner on a terminal, and a line per stage in a log."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._stage = "starting"
        self._is_long = False
        self._spinner: Status | None = None
        self._said: set[str] = set()

    def hear(self, event: Event, text: str) -> None:
        with self._lock:
            if event == "stage":
                self._stage = printable(text)
                self._show_stage()
            elif event == "compile":
                self._say_once(COMPILING)
            else:
                self._say_once(f"{event}: {printable(text)}")

    def start(self) -> None:
        """A timer calls this once the work has turned out to be long."""
        with self._lock:
            self._is_long = True
            if sys.stderr.isatty():
                from rich.console import Console

                self._spinner = Console(stderr=True).status("")
                self._spinner.start()
            self._show_stage()

    def stop(self) -> None:
        if self._spinner:
            self._spinner.stop()

    def _show_stage(self) -> None:
        if self._spinner:
            from rich.text import Text

            self._spinner.update(Text(self._stage))
        elif self._is_long:
            click.echo(f"{self._stage} ...", err=True)

    def _say_once(self, line: str) -> None:
        if line in self._said:
            return
        self._said.add(line)
        if self._spinner:
            self._spinner.console.out(line, highlight=False)
        else:
            click.echo(line, err=True)


@contextmanager
def shown_progress() -> Iterator[None]:
    """Shows the notes and the stages that the work inside reports."""
    if sys.stderr.isatty():
        delay = SPINNER_AFTER_SECONDS
    else:
        delay = LINES_AFTER_SECONDS
    progress = _Progress()
    timer = threading.Timer(delay, progress.start)
    timer.start()
    try:
        with listening(progress.hear):
            yield
    finally:
        timer.cancel()
        timer.join()
        progress.stop()
