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
    given = {name: value for name, value in arguments.items() if value is not None}
    with shown_progress():
        result = job(**given)
    if as_json:
        click.echo(json.dumps(result.to_json()))
    else:
        click.echo(report(result))
    return result


def approximation_table(approximations: Sequence[Approximation]) -> str:
    """A row for each epsilon. A comparison adds the errors, and one of centralities also the rankings'."""
    first = approximations[0]
    has_errors = first.max_abs_difference is not None
    has_rankings = has_errors and first.top_k is not None
    header = ["epsilon", "blocks"]
    if has_errors:
        header += ["largest error", "relative"]
    if has_rankings:
        header += ["rank correlation", f"top-{first.top_k} overlap"]
    rows = []
    for each in approximations:
        figures = [each.max_abs_difference, each.max_rel_difference, each.rank_correlation, each.top_overlap]
        cells = [f"{each.epsilon:g}", each.blocks, *map(_figure_text, figures)]
        rows.append(cells[: len(header)])
    return table(header, rows, ">" * len(header))


def _figure_text(value: float | None) -> str:
    if value is None:
        return "-"
    return f"{value:.4g}"
