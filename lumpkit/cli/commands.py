"""The commands. Each passes its options to the public function of the same name."""

import json
from collections.abc import Callable
from typing import Any

import click

import lumpkit
from lumpkit.cli import model_reports, network_reports, options
from lumpkit.cli.progress import shown_progress

CHECK_FAILED = 1
TABLE_ROWS = 10


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(lumpkit.__version__, prog_name="lumpkit")
def lumpkit_command() -> None:
    """Translate multilayer networks into ERODE models, reduce them exactly, simulate and rank them.

    IN is a network or a model file, or a file for each layer.
    Exit status: 0 done, 1 a check failed, 2 bad input or usage.
    """


@lumpkit_command.command()
@options.source
@options.common
def info(**arguments: Any) -> None:
    """Describe a network or a model."""
    _run(lumpkit.info, model_reports.info_report, **arguments)


@lumpkit_command.command()
@options.source
@click.option(
    "-o",
    "--output",
    metavar="OUT",
    required=True,
    help="A model (.ode, .crn, ._ode, .idol; SBML .xml; BioNetGen .net) "
    "or a network (.edges, .csv, .graphml).",
)
@options.system
@options.form
@options.dialect
@click.option("--erode-script", metavar="FILE", help="Also write the .ode script that reduces OUT in ERODE.")
@options.common
def translate(**arguments: Any) -> None:
    """Write a network or a model in another form or format.

    \b
    Example: lumpkit translate network.edges -o network.crn
    """
    _run(lumpkit.translate, model_reports.translation_report, **arguments)


@lumpkit_command.command()
@options.source
@click.option("-o", "--output", metavar="OUT", help="Write the quotient, as for translate.")
@options.choice("--method", "bde fde se", "Backward (the default), forward, or species equivalence.")
@options.pre_partition(
    "What stays apart: the file's blocks (user), different initial values (ic). "
    "Default: auto, which is both for BDE, and else the file's blocks and what the views need."
)
@click.option("--partition-out", metavar="FILE", help="Write the blocks to a .json, .csv or .txt file.")
@options.choice("--engine", "auto symbolic compiled", "Default: by size. The result is the same.")
@click.option("--sums", is_flag=True, help="Write block sums, as ERODE does, not representatives' values.")
@options.epsilon
@options.symbolic_parameters
@options.system
@options.form
@options.dialect
@options.common
def reduce(**arguments: Any) -> None:
    """Find the coarsest exact reduction and write its quotient.

    \b
    Example: lumpkit reduce network.crn -o reduced.crn
    """
    _run(lumpkit.reduce, model_reports.reduction_report, **arguments)


@lumpkit_command.command()
@click.argument("original")
@click.argument("reduced", required=False)
@click.option("--partition", metavar="FILE", help="Blocks as JSON, CSV or ERODE's text.")
@options.choice("--method", "bde fde se", "Default: the one that REDUCED names, else bde.")
@options.symbolic_parameters
@options.pre_partition("The start from which it should be the coarsest. Default: what it respects of auto.")
@options.system
@options.common
def verify(**arguments: Any) -> None:
    """Prove a reduction or a partition right, or give a witness.

    \b
    Example: lumpkit verify network.crn reduced.crn
    """
    if not _run(lumpkit.verify, model_reports.verification_report, **arguments).valid:
        raise click.exceptions.Exit(CHECK_FAILED)


@lumpkit_command.command()
@options.source
@options.choice(
    "--measure",
    "f-eigenvector eigenvector degree katz pagerank total-communicability subgraph resolvent-subgraph",
    "Default: f-eigenvector for several layers, eigenvector for one.",
)
@options.numbers("--alpha", "Of katz and resolvent-subgraph. Of f-eigenvector, where the default is 2.1.")
@options.numbers("--beta", "Of total-communicability and subgraph. Of f-eigenvector, where the default is 2.")
@options.numbers("--alpha-factor", "Alpha times the spectral radius. Default: 0.5.")
@options.numbers("--beta-factor", "Beta times the spectral radius. Default: 0.5.")
@options.numbers("--damping", "Of pagerank. Default: 0.85.")
@click.option("--personalization", "--personalisation", metavar="NODES|FILE", help="Where pagerank restarts.")
@click.option(
    "--pair",
    "pairs",
    metavar="A B",
    nargs=2,
    multiple=True,
    help="Communicability of two nodes, or NODE@LAYER.",
)
@options.coupling
@options.epsilon
@click.option(
    "--compare", is_flag=True, help="Also compute on the original; show the difference and the times."
)
@click.option("--no-reduce", is_flag=True, help="Compute on the input as it is.")
@click.option(
    "--top", metavar="K", type=int, help="Rows to show, 0 for all. Default: 10, and all with --json."
)
@click.option("-o", "--output", metavar="FILE.csv", help="Write all scores.")
@options.plot
@click.option("--tolerance", type=float, help="f-eigenvector stops at this change. Default: 1e-12.")
@click.option("--max-iterations", type=int, help="Of f-eigenvector. Default: 10000.")
@options.choice(
    "--method",
    "auto dense krylov quadrature arnoldi hutchinson hadamard",
    "For the subgraph measures. Default: by size.",
)
@click.option(
    "--steps", type=int, help="Stop quadrature here and give bounds, or arnoldi and give estimates."
)
@options.numbers("--interval", "For the bounds. Default: the ends of the spectrum.", "LOW,HIGH")
@click.option("--vectors", type=int, help="For hutchinson and hadamard. Default: 128.")
@click.option("--seed", type=int, help="For hutchinson. Default: 0.")
@click.option("--scheduler", metavar="ADDRESS", help="Compute the subgraph measures on a Dask cluster.")
@click.option("--threads", type=int, help="Or on so many threads here. Default: all cores.")
@options.common
def centrality(no_reduce: bool, **arguments: Any) -> None:
    """Rank the nodes and layers of a network.

    IN may also be its translated or reduced file.

    \b
    Example: lumpkit centrality network.edges --measure katz --alpha-factor 0.5,0.9 --compare
    """
    if arguments["top"] is None and not arguments["as_json"]:
        arguments["top"] = TABLE_ROWS
    result = _run(lumpkit.centrality, network_reports.centrality_report, reduce=not no_reduce, **arguments)
    if result.comparison and not (result.comparison.agree or result.comparison.approximate):
        raise click.exceptions.Exit(CHECK_FAILED)


@lumpkit_command.command()
@options.source
@click.option("--epsilon", metavar="E", type=float, help="The weight of two links' own layers. Default: 0.4.")
@click.option("--z", metavar="Z", type=float, help="The weight of links that share no layer. Default: 0.6.")
@click.option("-o", "--output", metavar="FILE.csv", help="Write each link with its community.")
@click.option("--linkage-out", metavar="FILE.csv", help="Write the dendrogram as scipy's linkage matrix.")
@options.plot
@options.common
def communities(**arguments: Any) -> None:
    """Cluster the links of a multiplex into communities.

    \b
    Example: lumpkit communities network.edges --layers 1,2+3 -o links.csv
    """
    _run(lumpkit.communities, network_reports.communities_report, **arguments)


@lumpkit_command.command()
@options.source
@options.choice("--by", "degree closeness", "Default: degree, or closeness for cc1.")
@options.choice("--method", "exact naive dc1 dc2 dc3 cc1", "Default: exact. The others estimate.")
@click.option("--epsilon", metavar="E", help="How far dc3 lowers the layers' thresholds. Default: 0.5.")
@click.option("--up-to", metavar="K", type=int, help="Also every combination of 2 to K of the layers.")
@click.option("--pairwise", is_flag=True, help="Combine two layers at a time, as the paper does.")
@click.option("--compare", is_flag=True, help="Show the Jaccard index and the time against the exact hubs.")
@click.option("-o", "--output", metavar="FILE.csv", help="Write the hubs.")
@options.common
def hubs(**arguments: Any) -> None:
    """Find the hubs of the edges that all chosen layers have.

    \b
    Example: lumpkit hubs network.edges --layers work,lunch --by closeness
    """
    _run(lumpkit.hubs, network_reports.hubs_report, **arguments)


@lumpkit_command.command()
@click.argument("source", metavar="MODEL")
@click.option("--t-end", metavar="T", type=float, required=True, help="Integrate from 0 to T.")
@click.option("--steps", type=int, help="How many times to report, 0 and T included. Default: 100.")
@click.option(
    "--compare", is_flag=True, help="Also reduce, integrate the quotient, and show the largest gap."
)
@options.choice("--method", "bde fde se", "The reduction for --compare: bde (the default) or fde.")
@options.epsilon
@click.option("-o", "--output", metavar="FILE.csv", help="Write the variables and views at each time.")
@options.plot
@click.option("--set", "values", metavar="NAME=VALUE", multiple=True, help="A parameter or an initial value.")
@options.choice("--solver", "auto RK45 DOP853 LSODA BDF Radau", "Default: auto, which detects stiffness.")
@click.option("--rtol", type=float, help="Relative tolerance. Default: 1e-8.")
@click.option("--atol", type=float, help="Absolute tolerance. Default: from rtol and the initial values.")
@click.option("--max-step", type=float, help="The longest step that the solver may take.")
@click.option("--max-solver-steps", type=int, help="Default: 500000.")
@options.system
@options.common
def simulate(values: tuple[str, ...], **arguments: Any) -> None:
    """Integrate a model, and with --compare its quotient too.

    \b
    Example: lumpkit simulate model.ode --t-end 10 -o trajectories.csv
    """
    if odd := [each for each in values if "=" not in each]:
        raise click.BadParameter(f"{odd[0]!r} is not of the form NAME=VALUE", param_hint="--set")
    pairs = {name.strip(): value for name, _, value in (each.partition("=") for each in values)}
    result = _run(lumpkit.simulate, model_reports.simulation_report, values=pairs, **arguments)
    if result.comparison and not (result.comparison.agree or result.comparison.approximate):
        raise click.exceptions.Exit(CHECK_FAILED)


@lumpkit_command.command()
@click.argument("script", metavar="SCRIPT.ode")
@click.option("--skip-unsupported", is_flag=True, help="Go on without the commands that lumpkit lacks.")
@click.option("--allow-write", metavar="FOLDER", multiple=True, help="Let the script write there too.")
@options.json
def run(**arguments: Any) -> None:
    """Execute the commands of an ERODE file.

    \b
    Example: lumpkit run experiments.ode --skip-unsupported
    """
    try:
        _run(lumpkit.run, model_reports.script_report, **arguments)
    except lumpkit.ScriptError as error:
        if not arguments["as_json"]:
            click.echo(model_reports.script_report(error.result))
        raise


def _run(job: Callable[..., Any], report: Callable[[Any], str], as_json: bool, **arguments: Any) -> Any:
    """Options that were not given are left out, so that the defaults are the function's own."""
    with shown_progress():
        result = job(**{name: value for name, value in arguments.items() if value is not None})
    click.echo(json.dumps(result.to_json()) if as_json else report(result))
    return result
