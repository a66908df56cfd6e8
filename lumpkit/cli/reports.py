"""Each result as text for people."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from idol.errors import counted
from lumpkit.cli.terminal import facts, printable, table

if TYPE_CHECKING:
    from lumpkit import (
        Centrality,
        Comparison,
        ModelInfo,
        NetworkInfo,
        Reduction,
        Score,
        Translation,
        Verification,
    )

_LONGEST_WITNESS = 400


def info_report(result: NetworkInfo | ModelInfo) -> str:
    from lumpkit import NetworkInfo

    values = result.to_json()
    lines = facts(
        [(key.replace("_", " "), value) for key, value in values.items() if not isinstance(value, list)]
    )
    if isinstance(result, NetworkInfo) and result.layers > 1:
        return f"{lines}\n\n{table(['layer', 'label', 'nodes', 'edges'], result.per_layer, '<<>>')}"
    return lines


def translation_report(result: Translation) -> str:
    size = (
        counted(result.terms, "term") if result.reactions is None else counted(result.reactions, "reaction")
    )
    return "\n".join([f"{counted(result.variables, 'variable')}, {size}", *_written(result.files)])


def reduction_report(result: Reduction) -> str:
    counts = [
        ("nodes", result.nodes, result.node_blocks),
        ("layers", result.layers, result.layer_blocks),
        ("variables", result.variables, result.blocks),
    ]
    rows = [
        (name, before, after, f"{after / before:.1%}") for name, before, after in counts if before and after
    ]
    method = (
        f"coarsest {result.method.upper()}, {result.engine} engine, {_time(sum(result.seconds.values()))}"
    )
    return "\n".join(
        [table(["", "original", "reduced", "size"], rows, "<>>>"), "", method, *_written(result.files)]
    )


def verification_report(result: Verification) -> str:
    method = result.method.upper()
    if result.witness is not None:
        flaw = (
            f"partition is not a {method}"
            if result.witness.kind == "derivative"
            else "reduced model is not the quotient"
        )
        witness = printable(str(result.witness))
        if len(witness) > _LONGEST_WITNESS:
            witness = f"{witness[:_LONGEST_WITNESS]} ... (--json has all of it)"
        return f"invalid: the {flaw}\nwitness: {witness}"
    size = f"{counted(result.variables, 'variable')} in {counted(result.blocks, 'block')}"
    lines = [f"valid: the partition of {size} is a {method}"]
    if result.sums is not None:
        held = "block sums" if result.sums else "representatives' values"
        lines.append(f"the reduced model is its quotient, in {held}")
    return "\n".join([*lines, "it is the coarsest" if result.coarsest else f"a coarser {method} exists"])


def centrality_report(result: Centrality) -> str:
    alpha, beta = result.parameters["alpha"], result.parameters["beta"]
    heading = (
        f"{result.measure} centrality (alpha {alpha:g}, beta {beta:g}): "
        f"{counted(result.iterations, 'iteration')} on {counted(result.node_blocks, 'node block')} "
        f"and {counted(result.layer_blocks, 'layer block')}"
    )
    parts = [heading, _scores("node", result.nodes), _scores("layer", result.layers)]
    if result.comparison is not None:
        parts.append(_comparison(result.comparison))
    return "\n\n".join([*parts, *_written(result.files)])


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


def _time(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 0.1 else f"{seconds * 1000:.1f} ms"


def _written(files: Sequence[str]) -> list[str]:
    return [f"wrote {printable(file)}" for file in files]
