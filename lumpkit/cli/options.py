"""Options that several commands share."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from idol.methods import METHODS

Command = TypeVar("Command", bound=Callable[..., Any])


def choice(flag: str, values: str, help: str) -> Callable[[Command], Command]:
    """One of the ``values``, which spaces part, in any case."""
    return click.option(flag, type=click.Choice(values.split(), case_sensitive=False), help=help)


def numbers(flag: str, help: str, metavar: str = "X[,X...]") -> Callable[[Command], Command]:
    """Several values, with commas between or with the option repeated."""

    def parse(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> list[float] | None:
        words = [word for text in texts for word in text.split(",")]
        try:
            values = [float(word) for word in words]
        except ValueError:
            message = f"{','.join(words)!r} is not a list of numbers"
            raise click.BadParameter(message, context, option) from None
        return values or None

    return click.option(flag, metavar=metavar, multiple=True, callback=parse, help=help)


def method(help: str) -> Callable[[Command], Command]:
    return choice("--method", " ".join(METHODS), help)


def pre_partition(help: str) -> Callable[[Command], Command]:
    return choice("--pre-partition", "auto none user ic user+ic", help)


symbolic_parameters = click.option(
    "--symbolic-parameters", is_flag=True, help="For all values of the parameters, not only the file's."
)
epsilon = click.option(
    "--epsilon", metavar="E[,E...]", help="Reduce approximately: coefficients may differ by E in sum."
)
plot = click.option("--plot", metavar="FILE", help="Draw to a .png, .svg or .pdf file.")
dialect = choice("--dialect", "current legacy", "legacy writes reactions in the old 'begin CRN' syntax.")
_COUPLING = [
    click.option(
        "--coupling",
        metavar="NAME|FILE",
        help="all-to-all, all-to-all-self, temporal, none, or a matrix. Default: the network's own edges "
        "between layers, else all-to-all.",
    ),
    click.option("--omega", metavar="W", help="The strength of the coupling. Default: 1."),
    click.option("--temporal-weight", metavar="W", help="From each layer to the next. Default: 1."),
    choice("--role", "broadcaster receiver", "Follow the arcs out of a node, or those into it."),
]
_SYSTEM = choice(
    "--system", "multiplex linear supra", "A network's ODEs. Default: linear for one layer, else multiplex."
)
form = choice(
    "--form", "reactions odes", "Default: what the output's extension implies; .ode keeps the form."
)

source = click.argument("source", metavar="IN...", nargs=-1, required=True)
json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")

_COMMON = [
    click.option(
        "--directed/--undirected", default=None, help="Default: what the file states, else undirected."
    ),
    click.option("--unweighted", is_flag=True, help="Set every weight to 1."),
    choice("--symmetrize", "sum max", "How the two directions of an edge combine."),
    click.option("--layers", metavar="A,B+C", help="Keep these layers, by id or label; + merges layers."),
    click.option(
        "--layer-attribute", metavar="NAME", help="The edge attribute or column with the layer, or none."
    ),
    click.option("--weight-attribute", metavar="NAME", help="The one with the weight, or none."),
    click.option(
        "--columns",
        metavar="LIST",
        help="By heading or number, as in source=Seller,target=2, or in order, as in source,target,skip.",
    ),
    click.option(
        "--format",
        metavar="NAME",
        help="edges, matrix, two-mode, adjacency-list, sif, networkx, json, graphml, gexf, gml, pajek, "
        "multinet, muxviz, matrix-market, matlab or excel. Default: detect.",
    ),
    click.option("--sheet", metavar="NAME", help="Which sheet of a workbook."),
    click.option(
        "--comments/--no-comments", default=None, help="Whether #word starts a comment. Default: detect."
    ),
    click.option(
        "--header/--no-header", default=None, help="Whether the first row is a header. Default: detect."
    ),
    click.option("--named-ids", is_flag=True, help="Keep only the ids that occur, not all of 1..max."),
    click.option(
        "--nodes-file", metavar="FILE", help="Node ids and labels. Default: X_nodes.txt beside the edges."
    ),
    click.option("--layers-file", metavar="FILE", help="Layer ids and labels. Default: X_layers.txt."),
    click.option("--model", metavar="NAME", help="Which model of a file with several. Default: the first."),
    click.option("--network", metavar="NAME", help="Which network or MATLAB matrix of a file with several."),
    click.option("--encoding", metavar="NAME", help="Of text that is not Unicode. Default: Windows-1252."),
    json,
]


def _all_of(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    """One decorator that acts as these do when they are written one above the other."""

    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


common = _all_of(*_COMMON)
coupling = _all_of(*_COUPLING)
system = _all_of(_SYSTEM, *_COUPLING)
