"""The public function ``communities``."""

import os
from collections.abc import Iterable
from dataclasses import replace
from numbers import Real
from typing import Unpack

from idol.support.errors import InputError
from idol.support.output import check_csv_path, csv_bytes, write_files
from idol.support.source import PathLike
from lumpkit.inputs.loading import Input, ReadOptions, as_network, load
from lumpkit.jobs.communities import find_communities, linkage_csv
from lumpkit.plots.canvas import check_plot_path, figure_bytes
from lumpkit.plots.communities import community_figure
from lumpkit.results.communities import Communities
from lumpkit.results.result import with_notes


@with_notes
def communities(
    source: Input,
    output: PathLike | None = None,
    *,
    epsilon: float = 0.4,
    z: float = 0.6,
    plot: PathLike | None = None,
    linkage_out: PathLike | None = None,
    **options: Unpack[ReadOptions],
) -> Communities:
    """Cluster the links of a multiplex, so that a node may belong to several communities.

    Two links ik and jk are similar if they lie in the same layers, and if i and j are joined by more short
    paths than their degrees would suggest. Single linkage is cut where the link modularity is greatest.

    Parameters
    ----------
    source : path, Network, Model or another library's network
    output : path
        A ``.csv`` file with each link and its community.
    epsilon : float
        From 0 to 1: the weight of the two links' own layers, against that of the paths.
    z : float
        From 0 to 1: the weight of two links that share no layer.
    plot : path
        A ``.png``, ``.svg`` or ``.pdf`` file. Needs the extra ``plot``.
    linkage_out : path
        A ``.csv`` file for the linkage matrix.
    **options
        As for `read`. ``layers="1,2+3"`` groups layers.

    Raises
    ------
    InputError, OutputError

    Examples
    --------
    >>> communities("models/islands_multiplex.edges").sizes[:6]
    [4, 4, 3, 3, 3, 1]

    References
    ----------
    Mondragón, Iacovacci and Bianconi 2017.
    """
    for name, value in {"epsilon": epsilon, "z": z}.items():
        if not isinstance(value, Real) or not 0 <= float(value) <= 1:
            raise InputError(f"{name} must be a number from 0 to 1, not {value!r}")
    check_csv_path(output)
    check_csv_path(linkage_out)
    check_plot_path(plot)
    network = as_network(load(source, options, [output, plot, linkage_out]))
    result = find_communities(network, float(epsilon), float(z))
    contents: dict[str, Iterable[bytes]] = {}
    if output is not None:
        contents[os.fspath(output)] = [csv_bytes(*result._table())]
    if linkage_out is not None:
        contents[os.fspath(linkage_out)] = [linkage_csv(result.linkage)]
    if plot is not None:
        contents[os.fspath(plot)] = [figure_bytes(community_figure(network.name, result), plot)]
    write_files(contents)
    return replace(result, files=tuple(contents))
