"""Each result as text for people."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from idol.errors import counted, listed
from lumpkit.cli.terminal import facts, printable, table

if TYPE_CHECKING:
    from lumpkit import (
        Centrality,
        Comparison,
        ModelInfo,
        NetworkInfo,
        Reduction,
        Score,
        ScriptRun,
        Simulation,
        Translation,
        Verification,
    )

_LONGEST_WITNESS = 400
_FINAL_VALUES = 20
_QUIET_PARAMETERS = ("tolerance", "max_iterations", "interval")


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
    return "\n".join([", ".join(sizes), *_written(result.files)])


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
    lines = [f"{method}, {result.engine} engine, {_time(sum(result.seconds.values()))}"]
    if result.symbolic_parameters:
        lines.append(f"it holds for all values of {listed(result.symbolic_parameters)}")
    return "\n".join(
        [table(["", "original", "reduced", "size"], rows, "<>>>"), "", *lines, *_written(result.files)]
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


def centrality_report(result: Centrality) -> str:
    parts = [part for run in result.sweep or [result] for part in _centrality_parts(run)]
    if result.comparison is not None:
        parts.append(_comparison(result.comparison))
    return "\n\n".join([*parts, "\n".join(_written(result.files))]).rstrip()


def _centrality_parts(result: Centrality) -> list[str]:
    shown = {name: value for name, value in result.parameters.items() if name not in _QUIET_PARAMETERS}
    settings = [
        f"{name} {value:.6g}" if isinstance(value, float) else f"{name} {value}"
        for name, value in shown.items()
    ]
    settings = [f"{result.role}s"] * bool(result.role) + settings
    work = f"{result.accuracy}, by {result.method} on {counted(result.blocks, 'unknown')}"
    if result.iterations is not None:
        work = (
            f"{counted(result.iterations, 'iteration')} on {counted(result.node_blocks or 0, 'node block')} "
            f"and {counted(result.layer_blocks or 0, 'layer block')}"
        )
    heading = f"{result.measure} centrality" + f" ({', '.join(settings)})" * bool(settings)
    parts = [f"{heading}: {work}", _scores("node", result.nodes)]
    nodes, layers = (dict(zip(names.ids, names.shown, strict=True)) for names in result._names)
    if len(layers) > 1:
        parts.append(_scores("layer", result.layers))
    if len(layers) > 1 and result.joint:
        rows = [
            (rank, nodes[node], layers[layer], f"{value:#.10g}")
            for rank, (node, layer, value) in enumerate(result.joint, 1)
        ]
        parts.append(table(["rank", "node", "layer", "score"], rows, "><<<"))
    if result.communicability:
        pairs = [
            (nodes[p], layers[k], nodes[q], layers[m], f"{value:#.10g}")
            for p, k, q, m, value in result.communicability
        ]
        parts.append(table(["from", "layer", "to", "layer", "communicability"], pairs, "<<<<<"))
    totals = [
        ("Estrada index", result.estrada_index),
        ("total network communicability", result.total_network_communicability),
    ]
    totals += (
        (f"sum by {rule}", total)
        for rule, total in (result.bounds or {}).items()
        if rule not in ("lower", "upper")
    )
    lines = [(name, f"{value:.10g}") for name, value in totals if value is not None]
    return [*parts, facts(lines)] if lines else parts


def _scores(kind: str, scores: Sequence[Score]) -> str:
    rows = [(rank, each.id, each.label, f"{each.value:#.10g}") for rank, each in enumerate(scores, 1)]
    if all(each.id == each.label for each in scores):
        return table(["rank", kind, "score"], [(rank, id_, value) for rank, id_, _, value in rows], "><<")
    return table(["rank", kind, "label", "score"], rows, "><<<")


def _comparison(comparison: Comparison) -> str:
    if comparison.paid:
        verdict = "yes"
    elif comparison.break_even_runs is None:
        verdict = "no: the quotient saves nothing here"
    else:
        verdict = f"not for one run; it would from about {comparison.break_even_runs:,} runs on"
    agreement = "they agree" if comparison.agree else "THEY DISAGREE"
    return facts(
        [
            ("largest difference", f"{comparison.max_abs_difference:.1e} ({agreement})"),
            ("on the original", _time(comparison.seconds_original)),
            ("reduction", _time(comparison.seconds_reduction)),
            ("on the reduced", _time(comparison.seconds_reduced)),
            ("reducing paid", verdict),
        ]
    )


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
        lines = [
            ("quotient", f"{counted(gap.blocks, 'block')} by {gap.method.upper()}"),
            ("largest difference", f"{gap.max_abs_difference:.1e} in {gap.variable} at t = {gap.time:.4g}"),
            ("largest relative", f"{gap.max_rel_difference:.1e} ({verdict})"),
            ("on the original", _time(gap.seconds_original)),
            ("reduction", _time(gap.seconds_reduction)),
            ("on the reduced", _time(gap.seconds_reduced)),
        ]
        parts.append(facts(lines))
    return "\n\n".join([*parts, "\n".join(_written(result.files))]).rstrip()


def script_report(result: ScriptRun) -> str:
    rows = [(step.line, step.command, step.status, step.summary) for step in result.steps]
    return "\n".join([table(["line", "command", "status", "result"], rows, "><<<"), *_written(result.files)])


def _time(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 0.1 else f"{seconds * 1000:.1f} ms"


def _written(files: Sequence[str]) -> list[str]:
    return [f"wrote {printable(file)}" for file in files]
