"""One file for each command, with its options and its report. Start with ``translate``."""

import click

import lumpkit
from lumpkit.cli.commands import (
    centrality,
    communities,
    hubs,
    info,
    reduce,
    run,
    show,
    simulate,
    translate,
    verify,
)

_COMMANDS = [
    info.info,
    show.show,
    translate.translate,
    reduce.reduce,
    verify.verify,
    centrality.centrality,
    communities.communities,
    hubs.hubs,
    simulate.simulate,
    run.run,
]


@click.group(
    commands=_COMMANDS, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110}
)
@click.version_option(lumpkit.__version__, prog_name="lumpkit")
def lumpkit_command() -> None:
    """Translate multilayer networks into ERODE models, reduce them exactly, simulate and rank them.

    IN is a network or a model file, or a file for each layer.
    Exit status: 0 done, 1 a check failed, 2 bad input or usage.
    """
