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
_MAIN_LAYERS = 3  # of a community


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
    layers = result._network.layers
    layer_labels = dict(zip(layers.ids, layers.shown, strict=True))
    cut: str | float | None = result.cut_similarity
    if cut:
        cut = f"{cut:.6f}"
    lines = [
        ("links", result.links),
        ("communities", result.communities),
        ("of a single link", result.singletons),
        ("link modularity", f"{result.modularity:.6f}"),
        ("cut at similarity", cut),
    ]
    largest = [
        (place + 1, size, _main_layers(result.specificity[place], layer_labels))
        for place, size in enumerate(result.sizes[:_ROWS])
    ]
    parts = [
        facts(lines),
        table(["community", "links", "share of them in each layer"], largest, ">><"),
        table(["node", "label", "communities", "layers"], result.nodes[:_ROWS], "<<>>"),
    ]
    return paragraphs(parts, result.files)


def _main_layers(shares: dict[str, float], layer_labels: dict[str, str]) -> str:
    """The layers that have the greatest shares of a community's links, with those shares."""
    ids = sorted(shares, key=lambda id_: -shares[id_])
    return ", ".join(f"{layer_labels[id_]} {shares[id_]:.0%}" for id_ in ids[:_MAIN_LAYERS])
