"""The results of the jobs on models as text for people."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from idol.support.errors import counted, listed
from lumpkit.cli.terminal import duration, facts, paragraphs, printable, table, written

if TYPE_CHECKING:
    from lumpkit import (
        Approximation,
        ModelInfo,
        NetworkInfo,
        Reduction,
        ScriptRun,
        Simulation,
        Translation,
        Verification,
    )

_LONGEST_WITNESS = 400
_FINAL_VALUES = 20


def info_report(result: NetworkInfo | ModelInfo) -> str:
    from lumpkit import NetworkInfo

    values = result.to_json()
    if "columns" in values:
        values["columns"] = ", ".join(values["columns"]) or None
    lines = facts(
        [(key.replace("_", " "), value) for key, value in values.items() if not isinstance(value, list)]
    )
    if isinstance(result, NetworkInfo) and result.layers > 1:
        return f"{lines}\n\n{table(['layer', 'label', 'nodes', 'edges'], result.per_layer, '<<>>')}"
    return lines


def translation_report(result: Translation) -> str:
    sizes = [counted(result.variables, "variable" if result.edges is None else "node")]
    if result.edges is not None:
        sizes.append(counted(result.edges, "edge"))
    elif result.reactions is not None:
        sizes.append(counted(result.reactions, "reaction"))
    elif result.terms is not None:
        sizes.append(counted(result.terms, "term"))
    return "\n".join([", ".join(sizes), *written(result.files)])


def reduction_report(result: Reduction) -> str:
    counts = [
        ("nodes", result.nodes, result.node_blocks),
        ("layers", result.layers, result.layer_blocks),
        ("variables", result.variables, result.blocks),
    ]
    rows = [
        (name, before, after, f"{after / before:.1%}") for name, before, after in counts if before and after
    ]
    method = f"{'coarsest ' * bool(result.coarsest)}{result.method.upper()}"
    if result.approximate:
        method = f"APPROXIMATE {result.method.upper()}" + f" (epsilon {result.epsilon:g})" * bool(
            result.epsilon
        )
    lines = [f"{method}, {result.engine} engine, {duration(sum(result.seconds.values()))}"]
    if result.approximations[1:]:
        lines = [approximation_table(result.approximations), "", *lines]
    if result.symbolic_parameters:
        lines.append(f"it holds for all values of {listed(result.symbolic_parameters)}")
    return "\n".join(
        [table(["", "original", "reduced", "size"], rows, "<>>>"), "", *lines, *written(result.files)]
    )


def verification_report(result: Verification) -> str:
    method = result.method.upper()
    named = f"{'a' if method == 'BDE' else 'an'} {method}"
    if result.undecided is not None:
        return f"undecided: {printable(result.undecided)}"
    if result.witness is not None:
        is_partition = result.witness.kind in ("derivative", "forward", "rate", "algebraic")
        flaw = f"partition is not {named}" if is_partition else "reduced model is not the quotient"
        witness = printable(str(result.witness))
        if len(witness) > _LONGEST_WITNESS:
            witness = f"{witness[:_LONGEST_WITNESS]} ... (--json has all of it)"
        return f"invalid: the {flaw}\nwitness: {witness}"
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


def simulation_report(result: Simulation) -> str:
    parts = [
        f"integrated to t = {result.t_end:g} by {result.solver} in {counted(result.solver_steps, 'step')}"
    ]
    for kind, values in (("variable", result.final), ("view", result.final_views)):
        rows = [(name, "undefined" if value is None else f"{value:.7g}") for name, value in values.items()]
        if rows:
            more = f"\n... and {len(rows) - _FINAL_VALUES:,} more" if rows[_FINAL_VALUES:] else ""
            parts.append(table([kind, "final value"], rows[:_FINAL_VALUES], "<>") + more)
    if gap := result.comparison:
        verdict = "they agree" if gap.agree else "THEY DISAGREE; a sensitive model may need a smaller --rtol"
        verdict = "the error of approximating" if gap.approximate else verdict
        lines = [
            (
                "quotient",
                f"{counted(gap.blocks, 'block')} by {'APPROXIMATE ' * gap.approximate}{gap.method.upper()}",
            ),
            ("largest difference", f"{gap.max_abs_difference:.1e} in {gap.variable} at t = {gap.time:.4g}"),
            ("largest relative", f"{gap.max_rel_difference:.1e} ({verdict})"),
            ("on the original", duration(gap.seconds_original)),
            ("reduction", duration(gap.seconds_reduction)),
            ("on the reduced", duration(gap.seconds_reduced)),
        ]
        parts.append(facts(lines))
    if result.approximations[1:]:
        parts.append(approximation_table(result.approximations))
    return paragraphs(parts, result.files)


def approximation_table(approximations: Sequence[Approximation]) -> str:
    first = approximations[0]
    header = [
        "epsilon",
        "blocks",
        "largest error",
        "relative",
        "rank correlation",
        f"top-{first.top_k} overlap",
    ]
    width = 2 if first.max_abs_difference is None else 4 if first.top_k is None else 6
    rows = [
        (
            f"{each.epsilon:g}",
            each.blocks,
            *("-" if value is None else f"{value:.4g}" for value in each[2:width]),
        )
        for each in approximations
    ]
    return table(header[:width], rows, ">" * width)


def script_report(result: ScriptRun) -> str:
    rows = [(step.line, step.command, step.status, step.summary) for step in result.steps]
    return "\n".join([table(["line", "command", "status", "result"], rows, "><<<"), *written(result.files)])
