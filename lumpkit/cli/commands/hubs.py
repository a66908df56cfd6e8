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
    from lumpkit import Hubs

_HUB_ROWS = 50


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
    layers = dict(zip(result._network.layers.ids, result._network.layers.shown, strict=True))

    def named(ids: Sequence[str]) -> str:
        return " & ".join(map(layers.__getitem__, ids)) if len(ids) < 9 else f"all {len(ids):,} layers"

    def shortened(header: list[str], rows: Sequence[Sequence[object]], align: str) -> str:
        more = f"\n... and {len(rows) - _HUB_ROWS:,} more; -o and --json have all" * (len(rows) > _HUB_ROWS)
        return table(header, rows[:_HUB_ROWS], align) + more

    how = "exact" if result.method == "exact" else f"estimated by {result.method}"
    parts = [printable(f"{counted(len(result.hubs), f'{result.by} hub')} of {named(result.layers)} ({how})")]
    if result.hubs:
        parts.append(shortened(["node", "label"], list(zip(result.hubs, result.labels, strict=True)), "<<"))
    if result.combinations:
        width = 3 if result.comparison else 2
        rows = [
            (named(each.layers), len(each.hubs), f"{each.jaccard or 0:.3f}")[:width]
            for each in result.combinations
        ]
        parts.append(shortened(["layers", "hubs", "Jaccard"][:width], rows, "<>>"[:width]))
    if found := result.comparison:
        lines = [
            ("mean " * bool(result.combinations) + "Jaccard index", f"{found.jaccard:.6f}"),
            ("exact", duration(found.seconds_exact)),
            ("summaries, once", duration(found.seconds_summaries)),
            (result.method, duration(found.seconds_estimate)),
        ]
        parts.append(facts(lines))
    return paragraphs(parts, result.files)
