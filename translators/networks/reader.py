"""Reading a network from any of its formats; the content decides which."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from idol.support.errors import InputError, check_choice, listed, located
from idol.support.reporting import note
from idol.support.source import (
    PathLike,
    Source,
    decode_source,
    plain_path,
    read_bytes,
    read_source,
)
from translators.networks.detection import FORMAT_OPTIONS, FORMATS, format_of, is_binary
from translators.networks.edges import Edges, network_of
from translators.networks.formats.layer_files import merged_layers
from translators.networks.formats.muxviz import is_configuration
from translators.networks.names import Names
from translators.networks.network import SYMMETRIZE_RULES, Network
from translators.networks.options import NetworkOptions
from translators.networks.selection import with_layers
from translators.networks.tables.name_lists import read_name_list
from translators.networks.tables.table import read_table

_HEAD_BYTES = 1 << 16
_NO_LAYER = re.compile(
    r"(?i)^[.~]|^(?:readme|licen[sc]e)|(?:^|[_.-])(?:nodes|layers|layout|mapping)\.|\.(?:md|pdf|png)$"
)


def file_edges(path: str, content: Source | bytes, options: NetworkOptions) -> Edges:
    """The edges of one file, whose ``content`` is bytes if its format is binary."""
    with located(path):
        name = format_of(content, options.get("format"))
        known = FORMATS[name]
        if stated := [
            each for each in FORMAT_OPTIONS if options.get(each) is not None and each not in known.options
        ]:
            raise InputError(f"the option {stated[0]!r} does not apply to the format {name!r}")
        if isinstance(content, Source) and known.module is None:
            return read_table(content, options)
        read = getattr(import_module(f"translators.networks.formats.{known.module}"), f"read_{known.module}")
        edges: Edges = read(path, content, options) if isinstance(content, bytes) else read(content, options)
        return edges if "header" in known.options else _with_listed_labels(edges, options)


def _with_listed_labels(edges: Edges, options: NetworkOptions) -> Edges:
    """The edges with labels from the lists that the user gave, for formats that declare their nodes."""

    def labelled(names: Names, path: PathLike | None) -> Names:
        if path is None:
            return names
        given = dict(zip(*read_name_list(read_source(path, options.get("encoding"))), strict=True))
        if strangers := sorted(given.keys() - set(names.ids)):
            raise InputError(
                f"it names {listed(strangers)}, which the network does not have", os.fspath(path)
            )
        return Names(names.ids, [given.get(id_) or label for id_, label in zip(*names, strict=True)])

    nodes, layers = options.get("nodes_file"), options.get("layers_file")
    files = (*edges.files, *(os.fspath(path) for path in (nodes, layers) if path))
    return replace(
        edges, nodes=labelled(edges.nodes, nodes), layers=labelled(edges.layers, layers), files=files
    )


def content_of(path: PathLike, encoding: str | None) -> Source | bytes:
    data = read_bytes(path)
    return data if is_binary(path, data) else decode_source(os.fspath(path), data, encoding)


def layer_file_edges(paths: Sequence[PathLike], options: NetworkOptions) -> Edges:
    each_file: NetworkOptions = {**options, "layers_file": None, "named_ids": True}
    parts = [
        file_edges(os.fspath(path), content_of(path, options.get("encoding")), each_file) for path in paths
    ]
    may_fill = all(part.format == "edge list" and len(part.files) == 1 for part in parts)
    may_fill &= not options.get("named_ids")
    edges = merged_layers(parts, [plain_path(path).stem for path in paths], may_fill)
    return _with_listed_labels(edges, {"layers_file": options.get("layers_file")})


def network_files_in(folder: PathLike, encoding: str | None) -> list[Path]:
    """The folder's muxViz configuration, or else its files of edges, with numbers in their names in order."""
    try:
        files = [
            path for path in Path(folder).iterdir() if path.is_file() and not _NO_LAYER.search(path.name)
        ]
    except OSError as error:
        raise InputError(f"cannot read the folder: {error.strerror}", os.fspath(folder)) from None
    if not files:
        raise InputError("the folder has no file of edges", os.fspath(folder))
    files.sort(key=lambda path: re.sub("[0-9]+", lambda digits: digits[0].zfill(30), path.name))
    for path in files:
        content = content_of(path, encoding) if 0 < path.stat().st_size < _HEAD_BYTES else None
        if isinstance(content, Source) and is_configuration(content):
            files = [path]
            break
    note(f"read {listed([path.name for path in files])}", os.fspath(folder))
    return files


def finished(edges: Edges, name: str, options: NetworkOptions) -> Network:
    check_choice("symmetrize", options.get("symmetrize"), (None, *SYMMETRIZE_RULES))
    with located(edges.files[0] if edges.files else None):
        network = network_of(edges, name, options)
        return network if (choice := options.get("layers")) is None else with_layers(network, choice)
