"""``lumpkit info``: its options and its report."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

import lumpkit
from lumpkit.cli import options
from lumpkit.cli.running import run_job
from lumpkit.cli.terminal import facts, paragraphs, table

if TYPE_CHECKING:
    from lumpkit import ModelInfo, NetworkInfo


@click.command()
@options.source
@options.plot
@options.common
def info(**arguments: Any) -> None:
    """Describe a network or a model, or draw it."""
    run_job(lumpkit.info, info_report, **arguments)


def info_report(result: NetworkInfo | ModelInfo) -> str:
    from lumpkit import NetworkInfo

    values = result.to_json()
    if "columns" in values:
        values["columns"] = ", ".join(values["columns"]) or None
    pairs = [(key.replace("_", " "), value) for key, value in values.items() if not isinstance(value, list)]
    parts = [facts(pairs)]
    if isinstance(result, NetworkInfo) and result.layers > 1:
        parts.append(table(["layer", "label", "nodes", "edges"], result.per_layer, "<<>>"))
    return paragraphs(parts, result.files)
