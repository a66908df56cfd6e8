"""``lumpkit reduce``: its options and its report."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

import lumpkit
from idol.methods import METHODS
from idol.support.errors import counted, listed
from lumpkit.cli import options
from lumpkit.cli.running import approximation_table, run_job
from lumpkit.cli.terminal import duration, table, written

if TYPE_CHECKING:
    from lumpkit import Reduction
    from lumpkit.results.member_table import MemberTable


@click.command()
@options.source
@click.option("-o", "--output", metavar="OUT", help="Write the quotient, as for translate.")
@options.method("Backward (the default), forward or species equivalence, or the smallest linear lumping.")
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
    from lumpkit.results.member_table import member_table

    held = member_table(result)
    parts = [_sizes_text(result, held), _members_text(held)]
    if len(result.approximations) > 1:
        parts.append(approximation_table(result.approximations))
    closing_lines = [*_verdict(result), *written(result.files)]
    parts.append("\n".join(closing_lines))
    return "\n\n".join(parts)


def _sizes_text(result: Reduction, held: MemberTable) -> str:
    counts = [
        ("nodes", result.nodes, result.node_blocks),
        ("layers", result.layers, result.layer_blocks),
        ("variables", held.before, held.after),
    ]
    rows = []
    for name, before, after in counts:
        if before and after:
            rows.append((name, before, after, f"{after / before:.1%}"))
    text = table(["", "original", "reduced", "size"], rows, "<>>>")
    if held.uncounted:
        text += f"\nnot counted: {listed(held.uncounted)}, for the empty sides of reactions"
    return text


def _members_text(held: MemberTable) -> str:
    lines = []
    if held.largest:
        lines.append(table(["variable", "members", "holds"], held.largest, "<><"))
    if more := held.merged - len(held.largest):
        lines.append(f"... and {more:,} more; the reduced file lists them all")
    if held.single:
        lines.append(f"unchanged: {counted(held.single, 'variable')}")
    if held.unneeded:
        lines.append(f"not needed: {counted(held.unneeded, 'variable')}")
    return "\n".join(lines)


def _verdict(result: Reduction) -> list[str]:
    """What was found and how, and what it holds for."""
    seconds = sum(result.seconds.values())
    lines = [f"{_what_was_found(result)}, {result.engine} engine, {duration(seconds)}"]
    if result.kept:
        lines.append(f"kept as views: {listed(result.kept)}")
    if result.nodes is None and result.fixed_initial:
        lines.append(f"it relies on the initial values of {listed(result.fixed_initial)}")
    if result.symbolic_parameters:
        lines.append(f"it holds for all values of {listed(result.symbolic_parameters)}")
    return lines


def _what_was_found(result: Reduction) -> str:
    method = METHODS[result.method]
    if result.approximate and result.epsilon:
        return f"APPROXIMATE {method.title} (epsilon {result.epsilon:g})"
    if result.approximate:  # the input was an approximate quotient already
        return f"APPROXIMATE {method.title}"
    if not result.coarsest:
        return method.title
    if method.has_blocks:
        return f"coarsest {method.title}"
    return f"smallest {method.title}"
