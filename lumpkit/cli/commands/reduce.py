"""``lumpkit reduce``: its options and its report."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

import lumpkit
from idol.support.errors import counted, listed
from lumpkit.cli import options
from lumpkit.cli.running import approximation_table, run_job
from lumpkit.cli.terminal import duration, table, written

if TYPE_CHECKING:
    from lumpkit import Reduction
    from lumpkit.results.member_table import Holdings


@click.command()
@options.source
@click.option("-o", "--output", metavar="OUT", help="Write the quotient, as for translate.")
@options.choice(
    "--method",
    "bde fde se linear",
    "Backward (the default), forward or species equivalence, or the smallest linear lumping.",
)
@click.option(
    "--keep",
    metavar="EXPR",
    multiple=True,
    help="A variable, node, view or linear form such as 'A + 2*B' that must stay computable. Repeatable.",
)
@options.pre_partition(
    "What stays apart: the file's blocks (user), different initial values (ic). "
    "Default: auto, which is both for BDE, and else the file's blocks and what the views need."
)
@click.option("--partition-out", metavar="FILE", help="Write the blocks to a .json, .csv or .txt file.")
@options.choice("--engine", "auto symbolic compiled", "Default: by size. The result is the same.")
@click.option("--sums", is_flag=True, help="Write block sums, as ERODE does, not representatives' values.")
@options.plot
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
    from lumpkit.results.member_table import holdings

    held = holdings(result)
    counts = [
        ("nodes", result.nodes, result.node_blocks),
        ("layers", result.layers, result.layer_blocks),
        ("variables", held.before, held.after),
    ]
    rows = [
        (name, before, after, f"{after / before:.1%}") for name, before, after in counts if before and after
    ]
    sizes = table(["", "original", "reduced", "size"], rows, "<>>>")
    if held.uncounted:
        sizes += f"\nnot counted: {listed(held.uncounted)}, for the empty sides of reactions"
    parts = [sizes, _holdings_table(held)]
    if result.approximations[1:]:
        parts.append(approximation_table(result.approximations))
    return "\n\n".join([*parts, "\n".join([*_verdict(result), *written(result.files)])])


def _holdings_table(held: Holdings) -> str:
    lines = [table(["variable", "members", "holds"], held.largest, "<><")] if held.largest else []
    if more := held.merged - len(held.largest):
        lines.append(f"... and {more:,} more; the reduced file lists them all")
    if held.single:
        lines.append(f"unchanged: {counted(held.single, 'variable')}")
    if held.unneeded:
        lines.append(f"not needed: {counted(held.unneeded, 'variable')}")
    return "\n".join(lines)


def _verdict(result: Reduction) -> list[str]:
    best, method = (
        ("smallest", "linear lumping") if result.method == "linear" else ("coarsest", result.method.upper())
    )
    if result.approximate:
        method = f"APPROXIMATE {method}" + f" (epsilon {result.epsilon:g})" * bool(result.epsilon)
    elif result.coarsest:
        method = f"{best} {method}"
    lines = [f"{method}, {result.engine} engine, {duration(sum(result.seconds.values()))}"]
    if result.kept:
        lines.append(f"kept as views: {listed(result.kept)}")
    if result.nodes is None and result.fixed_initial:
        lines.append(f"it relies on the initial values of {listed(result.fixed_initial)}")
    if result.symbolic_parameters:
        lines.append(f"it holds for all values of {listed(result.symbolic_parameters)}")
    return lines
