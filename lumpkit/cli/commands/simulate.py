"""``lumpkit simulate``: its options and its report."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

import lumpkit
from idol.support.errors import counted
from lumpkit.cli import options
from lumpkit.cli.running import CHECK_FAILED, approximation_table, run_job
from lumpkit.cli.terminal import duration, facts, paragraphs, table

if TYPE_CHECKING:
    from lumpkit import Simulation

_FINAL_VALUES = 20
_DISAGREEMENT = "THEY DISAGREE; a sensitive model may need a smaller --rtol"


@click.command()
@click.argument("source", metavar="MODEL")
@click.option("--t-end", metavar="T", type=float, required=True, help="Integrate from 0 to T.")
@click.option("--steps", type=int, help="How many times to report, 0 and T included. Default: 100.")
@click.option(
    "--select",
    metavar="NAME",
    multiple=True,
    help="Also report this variable, view, parameter or compartment, or amount(S) or concentration(S).",
)
@click.option("--lift", is_flag=True, help="For a BDE quotient: report every variable of the original.")
@click.option(
    "--compare", is_flag=True, help="Also reduce, integrate the quotient, and see if the two agree."
)
@options.choice("--method", "bde fde linear se", "For --compare: bde (the default), fde or linear.")
@click.option("--keep", metavar="EXPR", multiple=True, help="As for reduce. It is reported as a view.")
@options.epsilon
@click.option("-o", "--output", metavar="FILE.csv", help="Write the variables and views at each time.")
@options.plot
@click.option("--set", "values", metavar="NAME=VALUE", multiple=True, help="A parameter or an initial value.")
@options.choice("--solver", "auto RK45 DOP853 LSODA BDF Radau", "Default: auto, which detects stiffness.")
@click.option("--rtol", type=float, help="Relative tolerance. Default: 1e-8.")
@click.option("--atol", type=float, help="Absolute tolerance. Default: from rtol and each variable's size.")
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
    result = run_job(lumpkit.simulate, simulation_report, values=pairs, **arguments)
    if result.comparison and not (result.comparison.agree or result.comparison.approximate):
        raise click.exceptions.Exit(CHECK_FAILED)


def simulation_report(result: Simulation) -> str:
    how = f"by {result.solver} in {counted(result.solver_steps, 'step')}"
    how = "with no need of a solver" if result.solver == "none" else how
    events = f", with {counted(result.events, 'event')}" if result.events else ""
    parts = [f"integrated to t = {result.t_end:g} {how}{events}"]
    for kind, values in (("variable", result.final), ("view", result.final_views)):
        rows = [(name, "undefined" if value is None else f"{value:.7g}") for name, value in values.items()]
        if rows:
            more = f"\n... and {len(rows) - _FINAL_VALUES:,} more" if rows[_FINAL_VALUES:] else ""
            parts.append(table([kind, "final value"], rows[:_FINAL_VALUES], "<>") + more)
    if gap := result.comparison:
        verdict = "they agree with each other" if gap.agree else _DISAGREEMENT
        verdict = "the error of approximating" if gap.approximate else verdict
        size = f"{counted(gap.blocks, 'block')} by {'APPROXIMATE ' * gap.approximate}{gap.method.upper()}"
        size = f"{counted(gap.blocks, 'variable')} by linear lumping" if gap.method == "linear" else size
        lines = [
            ("quotient", size),
            ("largest difference", f"{gap.max_abs_difference:.1e} in {gap.variable} at t = {gap.time:.4g}"),
            ("largest relative", f"{gap.max_rel_difference:.1e} ({verdict})"),
            ("on the original", duration(gap.seconds_original)),
            ("reduction", duration(gap.seconds_reduction)),
            ("on the reduced", duration(gap.seconds_reduced)),
        ]
        parts += facts(lines), "One solver ran both models, so this checks the reduction and not the solver."
    if result.approximations[1:]:
        parts.append(approximation_table(result.approximations))
    return paragraphs(parts, result.files)
