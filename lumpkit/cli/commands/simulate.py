"""``lumpkit simulate``: its options and its report."""

from __future__ import annotations

from itertools import islice
from typing import TYPE_CHECKING, Any

import click

import lumpkit
from idol.methods import DEFAULT_METHOD, METHODS
from idol.support.errors import counted
from lumpkit.cli import options
from lumpkit.cli.running import CHECK_FAILED, approximation_table, run_job
from lumpkit.cli.terminal import duration, facts, paragraphs, table

if TYPE_CHECKING:
    from lumpkit import Simulation, TrajectoryComparison

_FINAL_VALUES = 20


def _method_help() -> str:
    """Names the methods whose quotients have ODEs to compare with the original's."""
    names = [f"{DEFAULT_METHOD.name} (the default)"]
    for method in METHODS.values():
        if method is not DEFAULT_METHOD and not method.is_stochastic:
            names.append(method.name)
    *others, last = names
    return f"For --compare: {', '.join(others)} or {last}."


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
@options.method(_method_help())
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
    result = run_job(lumpkit.simulate, simulation_report, values=_values_by_name(values), **arguments)
    comparison = result.comparison
    if comparison and not comparison.agree and not comparison.approximate:
        raise click.exceptions.Exit(CHECK_FAILED)


def _values_by_name(settings: tuple[str, ...]) -> dict[str, str]:
    values = {}
    for setting in settings:
        if "=" not in setting:
            raise click.BadParameter(f"{setting!r} is not of the form NAME=VALUE", param_hint="--set")
        name, _, value = setting.partition("=")
        values[name.strip()] = value
    return values


def simulation_report(result: Simulation) -> str:
    parts = [_headline(result)]
    if result.final:
        parts.append(_final_values("variable", result.final))
    if result.final_views:
        parts.append(_final_values("view", result.final_views))
    if result.comparison:
        parts.append(_comparison_facts(result.comparison))
        parts.append("One solver ran both models, so this checks the reduction and not the solver.")
    if len(result.approximations) > 1:
        parts.append(approximation_table(result.approximations))
    return paragraphs(parts, result.files)


def _headline(result: Simulation) -> str:
    headline = f"integrated to t = {result.t_end:g}"
    if result.solver == "none":
        headline += " with no need of a solver"
    else:
        headline += f" by {result.solver} in {counted(result.solver_steps, 'step')}"
    if result.events:
        headline += f", with {counted(result.events, 'event')}"
    return headline


def _final_values(kind: str, values: dict[str, float | None]) -> str:
    rows = []
    for name, value in islice(values.items(), _FINAL_VALUES):
        if value is None:
            rows.append((name, "undefined"))
        else:
            rows.append((name, f"{value:.7g}"))
    text = table([kind, "final value"], rows, "<>")
    if len(rows) < len(values):
        text += f"\n... and {len(values) - len(rows):,} more"
    return text


def _comparison_facts(comparison: TrajectoryComparison) -> str:
    if comparison.approximate:
        verdict = "the error of approximating"
    elif comparison.agree:
        verdict = "they agree with each other"
    else:
        verdict = "THEY DISAGREE; a sensitive model may need a smaller --rtol"
    where = f"in {comparison.variable} at t = {comparison.time:.4g}"
    return facts(
        [
            ("quotient", _quotient_text(comparison)),
            ("largest difference", f"{comparison.max_abs_difference:.1e} {where}"),
            ("largest relative", f"{comparison.max_rel_difference:.1e} ({verdict})"),
            ("on the original", duration(comparison.seconds_original)),
            ("reduction", duration(comparison.seconds_reduction)),
            ("on the reduced", duration(comparison.seconds_reduced)),
        ]
    )


def _quotient_text(comparison: TrajectoryComparison) -> str:
    method = METHODS[comparison.method]
    if method.has_blocks:
        size = counted(comparison.blocks, "block")
    else:
        size = counted(comparison.blocks, "variable")
    if comparison.approximate:
        return f"{size} by APPROXIMATE {method.title}"
    return f"{size} by {method.title}"
