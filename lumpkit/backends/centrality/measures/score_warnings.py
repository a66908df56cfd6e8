"""Warnings for scores that are not what a user would take them for."""

from collections.abc import Sequence

from idol.support.errors import counted
from idol.support.reporting import warn
from lumpkit.backends.centrality.measures.request import MeasureValues
from translators.networks.network import Network

_REMEDIES = {
    "f-eigenvector": "lower --tolerance, or raise --max-iterations or --alpha",
    "eigenvector": "parts of the network nearly tie, so that rounding can decide; --measure katz is stable",
    "katz": "choose a smaller --alpha",
    "pagerank": "choose a smaller --damping",
    "resolvent-subgraph": "choose a smaller --alpha",
}


def warn_of_failed_checks(runs: Sequence[MeasureValues], scores: str, measure: str) -> None:
    """Warns of each run that is an estimate though none was asked for."""
    for facts in (run.facts for run in runs):
        if facts["accuracy"] == "estimated" and "error_bound" in facts:
            bound = facts["error_bound"]
            how = "no bound on their error" if bound is None else f"a relative error of up to {bound:g}"
            warn(f"{scores} are estimates, with {how}: {_REMEDIES.get(measure, 'choose a smaller --beta')}")


def warn_of_unnamed_ids(network: Network, effect: str) -> None:
    """Warns of the ids that were filled in below the largest one, for a job in which idle nodes count."""
    if unnamed := network.reading.unnamed:
        warn(
            f"it has {counted(unnamed, 'id')} that the file never names, which {effect}; "
            "--named-ids keeps only those that occur",
            network.path,
        )
