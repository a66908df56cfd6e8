"""The entry point: exit statuses, and errors without tracebacks."""

import gc
import io
import json
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

import click

from idol.support.errors import BlowUpError, LumpkitError
from lumpkit.cli.commands import lumpkit_command
from lumpkit.cli.terminal import printable

BAD_INPUT = 2
_BY_SIGNAL = 128
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def main() -> NoReturn:
    # A large model is millions of objects without cycles, which the collector would search again and again.
    gc.set_threshold(1_000_000)
    _return_large_arrays()
    # An exception, unlike the default, lets half-written drafts be removed.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(_BY_SIGNAL + number))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    status = run(sys.argv[1:])
    gc.freeze()
    sys.exit(status)


def _return_large_arrays() -> None:
    """By default glibc keeps freed blocks of up to 32 MB, which adds a tenth to a large model's peak."""
    if sys.platform == "linux":
        import ctypes

        with suppress(OSError, AttributeError):
            set_option = ctypes.CDLL(None).mallopt
            set_option(_M_MMAP_THRESHOLD, 16_000_000)
            set_option(_M_TRIM_THRESHOLD, 32_000_000)


def run(arguments: Sequence[str]) -> int:
    try:
        with lumpkit_command.make_context("lumpkit", list(arguments)) as context:
            lumpkit_command.invoke(context)
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.ClickException as error:
        error.show()
        return BAD_INPUT
    except LumpkitError as error:
        return _fail(error, "--json" in arguments)
    except MemoryError:
        return _fail(LumpkitError("there is not enough memory for this input"), "--json" in arguments)
    except KeyboardInterrupt:
        return _BY_SIGNAL + signal.SIGINT
    except OSError as error:  # files are handled where they are opened, so this is standard output
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):  # as with `| head`
            return 0
        return _fail(LumpkitError(f"cannot print the result: {error.strerror}"), False)
    return 0


def _fail(error: LumpkitError, as_json: bool) -> int:
    click.echo(f"{click.style('error:', fg='red', bold=True)} {printable(str(error))}", err=True)
    if error.excerpt:
        click.echo(f"    {printable(error.excerpt)}", err=True)
    if as_json:
        facts: dict[str, object] = {"message": error.message, "file": error.path, "line": error.line}
        if isinstance(error, BlowUpError):
            facts["time"] = error.time
        done = error.result.to_json() if hasattr(error, "result") else {}
        click.echo(json.dumps(done | {"error": facts}))
    return BAD_INPUT
