"""``lumpkit centrality``: its options and its report."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

import lumpkit
from idol.support.errors import counted
from lumpkit.backends.centrality.measures.measure import DIAGONAL_METHODS
from lumpkit.backends.centrality.measures.table import (
    DEFAULT_FOR_ONE_LAYER,
    DEFAULT_FOR_SEVERAL_LAYERS,
    MEASURES,
)
from lumpkit.cli import options
from lumpkit.cli.running import CHECK_FAILED, approximation_table, run_job
from lumpkit.cli.terminal import duration, facts, paragraphs, table

if TYPE_CHECKING:
    from lumpkit import Centrality, Communicability, Comparison, JointScore, Score

TABLE_ROWS = 10
_SCORE_FORMAT = "#.10g"
_QUIET_PARAMETERS = ("tolerance", "max_iterations", "interval")


@click.command()
@options.source
@options.choice(
    "--measure",
    " ".join(MEASURES),
    f"Default: {DEFAULT_FOR_SEVERAL_LAYERS.name} for several layers, {DEFAULT_FOR_ONE_LAYER.name} for one.",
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
@options.choice("--method", " ".join(DIAGONAL_METHODS), "For the subgraph measures. Default: by size.")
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
    comparison = result.comparison
    if comparison and not comparison.agree and not comparison.approximate:
        raise click.exceptions.Exit(CHECK_FAILED)


def centrality_report(result: Centrality) -> str:
    parts = []
    if result.approximations:
        parts += _run_parts(result)
        parts.append(approximation_table(result.approximations))
    else:
        for run in result.sweep or [result]:
            parts += _run_parts(run)
    if result.comparison is not None and len(result.approximations) < 2:  # else the table has the errors
        parts.append(_comparison(result.comparison))
    return paragraphs(parts, result.files)


def _run_parts(result: Centrality) -> list[str]:
    """The paragraphs for one choice of parameters."""
    node_labels, layer_labels = (dict(zip(names.ids, names.shown, strict=True)) for names in result._names)
    parts = [f"{_heading(result)}: {_work(result)}", _scores("node", result.nodes)]
    if len(layer_labels) > 1:
        parts.append(_scores("layer", result.layers))
        if result.joint:
            parts.append(_joint_scores(result.joint, node_labels, layer_labels))
    if result.communicability:
        parts.append(_communicabilities(result.communicability, node_labels, layer_labels))
    if totals := _totals(result):
        parts.append(facts(totals))
    return parts


def _heading(result: Centrality) -> str:
    heading = MEASURES[result.measure].heading
    if result.accuracy in ("approximate", "estimated"):
        heading = f"{result.accuracy.upper()} {heading}"
    if settings := _settings(result):
        heading += f" ({', '.join(settings)})"
    return heading


def _settings(result: Centrality) -> list[str]:
    settings = []
    if result.role:
        settings.append(f"{result.role}s")
    for name, value in result.parameters.items():
        if name in _QUIET_PARAMETERS:
            continue
        if isinstance(value, float):
            settings.append(f"{name} {value:.6g}")
        else:
            settings.append(f"{name} {value}")
    return settings


def _work(result: Centrality) -> str:
    if result.iterations is None:
        return f"{result.accuracy}, by {result.method} on {counted(result.blocks, 'unknown')}"
    node_blocks = counted(result.node_blocks or 0, "node block")
    layer_blocks = counted(result.layer_blocks or 0, "layer block")
    return f"{counted(result.iterations, 'iteration')} on {node_blocks} and {layer_blocks}"


def _scores(kind: str, scores: Sequence[Score]) -> str:
    rows = [
        (rank, each.id, each.label, f"{each.value:{_SCORE_FORMAT}}") for rank, each in enumerate(scores, 1)
    ]
    if all(each.id == each.label for each in scores):
        return table(["rank", kind, "score"], [(rank, id_, value) for rank, id_, _, value in rows], "><<")
    return table(["rank", kind, "label", "score"], rows, "><<<")


def _joint_scores(
    scores: Sequence[JointScore], node_labels: dict[str, str], layer_labels: dict[str, str]
) -> str:
    rows = [
        (rank, node_labels[node], layer_labels[layer], f"{value:{_SCORE_FORMAT}}")
        for rank, (node, layer, value) in enumerate(scores, 1)
    ]
    return table(["rank", "node", "layer", "score"], rows, "><<<")


def _communicabilities(
    entries: Sequence[Communicability], node_labels: dict[str, str], layer_labels: dict[str, str]
) -> str:
    rows = []
    for entry in entries:
        source = (node_labels[entry.source], layer_labels[entry.source_layer])
        target = (node_labels[entry.target], layer_labels[entry.target_layer])
        rows.append((*source, *target, f"{entry.value:{_SCORE_FORMAT}}"))
    return table(["from", "layer", "to", "layer", "communicability"], rows, "<<<<<")


def _totals(result: Centrality) -> list[tuple[str, str]]:
    totals = {
        "Estrada index": result.estrada_index,
        "total network communicability": result.total_network_communicability,
    }
    for rule, total in (result.bounds or {}).items():
        if rule not in ("lower", "upper"):
            totals[f"sum by {rule}"] = total
    return [(name, f"{total:.10g}") for name, total in totals.items() if total is not None]


def _comparison(comparison: Comparison) -> str:
    if comparison.paid:
        verdict = "yes"
    elif comparison.break_even_runs is None:
        verdict = "no: the quotient saves nothing here"
    else:
        verdict = f"not for one run; it would from about {comparison.break_even_runs:,} runs on"
    if comparison.approximate:
        agreement = "the error of approximating"
    elif comparison.agree:
        agreement = "they agree"
    else:
        agreement = "THEY DISAGREE"
    return facts(
        [
            ("largest difference", f"{comparison.max_abs_difference:.1e} ({agreement})"),
            ("on the original", duration(comparison.seconds_original)),
            ("reduction", duration(comparison.seconds_reduction)),
            ("on the reduced", duration(comparison.seconds_reduced)),
            ("reducing paid", verdict),
        ]
    )
