"""``lumpkit.centrality``."""

import os
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any, Unpack

from idol.errors import InputError, OutputError, check_choice, located
from idol.output import csv_bytes, write_files
from idol.source import PathLike
from idol.stopwatch import Stopwatch
from lumpkit.api.reading import Input, ReadOptions, load
from lumpkit.api.result import Result, with_notes
from lumpkit.backends.comparison import Comparison, compared
from lumpkit.backends.f_eigenvector import Settings, f_eigenvector
from lumpkit.backends.lumping import lumped
from lumpkit.backends.ranking import Score, ranking
from translators.network import Network
from translators.recognition import Multiplex, multiplex_of

MEASURES = ("f-eigenvector",)


@dataclass(frozen=True, kw_only=True)
class Centrality(Result):
    """Scores are listed best first. The blocks count the unknowns that the iteration had."""

    measure: str
    parameters: dict[str, float]
    iterations: int
    node_blocks: int
    layer_blocks: int
    nodes: list[Score]
    layers: list[Score]
    joint: list[Any]  # scores of node-layer pairs; the f-eigenvector has none
    comparison: Comparison | None
    files: tuple[str, ...]


@with_notes
def centrality(
    source: Input,
    output: PathLike | None = None,
    *,
    measure: str | None = None,
    alpha: float | None = None,
    beta: float | None = None,
    compare: bool = False,
    reduce: bool = True,
    top: int = 0,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    **options: Unpack[ReadOptions],
) -> Centrality:
    """The f-eigenvector centrality of the nodes and the layers of a multiplex.

    It is the fixed point, reached from a uniform start, of::

        x_i = (sum_jl A_ijl x_j t_l)^(1/alpha)        t_l = (sum_ij A_ijl x_i x_j)^(1/beta)

    with x and t each scaled to sum 1.

    Parameters
    ----------
    source : path, Network or Model
        A network, its translation, or a BDE quotient of that.
    output : path
        A ``.csv`` file for all scores, whatever ``top`` is.
    measure : {"f-eigenvector"}
        The default with several layers. With one layer it must be named.
    alpha, beta : float
        2.1 and 2 by default. They must satisfy 2/beta < alpha - 1.
    compare : bool
        Compute on the original and through the quotient, and report the difference and the times.
    reduce : bool
        Whether to iterate on the quotient.
    top : int
        How many nodes and layers to list; 0 for all.
    tolerance, max_iterations
        Stop when x and t each change by less than 1e-12 in the 1-norm, and fail after 10,000 steps.
    **options
        As for `read`.

    Raises
    ------
    InputError, OutputError, ConvergenceError

    Examples
    --------
    >>> round(centrality("models/example5.edges").nodes[0].value, 6)
    0.351439

    References
    ----------
    Tudisco, Arrigo and Gautier 2018; Petrov and Tognazzi 2020, Definition 8.
    """
    check_choice("measure", measure, (None, *MEASURES))
    settings = Settings.checked(alpha=alpha, beta=beta, tolerance=tolerance, max_iterations=max_iterations)
    _check_arguments(output, compare, reduce, top)
    subject = load(source, options, [output])
    with located(subject.path):
        given = Multiplex.of(subject) if isinstance(subject, Network) else multiplex_of(subject)
        _check_network(given, measure, compare)
        watch = Stopwatch()
        multiplex = lumped(given, watch) if reduce and not given.is_quotient else given
        with watch.stage("reduced", "iterating"):
            scores = f_eigenvector(multiplex, settings)
        comparison = None
        if compare:
            with watch.stage("original", "iterating on the original"):
                on_original = f_eigenvector(given, settings)
            comparison = compared(
                on_original, scores, watch.seconds, settings.tolerance, multiplex.is_quotient
            )
    most = top if top and output is None else None
    nodes, layers = ranking(given.nodes, scores.nodes, most), ranking(given.layers, scores.layers, most)
    if output is not None:
        rows = [("node", *score) for score in nodes] + [("layer", *score) for score in layers]
        write_files({os.fspath(output): [csv_bytes(["kind", *Score._fields], rows)]})
    return Centrality(
        measure="f-eigenvector",
        parameters=settings._asdict(),
        iterations=scores.iterations,
        node_blocks=multiplex.adjacency.node_count,
        layer_blocks=multiplex.adjacency.layer_count,
        nodes=nodes[: top or None],
        layers=layers[: top or None],
        joint=[],
        comparison=comparison,
        files=() if output is None else (os.fspath(output),),
    )


def _check_arguments(output: PathLike | None, compare: bool, reduce: bool, top: int) -> None:
    if compare and not reduce:
        raise InputError("a comparison needs the reduction; leave out --no-reduce or --compare")
    if not isinstance(top, int) or top < 0:
        raise InputError(f"top must be a whole number, or 0 for all, not {top!r}")
    if output is not None and PurePath(output).suffix.lower() != ".csv":
        raise OutputError("the name must end in .csv", os.fspath(output))


def _check_network(multiplex: Multiplex, measure: str | None, compare: bool) -> None:
    # The default for one layer is reserved for plain eigenvector centrality, which gives other numbers.
    if measure is None and len(multiplex.layers.ids) == 1:
        raise InputError("there is no default measure for one layer; pass --measure f-eigenvector")
    if compare and multiplex.is_quotient:
        raise InputError("this is reduced already; --compare needs the network or its translation")
