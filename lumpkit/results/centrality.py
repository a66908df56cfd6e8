"""The result of ``lumpkit.centrality``."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from idol.arrays.integers import Floats
from idol.support.errors import InputError, check_choice
from lumpkit.backends.approximation import Approximation
from lumpkit.backends.centrality.comparison import Comparison
from lumpkit.backends.centrality.measures.choices import Communicability
from lumpkit.backends.centrality.measures.request import swept_names
from lumpkit.backends.ranking import Score, best_first, ranking
from lumpkit.results.result import Result, Table, keyed
from translators.networks.names import Names


class JointScore(NamedTuple):
    """The score of a node in a layer, both given by id."""

    node: str
    layer: str
    value: float


class _JointScores(Sequence[JointScore]):
    """A list that is sorted only as far as it is read: there may be tens of millions."""

    def __init__(self, nodes: Names, layers: Names, values: Floats) -> None:
        self._nodes, self._layers, self._values = nodes.ids, layers.ids, values
        self._first: list[JointScore] = []

    def __len__(self) -> int:
        return len(self._values)

    def __getitem__(self, key: Any) -> Any:
        places = range(len(self))[key]
        needed = 1 + (places if isinstance(places, int) else max([*places[:1], *places[-1:]], default=-1))
        if needed > len(self._first):
            count, ranked = len(self._nodes), best_first(self._values, 8 * needed)
            self._first = [
                JointScore(self._nodes[at % count], self._layers[at // count], value)
                for at, value in zip(*ranked, strict=True)
            ]
        return self._first[places] if isinstance(places, int) else [self._first[place] for place in places]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and self[:] == list(other)

    def __repr__(self) -> str:
        return repr(self[:1000])[:-1] + ", ..." * (len(self) > 1000) + "]"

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
        if (values := self._arrays[kind]) is None:
            raise InputError(f"{self.measure} has no joint scores")
        return values.copy()

    def to_dict(self, kind: str = "node", by: str = "id") -> dict[Any, float]:
        """All scores by "id" or "label". A joint score's key is (node, layer)."""
        check_choice("by", by, ("id", "label"))
        nodes, layers = (names.ids if by == "id" else names.shown for names in self._names)
        keys: Sequence[Any] = (
            nodes
            if kind == "node"
            else layers
            if kind == "layer"
            else [(i, j) for j in layers for i in nodes]
        )
        return keyed(list(zip(keys, self.to_numpy(kind).ravel().tolist(), strict=True)))

    def _table(self) -> Table:
        """All scores, whatever ``top`` was."""
        runs = self.sweep or [self]
        swept = swept_names([each.parameters for each in runs])
        errors = [name for name in ("lower", "upper", "standard_error") if name in self.joint_errors]
        has_pairs = self._arrays["joint"] is not None and len(self._names[1].ids) > 1
        header = ["kind", *Score._fields, *["layer", "layer_label"] * has_pairs, *errors, *swept]
        return header, (
            (*row, *map(each.parameters.get, swept)) for each in runs for row in each._rows(has_pairs, errors)
        )

    def _rows(self, has_pairs: bool, errors: Sequence[str]) -> Iterator[tuple[object, ...]]:
        (nodes, layers), arrays = self._names, [self.joint_errors[name] for name in errors]
        for axis, (kind, names) in enumerate((("node", nodes), ("layer", layers))):
            # Bounds add up, and standard errors do not.
            sums = [
                each.sum(axis=axis) if name != "standard_error" or each.shape[axis] == 1 else None
                for name, each in zip(errors, arrays, strict=True)
            ]
            shown = names.shown
            for place, value in zip(*best_first(self.to_numpy(kind)), strict=True):
                more = (None if each is None else float(each[place]) for each in sums)
                yield kind, names.ids[place], shown[place], value, *[None] * (2 * has_pairs), *more
        if has_pairs:
            labels, layer_labels = nodes.shown, layers.shown
            for place, value in zip(*best_first(self.to_numpy("joint").ravel()), strict=True):
                layer, node = divmod(place, len(labels))
                more = (float(each[layer, node]) for each in arrays)
                yield (
                    "joint",
                    nodes.ids[node],
                    labels[node],
                    value,
                    layers.ids[layer],
                    layer_labels[layer],
                    *more,
                )


def listed_scores(nodes: Names, layers: Names, arrays: dict[str, Any], top: int) -> dict[str, Any]:
    """The fields of a result that hold scores."""
    joint = _JointScores(nodes, layers, np.zeros(0) if arrays["joint"] is None else arrays["joint"].ravel())
    return {
        "nodes": ranking(nodes, arrays["node"], top or None),
        "layers": ranking(layers, arrays["layer"], top or None),
        "joint": joint[:top] if top or not joint else joint,
        "_names": (nodes, layers),
        "_arrays": arrays,
    }
