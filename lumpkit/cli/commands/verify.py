"""``lumpkit verify``: its options and its report."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

import lumpkit
from idol.support.errors import counted, listed
from lumpkit.cli import options
from lumpkit.cli.running import CHECK_FAILED, run_job
from lumpkit.cli.terminal import printable

if TYPE_CHECKING:
    from collections.abc import Iterator

    from lumpkit import Verification, Witness


@click.command()
@click.argument("original")
@click.argument("reduced", required=False)
@click.option("--partition", metavar="FILE", help="Blocks as JSON, CSV or ERODE's text.")
@options.choice("--method", "bde fde se linear", "Default: the one that REDUCED names, else bde.")
@options.symbolic_parameters
@options.pre_partition("The start from which it should be the coarsest. Default: what it respects of auto.")
@options.system
@options.common
def verify(**arguments: Any) -> None:
    """Prove a reduction or a partition right, or give a witness.

    \b
    Example: lumpkit verify network.crn reduced.crn
    """
    if not run_job(lumpkit.verify, verification_report, **arguments).valid:
        raise click.exceptions.Exit(CHECK_FAILED)


def verification_report(result: Verification) -> str:
    if result.undecided is not None:
        return f"undecided: {printable(result.undecided)}"
    if result.witness is not None:
        return f"invalid: {_flaw(result.method, result.witness)}\nwitness: {printable(str(result.witness))}"
    return "\n".join(map(printable, _findings(result)))


def _named(method: str) -> str:
    return {"bde": "a BDE", "fde": "an FDE", "se": "an SE", "linear": "a linear lumping"}[method]


def _flaw(method: str, witness: Witness) -> str:
    from reducer.proofs.witness import PARTITION_FLAWS

    if witness.parameters:
        return "the reduction relies on a parameter that its file calls free"
    if method == "linear":
        return "the reduced model is not the lumping that it states"
    if witness.kind in PARTITION_FLAWS:
        return f"the partition is not {_named(method)}"
    return "the reduced model is not the quotient"


def _findings(result: Verification) -> Iterator[str]:
    variables, named = counted(result.variables, "variable"), _named(result.method)
    if result.method == "linear":
        yield f"valid: the reduced model is {named} of {variables} in {counted(result.blocks, 'form')}"
    else:
        yield f"valid: the partition of {variables} in {counted(result.blocks, 'block')} is {named}"
    if result.sums is not None:
        held = "block sums" if result.sums else "representatives' values"
        yield f"the reduced model is its quotient, in {held}"
    counts = {"view": len(result.views), "event": result.events}
    if covered := [counted(count, noun) for noun, count in counts.items() if count]:
        yield f"the proof covers {' and '.join(covered)}"
    if result.fixed_parameters:
        others = ", and for all values of the other parameters" * bool(result.free_parameters)
        yield f"it holds for {listed(result.fixed_parameters)} as given{others}"
    elif result.free_parameters:
        yield "it holds for all values of the parameters"
    if result.method != "linear":
        yield {
            True: "it is the coarsest",
            False: "it is not the coarsest",
            None: f"no coarser {result.method.upper()} was found, but one may exist",
        }[result.coarsest]
