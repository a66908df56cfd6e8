"""``lumpkit.centrality`` and ``lumpkit.supra_adjacency``."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple, Unpack

from idol.model import CoreModel
from idol.support.errors import InputError, check_choice, located
from idol.support.numbers import ZERO
from idol.support.output import check_csv_path, check_outputs, csv_bytes, write_files
from idol.support.source import PathLike
from idol.support.stopwatch import Stopwatch
from lumpkit.backends.approximation import Approximation, score_errors
from lumpkit.backends.centrality.comparison import Comparison, compared
from lumpkit.backends.centrality.linear.operator import Operator, sparse_matrix
from lumpkit.backends.centrality.measures.closed_walks import ClosedWalks
from lumpkit.backends.centrality.measures.multiplex import FEigenvector
from lumpkit.backends.centrality.measures.request import OPTIONS, MeasureOptions, MeasureValues
from lumpkit.backends.centrality.measures.score_warnings import warn_of_failed_checks, warn_of_unnamed_ids
from lumpkit.backends.centrality.measures.walks import Walks
from lumpkit.inputs.loading import Input, ModelOptions, as_network, load_for_model, system_options
from lumpkit.plots.canvas import check_plot_path, figure_bytes
from lumpkit.plots.scores import centrality_figure
from lumpkit.results.centrality import Centrality, listed_scores
from lumpkit.results.result import with_notes
from reducer.approximate import Epsilons, epsilons_of
from translators.multiplex_from_model import Multiplex
from translators.network_from_model import LinearQuotient, network_in
from translators.networks.names import Names
from translators.networks.network import Network
from translators.supra import ROLES, Supra

_USUAL_TOP = 10
_ERROR_KEYS = ("max_abs_difference", "rank_correlation", "top_overlap", "top_k")

Scored = Network | Multiplex | LinearQuotient
Numbers = float | Sequence[float] | None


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
        "alpha": alpha, "beta": beta, "alpha_factor": alpha_factor, "beta_factor": beta_factor,
        "damping": damping, "personalization": personalization, "pairs": pairs or None,
        "tolerance": tolerance, "max_iterations": max_iterations, "method": method, "steps": steps,
        "interval": interval, "vectors": vectors, "seed": seed, "scheduler": scheduler, "threads": threads,
        "epsilon": epsilon, **system_options(options),
    }  # fmt: skip
    request = MeasureOptions({name: value for name, value in given.items() if value is not None})
    check_choice("measure", measure, (None, *OPTIONS))
    check_choice("role", options.get("role"), (None, *ROLES))
    if measure:
        request.check(measure)
    epsilons = epsilons_of(epsilon)
    if (compare or epsilons) and not reduce:
        raise InputError("--compare and --epsilon need the reduction; leave out --no-reduce")
    check_top(top)
    check_csv_path(output)
    check_plot_path(plot)
    check_outputs([output, plot], [personalization] if isinstance(personalization, str | os.PathLike) else [])
    subject = load_for_model(source, options, [output, plot])
    with located(subject.path):
        network = subject if isinstance(subject, Network) else network_in(subject)
        measure = measure or _usual_measure(network)
        computed = _computed(measure, network, request, options, epsilons, reduce, compare)
    _mark_approximate(computed.runs, epsilons, subject)
    result = _result(measure, network.nodes, network.layers, computed, epsilons, top)
    contents: dict[str, Iterable[bytes]] = {}
    if output is not None:
        contents[os.fspath(output)] = [csv_bytes(*result._table())]
    if plot is not None:
        figure = centrality_figure(
            subject.name, measure, network, computed.runs, computed.originals, result.approximations, top
        )
        contents[os.fspath(plot)] = [figure_bytes(figure, plot)]
    write_files(contents)
    return replace(result, files=tuple(contents))


def _usual_measure(network: Scored) -> str:
    is_linear = len(network.layers.ids) == 1 or isinstance(network, LinearQuotient)
    return "eigenvector" if is_linear and not isinstance(network, Multiplex) else "f-eigenvector"


class _Computed(NamedTuple):
    runs: list[MeasureValues]
    originals: list[MeasureValues]  # the same without reducing, if they are compared
    comparison: Comparison | None


def _computed(
    measure: str,
    network: Scored,
    request: MeasureOptions,
    options: ModelOptions,
    epsilons: list[Fraction],
    reduce: bool,
    compare: bool,
) -> _Computed:
    is_whole = isinstance(network, Network)
    if (compare or epsilons) and not is_whole:
        raise InputError(
            "this is reduced already; --compare and --epsilon need the network or its translation"
        )
    request.check(measure)
    job, watch, reduce = _job(measure, network, request, options), Stopwatch(), reduce and is_whole
    runs = [run for each in epsilons or [ZERO] for run in job.computed(reduce, watch, "reduced", each)]
    if len(runs) > len(epsilons) > 0:
        raise InputError("with epsilon, give one value for each other parameter")
    warn_of_failed_checks(runs, "the scores", measure)
    if not compare:
        return _Computed(runs, [], None)
    allowed = list(map(job.allowed_difference, runs))
    originals = job.computed(False, watch, "original", ZERO) * (len(epsilons) or 1)
    warn_of_failed_checks(originals, "the scores on the original, which --compare uses,", measure)
    return _Computed(runs, originals, compared(originals, runs, allowed, watch.seconds))


def _mark_approximate(
    runs: list[MeasureValues], epsilons: list[Fraction], subject: Network | CoreModel
) -> None:
    is_near = isinstance(subject, CoreModel) and subject.listing and subject.listing.epsilon is not None
    for run, each in zip(runs, epsilons or [ZERO] * len(runs), strict=True):
        run.parameters.update({"epsilon": float(each)} if epsilons else {})
        run.facts.update({"accuracy": "approximate", "error_bound": None} if each or is_near else {})


def _result(
    measure: str, nodes: Names, layers: Names, computed: _Computed, epsilons: list[Fraction], top: int
) -> Centrality:
    runs, originals, comparison = computed
    results = []
    for run in runs:
        scores = listed_scores(
            nodes, layers, {"node": run.nodes, "layer": run.layers, "joint": run.joint}, top
        )
        results.append(Centrality(measure=measure, parameters=run.parameters, **run.facts, **scores))
    approximations = [
        score_errors(each, run, originals[0], top or _USUAL_TOP)
        if comparison
        else Approximation(float(each), run.facts["blocks"])
        for each, run in zip(epsilons, runs, strict=False)
    ]
    if comparison and any(epsilons):
        first = approximations[0]._asdict()
        comparison = comparison._replace(approximate=True, **{key: first[key] for key in _ERROR_KEYS})
    sweep = results if results[1:] else ()
    return replace(results[0], comparison=comparison, approximations=approximations, sweep=sweep)


def check_top(top: int) -> None:
    if not isinstance(top, int) or top < 0:
        raise InputError(f"top must be a whole number, or 0 for all, not {top!r}")


def _job(
    measure: str, network: Scored, request: MeasureOptions, options: ModelOptions
) -> FEigenvector | Walks | ClosedWalks:
    if measure == "f-eigenvector":
        return FEigenvector(network, request)
    if isinstance(network, Network):
        if len(network.layers.ids) > 1 or measure not in ("eigenvector", "degree"):  # else they score 0
            warn_of_unnamed_ids(network, "score as nodes without edges")
        return (ClosedWalks if measure.endswith("subgraph") else Walks)(
            measure, Supra.of(network, options), request
        )
    if isinstance(network, Multiplex) or measure in ("pagerank", "subgraph", "resolvent-subgraph"):
        raise InputError(f"this quotient does not preserve {measure}; give the network or its translation")
    if stated := [name for name in (*system_options(options), "pairs") if name in request.options]:
        raise InputError(f"the option {stated[0]!r} needs the network, and this is a quotient")
    return Walks(measure, network, request)


def supra_adjacency(source: Input, *, as_operator: bool = False, **options: Unpack[ModelOptions]) -> Any:
    """blockdiag(A_1, ..., A_L) + omega (C kron I), in which node i of layer l has the row l*n + i, from 0.

    Parameters
    ----------
    source : path, Network, Model or another library's network
    as_operator : bool
        Return a scipy ``LinearOperator``, which does not form the coupling, and not a ``csr_array``.
    coupling : {"all-to-all", "all-to-all-self", "temporal", "none"}, path or matrix
        C is 11' - I, or 11', or joins each layer to the next. It adds to the network's own edges between
        layers. By default none if there are such edges, and else all-to-all.
    omega, temporal_weight : float
        1 by default. Omega also multiplies the network's own edges between layers.
    role : {"broadcaster", "receiver"}
        Receivers take the transpose.
    **options
        As for `read`.

    Examples
    --------
    >>> supra_adjacency("models/example5.edges", omega=0.5).sum()
    np.float64(11.0)
    """
    supra = Supra.of(as_network(load_for_model(source, options)), options).in_role(options.get("role"))
    return Operator.of(supra).for_scipy() if as_operator else sparse_matrix(supra.matrix())
