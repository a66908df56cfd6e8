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
_BY_SIGNAL = 128
_CLOSED_PIPE = _BY_SIGNAL + 13  # as for a program that SIGPIPE ends
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8


def main() -> NoReturn:
    # A large model is millions of objects without cycles, which the collector would search again and again.
    gc.set_threshold(1_000_000)
    _return_large_arrays()
    _exit_on_signals()
    prepare_streams()
    status = run(sys.argv[1:])
    gc.freeze()
    sys.exit(status)


def _exit_on_signals() -> None:
    """Turns signals into exceptions, so that drafts are removed. Under nohup, SIGHUP stays ignored."""
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), lambda number, _: sys.exit(_BY_SIGNAL + number))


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
        return _misused(error, as_json) if arguments else _show_help(error)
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
        return _fail(LumpkitError(f"cannot print the result: {error.strerror}"), False)
    return 0


def _show_help(error: click.UsageError) -> int:
    click.echo(error.format_message(), err=True)
    return BAD_INPUT


def _misused(error: click.UsageError, as_json: bool) -> int:
    command = error.ctx.command_path if error.ctx else "lumpkit"
    status = _fail(LumpkitError(" ".join(error.format_message().split())), as_json)
    click.echo(f"'{command} --help' shows the usage", err=True)
    return status


def _fail(error: LumpkitError, as_json: bool) -> int:
    click.echo(f"{click.style('error:', fg='red', bold=True)} {printable(str(error))}", err=True)
    if error.excerpt:
        click.echo(f"    {printable(error.excerpt)}", err=True)
    if as_json:
        facts: dict[str, object] = {"message": error.message, "file": error.path, "line": error.line}
        if isinstance(error, BlowUpError):
            facts["time"] = error.time
        done = error.result.to_json() if hasattr(error, "result") else {}
        try:
            click.echo(json.dumps(done | {"error": facts}))
        except OSError:
            discard_output()
    return BAD_INPUT
