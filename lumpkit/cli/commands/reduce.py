"""``lumpkit reduce``: its options and its report."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

import lumpkit
from idol.support.errors import listed
from lumpkit.cli import options
from lumpkit.cli.running import approximation_table, run_job
from lumpkit.cli.terminal import duration, table, written

if TYPE_CHECKING:
    from lumpkit import Reduction


@click.command()
@options.source
@click.option("-o", "--output", metavar="OUT", help="Write the quotient, as for translate.")
@options.choice("--method", "bde fde se", "Backward (the default), forward, or species equivalence.")
@options.pre_partition(
    "What stays apart: the file's blocks (user), different initial values (ic). "
    "Default: auto, which is both for BDE, and else the file's blocks and what the views need."
)
@click.option("--partition-out", metavar="FILE", help="Write the blocks to a .json, .csv or .txt file.")
@options.choice("--engine", "auto symbolic compiled", "Default: by size. The result is the same.")
@click.option("--sums", is_flag=True, help="Write block sums, as ERODE does, not representatives' values.")
@options.epsilon
@options.symbolic_parameters
@options.system
@options.form
@options.dialect
@options.common
def reduce(**arguments: Any) -> None:
    """Find the coarsest exact reduction and write its quotient.

    \b
    Example: lumpkit reduce network.crn -o reduced.crn
    """
    run_job(lumpkit.reduce, reduction_report, **arguments)


def reduction_report(result: Reduction) -> str:
    counts = [
        ("nodes", result.nodes, result.node_blocks),
        ("layers", result.layers, result.layer_blocks),
        ("variables", result.variables, result.blocks),
    ]
    rows = [
        (name, before, after, f"{after / before:.1%}") for name, before, after in counts if before and after
    ]
    method = f"{'coarsest ' * bool(result.coarsest)}{result.method.upper()}"
    if result.approximate:
        method = f"APPROXIMATE {result.method.upper()}" + f" (epsilon {result.epsilon:g})" * bool(
            result.epsilon
        )
    lines = [f"{method}, {result.engine} engine, {duration(sum(result.seconds.values()))}"]
    if result.approximations[1:]:
        lines = [approximation_table(result.approximations), "", *lines]
    if result.symbolic_parameters:
        lines.append(f"it holds for all values of {listed(result.symbolic_parameters)}")
    return "\n".join(
        [table(["", "original", "reduced", "size"], rows, "<>>>"), "", *lines, *written(result.files)]
    )
