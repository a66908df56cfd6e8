"""scipy's and numpy's matrices, one for each layer."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Ints
from idol.support.errors import InputError
from translators.networks.edges import ENTRY, Edges, check_node_count
from translators.networks.names import Names
from translators.networks.tables.weights import number_weights
from translators.networks.tensor import Tensor

_SIZE_PER_ENTRY = 10  # a matrix has no size in bytes, so each entry counts as so many


class _MatrixEntries(NamedTuple):
    """The entries of a matrix that are not 0."""

    sources: Ints
    targets: Ints
    values: Any


def layers_of(array: Any) -> list[Any]:
    """The matrices of a square matrix, or of a stack whose first or last axis is the layer."""
    shape = array.shape
    if len(shape) == 2 and shape[0] == shape[1]:
        return [array]
    if len(shape) == 3:
        first, middle, last = shape
        if first == middle == last and first > 1:
            raise InputError(
                f"any axis of an array of the shape {shape} may be the layer; pass a list of matrices"
            )
        if middle == last:
            return list(array)
        if first == middle:
            return list(np.moveaxis(array, 2, 0))
    raise InputError(f"an adjacency matrix is square, and this has the shape {shape}")


def matrix_edges(
    matrices: Sequence[Any], format_name: str, first_id: int, unweighted: bool | None = None
) -> Edges:
    """The entries of one matrix for each layer. Nodes and layers are numbered from ``first_id``."""
    node_count = _common_size(matrices)
    layer_count = len(matrices)
    parts = [_entries(matrix) for matrix in matrices]
    entry_counts = [len(part.values) for part in parts]
    check_node_count(node_count, _SIZE_PER_ENTRY * sum(entry_counts))
    sources = np.concatenate([part.sources for part in parts]).astype(np.int32)
    targets = np.concatenate([part.targets for part in parts]).astype(np.int32)
    layers = np.repeat(np.arange(layer_count, dtype=np.int32), entry_counts)

    def place_in_words(first_entry: int, entry_in_layer: int) -> str:
        entry = first_entry + entry_in_layer
        place = f"row {sources[entry] + first_id}, column {targets[entry] + first_id}"
        if layer_count > 1:
            place += f" of layer {layers[entry] + first_id}"
        return place

    weights = []
    first_entry = 0
    for part in parts:
        weights.append(number_weights(part.values, partial(place_in_words, first_entry), unweighted))
        first_entry += len(part.values)
    rows = Tensor(node_count, layer_count, sources, targets, layers, Column.concatenated(weights))
    node_names = Names.numbered(node_count, first_id)
    layer_names = Names.numbered(layer_count, first_id)
    return Edges(format_name, node_names, layer_names, rows, ENTRY)


def _common_size(matrices: Sequence[Any]) -> int:
    shapes = {matrix.shape for matrix in matrices}
    if len(shapes) == 1:
        (shape,) = shapes
        if len(shape) == 2 and shape[0] == shape[1]:
            return int(shape[0])
    raise InputError("the layers must be square matrices of one size")


def _entries(matrix: Any) -> _MatrixEntries:
    if hasattr(matrix, "tocoo"):
        stored = matrix.tocoo()
        is_nonzero = stored.data != 0
        return _MatrixEntries(stored.row[is_nonzero], stored.col[is_nonzero], stored.data[is_nonzero])
    dense = np.asarray(np.ma.filled(matrix, 0))
    sources, targets = np.nonzero(dense != 0)
    return _MatrixEntries(sources, targets, dense[sources, targets])
