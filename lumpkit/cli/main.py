"""The entry point: exit statuses, and errors without tracebacks."""

import gc
import json
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

import click

from idol.support.errors import BlowUpError, LumpkitError
from lumpkit.cli.commands import lumpkit_command
from lumpkit.cli.streams import discard_output, prepare_streams
from lumpkit.cli.terminal import printable

BAD_INPUT = 2
_BY_SIGNAL = 128  # plus the signal's number, as shells report it
_CLOSED_PIPE = _BY_SIGNAL + 13  # as for a program that SIGPIPE ends

# The options of glibc's mallopt.
_M_TRIM_THRESHOLD = -1
_M_MMAP_THRESHOLD = -3
_M_ARENA_MAX = -8


def main() -> NoReturn:
    # A large model is millions of objects without cycles, which the collector would search again and again.
    gc.set_threshold(1_000_000)
    _return_large_arrays()
    _exit_on_signals()
    prepare_streams()
    status = run(sys.argv[1:])
    gc.freeze()  # or it would search them all once more at exit
    sys.exit(status)


def _exit_on_signals() -> None:
    """Turns signals into exceptions, so that drafts are removed. Under nohup, SIGHUP stays ignored."""
    for name in ("SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)  # Windows has no SIGHUP
        if number is not None and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _exit_by_signal)


def _exit_by_signal(number: int, frame: object) -> NoReturn:
    sys.exit(_BY_SIGNAL + number)


def _return_large_arrays() -> None:
    """Stops glibc from keeping large freed blocks for each thread, which adds a fifth to the peak."""
    if sys.platform == "linux":
        import ctypes

        with suppress(OSError, AttributeError):
            set_option = ctypes.CDLL(None).mallopt
            set_option(_M_MMAP_THRESHOLD, 16_000_000)
            set_option(_M_TRIM_THRESHOLD, 32_000_000)
            set_option(_M_ARENA_MAX, 1)


def run(arguments: Sequence[str]) -> int:
    """Runs a command, and returns its exit status."""
    as_json = "--json" in arguments
    try:
        with lumpkit_command.make_context("lumpkit", list(arguments)) as context:
            lumpkit_command.invoke(context)
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.UsageError as error:
        if not arguments:
            return _show_help(error)
        return _misused(error, as_json)
    except LumpkitError as error:
        return _fail(error, as_json)
    except MemoryError:
        return _fail(LumpkitError("there is not enough memory for this input"), as_json)
    except KeyboardInterrupt:
        return _BY_SIGNAL + signal.SIGINT
    except OSError as error:  # files are handled where they are opened, so this is standard output
        discard_output()
        if isinstance(error, BrokenPipeError):  # as with `| head`, which needs no message
            return _CLOSED_PIPE
        return _fail(LumpkitError(f"cannot print the result: {error.strerror}"), as_json=False)
    return 0


def _show_help(error: click.UsageError) -> int:
    click.echo(error.format_message(), err=True)
    return BAD_INPUT


def _misused(error: click.UsageError, as_json: bool) -> int:
    command = "lumpkit"
    if error.ctx:
        command = error.ctx.command_path
    one_line = " ".join(error.format_message().split())
    status = _fail(LumpkitError(one_line), as_json)
    click.echo(f"'{command} --help' shows the usage", err=True)
    return status


def _fail(error: LumpkitError, as_json: bool) -> int:
    label = click.style("error:", fg="red", bold=True)
    click.echo(f"{label} {printable(str(error))}", err=True)
    if error.excerpt:
        click.echo(f"    {printable(error.excerpt)}", err=True)
    if as_json:
        content = _error_json(error)
        try:
            click.echo(json.dumps(content))
        except OSError:
            discard_output()
    return BAD_INPUT


def _error_json(error: LumpkitError) -> dict[str, object]:
    """The error's facts, after the result so far if the error carries one, as a script's does."""
    facts: dict[str, object] = {"message": error.message, "file": error.path, "line": error.line}
    if isinstance(error, BlowUpError):
        facts["time"] = error.time
    if hasattr(error, "result"):
        return {**error.result.to_json(), "error": facts}
    return {"error": facts}
