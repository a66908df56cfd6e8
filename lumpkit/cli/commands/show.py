"""``lumpkit show``: its options and its report."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

import lumpkit
from lumpkit.cli import options
from lumpkit.cli.running import run_job
from lumpkit.cli.terminal import printable

if TYPE_CHECKING:
    from lumpkit import ModelText


@click.command()
@options.source
@click.option("--latex", is_flag=True, help="Print LaTeX, for a document that loads amsmath.")
@click.option(
    "--top",
    type=int,
    metavar="N",
    help="The most lines of a part and terms of a line. Default: 1000; 0 is all.",
)
@options.system
@options.common
def show(**arguments: Any) -> None:
    """Print a model's equations, parameters and initial values.

    For a reduced model it also says what each variable holds.
    """
    run_job(lumpkit.show, show_report, **arguments)


def show_report(result: ModelText) -> str:
    lines = str(result).split("\n")
    return "\n".join(map(printable, lines))
