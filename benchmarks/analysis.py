"""Communities and hubs. Each job runs in a process of its own, which gives its memory too."""

import json
import sys
import time
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from statistics import mean

import numpy as np
from measuring import Row, Run, Skipped, best, data, python
from scipy import sparse

import lumpkit

sys.path.append(str(Path(__file__).parent.parent))  # for the plain formulas, which the tests check
HOMO_LAYERS = "1,2"


def _edge_sets(network: lumpkit.Network) -> list[set[tuple[int, int]]]:
    uppers = (sparse.triu(matrix, 1) for matrix in network.to_scipy())
    return [set(zip(each.row.tolist(), each.col.tolist(), strict=True)) for each in uppers]


def _our_communities(network: lumpkit.Network) -> int:
    return lumpkit.communities(network).communities


def _plain_communities(network: lumpkit.Network) -> int:
    """The similarities alone, without the clustering."""
    from tests.multilink_formulas import similarities

    return len(list(similarities(_edge_sets(network), lumpkit.info(network).nodes)))


def _our_hubs(network: lumpkit.Network) -> int:
    return len(lumpkit.hubs(network, by="closeness").hubs)


def _networkx_hubs(network: lumpkit.Network) -> int:
    import networkx

    graph = networkx.empty_graph(lumpkit.info(network).nodes)
    graph.add_edges_from(set.intersection(*_edge_sets(network)))
    scores = np.array(list(networkx.harmonic_centrality(graph).values()))
    return int((scores > scores.mean()).sum())


def _in_a_process(*arguments: object) -> Run:
    run = python(__file__, *arguments)
    seconds, output = json.loads(run.output)
    return Run(seconds, run.megabytes, output)


def _compared(what: str, ours: str, theirs: str, *arguments: object) -> tuple[list[Row], bool]:
    (first,), second = best(partial(_in_a_process, ours, *arguments)), _in_a_process(theirs, *arguments)
    return [
        Row(what, first.seconds, second.seconds, "≤ 0.1"),
        Row("their peak memory", first.megabytes, second.megabytes, unit="MB"),
    ], first.output == second.output


def communities(_: Path) -> Iterator[Row]:
    for name, folder in ("EU air", "eu-air"), ("arXiv", "arxiv"):
        file = data(f"networks/multiplex/{folder}/*.edges")
        what = f"communities, {name} / the similarities in plain Python"
        yield from _compared(what, "_our_communities", "_plain_communities", file)[0]


def hubs(_: Path) -> Iterator[Row]:
    if not find_spec("networkx"):
        raise Skipped("it needs NetworkX")
    file = data("networks/multiplex/homo/*.edges")
    rows, agree = _compared(
        "closeness hubs, homo / NetworkX", "_our_hubs", "_networkx_hubs", file, HOMO_LAYERS
    )
    assert agree
    yield from rows


def accuracy(_: Path) -> Iterator[str]:
    methods = [
        ("naive", "degree"),
        ("dc1", None),
        ("dc2", None),
        ("dc3", None),
        ("naive", "closeness"),
        ("cc1", None),
    ]
    heads = [f"{name}, {by}" if by else name for name, by in methods]
    yield f"\n| Network | Combinations | {' | '.join(heads)} |"
    yield "|---" * (len(methods) + 2) + "|"
    for name in "cs-aarhus", "lazega", "celegans-connectome", "drosophila", "arxiv", "homo":
        network = lumpkit.read(data(f"networks/multiplex/{name}/*.edges"))
        found = [lumpkit.hubs(network, method=method, by=by, up_to=3, compare=True) for method, by in methods]
        exact = lumpkit.hubs(network, up_to=3).combinations
        kept = [at for at, each in enumerate(exact) if each.hubs]  # two empty sets would count as a match
        scores = (mean(result.combinations[at].jaccard for at in kept) for result in found)
        yield f"| {name} | {len(kept)} | {' | '.join(f'{score:.2f}' for score in scores)} |"


if __name__ == "__main__":
    job = globals()[sys.argv[1]]
    layers = sys.argv[3] if len(sys.argv) > 3 else None
    given = lumpkit.read(sys.argv[2], layers=layers)
    if sys.argv[1].startswith("_our"):
        job(given)  # loads the kernels
    started = time.perf_counter()
    answer = job(given)
    print(json.dumps([time.perf_counter() - started, answer]))
