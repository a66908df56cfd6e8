"""What ``hubs`` returns."""

from dataclasses import dataclass, field
from typing import NamedTuple

from lumpkit.results.result import Result, Table
from translators.networks.network import Network


class Combination(NamedTuple):
    """The hubs of some layers, all by id. ``jaccard`` compares them with the exact hubs, on request."""

    layers: list[str]
    hubs: list[str]
    jaccard: float | None


class HubComparison(NamedTuple):
    """Estimated hubs against exact ones: the mean Jaccard index over the combinations, and the times."""

    jaccard: float
    seconds_exact: float
    seconds_summaries: float
    seconds_estimate: float


@dataclass(frozen=True, kw_only=True)
class Hubs(Result):
    """The hubs of all ``layers`` together, and in ``combinations`` those that ``up_to`` asks for."""

    by: str
    method: str
    parameters: dict[str, float | bool]
    layers: list[str]
    hubs: list[str]
    labels: list[str]
    combinations: list[Combination]
    comparison: HubComparison | None
    files: tuple[str, ...] = ()
    _network: Network = field(repr=False, compare=False)

    def _table(self) -> Table:
        labels = dict(zip(self._network.nodes.ids, self._network.nodes.shown, strict=True))
        found = self.combinations or [Combination(self.layers, self.hubs, None)]
        rows = ((" & ".join(each.layers), id_, labels[id_]) for each in found for id_ in each.hubs)
        return ["layers", "id", "label"], rows
