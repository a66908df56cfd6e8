"""The public function ``centrality``."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, Unpack

from idol.support.errors import InputError, check_choice, located
from idol.support.output import check_csv_path, check_outputs, csv_bytes, write_files
from idol.support.source import PathLike
from lumpkit.backends.centrality.measures.request import MeasureOptions
from lumpkit.backends.centrality.measures.table import MEASURES
from lumpkit.inputs.loading import Input, ModelOptions, load_for_model, system_options
from lumpkit.jobs.centrality import (
    Numbers,
    centrality_result,
    check_measure_options,
    check_top,
    compute_centrality,
)
from lumpkit.plots.canvas import check_plot_path, figure_bytes
from lumpkit.plots.scores import centrality_figure
from lumpkit.results.centrality import Centrality
from lumpkit.results.result import with_notes
from reducer.approximate import Epsilons, epsilons_of
from translators.supra import ROLES


@with_notes
def centrality(
    source: Input,
    output: PathLike | None = None,
    *,
    measure: str | None = None,
    alpha: Numbers = None,
    beta: Numbers = None,
    alpha_factor: Numbers = None,
    beta_factor: Numbers = None,
    damping: Numbers = None,
    personalization: Any = None,
    pairs: Sequence[Any] | None = None,
    epsilon: Epsilons = None,
    compare: bool = False,
    reduce: bool = True,
    top: int = 0,
    plot: PathLike | None = None,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    method: str | None = None,
    steps: int | None = None,
    interval: Sequence[float] | None = None,
    vectors: int | None = None,
    seed: int | None = None,
    scheduler: str | None = None,
    threads: int | None = None,
    **options: Unpack[ModelOptions],
) -> Centrality:
    """Score the nodes and the layers of a network, through an exact reduction where one applies.

    ``f-eigenvector`` is the fixed point of the following, with x and t each scaled to sum 1::

        x_i = (sum_jl A_ijl x_j t_l)^(1/alpha)        t_l = (sum_ij A_ijl x_i x_j)^(1/beta)

    The other measures score each node in each layer, from the supra-adjacency matrix A::

        degree        A 1                         total-communicability  exp(beta A) 1
        eigenvector   A x = rho x, |x| = 1        subgraph               diag exp(beta A)
        katz          (I - alpha A)^-1 1          resolvent-subgraph     diag (I - alpha A)^-1
        pagerank      the stationary distribution of a walk with restarts

    Parameters
    ----------
    source : path, Network, Model or another library's network
        A network, its translation, or a BDE quotient of that.
    output : path
        A ``.csv`` file for all scores, whatever ``top`` is.
    measure : str
        By default f-eigenvector for several layers, and eigenvector for one.
    alpha, beta, alpha_factor, beta_factor, damping : float or list of float
        A factor is divided by the spectral radius, and is 0.5 by default. For f-eigenvector, alpha is 2.1
        and beta 2, and they must satisfy 2/beta < alpha - 1. Damping is 0.85. The values of a list share
        one reduction.
    personalization : dict, list or path
        Where PageRank's walk restarts: nodes by id or label, with or without shares.
    pairs : list of (source, target)
        With total-communicability, also exp(beta A) between these. Each end is a node, or (node, layer).
    epsilon : float or list of float
        Go through an approximate quotient, as for `reduce`. ``approximations`` has the size of each, and
        with ``compare`` its errors.
    compare : bool
        Compute on the original and through the quotient, and report the difference and the times.
    reduce : bool
        Whether to compute on the quotient.
    top : int
        How many scores of each kind to list; 0 for all.
    plot : path
        A ``.png``, ``.svg`` or ``.pdf`` file. Needs the extra ``plot``.
    tolerance, max_iterations
        f-eigenvector stops when x and t each change by less than 1e-12 in the 1-norm, or fails after 10,000.
    method : {"auto", "dense", "krylov", "quadrature", "arnoldi", "hutchinson", "hadamard"}
        For the two diagonal measures. ``auto`` is exact unless the network is very large.
    steps, interval
        Stop quadrature or arnoldi after so many steps. Quadrature then gives bounds, which hold if the
        interval contains the spectrum. By default it is the spectrum's own.
    vectors, seed
        For the two estimates; 128 and 0 by default.
    scheduler, threads
        The address of a Dask cluster for the diagonal, or else how many threads to use here.
    **options
        As for `read` and `supra_adjacency`.

    Raises
    ------
    InputError, OutputError, ConvergenceError

    Examples
    --------
    >>> round(centrality("models/example5.edges").nodes[0].value, 6)
    0.351439
    >>> centrality("models/example5.edges", measure="degree").to_dict()
    {'1': 5.0, '2': 5.0, '3': 4.0}

    References
    ----------
    Tudisco, Arrigo and Gautier 2018; Tognazzi, Tribastone, Tschaikowski and Vandin 2018; Petrov and
    Tognazzi 2020; Bergermann and Stoll 2022.
    """
    given = {
        "alpha": alpha,
        "beta": beta,
        "alpha_factor": alpha_factor,
        "beta_factor": beta_factor,
        "damping": damping,
        "personalization": personalization,
        "pairs": pairs or None,
        "tolerance": tolerance,
        "max_iterations": max_iterations,
        "method": method,
        "steps": steps,
        "interval": interval,
        "vectors": vectors,
        "seed": seed,
        "scheduler": scheduler,
        "threads": threads,
        "epsilon": epsilon,
        **system_options(options),
    }
    request = MeasureOptions({name: value for name, value in given.items() if value is not None})
    check_choice("measure", measure, (None, *MEASURES))
    check_choice("role", options.get("role"), (None, *ROLES))
    if measure:
        check_measure_options(MEASURES[measure], request)
    epsilons = epsilons_of(epsilon)
    if (compare or epsilons) and not reduce:
        raise InputError("--compare and --epsilon need the reduction; leave out --no-reduce")
    check_top(top)
    check_csv_path(output)
    check_plot_path(plot)
    other_inputs = []
    if isinstance(personalization, str | os.PathLike):
        other_inputs.append(personalization)
    check_outputs([output, plot], other_inputs)

    subject = load_for_model(source, options, [output, plot])
    with located(subject.path):
        computed = compute_centrality(
            subject, measure, request, options, epsilons, reduce=reduce, compare=compare
        )
    result = centrality_result(computed, epsilons, top)

    contents: dict[str, Iterable[bytes]] = {}
    if output is not None:
        contents[os.fspath(output)] = [csv_bytes(*result._table())]
    if plot is not None:
        figure = centrality_figure(
            subject.name,
            result.measure,
            computed.network,
            computed.runs,
            computed.originals,
            result.approximations,
            top,
        )
        contents[os.fspath(plot)] = [figure_bytes(figure, plot)]
    write_files(contents)
    return replace(result, files=tuple(contents))
