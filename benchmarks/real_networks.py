"""What reducing does for each real multiplex."""

import json
from collections.abc import Iterator
from pathlib import Path

from measuring import data

import lumpkit


def multiplexes(_: Path) -> Iterator[str]:
    yield "\n| Network | Nodes | Layers | Published nodes | Original | Reducing | Reduced | Pays after |"
    yield "|---" * 8 + "|"
    cases = json.loads(data("networks/expected.json").read_text())["multiplex"]
    for name, case in sorted(cases.items(), key=lambda item: item[1]["nodes"]):
        network, paper = lumpkit.read(data(f"networks/{case['file']}")), case.get("paper")
        results = [lumpkit.centrality(network, compare=True) for _ in range(7)]
        original, reducing, reduced = (
            1000 * min(getattr(each.comparison, f"seconds_{stage}") for each in results)
            for stage in ("original", "reduction", "reduced")
        )
        found = results[0]
        saving = original - reduced
        pays = found.node_blocks < len(found.nodes) and saving > 0.02 * original
        cells = [
            name,
            f"{len(found.nodes):,} → {found.node_blocks:,}",
            f"{len(found.layers)} → {found.layer_blocks}",
            f"{paper['nodes']:,} → {paper['reduced_nodes']:,}" if paper else "",
            *(f"{each:.1f}" for each in (original, reducing, reduced)),
            f"{reducing // saving + 1:.0f} runs" if pays else "never",
        ]
        yield f"| {' | '.join(cells)} |"
