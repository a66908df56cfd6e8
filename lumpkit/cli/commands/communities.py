"""``lumpkit communities``: its options and its report."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

import lumpkit
from lumpkit.cli import options
from lumpkit.cli.running import run_job
from lumpkit.cli.terminal import facts, paragraphs, table

if TYPE_CHECKING:
    from lumpkit import Communities

_ROWS = 10


@click.command()
@options.source
@click.option("--epsilon", metavar="E", type=float, help="The weight of two links' own layers. Default: 0.4.")
@click.option("--z", metavar="Z", type=float, help="The weight of links that share no layer. Default: 0.6.")
@click.option("-o", "--output", metavar="FILE.csv", help="Write each link with its community.")
@click.option("--linkage-out", metavar="FILE.csv", help="Write the dendrogram as scipy's linkage matrix.")
@options.plot
@options.common
def communities(**arguments: Any) -> None:
    """Cluster the links of a multiplex into communities.

    \b
    Example: lumpkit communities network.edges --layers 1,2+3 -o links.csv
    """
    run_job(lumpkit.communities, communities_report, **arguments)


def communities_report(result: Communities) -> str:
    layers = dict(zip(result._network.layers.ids, result._network.layers.shown, strict=True))

    def main_layers(shares: dict[str, float]) -> str:
        return ", ".join(
            f"{layers[id_]} {shares[id_]:.0%}" for id_ in sorted(shares, key=lambda id_: -shares[id_])[:3]
        )

    lines = [
        ("links", result.links),
        ("communities", result.communities),
        ("of a single link", result.singletons),
        ("link modularity", f"{result.modularity:.6f}"),
        ("cut at similarity", result.cut_similarity and f"{result.cut_similarity:.6f}"),
    ]
    largest = list(zip(range(1, _ROWS + 1), result.sizes, map(main_layers, result.specificity), strict=False))
    parts = [
        facts(lines),
        table(["community", "links", "share of them in each layer"], largest, ">><"),
        table(["node", "label", "communities", "layers"], result.nodes[:_ROWS], "<<>>"),
    ]
    return paragraphs(parts, result.files)
