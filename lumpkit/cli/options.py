"""Options that several commands share."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])


def choice(flag: str, values: str, help: str) -> Callable[[Command], Command]:
    return click.option(flag, type=click.Choice(values.split(), case_sensitive=False), help=help)


def pre_partition(help: str) -> Callable[[Command], Command]:
    return choice("--pre-partition", "auto none user ic user+ic", help)


symbolic_parameters = click.option(
    "--symbolic-parameters", is_flag=True, help="For all values of the parameters, not only the file's."
)
plot = click.option("--plot", metavar="FILE", help="Draw to a .png, .svg or .pdf file.")
dialect = choice("--dialect", "current legacy", "legacy writes reactions in the old 'begin CRN' syntax.")
system = choice(
    "--system", "multiplex linear", "A network's ODEs. Default: linear for one layer, else multiplex."
)
form = choice(
    "--form", "reactions odes", "Default: what the output's extension implies; .ode keeps the form."
)

json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")

_COMMON = [
    click.option(
        "--directed/--undirected", default=None, help="Whether edges have a direction. Default: no."
    ),
    click.option("--unweighted", is_flag=True, help="Set every weight to 1."),
    choice("--symmetrize", "sum max", "How the two directions of an edge combine."),
    click.option(
        "--columns", metavar="LIST", help="What the columns hold, such as source,target,layer,skip."
    ),
    click.option(
        "--header/--no-header", default=None, help="Whether the first row is a header. Default: detect."
    ),
    click.option(
        "--nodes-file", metavar="FILE", help="Node ids and labels. Default: X_nodes.txt beside the edges."
    ),
    click.option("--layers-file", metavar="FILE", help="Layer ids and labels. Default: X_layers.txt."),
    click.option("--model", metavar="NAME", help="Which model of a file with several. Default: the first."),
    json,
]


def common(command: Command) -> Command:
    for option in reversed(_COMMON):
        command = option(command)
    return command
