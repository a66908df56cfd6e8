"""The job for a measure that iterates on the nodes and the layers of a multiplex, as f-eigenvector does."""

from fractions import Fraction
from itertools import product

from idol.support.stopwatch import Stopwatch
from lumpkit.backends.centrality.accuracy import accuracy_facts
from lumpkit.backends.centrality.f_eigenvector import DEFAULT_SETTINGS, IterationSettings, Scores
from lumpkit.backends.centrality.measures.measure import Measure
from lumpkit.backends.centrality.measures.request import MeasureOptions, MeasureValues
from lumpkit.backends.centrality.multiplex_quotient import lumped
from translators.multiplex_from_model import Multiplex

_LEAST_ALLOWED_DIFFERENCE = 1e-12


class MultiplexIteration:
    def __init__(self, measure: Measure, given: Multiplex, request: MeasureOptions) -> None:
        self._function = measure.load_function()
        self._given = given
        self._sweep = _sweep_of(request)

    def allowed_difference(self, values: MeasureValues) -> float:
        """How far two runs may differ, since rounding can make one stop a step later."""
        return max(self._sweep[0].tolerance, _LEAST_ALLOWED_DIFFERENCE)

    def computed(self, reduce: bool, watch: Stopwatch, stage: str, epsilon: Fraction) -> list[MeasureValues]:
        multiplex = self._given
        if reduce:
            multiplex = lumped(multiplex, watch, epsilon)
        with watch.stage(stage, "iterating"):
            runs = self._function(multiplex, self._sweep)
        return [
            _values(multiplex, settings, scores) for settings, scores in zip(self._sweep, runs, strict=True)
        ]


def _sweep_of(request: MeasureOptions) -> list[IterationSettings]:
    """The settings for each alpha with each beta."""
    alphas = request.numbers("alpha") or [DEFAULT_SETTINGS.alpha]
    betas = request.numbers("beta") or [DEFAULT_SETTINGS.beta]
    tolerance = request.get("tolerance", DEFAULT_SETTINGS.tolerance)
    max_iterations = request.get("max_iterations", DEFAULT_SETTINGS.max_iterations)
    return [
        IterationSettings(alpha, beta, tolerance, max_iterations).checked()
        for alpha, beta in product(alphas, betas)
    ]


def _values(multiplex: Multiplex, settings: IterationSettings, scores: Scores) -> MeasureValues:
    adjacency = multiplex.adjacency
    facts = {
        "iterations": scores.iterations,
        "method": "iteration",
        "node_blocks": adjacency.node_count,
        "layer_blocks": adjacency.layer_count,
        "blocks": adjacency.node_count + adjacency.layer_count,
        **accuracy_facts(scores.error),
    }
    return MeasureValues(settings._asdict(), scores.nodes, scores.layers, None, facts)
