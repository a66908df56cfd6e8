"""The result of ``lumpkit.centrality``."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from idol.arrays.integers import Floats
from idol.support.errors import InputError, check_choice
from lumpkit.backends.approximation import Approximation
from lumpkit.backends.centrality.comparison import Comparison
from lumpkit.backends.centrality.measures.choices import Communicability
from lumpkit.backends.centrality.measures.request import MeasureValues, swept_names
from lumpkit.backends.ranking import Score, best_first, ranking
from lumpkit.results.result import Result, Table, keyed
from translators.networks.names import Names

_SORTED_AHEAD = 8  # so many times as far as was read, so that a loop over the list sorts only a few times
_MOST_IN_REPR = 1000
_ERROR_COLUMNS = ("lower", "upper", "standard_error")

_Cells = tuple[object, ...]


class JointScore(NamedTuple):
    """The score of a node in a layer, both given by id."""

    node: str
    layer: str
    value: float


class _JointScores(Sequence[JointScore]):
    """A list that is sorted only as far as it is read: there may be tens of millions."""

    def __init__(self, nodes: Names, layers: Names, values: Floats) -> None:
        self._nodes = nodes.ids
        self._layers = layers.ids
        self._values = values
        self._first: list[JointScore] = []

    def __len__(self) -> int:
        return len(self._values)

    def __getitem__(self, key: Any) -> Any:
        ranks = range(len(self))[key]  # which resolves negative indices and slices as a list would
        if isinstance(ranks, int):
            self._sort_through(ranks)
            return self._first[ranks]
        if ranks:
            self._sort_through(max(ranks[0], ranks[-1]))
        return [self._first[rank] for rank in ranks]

    def _sort_through(self, rank: int) -> None:
        if rank < len(self._first):
            return
        places, values = best_first(self._values, _SORTED_AHEAD * (rank + 1))
        count = len(self._nodes)
        self._first = [
            JointScore(self._nodes[place % count], self._layers[place // count], value)
            for place, value in zip(places, values, strict=True)
        ]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and self[:] == list(other)

    def __repr__(self) -> str:
        shown = [repr(score) for score in self[:_MOST_IN_REPR]]
        if len(self) > _MOST_IN_REPR:
            shown.append("...")
        return f"[{', '.join(shown)}]"

    def to_json(self) -> list[dict[str, Any]]:
        return [score._asdict() for score in self[:]]


@dataclass(frozen=True, kw_only=True)
class Centrality(Result):
    """The scores of nodes and layers, best first. Where there are ``joint`` scores, these are their sums.

    ``accuracy`` is "exact", "bounded", "estimated" or "approximate". ``error_bound`` is what the measure's
    own check gives for the relative error of each score, and is at most 1e-8 for "exact". ``bounds`` has
    each quadrature rule summed over all pairs. ``joint_errors`` has them pair by pair, or Hutchinson's
    standard errors. The blocks count the unknowns of the computation. A sweep is described by its first
    values, and ``sweep`` has all.
    """

    measure: str
    parameters: dict[str, Any]
    role: str | None = None
    method: str
    accuracy: str = "exact"
    error_bound: float | None = None
    iterations: int | None = None
    blocks: int
    node_blocks: int | None = None
    layer_blocks: int | None = None
    unique: bool | None = None
    estrada_index: float | None = None
    total_network_communicability: float | None = None
    bounds: dict[str, float] | None = None
    communicability: Sequence[Communicability] = ()
    nodes: list[Score]
    layers: list[Score]
    joint: Sequence[JointScore]
    comparison: Comparison | None = None
    approximations: Sequence[Approximation] = ()
    sweep: "Sequence[Centrality]" = ()
    files: tuple[str, ...] = ()
    joint_errors: dict[str, Floats] = field(default_factory=dict, repr=False, compare=False)
    _names: tuple[Names, Names] = field(repr=False, compare=False)
    _arrays: dict[str, Floats | None] = field(repr=False, compare=False)

    def to_numpy(self, kind: str = "node") -> Floats:
        """All scores of the kind "node", "layer" or "joint" (layers by nodes), in the network's order."""
        check_choice("kind", kind, list(self._arrays))
        values = self._arrays[kind]
        if values is None:
            raise InputError(f"{self.measure} has no joint scores")
        return values.copy()

    def to_dict(self, kind: str = "node", by: str = "id") -> dict[Any, float]:
        """All scores by "id" or "label". A joint score's key is (node, layer)."""
        check_choice("by", by, ("id", "label"))
        values = self.to_numpy(kind).ravel().tolist()
        return keyed(list(zip(self._keys(kind, by), values, strict=True)))

    def _keys(self, kind: str, by: str) -> Sequence[Any]:
        if by == "id":
            nodes, layers = (names.ids for names in self._names)
        else:
            nodes, layers = (names.shown for names in self._names)
        if kind == "node":
            return nodes
        if kind == "layer":
            return layers
        return [(node, layer) for layer in layers for node in nodes]

    def _table(self) -> Table:
        """All scores, whatever ``top`` was."""
        runs = self.sweep or [self]
        swept = swept_names([run.parameters for run in runs])
        errors = [name for name in _ERROR_COLUMNS if name in self.joint_errors]
        _, layers = self._names
        has_pairs = self._arrays["joint"] is not None and len(layers.ids) > 1
        header = ["kind", *Score._fields]
        if has_pairs:
            header += ["layer", "layer_label"]
        header += [*errors, *swept]
        return header, chain.from_iterable(run._rows(has_pairs, errors, swept) for run in runs)

    def _rows(self, has_pairs: bool, errors: Sequence[str], swept: Sequence[str]) -> Iterator[_Cells]:
        parameters = [self.parameters.get(name) for name in swept]
        blanks = []
        if has_pairs:
            blanks = [None, None]  # only a joint score has a layer and its label
        nodes, layers = self._names
        for kind, names, summed_axis in (("node", nodes, 0), ("layer", layers, 1)):
            sums = [self._summed_error(name, summed_axis) for name in errors]
            labels = names.shown
            for place, value in zip(*best_first(self.to_numpy(kind)), strict=True):
                error_cells = [None if each is None else float(each[place]) for each in sums]
                yield kind, names.ids[place], labels[place], value, *blanks, *error_cells, *parameters
        if has_pairs:
            yield from self._joint_rows(errors, parameters)

    def _summed_error(self, name: str, axis: int) -> Floats | None:
        """Bounds add up. Standard errors do not, so they are known only for a sum of one score."""
        errors = self.joint_errors[name]
        if name == "standard_error" and errors.shape[axis] != 1:
            return None
        return np.asarray(errors.sum(axis=axis))

    def _joint_rows(self, errors: Sequence[str], parameters: Sequence[object]) -> Iterator[_Cells]:
        nodes, layers = self._names
        node_labels = nodes.shown
        layer_labels = layers.shown
        arrays = [self.joint_errors[name] for name in errors]
        places, values = best_first(self.to_numpy("joint").ravel())
        for place, value in zip(places, values, strict=True):
            layer, node = divmod(place, len(node_labels))
            score_cells = ("joint", nodes.ids[node], node_labels[node], value)
            error_cells = [float(each[layer, node]) for each in arrays]
            yield *score_cells, layers.ids[layer], layer_labels[layer], *error_cells, *parameters


def centrality_of_run(measure: str, nodes: Names, layers: Names, run: MeasureValues, top: int) -> Centrality:
    """The result that lists the ``top`` scores of each kind, or all for 0."""
    return Centrality(
        measure=measure,
        parameters=run.parameters,
        nodes=ranking(nodes, run.nodes, top or None),
        layers=ranking(layers, run.layers, top or None),
        joint=_listed_joint_scores(nodes, layers, run.joint, top),
        _names=(nodes, layers),
        _arrays={"node": run.nodes, "layer": run.layers, "joint": run.joint},
        **run.facts,
    )


def _listed_joint_scores(nodes: Names, layers: Names, joint: Floats | None, top: int) -> Sequence[JointScore]:
    if joint is None:
        return []
    scores = _JointScores(nodes, layers, joint.ravel())
    if top:
        return list(scores[:top])
    return scores
