"""Turning what a user passes into a network or a model."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Unpack

from crn.conversion import in_form
from crn.emitter import is_model_path
from crn.reader import looks_like_model, read_model
from idol.errors import InputError
from idol.model import Model
from idol.output import check_outputs
from idol.reporting import collected_notes, note, report
from idol.source import PathLike, read_source
from translators.edge_list import EdgeListOptions, read_edge_list
from translators.layout import starts_with_numbers
from translators.network import Network
from translators.systems import network_model

Input = PathLike | Network | Model


class ReadOptions(EdgeListOptions, total=False):
    model: str | None


def read(path: PathLike, **options: Unpack[ReadOptions]) -> Network | Model:
    """Read an edge list or a model file; the content decides which it is.

    The other functions take the result in place of a path, and take the same options.

    Parameters
    ----------
    directed : bool
        Keep the edges' directions. By default an edge list is undirected.
    unweighted : bool
        Set every entry of the adjacency tensor to 1.
    symmetrize : {"sum", "max"}
        How the two directions combine. By default they add, unless every edge is listed both ways.
    columns : str or list of str
        What each column holds, such as ``"source,target,layer"``. The roles are ``source``, ``target``,
        ``weight``, ``layer``, ``target_layer`` and ``skip``.
    header : bool
        Whether the first row is a header. By default that is detected.
    nodes_file, layers_file : path
        Lists of ids and labels. By default ``X_nodes.txt`` and ``X_layers.txt`` beside the edges.
    model : str
        The name or number of the model to read from a file that has several. By default the first.

    Raises
    ------
    InputError
        With the file, the line and the cause.

    Examples
    --------
    >>> read("models/example5.edges")
    <Network 'example5': 3 nodes, 2 layers>
    """
    return load(path, options)


def load(given: Input, options: ReadOptions, outputs: Sequence[PathLike | None] = ()) -> Network | Model:
    """Also checks the outputs: before the work of reading, and again once all inputs are known."""
    if unknown := options.keys() - ReadOptions.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    if isinstance(given, Network | Model):
        _refuse_options(options, "a file as it is read, and this one is read already", given.path)
    else:
        check_outputs(outputs, [os.fspath(given)])
        with collected_notes() as notes:
            given = _read(given, options)
        given = replace(given, notes=tuple(notes))
    check_outputs(outputs, given.files)
    return given


def as_model(subject: Network | Model, system: str | None, method: str = "bde") -> Model:
    if isinstance(subject, Network):
        return in_form(network_model(subject, system), "reactions" if method == "se" else None)
    if system is not None:
        raise InputError("the option 'system' is for networks, and this is a model", subject.path)
    return subject


def _read(path: PathLike, options: ReadOptions) -> Network | Model:
    report("stage", f"reading {os.fspath(path)}")
    source = read_source(path)
    # The extension only decides which reader words the error for a file that is neither.
    if looks_like_model(source) or (is_model_path(path) and not starts_with_numbers(source)):
        _refuse_options({**options, "model": None}, "edge lists, and this is a model", source.path)
        name = options.get("model")
        return read_model(source, name=None if name is None else str(name))
    _refuse_options({"model": options.get("model")}, "model files, and this is a network", source.path)
    return read_edge_list(source, options)


def _refuse_options(options: ReadOptions, purpose: str, path: str | None) -> None:
    if stated := [name for name, value in options.items() if value]:
        raise InputError(f"the option {stated[0]!r} is for {purpose}", path)
    if options.get("directed") is False:
        note(f"'undirected' has no effect: it is for {purpose}", path)
