"""``lumpkit hubs``: its options and its report."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

import lumpkit
from idol.support.errors import counted
from lumpkit.cli import options
from lumpkit.cli.running import run_job
from lumpkit.cli.terminal import duration, facts, paragraphs, printable, table

if TYPE_CHECKING:
    from lumpkit import HubComparison, Hubs

_HUB_ROWS = 50
_MOST_NAMED_LAYERS = 8


@click.command()
@options.source
@options.choice("--by", "degree closeness", "Default: degree, or closeness for cc1.")
@options.choice("--method", "exact naive dc1 dc2 dc3 cc1", "Default: exact. The others estimate.")
@click.option("--epsilon", metavar="E", help="How far dc3 lowers the layers' thresholds. Default: 0.5.")
@click.option("--up-to", metavar="K", type=int, help="Also every combination of 2 to K of the layers.")
@click.option("--pairwise", is_flag=True, help="Combine two layers at a time, as the paper does.")
@click.option("--compare", is_flag=True, help="Show the Jaccard index and the time against the exact hubs.")
@click.option("-o", "--output", metavar="FILE.csv", help="Write the hubs.")
@options.common
def hubs(**arguments: Any) -> None:
    """Find the hubs of the edges that all chosen layers have.

    \b
    Example: lumpkit hubs network.edges --layers work,lunch --by closeness
    """
    run_job(lumpkit.hubs, hubs_report, **arguments)


def hubs_report(result: Hubs) -> str:
    layers = result._network.layers
    layer_labels = dict(zip(layers.ids, layers.shown, strict=True))
    parts = [_headline(result, layer_labels)]
    if result.hubs:
        rows = list(zip(result.hubs, result.labels, strict=True))
        parts.append(_shortened_table(["node", "label"], rows, "<<"))
    if result.combinations:
        parts.append(_combinations_table(result, layer_labels))
    if result.comparison:
        parts.append(_comparison_facts(result, result.comparison))
    return paragraphs(parts, result.files)


def _headline(result: Hubs, layer_labels: dict[str, str]) -> str:
    hub_count = counted(len(result.hubs), f"{result.by} hub")
    how = "exact"
    if result.method != "exact":
        how = f"estimated by {result.method}"
    return printable(f"{hub_count} of {_layer_names(result.layers, layer_labels)} ({how})")


def _layer_names(ids: Sequence[str], layer_labels: dict[str, str]) -> str:
    if len(ids) > _MOST_NAMED_LAYERS:
        return f"all {len(ids):,} layers"
    return " & ".join(layer_labels[id_] for id_ in ids)


def _combinations_table(result: Hubs, layer_labels: dict[str, str]) -> str:
    rows = []
    for combination in result.combinations:
        row = [_layer_names(combination.layers, layer_labels), len(combination.hubs)]
        if result.comparison:
            row.append(f"{combination.jaccard:.3f}")
        rows.append(row)
    if result.comparison:
        return _shortened_table(["layers", "hubs", "Jaccard"], rows, "<>>")
    return _shortened_table(["layers", "hubs"], rows, "<>")


def _comparison_facts(result: Hubs, comparison: HubComparison) -> str:
    index_name = "Jaccard index"
    if result.combinations:
        index_name = f"mean {index_name}"
    lines = [
        (index_name, f"{comparison.jaccard:.6f}"),
        ("exact", duration(comparison.seconds_exact)),
        ("summaries, once", duration(comparison.seconds_summaries)),
        (result.method, duration(comparison.seconds_estimate)),
    ]
    return facts(lines)


def _shortened_table(header: list[str], rows: Sequence[Sequence[object]], align: str) -> str:
    text = table(header, rows[:_HUB_ROWS], align)
    if len(rows) > _HUB_ROWS:
        text += f"\n... and {len(rows) - _HUB_ROWS:,} more; -o and --json have all"
    return text
