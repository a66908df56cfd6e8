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
from translators.networks.formats.matrices import layers_of, matrix_edges
from translators.networks.names import Names, one_line
from translators.networks.options import NetworkOptions

_HEADER_BYTES, _COMPRESSED = 128, 15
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
        variables = dict(_leaves("", loadmat(cast(Any, io.BytesIO(data))), 0))
        found = {name: each for name, value in variables.items() if (each := _layers(value))}
    except _DAMAGE as error:
        raise InputError(f"the MATLAB file is damaged: {error}") from None
    names = _chosen(list(found), options.get("network"))
    edges = matrix_edges(
        [matrix for name in names for matrix in found[name]], "MATLAB", 1, bool(options.get("unweighted"))
    )
    layers = edges.layers
    if len(names) == len(layers.ids) > 1:
        layers = Names(layers.ids, names)
    return replace(edges, nodes=_labelled(edges.nodes, variables), layers=layers, files=(path,))


def _check_unpacked_size(data: bytes) -> None:
    order, at = "<" if data[126:128] == b"IM" else ">", _HEADER_BYTES
    room = FREELY_UNPACKED + MAX_COMPRESSION * len(data)
    while data.startswith(b"MATLAB") and at + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        if (
            kind == _COMPRESSED
            and len(tag := zlib.decompressobj().decompress(data[at + 8 : at + 1000], 8)) == 8
        ):
            room -= struct.unpack(f"{order}II", tag)[1]
        at += 8 + size
    if room < 0:
        raise LimitError(
            f"it unpacks to more than the limit of {MAX_COMPRESSION} times its size; save it sparse"
        )


def _leaves(name: str, value: Any, depth: int) -> Iterator[tuple[str, Any]]:
    """The variables, and the fields of structs such as SuiteSparse's ``Problem.A``."""
    if isinstance(value, dict):
        fields = {key: each for key, each in value.items() if not key.startswith("__")}
    elif isinstance(value, np.ndarray) and value.dtype.names and value.size == 1 and depth < 4:
        fields = {key: value.flat[0][key] for key in value.dtype.names}
    else:
        yield name, value
        return
    for key, each in fields.items():
        yield from _leaves(f"{name}.{key}" if name else key, each, depth + 1)


def _layers(value: Any) -> list[Any]:
    """The square matrices in a matrix, a cell array or an n x n x L array; none in any other value."""
    if hasattr(value, "tocsc"):
        value = value.tocsc()
        value.check_format()
        return [value] if value.shape[0] == value.shape[1] else []
    if not isinstance(value, np.ndarray) or value.size == 0:
        return []
    if value.dtype == object:
        cells = [
            _layers(cell) if getattr(cell, "dtype", object) != np.dtype(object) else []
            for cell in value.ravel("F")
        ]
        return [matrix for (matrix,) in cells] if set(map(len, cells)) == {1} else []
    if value.dtype.kind not in "biufc" or value.ndim > 3 or not value.shape[0] == value.shape[1] > 1:
        return []
    return layers_of(value) if value.ndim == 2 else list(np.moveaxis(value, 2, 0))


def _chosen(names: list[str], asked: str | None) -> list[str]:
    if not names:
        raise InputError("it has no square matrix, no cell array of them and no n x n x L array")
    if asked is not None:
        chosen = [name.strip() for name in asked.split(",")]
        if strangers := [name for name in chosen if name not in names]:
            raise InputError(f"it has no square matrix {quoted(strangers[0])}; it has {listed(names, 8)}")
        return chosen
    if len(names) == 1:
        return names
    if usual := [name for name in names if name in ("A", "Problem.A")]:
        note(f"read the matrix {usual[0]} of {listed(names)}; --network chooses")
        return usual[:1]
    raise InputError(
        f"it has the matrices {listed(names, 8)}; choose with --network, several for as many layers"
    )


def _labelled(nodes: Names, variables: dict[str, Any]) -> Names:
    for name, value in variables.items():
        is_named = any(word in name.lower() for word in ("label", "name")) and "layer" not in name.lower()
        if is_named and isinstance(value, np.ndarray) and value.size == len(nodes.ids):
            cells = [np.asarray(cell) for cell in value.ravel()]
            if all(cell.dtype.kind == "U" or not cell.size for cell in cells):
                return Names(nodes.ids, [one_line("".join(cell.ravel().tolist())) for cell in cells])
    return nodes
