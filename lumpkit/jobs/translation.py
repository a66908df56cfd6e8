"""Writing a network or a model in another format."""

from idol.model import CoreModel
from idol.support.errors import InputError
from idol.support.output import check_outputs, write_files
from idol.support.source import PathLike
from lumpkit.inputs.loading import (
    as_network,
)
from lumpkit.results.translation import Translation
from translators.networks.network import Network
from translators.networks.writer import network_files


def refuse_for_networks(**options: object) -> None:
    if stated := [name for name, value in options.items() if value]:
        raise InputError(f"the option {stated[0]!r} is for model files, and the output is a network")


def _as_network(subject: Network | CoreModel, output: PathLike) -> Translation:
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
