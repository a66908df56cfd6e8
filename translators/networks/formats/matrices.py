"""scipy's and numpy's matrices, one for each layer."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Ints
from idol.support.errors import InputError
from translators.networks.edges import ENTRY, Edges, check_node_count
from translators.networks.names import Names
from translators.networks.tables.weights import number_weights
from translators.networks.tensor import Tensor


def layers_of(array: Any) -> list[Any]:
    """The matrices of a square matrix, or of a stack whose first or last axis is the layer."""
    shape = array.shape
    if len(shape) == 2 and shape[0] == shape[1]:
        return [array]
    if len(shape) == 3 and shape[0] == shape[1] == shape[2] > 1:
        raise InputError(
            f"any axis of an array of the shape {shape} may be the layer; pass a list of matrices"
        )
    if len(shape) == 3 and shape[1] in (shape[0], shape[2]):
        return list(array if shape[1] == shape[2] else np.moveaxis(array, 2, 0))
    raise InputError(f"an adjacency matrix is square, and this has the shape {shape}")


def matrix_edges(
    matrices: Sequence[Any], format_name: str, first_id: int, unweighted: bool | None = None
) -> Edges:
    shapes = {matrix.shape for matrix in matrices}
    if len(shapes) != 1 or len(shape := shapes.pop()) != 2 or shape[0] != shape[1]:
        raise InputError("the layers must be square matrices of one size")
    parts = [_entries(matrix) for matrix in matrices]
    check_node_count(shape[0], 10 * sum(len(values) for _, _, values in parts))
    sources, targets = (np.concatenate([part[end] for part in parts]).astype(np.int32) for end in (0, 1))
    layers = np.repeat(np.arange(len(parts), dtype=np.int32), [len(values) for _, _, values in parts])

    def place(row: int) -> str:
        layer = f" of layer {layers[row] + first_id}" * (len(parts) > 1)
        return f"row {sources[row] + first_id}, column {targets[row] + first_id}{layer}"

    columns, done = [], 0
    for _, _, values in parts:
        columns.append(number_weights(values, lambda row, done=done: place(done + row), unweighted))  # type: ignore[misc]
        done += len(values)
    rows = Tensor(shape[0], len(parts), sources, targets, layers, Column.concatenated(columns))
    return Edges(
        format_name, Names.numbered(shape[0], first_id), Names.numbered(len(parts), first_id), rows, ENTRY
    )


def _entries(matrix: Any) -> tuple[Ints, Ints, Any]:
    if hasattr(matrix, "tocoo"):
        entries = matrix.tocoo()
        stored = entries.data != 0
        return entries.row[stored], entries.col[stored], entries.data[stored]
    matrix = np.asarray(np.ma.filled(matrix, 0))
    sources, targets = np.nonzero(matrix != 0)
    return sources, targets, matrix[sources, targets]
