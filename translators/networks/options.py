"""How to read a network; ``lumpkit.read`` describes each option."""

from collections.abc import Mapping, Sequence
from typing import TypedDict

from idol.support.source import PathLike

Columns = str | Sequence[str] | Mapping[str, str | int]


class NetworkOptions(TypedDict, total=False):
    directed: bool | None
    unweighted: bool
    symmetrize: str | None
    layers: str | Sequence[str | int] | None
    columns: Columns | None
    header: bool | None
    format: str | None
    sheet: str | int | None
    comments: bool | None
    named_ids: bool
    layer_attribute: str | None
    weight_attribute: str | None
    nodes_file: PathLike | None
    layers_file: PathLike | None
    network: str | None
    encoding: str | None


NONE = "none"  # as an attribute: use none
TARGET_LAYER = "target_layer"  # the attribute with the layer in which an edge ends
