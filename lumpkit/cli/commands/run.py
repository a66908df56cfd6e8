"""``lumpkit run``: its options and its report."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

import lumpkit
from lumpkit.cli import options
from lumpkit.cli.running import run_job
from lumpkit.cli.terminal import table, written

if TYPE_CHECKING:
    from lumpkit import ScriptRun


@click.command()
@click.argument("script", metavar="SCRIPT.ode")
@click.option("--skip-unsupported", is_flag=True, help="Go on without the commands that lumpkit lacks.")
@click.option("--allow-write", metavar="FOLDER", multiple=True, help="Let the script write there too.")
@options.json
def run(**arguments: Any) -> None:
    """Execute the commands of an ERODE file.

    \b
    Example: lumpkit run experiments.ode --skip-unsupported
    """
    try:
        run_job(lumpkit.run, script_report, **arguments)
    except lumpkit.ScriptError as error:
        if not arguments["as_json"]:  # in JSON, the steps so far are printed with the error
            click.echo(script_report(error.result))
        raise


def script_report(result: ScriptRun) -> str:
    rows = [(step.line, step.command, step.status, step.summary) for step in result.steps]
    steps = table(["line", "command", "status", "result"], rows, "><<<")
    return "\n".join([steps, *written(result.files)])
