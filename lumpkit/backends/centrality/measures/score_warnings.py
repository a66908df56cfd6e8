"""Warnings for scores that are not what a user would take them for."""

from collections.abc import Sequence

from idol.support.errors import counted
from idol.support.reporting import warn
from lumpkit.backends.centrality.measures.measure import Measure
from lumpkit.backends.centrality.measures.request import MeasureValues
from translators.networks.network import Network


def warn_of_failed_checks(runs: Sequence[MeasureValues], scores: str, measure: Measure) -> None:
    """Warns of each run that is an estimate though none was asked for."""
    for run in runs:
        was_checked = "error_bound" in run.facts
        if was_checked and run.facts["accuracy"] == "estimated":
            message = f"{scores} are estimates, with {_error_text(run.facts['error_bound'])}"
            if measure.remedy:
                message += f": {measure.remedy}"
            warn(message)


def _error_text(bound: float | None) -> str:
    if bound is None:
        return "no bound on their error"
    return f"a relative error of up to {bound:g}"


def warn_of_unnamed_ids(network: Network, effect: str) -> None:
    """Warns of the ids that were filled in below the largest one, for a job in which idle nodes count."""
    if unnamed := network.reading.unnamed:
        warn(
            f"it has {counted(unnamed, 'id')} that the file never names, which {effect}; "
            "--named-ids keeps only those that occur",
            network.path,
        )
