"""How the copies of a node in different layers are joined."""

import os
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple, TypedDict

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import int32s, offsets_of
from idol.support.errors import InputError, located
from idol.support.numbers import ONE, ZERO, parse_number
from idol.support.reporting import note
from idol.support.source import Source, read_source
from translators.networks.formats.matrices import matrix_edges
from translators.networks.names import Names
from translators.networks.network import Network
from translators.networks.selection import place_of
from translators.networks.tables.fields import split_rows
from translators.networks.tables.layout import find_layout
from translators.networks.tables.weights import parse_weights
from translators.networks.tensor import Tensor

COUPLINGS = ("all-to-all", "all-to-all-self", "temporal", "none")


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
    number = default if value is None else parse_number(str(value).strip())
    if number is None or number < 0:
        raise InputError(f"{name} must be a number from 0 up, not {value!r}")
    return number


def coupling_of(network: Network, options: CouplingOptions) -> Coupling:
    given, count = options.get("coupling"), len(network.layers.ids)
    omega = exact("omega", options.get("omega"), ONE)
    if given is None:
        given = "all-to-all" if network.between is None and not network.is_coupled and count > 1 else "none"
        if count > 1:
            how = "its own edges between layers" if given == "none" else given
            note(f"the layers are coupled by {how}, with omega = {float(omega):g}; --coupling chooses")
    name = given.lower().replace("_", "-").replace("-with-", "-") if isinstance(given, str) else ""
    if name != "temporal" and options.get("temporal_weight") is not None:
        raise InputError("a temporal weight needs --coupling temporal")
    starts, stops, weight = np.arange(0), np.arange(0), omega
    if name == "temporal":
        starts, stops = np.arange(count - 1), np.arange(1, count)
        weight *= exact("temporal_weight", options.get("temporal_weight"), ONE)
    elif name == "all-to-all-self" and count == 1:
        starts = stops = np.arange(1)
    matrix = Tensor(count, 1, starts, stops, np.zeros_like(starts), Column.filled(weight, len(starts)))
    files: tuple[str, ...] = ()
    if name not in COUPLINGS:
        if isinstance(given, str | os.PathLike):
            if not os.path.exists(given):
                raise InputError(
                    f"coupling must be one of {', '.join(COUPLINGS)} or a file, not {os.fspath(given)!r}"
                )
            matrix, files = _read_matrix(read_source(given), network.layers), (os.fspath(given),)
        else:
            matrix = matrix_edges([given if hasattr(given, "tocoo") else np.array(given, object)], "", 0).rows
        if matrix.node_count != count:
            raise InputError(
                f"the coupling matrix must be {count} x {count}, as the network has {count} layers"
            )
        name, matrix = "given", replace(matrix, weights=matrix.weights.map(lambda value: value * omega))
    uniform = omega if name.startswith("all") and count > 1 else ZERO
    return Coupling(name, omega, uniform, name == "all-to-all-self", matrix.collected(), files)


def _read_matrix(source: Source, layers: Names) -> Tensor:
    """L rows of L numbers, or arcs like ``from to weight`` that name the layers."""
    count = len(layers.ids)
    with located(source.path):
        layout = find_layout(source, {"columns": "source,target"})
        rows = split_rows(source.data, layout.first.start, layout.first.number, layout.separator)
        starts, lines = offsets_of(rows.widths)[:-1], rows.lines
        is_square = len(lines) == count and (rows.widths == count).all()
        names_layers = layout.has_header and layout.headings[-count:] in (layers.ids, layers.shown)
        if is_square and (
            names_layers if layout.has_header else count != 3 or _has_numeric_ends(rows.fields)
        ):
            if count in (2, 3) and not names_layers:
                note("read as a matrix; for a list of arcs, add the header 'from to weight'", source.path)
            sources, targets = np.divmod(np.arange(count * count), count)
            weights = parse_weights(source, rows.fields, np.repeat(lines, count))
            return Tensor(count, 1, sources, targets, np.zeros_like(sources), weights)
        if len(faulty := np.flatnonzero(rows.widths != 3)):
            raise source.error(
                f"expected {count} rows of {count} numbers, or rows 'from to weight'", int(lines[faulty[0]])
            )
        ends = [
            _layer_places(rows.fields.take(starts + at).tolist(), lines.tolist(), layers) for at in (0, 1)
        ]
        note("each row couples one way only, from its first layer to its second", source.path)
        weights = parse_weights(source, rows.fields.take(starts + 2), lines)
        return Tensor(count, 1, ends[0], ends[1], np.zeros(len(lines), np.int32), weights)


def _has_numeric_ends(fields: Column[str]) -> bool:
    """Whether these may be a 3 x 3 matrix, and not three arcs between labels."""
    texts = fields.tolist()
    return any(parse_number(text.replace(",", ".")) is not None for text in texts[0::3] + texts[1::3])


def _layer_places(texts: Sequence[str], lines: Sequence[int], layers: Names) -> Any:
    places: dict[str, int] = {}
    for text, line in zip(texts, lines, strict=True):
        if text not in places:
            with located(line=line):
                places[text] = place_of(text, layers, "layer")
    return int32s(map(places.__getitem__, texts))
