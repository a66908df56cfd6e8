"""Turning what a user passes into a network or a model."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, cast

from crn.conversion import in_form
from crn.language.emitter import is_model_path
from crn.reader import looks_like_model
from idol.model import CoreModel
from idol.support.errors import InputError, located
from idol.support.output import check_outputs
from idol.support.reporting import collected_notes, note, report
from idol.support.source import STANDARD_INPUT, PathLike, Source, plain_path
from lumpkit.results.model import Model
from translators.model_files import foreign_format, read_any_model
from translators.network_from_model import network_in
from translators.networks import reader
from translators.networks.formats.objects import object_edges
from translators.networks.network import Network
from translators.networks.options import NetworkOptions
from translators.networks.selection import with_layers
from translators.networks.tables.layout import starts_with_numbers
from translators.sympy_odes.detection import is_sympy_odes
from translators.systems import SystemOptions, network_model

# Any stands for another library's matrix, graph, table or equations.
Input = PathLike | Sequence[PathLike] | Network | Model | Any


class ReadOptions(NetworkOptions, total=False):
    model: str | None


class ModelOptions(ReadOptions, SystemOptions, total=False):
    """The options of the jobs that make a model of a network."""


def load(given: Input, options: ReadOptions, outputs: Sequence[PathLike | None] = ()) -> Network | CoreModel:
    """The network or the model. Outputs are checked before reading, and again once all inputs are known."""
    if unknown := options.keys() - ReadOptions.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    given = given._inner if isinstance(given, Model) else given
    with collected_notes() as notes, collected_notes("warning") as warnings:
        subject = (
            _chosen_from(given, options)
            if isinstance(given, Network | CoreModel)
            else _read(given, options, outputs)
        )
    check_outputs(outputs, subject.files)
    if not notes:
        return subject
    return replace(subject, notes=(*subject.notes, *notes), warnings=(*subject.warnings, *warnings))


def load_for_model(
    given: Input, options: ModelOptions, outputs: Sequence[PathLike | None] = ()
) -> Network | CoreModel:
    """What ``load`` gives, for a job whose options also say how ``as_model`` translates a network."""
    coupling = options.get("coupling")
    check_outputs(outputs, [coupling] if isinstance(coupling, str | os.PathLike) else [])
    own = {name: value for name, value in options.items() if name not in SystemOptions.__optional_keys__}
    return load(given, cast(ReadOptions, own), outputs)


def system_options(options: ModelOptions) -> SystemOptions:
    return cast(
        SystemOptions,
        {name: value for name, value in options.items() if name in SystemOptions.__optional_keys__},
    )


def as_model(
    subject: Network | CoreModel, system: str | None, options: ModelOptions, method: str = "bde"
) -> CoreModel:
    stated = system_options(options)
    if isinstance(subject, Network):
        return in_form(network_model(subject, system, stated), "reactions" if method == "se" else None)
    if names := [name for name, value in {"system": system, **stated}.items() if value is not None]:
        raise InputError(f"the option {names[0]!r} is for networks, and this is a model", subject.path)
    return subject


def as_network(subject: Network | CoreModel) -> Network:
    if isinstance(subject, Network):
        return subject
    network = network_in(subject)
    if not isinstance(network, Network):
        raise InputError("this is a quotient, and the whole network is needed here", subject.path)
    return network


def _chosen_from(given: Network | CoreModel, options: ReadOptions) -> Network | CoreModel:
    layers = options.get("layers") if isinstance(given, Network) else None
    others: ReadOptions = options if layers is None else {**options, "layers": None}
    _refuse_options(others, "a file as it is read, and this one is read already", given.path)
    with located(given.path):
        return with_layers(given, layers) if isinstance(given, Network) and layers is not None else given


def _read(given: Input, options: ReadOptions, outputs: Sequence[PathLike | None]) -> Network | CoreModel:
    if isinstance(given, Source):
        return _read_file(given.path, given, "text", options)
    if is_sympy_odes(given):
        from translators.sympy_odes.reader import model_of_odes  # sympy is slow to import

        _refuse_options(options, "files and networks, and these are equations", None)
        return model_of_odes(given)
    paths = [given] if isinstance(given, str | os.PathLike) else given
    if not (
        isinstance(paths, list | tuple)
        and paths
        and all(isinstance(each, str | os.PathLike) for each in paths)
    ):
        return reader.finished(object_edges(given, options), "network", options)
    check_outputs(outputs, paths)
    path, encoding = os.fspath(paths[0]), options.get("encoding")
    report("stage", f"reading {path}")
    if len(paths) == 1 and path != STANDARD_INPUT and os.path.isdir(path):
        paths = reader.network_files_in(path, encoding)
    name = "stdin" if path == STANDARD_INPUT else plain_path(os.path.abspath(path)).stem
    if len(paths) == 1:
        return _read_file(os.fspath(paths[0]), reader.content_of(paths[0], encoding), name, options)
    _refuse_options({"model": options.get("model")}, "model files, and this is a network", path)
    if models := [os.fspath(each) for each in paths if is_model_path(plain_path(each))]:
        raise InputError("this is a model, and several files are read as a network's layers", models[0])
    return reader.finished(reader.layer_file_edges(paths, options), name, options)


def _read_file(path: str, content: Source | bytes, name: str, options: ReadOptions) -> Network | CoreModel:
    if isinstance(content, Source) and not options.get("format") and _is_model(content):
        _refuse_options({**options, "model": None, "encoding": None}, "networks, and this is a model", path)
        chosen = options.get("model")
        model = read_any_model(content, None if chosen is None else str(chosen))
        if model.listing and model.listing.epsilon:
            note(f"this is an APPROXIMATE quotient (epsilon = {model.listing.epsilon})", model.path)
        return model
    _refuse_options({"model": options.get("model")}, "model files, and this is a network", path)
    return reader.finished(reader.file_edges(path, content, options), name, options)


def _is_model(source: Source) -> bool:
    """Whether the text is a model. If it is no network either, its extension chooses the error."""
    return (
        bool(foreign_format(source))
        or looks_like_model(source)
        or (is_model_path(plain_path(source.path)) and not starts_with_numbers(source))
    )


def _refuse_options(options: ReadOptions, purpose: str, path: str | None) -> None:
    if stated := [name for name, value in options.items() if value]:
        raise InputError(f"the option {stated[0]!r} is for {purpose}", path)
    if options.get("directed") is False:
        note(f"'undirected' has no effect: it is for {purpose}", path)
