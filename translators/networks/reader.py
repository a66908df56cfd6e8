"""Reading a network from any of its formats; the content decides which."""

import os
import re
from collections.abc import Callable, Sequence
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

_LARGEST_CONFIGURATION = 1 << 16  # in bytes
# The files of a folder that hold no layer: hidden ones, documents, and lists of names.
_NO_LAYER = re.compile(
    r"(?i)^[.~]|^(?:readme|licen[sc]e)|(?:^|[_.-])(?:nodes|layers|layout|mapping)\.|\.(?:md|pdf|png)$"
)


def file_edges(path: str, content: Source | bytes, options: NetworkOptions) -> Edges:
    """The edges of one file, whose ``content`` is bytes if its format is binary."""
    with located(path):
        name = format_of(content, options.get("format"))
        known = FORMATS[name]
        for option in FORMAT_OPTIONS:
            if options.get(option) is not None and option not in known.options:
                raise InputError(f"the option {option!r} does not apply to the format {name!r}")
        if isinstance(content, Source) and known.module is None:
            return read_table(content, options)

        module = import_module(f"translators.networks.formats.{known.module}")
        read: Callable[..., Edges] = getattr(module, f"read_{known.module}")
        if isinstance(content, bytes):
            edges = read(path, content, options)
        else:
            edges = read(content, options)
        if "header" in known.options:  # it consists of tables, which have read the lists of names
            return edges
        return _with_listed_labels(edges, options)


def _with_listed_labels(edges: Edges, options: NetworkOptions) -> Edges:
    """The edges with labels from the lists that the user gave, for formats that declare their nodes."""
    nodes_path = options.get("nodes_file")
    layers_path = options.get("layers_file")
    list_files = [os.fspath(path) for path in (nodes_path, layers_path) if path]
    nodes = _labelled(edges.nodes, nodes_path, options.get("encoding"))
    layers = _labelled(edges.layers, layers_path, options.get("encoding"))
    return replace(edges, nodes=nodes, layers=layers, files=(*edges.files, *list_files))


def _labelled(names: Names, path: PathLike | None, encoding: str | None) -> Names:
    if path is None:
        return names
    given = read_name_list(read_source(path, encoding)).label_of_id()
    if strangers := sorted(given.keys() - set(names.ids)):
        raise InputError(f"it names {listed(strangers)}, which the network does not have", os.fspath(path))
    labels = [given.get(id_) or label for id_, label in zip(names.ids, names.labels, strict=True)]
    return Names(names.ids, labels)


def content_of(path: PathLike, encoding: str | None) -> Source | bytes:
    """The file's text, or its bytes if its format is binary."""
    data = read_bytes(path)
    if is_binary(path, data):
        return data
    return decode_source(os.fspath(path), data, encoding)


def layer_file_edges(paths: Sequence[PathLike], options: NetworkOptions) -> Edges:
    """The edges of several files, each of which holds a layer."""
    encoding = options.get("encoding")
    # The layers' labels and the gaps between the ids concern all the files together.
    file_options: NetworkOptions = {**options, "layers_file": None, "named_ids": True}
    parts = [file_edges(os.fspath(path), content_of(path, encoding), file_options) for path in paths]
    are_bare_edge_lists = all(part.format == "edge list" and len(part.files) == 1 for part in parts)
    may_fill = are_bare_edge_lists and not options.get("named_ids")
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
    files.sort(key=_with_padded_numbers)
    for path in files:
        if _is_configuration_file(path, encoding):
            files = [path]
            break
    note(f"read {listed([path.name for path in files])}", os.fspath(folder))
    return files


def _with_padded_numbers(path: Path) -> str:
    """The file's name in a form that sorts layer2 before layer10."""
    return re.sub("[0-9]+", lambda digits: digits.group().zfill(30), path.name)


def _is_configuration_file(path: Path, encoding: str | None) -> bool:
    if not 0 < path.stat().st_size < _LARGEST_CONFIGURATION:
        return False
    content = content_of(path, encoding)
    return isinstance(content, Source) and is_configuration(content)


def finished(edges: Edges, name: str, options: NetworkOptions) -> Network:
    """The network of the edges, with only the layers that the options choose."""
    check_choice("symmetrize", options.get("symmetrize"), (None, *SYMMETRIZE_RULES))
    with located(edges.path):
        network = network_of(edges, name, options)
        choice = options.get("layers")
        if choice is None:
            return network
        return with_layers(network, choice)
