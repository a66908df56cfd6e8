"""The commands. Each passes its options to the public function of the same name."""

import json
from collections.abc import Callable
from typing import Any

import click

import lumpkit
from lumpkit.cli import options, reports
from lumpkit.cli.progress import shown_progress

CHECK_FAILED = 1
TABLE_ROWS = 10


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(lumpkit.__version__, prog_name="lumpkit")
def lumpkit_command() -> None:
    """Translate multilayer networks into ERODE models, reduce them exactly, and compute centralities.

    IN is an edge list or a model file. Exit status: 0 done, 1 a check failed, 2 bad input or usage.
    """


@lumpkit_command.command()
@click.argument("source", metavar="IN")
@options.common
def info(**arguments: Any) -> None:
    """Describe a network or a model."""
    _run(lumpkit.info, reports.info_report, **arguments)


@lumpkit_command.command()
@click.argument("source", metavar="IN")
@click.option("-o", "--output", metavar="OUT", required=True, help="A .ode, .crn, ._ode or .idol file.")
@options.system
@options.form
@click.option("--erode-script", metavar="FILE", help="Also write the .ode script that reduces OUT in ERODE.")
@options.common
def translate(**arguments: Any) -> None:
    """Write a network as a model, or a model in its other form.

    \b
    Example: lumpkit translate network.edges -o network.crn
    """
    _run(lumpkit.translate, reports.translation_report, **arguments)


@lumpkit_command.command()
@click.argument("source", metavar="IN")
@click.option(
    "-o", "--output", metavar="OUT", help="Write the quotient to a .ode, .crn, ._ode or .idol file."
)
@options.method
@options.choice(
    "--pre-partition",
    "auto none user ic user+ic",
    "What stays apart: the file's blocks (user), different initial values (ic), or both (auto, the default).",
)
@click.option("--partition-out", metavar="FILE", help="Write the blocks to a .json, .csv or .txt file.")
@options.choice("--engine", "auto symbolic compiled", "Default: by size. The result is the same.")
@click.option("--sums", is_flag=True, help="Write block sums, as ERODE does, not representatives' values.")
@options.system
@options.form
@options.common
def reduce(**arguments: Any) -> None:
    """Find the coarsest exact reduction and write its quotient.

    \b
    Example: lumpkit reduce network.crn -o reduced.crn
    """
    _run(lumpkit.reduce, reports.reduction_report, **arguments)


@lumpkit_command.command()
@click.argument("original")
@click.argument("reduced", required=False)
@click.option("--partition", metavar="FILE", help="Blocks as JSON, CSV or ERODE's text.")
@options.method
@options.system
@options.common
def verify(**arguments: Any) -> None:
    """Prove a reduction or a partition right, or give a witness.

    \b
    Example: lumpkit verify network.crn reduced.crn
    """
    if not _run(lumpkit.verify, reports.verification_report, **arguments).valid:
        raise click.exceptions.Exit(CHECK_FAILED)


@lumpkit_command.command()
@click.argument("source", metavar="IN")
@options.choice("--measure", "f-eigenvector", "The default with several layers.")
@click.option("--alpha", type=float, help="Nodes take the exponent 1/alpha. Default: 2.1.")
@click.option("--beta", type=float, help="Layers take the exponent 1/beta. Default: 2.")
@click.option(
    "--compare", is_flag=True, help="Also compute on the original; show the difference and the times."
)
@click.option("--no-reduce", is_flag=True, help="Compute on the input as it is.")
@click.option(
    "--top", metavar="K", type=int, help="Rows to show, 0 for all. Default: 10, and all with --json."
)
@click.option("-o", "--output", metavar="FILE.csv", help="Write all scores.")
@click.option("--tolerance", type=float, help="Stop at this change in the 1-norm. Default: 1e-12.")
@click.option("--max-iterations", type=int, help="Default: 10000.")
@options.common
def centrality(no_reduce: bool, **arguments: Any) -> None:
    """Rank the nodes and layers of a network, or of its translated or reduced file.

    \b
    Example: lumpkit centrality network.edges --compare
    """
    if arguments["top"] is None and not arguments["as_json"]:
        arguments["top"] = TABLE_ROWS
    result = _run(lumpkit.centrality, reports.centrality_report, reduce=not no_reduce, **arguments)
    if result.comparison and not result.comparison.agree:
        raise click.exceptions.Exit(CHECK_FAILED)


def _run(job: Callable[..., Any], report: Callable[[Any], str], as_json: bool, **arguments: Any) -> Any:
    """Options that were not given are left out, so that the defaults are the function's own."""
    with shown_progress():
        result = job(**{name: value for name, value in arguments.items() if value is not None})
    click.echo(json.dumps(result.to_json()) if as_json else report(result))
    return result
