"""The f-eigenvector centrality as a measure."""

from fractions import Fraction
from itertools import product

from idol.support.stopwatch import Stopwatch
from lumpkit.backends.centrality.accuracy import accuracy_facts
from lumpkit.backends.centrality.f_eigenvector import IterationSettings, f_eigenvector
from lumpkit.backends.centrality.measures.request import MeasureOptions, MeasureValues
from lumpkit.backends.centrality.multiplex_quotient import lumped
from translators.multiplex_from_model import Multiplex
from translators.network_from_model import LinearQuotient
from translators.networks.network import Network


class FEigenvector:
    def __init__(self, given: Network | Multiplex | LinearQuotient, request: MeasureOptions) -> None:
        if isinstance(given, LinearQuotient):
            given = given.as_multiplex()
        self._given = Multiplex.of(given) if isinstance(given, Network) else given
        alphas, betas = (
            request.numbers(name) or [getattr(IterationSettings(), name)] for name in ("alpha", "beta")
        )
        limits = {name: request.get(name) for name in ("tolerance", "max_iterations")}
        self._settings = [
            IterationSettings.checked(alpha=alpha, beta=beta, **limits)
            for alpha, beta in product(alphas, betas)
        ]

    def allowed_difference(self, values: MeasureValues) -> float:
        """How far two runs may differ, since rounding can make one stop a step later."""
        return max(self._settings[0].tolerance, 1e-12)

    def computed(self, reduce: bool, watch: Stopwatch, stage: str, epsilon: Fraction) -> list[MeasureValues]:
        multiplex = lumped(self._given, watch, epsilon) if reduce else self._given
        nodes, layers = multiplex.adjacency.node_count, multiplex.adjacency.layer_count
        sizes = {"node_blocks": nodes, "layer_blocks": layers, "blocks": nodes + layers}
        with watch.stage(stage, "iterating"):
            runs = f_eigenvector(multiplex, self._settings)
        return [
            MeasureValues(
                settings._asdict(),
                scores.nodes,
                scores.layers,
                None,
                {
                    "iterations": scores.iterations,
                    "method": "iteration",
                    **sizes,
                    **accuracy_facts(scores.error),
                },
            )
            for settings, scores in zip(self._settings, runs, strict=True)
        ]
