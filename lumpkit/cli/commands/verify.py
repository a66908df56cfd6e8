"""``lumpkit verify``: its options and its report."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

import lumpkit
from idol.methods import DEFAULT_METHOD, METHODS, Method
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
@options.choice(
    "--method", " ".join(METHODS), f"Default: the one that REDUCED names, else {DEFAULT_METHOD.name}."
)
@options.symbolic_parameters
@options.pre_partition("The start from which it should be the coarsest. Default: what it respects of auto.")
@options.system
@options.common
def verify(**arguments: Any) -> None:
    """Prove a reduction or a partition right, or give a witness.

    \b
    Example: lumpkit verify network.crn reduced.crn
    """
    result = run_job(lumpkit.verify, verification_report, **arguments)
    if not result.valid:
        raise click.exceptions.Exit(CHECK_FAILED)


def verification_report(result: Verification) -> str:
    method = METHODS[result.method]
    if result.undecided is not None:
        return f"undecided: {printable(result.undecided)}"
    if result.witness is not None:
        return f"invalid: {_flaw(method, result.witness)}\nwitness: {printable(str(result.witness))}"
    return "\n".join(printable(line) for line in _findings(method, result))


def _flaw(method: Method, witness: Witness) -> str:
    from reducer.proofs.witness import partition_flaws

    if witness.parameters:
        return "the reduction relies on a parameter that its file calls free"
    if not method.has_blocks:
        return "the reduced model is not the lumping that it states"
    if witness.kind in partition_flaws():
        return f"the partition is not {method.title_with_article}"
    return "the reduced model is not the quotient"


def _findings(method: Method, result: Verification) -> Iterator[str]:
    """The lines that say what was proved."""
    yield _headline(method, result)
    if result.sums:
        yield "the reduced model is its quotient, in block sums"
    elif result.sums is not None:
        yield "the reduced model is its quotient, in representatives' values"
    counts = {"view": len(result.views), "event": result.events}
    covered = [counted(count, noun) for noun, count in counts.items() if count]
    if covered:
        yield f"the proof covers {' and '.join(covered)}"
    if result.fixed_parameters or result.free_parameters:
        yield _on_parameters(result)
    if method.has_blocks:
        yield _on_coarseness(method, result)


def _headline(method: Method, result: Verification) -> str:
    variables = counted(result.variables, "variable")
    if method.has_blocks:
        blocks = counted(result.blocks, "block")
        return f"valid: the partition of {variables} in {blocks} is {method.title_with_article}"
    forms = counted(result.blocks, "form")
    return f"valid: the reduced model is {method.title_with_article} of {variables} in {forms}"


def _on_parameters(result: Verification) -> str:
    if not result.fixed_parameters:
        return "it holds for all values of the parameters"
    line = f"it holds for {listed(result.fixed_parameters)} as given"
    if result.free_parameters:
        line += ", and for all values of the other parameters"
    return line


def _on_coarseness(method: Method, result: Verification) -> str:
    if result.coarsest is None:
        return f"no coarser {method.title} was found, but one may exist"
    if result.coarsest:
        return "it is the coarsest"
    return "it is not the coarsest"
