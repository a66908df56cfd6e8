"""The public function ``hubs``."""

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import Unpack

from idol.support.output import check_csv_path, csv_bytes, write_files
from idol.support.source import PathLike
from lumpkit.inputs.loading import Input, ReadOptions, as_network, load
from lumpkit.jobs.hubs import checked_request, find_hubs
from lumpkit.results.hubs import Hubs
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
    request = checked_request(by, method, epsilon, up_to, pairwise)
    check_csv_path(output)
    network = as_network(load(source, options, [output]))
    result = find_hubs(network, request, compare)
    contents: dict[str, Iterable[bytes]] = {}
    if output is not None:
        contents[os.fspath(output)] = [csv_bytes(*result._table())]
    write_files(contents)
    return replace(result, files=tuple(contents))
