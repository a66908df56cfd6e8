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
from lumpkit.backends.centrality.measures.measure import Measure, MeasureFamily, QuotientKind
from lumpkit.backends.centrality.measures.multiplex import MultiplexIteration
from lumpkit.backends.centrality.measures.request import MeasureOptions, MeasureValues
from lumpkit.backends.centrality.measures.score_warnings import warn_of_failed_checks, warn_of_unnamed_ids
from lumpkit.backends.centrality.measures.table import (
    DEFAULT_FOR_ONE_LAYER,
    DEFAULT_FOR_SEVERAL_LAYERS,
    MEASURES,
    check_option_names,
)
from lumpkit.backends.centrality.measures.walks import Walks
from lumpkit.inputs.loading import ModelOptions, system_options
from lumpkit.results.centrality import Centrality, centrality_of_run
from translators.multiplex_from_model import Multiplex
from translators.network_from_model import LinearQuotient, network_in
from translators.networks.network import Network
from translators.supra import Supra

_USUAL_TOP = 10

Scored = Network | Multiplex | LinearQuotient
Numbers = float | Sequence[float] | None
_MeasureJob = MultiplexIteration | Walks | ClosedWalks


class CentralityRuns(NamedTuple):
    """A run for each epsilon, or for each value of a sweep."""

    measure: Measure
    network: Scored
    runs: list[MeasureValues]
    originals: list[MeasureValues]  # the same without reducing, if they are compared
    comparison: Comparison | None


def check_top(top: int) -> None:
    if not isinstance(top, int) or top < 0:
        raise InputError(f"top must be a whole number, or 0 for all, not {top!r}")


def check_measure_options(measure: Measure, request: MeasureOptions) -> None:
    check_option_names(measure, request.options)
    request.check_values()


def compute_centrality(
    subject: Network | CoreModel,
    measure_name: str | None,
    request: MeasureOptions,
    options: ModelOptions,
    epsilons: list[Fraction],
    *,
    reduce: bool,
    compare: bool,
) -> CentralityRuns:
    network = _network_of(subject)
    measure = _chosen_measure(measure_name, network)
    is_whole = isinstance(network, Network)
    if (compare or epsilons) and not is_whole:
        raise InputError(
            "this is reduced already; --compare and --epsilon need the network or its translation"
        )
    check_measure_options(measure, request)
    if compare and not measure.may_reduce:
        raise InputError(f"no quotient preserves {measure.name}, so there is nothing to compare")

    if isinstance(network, Network):
        job = _job_on_network(measure, network, request, options)
    else:
        job = _job_on_quotient(measure, network, request, options)
    will_reduce = reduce and is_whole and measure.may_reduce
    watch = Stopwatch()
    runs = []
    for epsilon in epsilons or [ZERO]:
        runs += job.computed(will_reduce, watch, "reduced", epsilon)
    if epsilons and len(runs) > len(epsilons):
        raise InputError("with epsilon, give one value for each other parameter")
    warn_of_failed_checks(runs, "the scores", measure)

    originals: list[MeasureValues] = []
    comparison = None
    if compare:
        allowed = [job.allowed_difference(run) for run in runs]
        originals = job.computed(False, watch, "original", ZERO)
        if epsilons:
            originals *= len(epsilons)  # each run is compared with the same one
        warn_of_failed_checks(originals, "the scores on the original, which --compare uses,", measure)
        comparison = compared(originals, runs, allowed, watch.seconds)
    _mark_approximate(runs, epsilons, subject)
    return CentralityRuns(measure, network, runs, originals, comparison)


def _network_of(subject: Network | CoreModel) -> Scored:
    if isinstance(subject, Network):
        return subject
    return network_in(subject)


def _chosen_measure(name: str | None, network: Scored) -> Measure:
    """The measure of that name. For a quotient, the default is the one that it preserves."""
    if name:
        return MEASURES[name]
    if isinstance(network, Multiplex):
        return DEFAULT_FOR_SEVERAL_LAYERS
    if isinstance(network, LinearQuotient) or len(network.layers.ids) == 1:
        return DEFAULT_FOR_ONE_LAYER
    return DEFAULT_FOR_SEVERAL_LAYERS


def _job_on_network(
    measure: Measure, network: Network, request: MeasureOptions, options: ModelOptions
) -> _MeasureJob:
    if measure.family is MeasureFamily.MULTIPLEX:
        return MultiplexIteration(measure, Multiplex.of(network), request)
    # With several layers, the coupling gives every node edges.
    if len(network.layers.ids) > 1 or not measure.scores_isolated_nodes_zero:
        warn_of_unnamed_ids(network, "score as nodes without edges")
    supra = Supra.of(network, options)
    if measure.family is MeasureFamily.DIAGONAL:
        return ClosedWalks(measure, supra, request)
    return Walks(measure, supra, request)


def _job_on_quotient(
    measure: Measure, quotient: Multiplex | LinearQuotient, request: MeasureOptions, options: ModelOptions
) -> _MeasureJob:
    """The job on a reduced file, which holds a BDE of Definition 7 or of x' = Ax."""
    if measure.preserved_by is QuotientKind.MULTIPLEX_BDE:
        if isinstance(quotient, LinearQuotient):  # for one undirected layer, the two are the same
            quotient = quotient.as_multiplex()
        return MultiplexIteration(measure, quotient, request)
    if measure.preserved_by is QuotientKind.MATRIX_BDE and isinstance(quotient, LinearQuotient):
        for option in (*system_options(options), "pairs"):
            if option in request.options:
                raise InputError(f"the option {option!r} needs the network, and this is a quotient")
        return Walks(measure, quotient, request)
    raise InputError(f"this quotient does not preserve {measure.name}; give the network or its translation")


def _mark_approximate(
    runs: list[MeasureValues], epsilons: list[Fraction], subject: Network | CoreModel
) -> None:
    """Records each run's epsilon. No bound holds if that, or the one of a reduced file, was used."""
    no_bound = {"accuracy": "approximate", "error_bound": None}
    if epsilons:
        for run, epsilon in zip(runs, epsilons, strict=True):
            run.parameters["epsilon"] = float(epsilon)
            if epsilon:
                run.facts.update(no_bound)
    if isinstance(subject, CoreModel) and subject.listing and subject.listing.epsilon is not None:
        for run in runs:
            run.facts.update(no_bound)


def centrality_result(computed: CentralityRuns, epsilons: list[Fraction], top: int) -> Centrality:
    """The result for the first run, with those for all runs as its ``sweep`` if there are several."""
    network = computed.network
    results = [
        centrality_of_run(computed.measure.name, network.nodes, network.layers, run, top)
        for run in computed.runs
    ]
    approximations = _approximations(computed, epsilons, top or _USUAL_TOP)
    comparison = computed.comparison
    if comparison and any(epsilons):
        comparison = _with_errors(comparison, approximations[0])
    result = replace(results[0], comparison=comparison, approximations=approximations)
    if len(results) > 1:
        return replace(result, sweep=results)
    return result


def _approximations(computed: CentralityRuns, epsilons: list[Fraction], top: int) -> list[Approximation]:
    approximations = []
    for epsilon, run in zip(epsilons, computed.runs, strict=False):
        if computed.comparison:
            approximations.append(score_errors(epsilon, run, computed.originals[0], top))
        else:
            approximations.append(Approximation(float(epsilon), run.facts["blocks"]))
    return approximations


def _with_errors(comparison: Comparison, approximation: Approximation) -> Comparison:
    assert approximation.max_abs_difference is not None
    return comparison._replace(
        approximate=True,
        max_abs_difference=approximation.max_abs_difference,
        rank_correlation=approximation.rank_correlation,
        top_overlap=approximation.top_overlap,
        top_k=approximation.top_k,
    )
