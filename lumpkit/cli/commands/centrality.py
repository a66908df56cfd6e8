"""``lumpkit centrality``: its options and its report."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

import lumpkit
from idol.support.errors import counted
from lumpkit.cli import options
from lumpkit.cli.running import CHECK_FAILED, approximation_table, run_job
from lumpkit.cli.terminal import duration, facts, paragraphs, table

if TYPE_CHECKING:
    from lumpkit import Centrality, Comparison, Score

TABLE_ROWS = 10
_QUIET_PARAMETERS = ("tolerance", "max_iterations", "interval")


@click.command()
@options.source
@options.choice(
    "--measure",
    "f-eigenvector eigenvector degree katz pagerank total-communicability subgraph resolvent-subgraph",
    "Default: f-eigenvector for several layers, eigenvector for one.",
)
@options.numbers("--alpha", "Of katz and resolvent-subgraph. Of f-eigenvector, where the default is 2.1.")
@options.numbers("--beta", "Of total-communicability and subgraph. Of f-eigenvector, where the default is 2.")
@options.numbers("--alpha-factor", "Alpha times the spectral radius. Default: 0.5.")
@options.numbers("--beta-factor", "Beta times the spectral radius. Default: 0.5.")
@options.numbers("--damping", "Of pagerank. Default: 0.85.")
@click.option("--personalization", "--personalisation", metavar="NODES|FILE", help="Where pagerank restarts.")
@click.option(
    "--pair",
    "pairs",
    metavar="A B",
    nargs=2,
    multiple=True,
    help="Communicability of two nodes, or NODE@LAYER.",
)
@options.coupling
@options.epsilon
@click.option(
    "--compare", is_flag=True, help="Also compute on the original; show the difference and the times."
)
@click.option("--no-reduce", is_flag=True, help="Compute on the input as it is.")
@click.option(
    "--top", metavar="K", type=int, help="Rows to show, 0 for all. Default: 10, and all with --json."
)
@click.option("-o", "--output", metavar="FILE.csv", help="Write all scores.")
@options.plot
@click.option("--tolerance", type=float, help="f-eigenvector stops at this change. Default: 1e-12.")
@click.option("--max-iterations", type=int, help="Of f-eigenvector. Default: 10000.")
@options.choice(
    "--method",
    "auto dense krylov quadrature arnoldi hutchinson hadamard",
    "For the subgraph measures. Default: by size.",
)
@click.option(
    "--steps", type=int, help="Stop quadrature here and give bounds, or arnoldi and give estimates."
)
@options.numbers("--interval", "For the bounds. Default: the ends of the spectrum.", "LOW,HIGH")
@click.option("--vectors", type=int, help="For hutchinson and hadamard. Default: 128.")
@click.option("--seed", type=int, help="For hutchinson. Default: 0.")
@click.option("--scheduler", metavar="ADDRESS", help="Compute the subgraph measures on a Dask cluster.")
@click.option("--threads", type=int, help="Or on so many threads here. Default: all cores.")
@options.common
def centrality(no_reduce: bool, **arguments: Any) -> None:
    """Rank the nodes and layers of a network.

    IN may also be its translated or reduced file.

    \b
    Example: lumpkit centrality network.edges --measure katz --alpha-factor 0.5,0.9 --compare
    """
    if arguments["top"] is None and not arguments["as_json"]:
        arguments["top"] = TABLE_ROWS
    result = run_job(lumpkit.centrality, centrality_report, reduce=not no_reduce, **arguments)
    if result.comparison and not (result.comparison.agree or result.comparison.approximate):
        raise click.exceptions.Exit(CHECK_FAILED)


def centrality_report(result: Centrality) -> str:
    runs = result.sweep if result.sweep and not result.approximations else [result]
    parts = [part for run in runs for part in _centrality_parts(run)]
    if result.approximations:
        parts.append(approximation_table(result.approximations))
    if result.comparison is not None and len(result.approximations) < 2:  # else the table has the errors
        parts.append(_comparison(result.comparison))
    return paragraphs(parts, result.files)


def _centrality_parts(result: Centrality) -> list[str]:
    shown = {name: value for name, value in result.parameters.items() if name not in _QUIET_PARAMETERS}
    settings = [
        f"{name} {value:.6g}" if isinstance(value, float) else f"{name} {value}"
        for name, value in shown.items()
    ]
    settings = [f"{result.role}s"] * bool(result.role) + settings
    work = f"{result.accuracy}, by {result.method} on {counted(result.blocks, 'unknown')}"
    if result.iterations is not None:
        work = (
            f"{counted(result.iterations, 'iteration')} on {counted(result.node_blocks or 0, 'node block')} "
            f"and {counted(result.layer_blocks or 0, 'layer block')}"
        )
    heading = (
        f"{result.accuracy.upper()} " * (result.accuracy in ("approximate", "estimated"))
        + f"{result.measure} centrality"
        + f" ({', '.join(settings)})" * bool(settings)
    )
    parts = [f"{heading}: {work}", _scores("node", result.nodes)]
    nodes, layers = (dict(zip(names.ids, names.shown, strict=True)) for names in result._names)
    if len(layers) > 1:
        parts.append(_scores("layer", result.layers))
    if len(layers) > 1 and result.joint:
        rows = [
            (rank, nodes[node], layers[layer], f"{value:#.10g}")
            for rank, (node, layer, value) in enumerate(result.joint, 1)
        ]
        parts.append(table(["rank", "node", "layer", "score"], rows, "><<<"))
    if result.communicability:
        pairs = [
            (nodes[p], layers[k], nodes[q], layers[m], f"{value:#.10g}")
            for p, k, q, m, value in result.communicability
        ]
        parts.append(table(["from", "layer", "to", "layer", "communicability"], pairs, "<<<<<"))
    totals = [
        ("Estrada index", result.estrada_index),
        ("total network communicability", result.total_network_communicability),
    ]
    totals += (
        (f"sum by {rule}", total)
        for rule, total in (result.bounds or {}).items()
        if rule not in ("lower", "upper")
    )
    lines = [(name, f"{value:.10g}") for name, value in totals if value is not None]
    return [*parts, facts(lines)] if lines else parts


def _scores(kind: str, scores: Sequence[Score]) -> str:
    rows = [(rank, each.id, each.label, f"{each.value:#.10g}") for rank, each in enumerate(scores, 1)]
    if all(each.id == each.label for each in scores):
        return table(["rank", kind, "score"], [(rank, id_, value) for rank, id_, _, value in rows], "><<")
    return table(["rank", kind, "label", "score"], rows, "><<<")


def _comparison(comparison: Comparison) -> str:
    if comparison.paid:
        verdict = "yes"
    elif comparison.break_even_runs is None:
        verdict = "no: the quotient saves nothing here"
    else:
        verdict = f"not for one run; it would from about {comparison.break_even_runs:,} runs on"
    agreement = "they agree" if comparison.agree else "THEY DISAGREE"
    agreement = "the error of approximating" if comparison.approximate else agreement
    return facts(
        [
            ("largest difference", f"{comparison.max_abs_difference:.1e} ({agreement})"),
            ("on the original", duration(comparison.seconds_original)),
            ("reduction", duration(comparison.seconds_reduction)),
            ("on the reduced", duration(comparison.seconds_reduced)),
            ("reducing paid", verdict),
        ]
    )
