"""What ``info`` returns."""

from dataclasses import dataclass
from typing import NamedTuple

from idol.model import Form
from lumpkit.results.result import Result, Table


class LayerInfo(NamedTuple):
    """The sizes of a layer. ``nodes`` counts those with an edge in it."""

    id: str
    label: str
    nodes: int
    edges: int


@dataclass(frozen=True, kw_only=True)
class NetworkInfo(Result):
    """The sizes of a network. ``rows`` counts edges as listed; ``edges`` those within layers, each once."""

    kind: str = "network"
    name: str
    format: str
    columns: tuple[str, ...]
    nodes: int
    layers: int
    edges: int
    inter_layer_edges: int
    rows: int
    merged_duplicates: int
    directed: bool
    weighted: bool
    self_loops: int
    isolated_nodes: int
    per_layer: tuple[LayerInfo, ...]
    files: tuple[str, ...] = ()

    def _table(self) -> Table:
        return LayerInfo._fields, self.per_layer


@dataclass(frozen=True, kw_only=True)
class ModelInfo(Result):
    """The sizes of a model. Only polynomials have ``terms`` and ``degree``. ``reduced_from`` is a count."""

    kind: str = "model"
    name: str
    form: Form
    variables: int
    algebraic: int
    parameters: int
    symbolic_parameters: int
    reactions: int | None
    polynomial: bool
    terms: int | None
    degree: int | None
    partition_blocks: int
    views: int
    reduced_from: int | None
    approximate: bool
    events: int
    files: tuple[str, ...] = ()
