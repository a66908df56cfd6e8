"""``lumpkit translate``: its options and its report."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

import lumpkit
from idol.support.errors import counted
from lumpkit.cli import options
from lumpkit.cli.running import run_job
from lumpkit.cli.terminal import written

if TYPE_CHECKING:
    from lumpkit import Translation


@click.command()
@options.source
@click.option(
    "-o",
    "--output",
    metavar="OUT",
    required=True,
    help="A model (.ode, .crn, ._ode, .idol; SBML .xml; BioNetGen .net; MATLAB .m) "
    "or a network (.edges, .csv, .graphml).",
)
@options.system
@options.form
@options.dialect
@click.option("--erode-script", metavar="FILE", help="Also write the .ode script that reduces OUT in ERODE.")
@options.common
def translate(**arguments: Any) -> None:
    """Write a network or a model in another form or format.

    \b
    Example: lumpkit translate network.edges -o network.crn
    """
    run_job(lumpkit.translate, translation_report, **arguments)


def translation_report(result: Translation) -> str:
    if result.edges is not None:  # a network was written
        sizes = [counted(result.variables, "node"), counted(result.edges, "edge")]
    else:
        sizes = [counted(result.variables, "variable")]
        if result.reactions is not None:
            sizes.append(counted(result.reactions, "reaction"))
        elif result.terms is not None:
            sizes.append(counted(result.terms, "term"))
    return "\n".join([", ".join(sizes), *written(result.files)])
