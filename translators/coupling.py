"""How the copies of a node in different layers are joined."""

import os
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple, TypedDict

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Ints, int32s
from idol.support.errors import InputError, located
from idol.support.numbers import ONE, ZERO, parse_number
from idol.support.reporting import note
from idol.support.source import Source, read_source
from translators.networks.formats.matrices import matrix_edges
from translators.networks.names import Names
from translators.networks.network import Network
from translators.networks.selection import place_of
from translators.networks.tables.fields import Rows, split_rows
from translators.networks.tables.layout import find_layout
from translators.networks.tables.weights import parse_weights
from translators.networks.tensor import Tensor

COUPLINGS = ("all-to-all", "all-to-all-self", "temporal", "none")

_ARC_WIDTH = 3  # from, to, weight


class CouplingOptions(TypedDict, total=False):
    """``lumpkit.supra_adjacency`` describes each."""

    coupling: Any
    omega: float | str | None
    temporal_weight: float | str | None


class Coupling(NamedTuple):
    """The weights between layers, omega included: ``uniform`` between each two, and else ``matrix``."""

    name: str
    omega: Fraction
    uniform: Fraction
    joins_self: bool  # whether ``uniform`` also joins each layer to itself
    matrix: Tensor  # its nodes are the layers
    files: tuple[str, ...] = ()


def exact(name: str, value: object, default: Fraction) -> Fraction:
    """The number from 0 up that the value of the option ``name`` spells."""
    number: Fraction | None = default
    if value is not None:
        number = parse_number(str(value).strip())
    if number is None or number < 0:
        raise InputError(f"{name} must be a number from 0 up, not {value!r}")
    return number


def coupling_of(network: Network, options: CouplingOptions) -> Coupling:
    omega = exact("omega", options.get("omega"), ONE)
    given = options.get("coupling")
    if given is None:
        given = _default_coupling(network, omega)
    name = _name_of(given)
    temporal_weight = options.get("temporal_weight")
    if name != "temporal" and temporal_weight is not None:
        raise InputError("a temporal weight needs --coupling temporal")
    if name not in COUPLINGS:
        return _given_coupling(given, network.layers, omega)
    count = len(network.layers.ids)
    uniform = ZERO
    weight = omega
    starts = stops = np.arange(0)
    if name == "temporal":
        starts = np.arange(count - 1)
        stops = starts + 1
        weight *= exact("temporal_weight", temporal_weight, ONE)
    elif name in ("all-to-all", "all-to-all-self") and count > 1:
        uniform = omega
    elif name == "all-to-all-self" and count == 1:
        starts = stops = np.arange(1)
    matrix = Tensor.of_one_layer(count, starts, stops, Column.filled(weight, len(starts)))
    return Coupling(name, omega, uniform, joins_self=name == "all-to-all-self", matrix=matrix.collected())


def scaled(entries: Tensor, omega: Fraction) -> Tensor:
    return replace(entries, weights=entries.weights.map(lambda weight: weight * omega))


def _default_coupling(network: Network, omega: Fraction) -> str:
    if len(network.layers.ids) <= 1:
        return "none"
    name = description = "all-to-all"
    if network.between is not None or network.is_coupled:
        name = "none"
        description = "its own edges between layers"
    note(f"the layers are coupled by {description}, with omega = {float(omega):g}; --coupling chooses")
    return name


def _name_of(given: object) -> str:
    """The text as ``COUPLINGS`` would spell it, or "" for what is no text."""
    if not isinstance(given, str):
        return ""
    return given.lower().replace("_", "-").replace("-with-", "-")


def _given_coupling(given: Any, layers: Names, omega: Fraction) -> Coupling:
    """The coupling by the user's own matrix, or by a file of it."""
    files: tuple[str, ...] = ()
    if isinstance(given, str | os.PathLike):
        path = os.fspath(given)
        if not os.path.exists(given):
            raise InputError(f"coupling must be one of {', '.join(COUPLINGS)} or a file, not {path!r}")
        matrix = _read_coupling(read_source(given), layers)
        files = (path,)
    else:
        if not hasattr(given, "tocoo"):
            given = np.array(given, object)  # so that no weight is rounded
        matrix = matrix_edges([given], "", first_id=0).rows
    count = len(layers.ids)
    if matrix.node_count != count:
        raise InputError(f"the coupling matrix must be {count} x {count}, as the network has {count} layers")
    matrix = scaled(matrix, omega).collected()
    return Coupling("given", omega, uniform=ZERO, joins_self=False, matrix=matrix, files=files)


def _read_coupling(source: Source, layers: Names) -> Tensor:
    """L rows of L numbers, or arcs like ``from to weight`` that name the layers."""
    count = len(layers.ids)
    with located(source.path):
        layout = find_layout(source, {"columns": "source,target"})
        rows = split_rows(source.data, layout.first.start, layout.first.number, layout.separator)
        is_square = len(rows.lines) == count and (rows.widths == count).all()
        if not is_square:
            return _read_arcs(source, rows, layers)
        if layout.has_header:
            if layout.headings[-count:] in (layers.ids, layers.shown):
                return _read_square(source, rows)
            return _read_arcs(source, rows, layers)
        if count == _ARC_WIDTH and not _has_numeric_ends(rows.fields):
            return _read_arcs(source, rows, layers)
        if count in (2, 3):  # such rows also look like arcs
            note("read as a matrix; for a list of arcs, add the header 'from to weight'", source.path)
        return _read_square(source, rows)


def _has_numeric_ends(fields: Column[str]) -> bool:
    """Whether these may be a 3 x 3 matrix, and not three arcs between labels."""
    texts = fields.tolist()
    ends = texts[0::_ARC_WIDTH] + texts[1::_ARC_WIDTH]
    return any(parse_number(text.replace(",", ".")) is not None for text in ends)


def _read_square(source: Source, rows: Rows) -> Tensor:
    count = len(rows.lines)
    starts, stops = np.divmod(np.arange(count * count), count)
    weights = parse_weights(source, rows.fields, np.repeat(rows.lines, count))
    return Tensor.of_one_layer(count, starts, stops, weights)


def _read_arcs(source: Source, rows: Rows, layers: Names) -> Tensor:
    count = len(layers.ids)
    faulty = np.flatnonzero(rows.widths != _ARC_WIDTH)
    if len(faulty):
        message = f"expected {count} rows of {count} numbers, or rows 'from to weight'"
        raise source.error(message, int(rows.lines[faulty[0]]))
    first_fields = rows.starts()
    starts = _layer_places(rows.fields.take(first_fields), rows.lines, layers)
    stops = _layer_places(rows.fields.take(first_fields + 1), rows.lines, layers)
    note("each row couples one way only, from its first layer to its second", source.path)
    weights = parse_weights(source, rows.fields.take(first_fields + 2), rows.lines)
    return Tensor.of_one_layer(count, starts, stops, weights)


def _layer_places(column: Column[str], lines: Ints, layers: Names) -> Ints:
    texts = column.tolist()
    places: dict[str, int] = {}
    for text, line in zip(texts, lines.tolist(), strict=True):
        if text not in places:
            with located(line=line):
                places[text] = place_of(text, layers, "layer")
    return int32s(places[text] for text in texts)
