"""``lumpkit verify``: its options and its report."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

import lumpkit
from idol.support.errors import counted
from lumpkit.cli import options
from lumpkit.cli.running import CHECK_FAILED, run_job
from lumpkit.cli.terminal import printable

if TYPE_CHECKING:
    from lumpkit import Verification


@click.command()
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
    if not run_job(lumpkit.verify, verification_report, **arguments).valid:
        raise click.exceptions.Exit(CHECK_FAILED)


def verification_report(result: Verification) -> str:
    method = result.method.upper()
    named = f"{'a' if method == 'BDE' else 'an'} {method}"
    if result.undecided is not None:
        return f"undecided: {printable(result.undecided)}"
    if result.witness is not None:
        from reducer.proofs.witness import PARTITION_FLAWS

        is_partition = result.witness.kind in PARTITION_FLAWS
        flaw = f"partition is not {named}" if is_partition else "reduced model is not the quotient"
        return f"invalid: the {flaw}\nwitness: {printable(str(result.witness))}"
    size = f"{counted(result.variables, 'variable')} in {counted(result.blocks, 'block')}"
    lines = [f"valid: the partition of {size} is {named}"]
    if result.sums is not None:
        held = "block sums" if result.sums else "representatives' values"
        lines.append(f"the reduced model is its quotient, in {held}")
    verdicts = {
        True: "it is the coarsest",
        False: "it is not the coarsest",
        None: f"no coarser {method} was found, but one may exist",
    }
    return "\n".join([*lines, verdicts[result.coarsest]])
