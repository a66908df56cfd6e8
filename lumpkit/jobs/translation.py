"""Writing a network or a model in another format."""

import os
from collections.abc import Iterable
from typing import NamedTuple

from crn.conversion import in_form
from crn.language.emitter import script_text
from idol.model import CoreModel, Form
from idol.support.errors import InputError
from idol.support.output import check_outputs, write_files
from idol.support.reporting import report
from idol.support.source import PathLike
from lumpkit.inputs.loading import ModelOptions, as_model, as_network
from lumpkit.results.translation import Translation
from translators.model_files import model_bytes
from translators.networks.network import Network
from translators.networks.writer import network_files


class ErodeScript(NamedTuple):
    """A script to write, with which ERODE loads and reduces a model file."""

    path: PathLike
    target: str  # the model file's path, as the script must spell it


def translated(
    subject: Network | CoreModel, system: str | None, options: ModelOptions, form: Form | None
) -> tuple[CoreModel, int | None]:
    """The model in that form, and the number of terms of its ODEs if they are polynomial."""
    report("stage", "translating")
    model = as_model(subject, system, options)
    terms = None
    if model.lifted.is_polynomial:
        terms = len(model.lifted.system)
    return in_form(model, form), terms


def write_model(
    model: CoreModel, output: PathLike | None, dialect: str, script: ErodeScript | None
) -> tuple[str, ...]:
    """Writes the model and the script, where they are wanted, and returns their paths."""
    contents: dict[str, Iterable[bytes]] = {}
    if output is not None:
        report("stage", f"writing {os.fspath(output)}")
        contents[os.fspath(output)] = model_bytes(model, output, dialect)
    if script is not None:
        contents[os.fspath(script.path)] = [script_text(model, script.target)]
    write_files(contents)
    return tuple(contents)


def refuse_for_networks(**options: object) -> None:
    """Raises if any of these options, which only model files heed, is set."""
    for name, value in options.items():
        if value:
            raise InputError(f"the option {name!r} is for model files, and the output is a network")


def write_network(subject: Network | CoreModel, output: PathLike) -> Translation:
    """Writes the network, or the network that the model is a translation of."""
    network = as_network(subject)
    contents = network_files(network, output, {}, {})
    check_outputs(contents, subject.files)
    write_files(contents)
    return Translation(
        form="network",
        variables=len(network.nodes.ids),
        terms=None,
        reactions=None,
        edges=len(network.edges()),
        files=tuple(contents),
        _subject=subject,
    )
