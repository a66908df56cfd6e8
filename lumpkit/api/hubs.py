"""``lumpkit.hubs``."""

import os
from dataclasses import replace
from typing import Unpack

import numpy as np

from idol.arrays.integers import Ints
from idol.support.output import check_csv_path, csv_bytes, write_files
from idol.support.source import PathLike
from idol.support.stopwatch import Stopwatch
from lumpkit.backends.centrality.measures.score_warnings import warn_of_unnamed_ids
from lumpkit.backends.hubs.estimates import Estimator
from lumpkit.backends.hubs.layers import layers_of
from lumpkit.inputs.loading import Input, ReadOptions, as_network, load
from lumpkit.jobs.hubs import _checked, _combinations, _jaccard
from lumpkit.results.hubs import Combination, HubComparison, Hubs
from lumpkit.results.result import with_notes


@with_notes
def hubs(
    source: Input,
    output: PathLike | None = None,
    *,
    by: str | None = None,
    method: str = "exact",
    epsilon: float | str | None = None,
    up_to: int | None = None,
    pairwise: bool = False,
    compare: bool = False,
    **options: Unpack[ReadOptions],
) -> Hubs:
    """The nodes that are above the mean, in the graph of the edges that all chosen layers have.

    Parameters
    ----------
    source : path, Network, Model or another library's network
    output : path
        A ``.csv`` file with the hubs.
    by : {"degree", "closeness"}
        Closeness is harmonic: the sum of 1 / distance. By default degree, unless the method is cc1.
    method : {"exact", "naive", "dc1", "dc2", "dc3", "cc1"}
        ``naive`` intersects the layers' own hubs. dc1, dc2 and dc3 estimate degree hubs, and never name a
        false one. cc1 estimates closeness hubs.
    epsilon : float
        For dc3, which starts from the degrees above (1 - epsilon) times the mean. 0.5 by default.
    up_to : int
        Also find the hubs of every combination of 2 to so many of the layers.
    pairwise : bool
        Combine the layers two at a time, as the paper does. The result then depends on their order.
    compare : bool
        Also find the exact hubs, and report the Jaccard index and the times.
    **options
        As for `read`. ``layers`` chooses the layers; by default all.

    Raises
    ------
    InputError, OutputError

    Examples
    --------
    >>> hubs("models/islands_multiplex.edges", layers="ferry", by="closeness").labels[:2]
    ['North_Pier', 'South_Pier']

    References
    ----------
    Santra, Bhowmick and Chakravarthy 2017.
    """
    by, share = _checked(by, method, epsilon, up_to, pairwise)
    check_csv_path(output)
    network = as_network(load(source, options, [output]))
    chosen, watch, simple = _combinations(len(network.layers.ids), up_to), Stopwatch(), network.simple("hubs")
    warn_of_unnamed_ids(network, "lower the mean as nodes without edges")
    everything = tuple(range(len(network.layers.ids)))

    def found_by(name: str, stage: str) -> list[Ints]:
        layers = layers_of(simple)
        with watch.stage("summaries" if stage == "estimate" else stage, "summarising the layers"):
            estimator = Estimator(layers, by, name, share)
        with watch.stage(stage, "finding the hubs"):
            return [
                np.flatnonzero(estimator.hubs(each, pairwise))
                for each in dict.fromkeys([*chosen, everything])
            ]

    found = found_by(method, "estimate")
    scores = list(map(_jaccard, found, found_by("exact", "exact")))[: len(chosen) or 1] if compare else []
    ids, labels, layer_ids = network.nodes.ids, network.nodes.shown, network.layers.ids
    result = Hubs(
        by=by,
        method=method,
        parameters={"pairwise": pairwise} | ({"epsilon": float(share)} if method == "dc3" else {}),
        layers=list(layer_ids),
        hubs=[ids[node] for node in found[-1].tolist()],
        labels=[labels[node] for node in found[-1].tolist()],
        combinations=[
            Combination(
                [layer_ids[layer] for layer in each],
                [ids[node] for node in found[at].tolist()],
                scores[at] if scores else None,
            )
            for at, each in enumerate(chosen)
        ],
        comparison=HubComparison(
            sum(scores) / len(scores), *map(watch.seconds.__getitem__, ("exact", "summaries", "estimate"))
        )
        if compare
        else None,
        _network=network,
    )
    contents = {} if output is None else {os.fspath(output): [csv_bytes(*result._table())]}
    write_files(contents)
    return replace(result, files=tuple(contents))
