"""MATLAB's .mat files, up to version 7.2."""

import io
import struct
import zlib
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, cast

import numpy as np
from scipy.io import loadmat
from scipy.io.matlab import MatReadError

from idol.support.errors import InputError, LimitError, listed, quoted
from idol.support.limits import FREELY_UNPACKED, MAX_COMPRESSION
from idol.support.reporting import note
from translators.networks.edges import Edges
from translators.networks.formats.matrices import matrix_edges
from translators.networks.names import Names, one_line
from translators.networks.options import NetworkOptions

# A file is a header and then elements, each of which starts with a tag: its type and its size.
_HEADER_BYTES = 128
_TAG_BYTES = 8
_COMPRESSED = 15  # the type of an element that holds another, packed by zlib
_PEEK_BYTES = 1000  # so much of such an element is unpacked, at most, to find the inner tag

_DEEPEST_STRUCT = 4
_NUMERIC_KINDS = "biufc"  # numpy's codes for truth values, integers, floats and complex numbers
_USUAL_NAMES = ("A", "Problem.A")
_DAMAGE = (
    MatReadError,
    OSError,
    ValueError,
    TypeError,
    LookupError,
    ArithmeticError,
    zlib.error,
    UnboundLocalError,
    Warning,  # where the caller has made warnings errors
)


def read_matlab(path: str, data: bytes, options: NetworkOptions) -> Edges:
    if data.startswith(b"MATLAB 7.3"):
        raise InputError("this is a MATLAB 7.3 file; in MATLAB, save it again with save(..., '-v7')")
    try:
        _check_unpacked_size(data)
        variables = dict(_leaves("", loadmat(cast(Any, io.BytesIO(data))), depth=0))
        matrices_by_name = _square_matrices(variables)
    except _DAMAGE as error:
        raise InputError(f"the MATLAB file is damaged: {error}") from None
    names = _chosen(list(matrices_by_name), options.get("network"))
    matrices = [matrix for name in names for matrix in matrices_by_name[name]]
    edges = matrix_edges(matrices, "MATLAB", first_id=1, unweighted=bool(options.get("unweighted")))
    layers = edges.layers
    if len(names) > 1 and len(names) == len(layers.ids):
        layers = Names(layers.ids, names)
    return replace(edges, nodes=_labelled(edges.nodes, variables), layers=layers, files=(path,))


def _check_unpacked_size(data: bytes) -> None:
    if _unpacked_size(data) > FREELY_UNPACKED + MAX_COMPRESSION * len(data):
        raise LimitError(
            f"it unpacks to more than the limit of {MAX_COMPRESSION} times its size; save it sparse"
        )


def _unpacked_size(data: bytes) -> int:
    """The bytes that the compressed elements say they hold."""
    if not data.startswith(b"MATLAB"):  # version 4 has no header, and no compression
        return 0
    is_little_endian = data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM"
    tag = struct.Struct("<II" if is_little_endian else ">II")
    total = 0
    at = _HEADER_BYTES
    while at + _TAG_BYTES <= len(data):
        element_type, size = tag.unpack_from(data, at)
        if element_type == _COMPRESSED:
            inner_tag = zlib.decompressobj().decompress(data[at + _TAG_BYTES : at + _PEEK_BYTES], _TAG_BYTES)
            if len(inner_tag) == _TAG_BYTES:
                _, inner_size = tag.unpack(inner_tag)
                total += inner_size
        at += _TAG_BYTES + size
    return total


def _leaves(name: str, value: Any, depth: int) -> Iterator[tuple[str, Any]]:
    """The variables, and the fields of structs such as SuiteSparse's ``Problem.A``."""
    if isinstance(value, dict):
        fields = {key: each for key, each in value.items() if not key.startswith("__")}
    elif _is_one_struct(value) and depth < _DEEPEST_STRUCT:
        fields = {key: value.flat[0][key] for key in value.dtype.names}
    else:
        yield name, value
        return
    prefix = ""
    if name:
        prefix = f"{name}."
    for key, each in fields.items():
        yield from _leaves(prefix + key, each, depth + 1)


def _is_one_struct(value: Any) -> bool:
    return isinstance(value, np.ndarray) and bool(value.dtype.names) and value.size == 1


def _square_matrices(variables: dict[str, Any]) -> dict[str, list[Any]]:
    """The layers in each variable that has any."""
    found = {}
    for name, value in variables.items():
        if layers := _layers(value):
            found[name] = layers
    return found


def _layers(value: Any) -> list[Any]:
    """The square matrices in a matrix, a cell array or an n x n x L array; none in any other value."""
    if hasattr(value, "tocsc"):
        return _sparse_layers(value.tocsc())
    if not isinstance(value, np.ndarray) or value.size == 0:
        return []
    if value.dtype == object:
        return _cell_layers(value)
    if value.dtype.kind not in _NUMERIC_KINDS or value.ndim > 3:
        return []
    if value.shape[0] != value.shape[1] or value.shape[0] == 1:  # to MATLAB, a number is a 1 x 1 matrix
        return []
    if value.ndim == 2:
        return [value]
    return list(np.moveaxis(value, 2, 0))


def _sparse_layers(matrix: Any) -> list[Any]:
    matrix.check_format()  # a damaged file may hold any indices
    height, width = matrix.shape
    if height != width:
        return []
    return [matrix]


def _cell_layers(cells: Any) -> list[Any]:
    """The matrices of a cell array, if each cell holds just one."""
    layers_of_cells = []
    for cell in cells.ravel("F"):
        holds_objects = getattr(cell, "dtype", object) == np.dtype(object)
        if not holds_objects:
            layers_of_cells.append(_layers(cell))
    if len(layers_of_cells) < cells.size or any(len(layers) != 1 for layers in layers_of_cells):
        return []
    return [matrix for (matrix,) in layers_of_cells]


def _chosen(names: list[str], asked: str | None) -> list[str]:
    """The variables to read: those that are asked for, or the only one, or the one with the usual name."""
    if not names:
        raise InputError("it has no square matrix, no cell array of them and no n x n x L array")
    if asked is not None:
        chosen = [name.strip() for name in asked.split(",")]
        for name in chosen:
            if name not in names:
                raise InputError(f"it has no square matrix {quoted(name)}; it has {listed(names, 8)}")
        return chosen
    if len(names) == 1:
        return names
    for name in names:
        if name in _USUAL_NAMES:
            note(f"read the matrix {name} of {listed(names)}; --network chooses")
            return [name]
    raise InputError(
        f"it has the matrices {listed(names, 8)}; choose with --network, several for as many layers"
    )


def _labelled(nodes: Names, variables: dict[str, Any]) -> Names:
    """The nodes with labels from the first variable that is named for them and has a text for each."""
    for name, value in variables.items():
        has_one_for_each = isinstance(value, np.ndarray) and value.size == len(nodes.ids)
        if not has_one_for_each or not _is_named_for_labels(name):
            continue
        cells = [np.asarray(cell) for cell in value.ravel()]
        if all(cell.dtype.kind == "U" or cell.size == 0 for cell in cells):
            texts = ["".join(cell.ravel().tolist()) for cell in cells]
            return Names(nodes.ids, list(map(one_line, texts)))
    return nodes


def _is_named_for_labels(name: str) -> bool:
    name = name.lower()
    return ("label" in name or "name" in name) and "layer" not in name
