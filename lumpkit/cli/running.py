"""What the commands share: calling the public function of the same name, and printing its result."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import click

from lumpkit.cli.progress import shown_progress
from lumpkit.cli.terminal import table

if TYPE_CHECKING:
    from lumpkit import Approximation

CHECK_FAILED = 1


def run_job(job: Callable[..., Any], report: Callable[[Any], str], as_json: bool, **arguments: Any) -> Any:
    """Runs the job with the options that were given, prints its result, and returns it."""
    with shown_progress():
        result = job(**{name: value for name, value in arguments.items() if value is not None})
    click.echo(json.dumps(result.to_json()) if as_json else report(result))
    return result


def approximation_table(approximations: Sequence[Approximation]) -> str:
    first = approximations[0]
    header = [
        "epsilon",
        "blocks",
        "largest error",
        "relative",
        "rank correlation",
        f"top-{first.top_k} overlap",
    ]
    width = 2 if first.max_abs_difference is None else 4 if first.top_k is None else 6
    rows = [
        (
            f"{each.epsilon:g}",
            each.blocks,
            *("-" if value is None else f"{value:.4g}" for value in each[2:width]),
        )
        for each in approximations
    ]
    return table(header[:width], rows, ">" * width)
