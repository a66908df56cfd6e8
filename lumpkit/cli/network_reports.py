"""Centralities, communities and hubs as text for people."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from idol.support.errors import counted
from lumpkit.cli.model_reports import approximation_table
from lumpkit.cli.terminal import duration, facts, paragraphs, printable, table

if TYPE_CHECKING:
    from lumpkit import Centrality, Communities, Comparison, Hubs, Score

_QUIET_PARAMETERS = ("tolerance", "max_iterations", "interval")
_ROWS = 10
_HUB_ROWS = 50


def centrality_report(result: Centrality) -> str:
    runs = result.sweep if result.sweep and not result.approximations else [result]
    parts = [part for run in runs for part in _centrality_parts(run)]
    if result.approximations:
        parts.append(approximation_table(result.approximations))
    if result.comparison is not None and len(result.approximations) < 2:  # else the table has the errors
        parts.append(_comparison(result.comparison))
    return paragraphs(parts, result.files)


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
    heading = (
        "APPROXIMATE " * (result.accuracy == "approximate")
        + f"{result.measure} centrality"
        + f" ({', '.join(settings)})" * bool(settings)
    )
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
    agreement = "the error of approximating" if comparison.approximate else agreement
    return facts(
        [
            ("largest difference", f"{comparison.max_abs_difference:.1e} ({agreement})"),
            ("on the original", duration(comparison.seconds_original)),
            ("reduction", duration(comparison.seconds_reduction)),
            ("on the reduced", duration(comparison.seconds_reduced)),
            ("reducing paid", verdict),
        ]
    )


def communities_report(result: Communities) -> str:
    layers = dict(zip(result._network.layers.ids, result._network.layers.shown, strict=True))

    def main_layers(shares: dict[str, float]) -> str:
        return ", ".join(
            f"{layers[id_]} {shares[id_]:.0%}" for id_ in sorted(shares, key=lambda id_: -shares[id_])[:3]
        )

    lines = [
        ("links", result.links),
        ("communities", result.communities),
        ("of a single link", result.singletons),
        ("link modularity", f"{result.modularity:.6f}"),
        ("cut at similarity", result.cut_similarity and f"{result.cut_similarity:.6f}"),
    ]
    largest = list(zip(range(1, _ROWS + 1), result.sizes, map(main_layers, result.specificity), strict=False))
    parts = [
        facts(lines),
        table(["community", "links", "share of them in each layer"], largest, ">><"),
        table(["node", "label", "communities", "layers"], result.nodes[:_ROWS], "<<>>"),
    ]
    return paragraphs(parts, result.files)


def hubs_report(result: Hubs) -> str:
    layers = dict(zip(result._network.layers.ids, result._network.layers.shown, strict=True))

    def named(ids: Sequence[str]) -> str:
        return " & ".join(map(layers.__getitem__, ids)) if len(ids) < 9 else f"all {len(ids):,} layers"

    def shortened(header: list[str], rows: Sequence[Sequence[object]], align: str) -> str:
        more = f"\n... and {len(rows) - _HUB_ROWS:,} more; -o and --json have all" * (len(rows) > _HUB_ROWS)
        return table(header, rows[:_HUB_ROWS], align) + more

    how = "exact" if result.method == "exact" else f"estimated by {result.method}"
    parts = [printable(f"{counted(len(result.hubs), f'{result.by} hub')} of {named(result.layers)} ({how})")]
    if result.hubs:
        parts.append(shortened(["node", "label"], list(zip(result.hubs, result.labels, strict=True)), "<<"))
    if result.combinations:
        width = 3 if result.comparison else 2
        rows = [
            (named(each.layers), len(each.hubs), f"{each.jaccard or 0:.3f}")[:width]
            for each in result.combinations
        ]
        parts.append(shortened(["layers", "hubs", "Jaccard"][:width], rows, "<>>"[:width]))
    if found := result.comparison:
        lines = [
            ("mean " * bool(result.combinations) + "Jaccard index", f"{found.jaccard:.6f}"),
            ("exact", duration(found.seconds_exact)),
            ("summaries, once", duration(found.seconds_summaries)),
            (result.method, duration(found.seconds_estimate)),
        ]
        parts.append(facts(lines))
    return paragraphs(parts, result.files)
