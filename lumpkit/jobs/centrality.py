"""Computing a centrality on a network, on its quotient, or on both."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from idol.model import CoreModel
from idol.support.errors import InputError
from idol.support.numbers import ZERO
from idol.support.stopwatch import Stopwatch
from lumpkit.backends.approximation import Approximation, score_errors
from lumpkit.backends.centrality.comparison import Comparison, compared
from lumpkit.backends.centrality.measures.closed_walks import ClosedWalks
from lumpkit.backends.centrality.measures.multiplex import FEigenvector
from lumpkit.backends.centrality.measures.request import MeasureOptions, MeasureValues
from lumpkit.backends.centrality.measures.score_warnings import warn_of_failed_checks, warn_of_unnamed_ids
from lumpkit.backends.centrality.measures.walks import Walks
from lumpkit.inputs.loading import ModelOptions, system_options
from lumpkit.results.centrality import Centrality, listed_scores
from translators.multiplex_from_model import Multiplex
from translators.network_from_model import LinearQuotient
from translators.networks.names import Names
from translators.networks.network import Network
from translators.supra import Supra

_USUAL_TOP = 10


_ERROR_KEYS = ("max_abs_difference", "rank_correlation", "top_overlap", "top_k")


Scored = Network | Multiplex | LinearQuotient


Numbers = float | Sequence[float] | None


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
