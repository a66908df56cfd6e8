"""Turning what a user passes into a network or a model."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, cast

from crn.conversion import in_form
from crn.language.emitter import is_model_path
from crn.reader import looks_like_model
from idol.methods import DEFAULT_METHOD, METHODS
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
    unknown = options.keys() - ReadOptions.__optional_keys__
    if unknown:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    if isinstance(given, Model):
        given = given._inner
    with collected_notes() as notes, collected_notes("warning") as warnings:
        if isinstance(given, Network | CoreModel):
            subject = _chosen_from(given, options)
        else:
            subject = _read(given, options, outputs)
    check_outputs(outputs, subject.files)
    if not notes:
        return subject
    return replace(subject, notes=(*subject.notes, *notes), warnings=(*subject.warnings, *warnings))


def load_for_model(
    given: Input, options: ModelOptions, outputs: Sequence[PathLike | None] = ()
) -> Network | CoreModel:
    """What ``load`` gives, for a job whose options also say how ``as_model`` translates a network."""
    coupling = options.get("coupling")
    other_inputs = []
    if isinstance(coupling, str | os.PathLike):
        other_inputs.append(coupling)
    check_outputs(outputs, other_inputs)
    own = {name: value for name, value in options.items() if name not in SystemOptions.__optional_keys__}
    return load(given, cast(ReadOptions, own), outputs)


def system_options(options: ModelOptions) -> SystemOptions:
    chosen = {name: value for name, value in options.items() if name in SystemOptions.__optional_keys__}
    return cast(SystemOptions, chosen)


def as_model(
    subject: Network | CoreModel, system: str | None, options: ModelOptions, method: str = DEFAULT_METHOD.name
) -> CoreModel:
    """A model as it is, or the translation of a network, in a form that the method can reduce."""
    stated = system_options(options)
    if isinstance(subject, Network):
        model = network_model(subject, system, stated)
        if METHODS[method].is_stochastic:
            return in_form(model, "reactions")
        return model
    for name, value in {"system": system, **stated}.items():
        if value is not None:
            raise InputError(f"the option {name!r} is for networks, and this is a model", subject.path)
    return subject


def as_network(subject: Network | CoreModel) -> Network:
    """A network as it is, or the one that a model was translated from."""
    if isinstance(subject, Network):
        return subject
    network = network_in(subject)
    if not isinstance(network, Network):
        raise InputError("this is a quotient, and the whole network is needed here", subject.path)
    return network


def as_public(subject: Network | CoreModel) -> Network | Model:
    if isinstance(subject, CoreModel):
        return Model(subject)
    return subject


def _chosen_from(given: Network | CoreModel, options: ReadOptions) -> Network | CoreModel:
    """What was read earlier. Only the choice of a network's layers can still be made."""
    purpose = "a file as it is read, and this one is read already"
    layers = options.get("layers")
    if layers is None or not isinstance(given, Network):
        _refuse_options(options, purpose, given.path)
        return given
    _refuse_options({**options, "layers": None}, purpose, given.path)
    with located(given.path):
        return with_layers(given, layers)


def _read(given: Input, options: ReadOptions, outputs: Sequence[PathLike | None]) -> Network | CoreModel:
    if isinstance(given, Source):
        return _read_file(given.path, given, "text", options)
    if is_sympy_odes(given):
        from translators.sympy_odes.reader import model_of_odes  # sympy is slow to import

        _refuse_options(options, "files and networks, and these are equations", None)
        return model_of_odes(given)
    paths = _paths_in(given)
    if not paths:
        return reader.finished(object_edges(given, options), "network", options)
    check_outputs(outputs, paths)
    return _read_paths(paths, options)


def _paths_in(given: Input) -> Sequence[PathLike]:
    """The paths, if the input is one or a list of them; else none."""
    if isinstance(given, str | os.PathLike):
        return [given]
    if isinstance(given, list | tuple) and all(isinstance(each, str | os.PathLike) for each in given):
        return given
    return []


def _read_paths(paths: Sequence[PathLike], options: ReadOptions) -> Network | CoreModel:
    """One file, or a network with a file for each layer. A folder stands for the files in it."""
    first = os.fspath(paths[0])
    encoding = options.get("encoding")
    report("stage", f"reading {first}")
    name = "stdin"
    if first != STANDARD_INPUT:
        name = plain_path(os.path.abspath(first)).stem
        if len(paths) == 1 and os.path.isdir(first):
            paths = reader.network_files_in(first, encoding)
    if len(paths) == 1:
        return _read_file(os.fspath(paths[0]), reader.content_of(paths[0], encoding), name, options)

    _refuse_model_option(options, first)
    for path in paths:
        if is_model_path(plain_path(path)):
            message = "this is a model, and several files are read as a network's layers"
            raise InputError(message, os.fspath(path))
    return reader.finished(reader.layer_file_edges(paths, options), name, options)


def _read_file(path: str, content: Source | bytes, name: str, options: ReadOptions) -> Network | CoreModel:
    if isinstance(content, Source) and not options.get("format") and _is_model(content):
        return _read_model(path, content, options)
    _refuse_model_option(options, path)
    return reader.finished(reader.file_edges(path, content, options), name, options)


def _read_model(path: str, source: Source, options: ReadOptions) -> CoreModel:
    _refuse_options({**options, "model": None, "encoding": None}, "networks, and this is a model", path)
    chosen = options.get("model")
    if chosen is not None:
        chosen = str(chosen)  # it may be given as a number
    model = read_any_model(source, chosen)
    if model.listing and model.listing.epsilon:
        note(f"this is an APPROXIMATE quotient (epsilon = {model.listing.epsilon})", model.path)
    return model


def _is_model(source: Source) -> bool:
    """Whether the text is a model. If it is no network either, its extension chooses the error."""
    if foreign_format(source) or looks_like_model(source):
        return True
    return is_model_path(plain_path(source.path)) and not starts_with_numbers(source)


def _refuse_model_option(options: ReadOptions, path: str) -> None:
    _refuse_options({"model": options.get("model")}, "model files, and this is a network", path)


def _refuse_options(options: ReadOptions, purpose: str, path: str | None) -> None:
    for name, value in options.items():
        if value:
            raise InputError(f"the option {name!r} is for {purpose}", path)
    if options.get("directed") is False:
        note(f"'undirected' has no effect: it is for {purpose}", path)
