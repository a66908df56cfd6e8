"""Degree, eigenvector, Katz, PageRank and total communicability: each is f(A)b, which a BDE preserves."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from idol.arrays.integers import Floats
from idol.support.errors import InputError
from idol.support.reporting import note
from idol.support.stopwatch import Stopwatch
from lumpkit.backends.centrality.linear import products
from lumpkit.backends.centrality.linear.eigenvector import closed_components, eigenvector, foremost
from lumpkit.backends.centrality.linear.equitable import Lumped, lumped
from lumpkit.backends.centrality.linear.operator import Operator
from lumpkit.backends.centrality.linear.spectrum import dominant, is_contraction, spectral_radius
from lumpkit.backends.centrality.measures.choices import Communicability, chosen_pairs, personalization
from lumpkit.backends.centrality.measures.request import Request, Values, with_marginals
from translators.multiplex_from_model import is_symmetric_quotient
from translators.network_from_model import LinearQuotient
from translators.supra import Supra

REDUCE_UP_TO = 5_000_000  # pairs

_Outcome = tuple[dict[str, Any], Floats, dict[str, Any]]  # parameters, the value of each pair, facts


def coupling_parameters(supra: Supra) -> dict[str, Any]:
    coupling = supra.coupling
    return {"coupling": coupling.name, "omega": float(coupling.omega)} if len(supra.layers.ids) > 1 else {}


class Walks:
    def __init__(self, measure: str, given: Supra | LinearQuotient, request: Request) -> None:
        self._measure, self._given, self._request = measure, given, request
        self._role, self._layers = request.get("role"), len(given.layers.ids)
        if isinstance(given, Supra):
            usual = "receiver" if measure == "pagerank" else "broadcaster"
            if self._role is None and not given.is_symmetric and measure != "pagerank":
                note("the scores follow the arcs out of each node; --role receiver follows those into it")
            self._role = None if given.is_symmetric else self._role or usual
            # PageRank is a walk along the arcs, which scores those who receive them.
            self._supra = given.in_role("receiver" if self._role not in (None, usual) else None)
        self._pairs = chosen_pairs(request.get("pairs", []), given.nodes, given.layers)
        self._restarts = (
            personalization(request.get("personalization"), given.nodes) if measure == "pagerank" else None
        )
        self._dampings = request.numbers("damping", above=-1) or [0.85]
        if not 0 <= min(self._dampings) <= max(self._dampings) < 1:
            raise InputError("damping must be at least 0 and below 1")

    def allowed_difference(self, values: Values) -> float:
        return 1e-9 * float(values.nodes.max())

    @cached_property
    def _whole(self) -> Operator:
        return Operator.of(self._supra)

    def computed(self, reduce: bool, watch: Stopwatch, stage: str, epsilon: Fraction) -> list[Values]:
        given, restarts = self._given, self._restarts
        self._is_exact = isinstance(given, Supra) and not epsilon
        is_vast = isinstance(given, Supra) and max(REDUCE_UP_TO, len(given.edges)) < given.size
        if reduce and is_vast and not epsilon:
            note("most pairs have no edge, and reducing so many would take more memory than it saves")
            reduce = False
        if isinstance(given, LinearQuotient):
            matrix = Lumped.of(
                given.matrix, given.blocks, is_symmetric_quotient(given.matrix, np.bincount(given.blocks))
            )
        elif reduce:
            start = None if restarts is None else np.tile(restarts.distinct().index, self._layers)
            matrix = lumped(self._supra, watch, epsilon, start, as_walk=restarts is not None)
        with watch.stage(stage, f"computing {self._measure}"):
            if isinstance(given, Supra) and not reduce:
                matrix = Lumped.whole(Operator.of(self._supra) if restarts is None else self._walk())
            outcomes = list(getattr(self, "_" + self._measure.replace("-", "_"))(matrix))
        shared = coupling_parameters(given) if isinstance(given, Supra) else {}
        size = matrix.operator.size
        sizes = {"blocks": size} | ({"node_blocks": size, "layer_blocks": 1} if self._layers == 1 else {})
        return [
            with_marginals(parameters | shared, values, self._layers, role=self._role, **sizes, **facts)
            for parameters, values, facts in outcomes
        ]

    def _walk(self) -> Operator:
        degrees = self._whole @ np.ones(self._whole.size)
        scale = np.divide(1, degrees, out=np.zeros(len(degrees)), where=degrees > 0)
        return replace(self._whole.transposed(), scale=scale, is_symmetric=False)

    def _degree(self, matrix: Lumped) -> Iterator[_Outcome]:
        values = matrix.expanded(matrix.operator @ matrix.weights)
        rounded = np.round(values)  # scaling by roots must not spoil whole numbers
        yield {}, np.where(np.abs(values - rounded) <= 1e-14 * values, rounded, values), {"method": "product"}

    def _eigenvector(self, matrix: Lumped) -> Iterator[_Outcome]:
        found = dominant(matrix.operator)
        values = matrix.expanded(eigenvector(matrix.operator, found, matrix.weights))
        is_foremost = foremost(matrix.operator, found)
        if self._is_exact:  # a quotient may merge two components
            count = closed_components(self._whole, is_foremost[matrix.blocks])
        else:
            count = closed_components(matrix.operator, is_foremost)
        if count > 1:
            note(
                f"the eigenvector is not unique: {count:,} components share the largest eigenvalue; "
                "this is the one that iteration reaches from equal scores"
            )
        elif not values.all():
            note(f"{np.count_nonzero(values == 0):,} scores are 0, cut off from the dominant component")
        unique = False if count > 1 else self._is_exact or None
        yield (
            {"lambda_max": found.radius},
            values / np.linalg.norm(values),
            {"unique": unique, "method": "krylov"},
        )

    def _katz(self, matrix: Lumped) -> Iterator[_Outcome]:
        alphas, found = self._request.numbers("alpha"), {}
        if not alphas or not is_contraction(matrix.operator, max(alphas)):
            radius = found["lambda_max"] = spectral_radius(matrix.operator)
            alphas = self._request.scaled("alpha", radius)
        for alpha in alphas:
            values = matrix.expanded(products.resolvent(matrix.operator, alpha, matrix.weights))
            yield {"alpha": alpha, **found}, values, {"method": "krylov"}

    def _pagerank(self, matrix: Lumped) -> Iterator[_Outcome]:
        """PageRank as a resolvent. A dangling node restarts the walk, which only scales the solution."""
        assert self._restarts is not None
        restarts = matrix.reduced(np.tile(self._restarts.floats(), self._layers))
        for damping in self._dampings:
            values = np.maximum(matrix.expanded(products.resolvent(matrix.operator, damping, restarts)), 0)
            yield {"damping": damping}, values / values.sum(), {"method": "krylov"}

    def _total_communicability(self, matrix: Lumped) -> Iterator[_Outcome]:
        betas, found = self._request.numbers("beta"), {}
        if not betas:
            radius = found["lambda_max"] = spectral_radius(matrix.operator)
            betas = self._request.scaled("beta", radius)
        for beta in betas:
            values = matrix.expanded(products.exponential(matrix.operator, beta, matrix.weights))
            facts = {
                "total_network_communicability": float(values.mean()),
                "communicability": self._between(beta),
            }
            yield {"beta": beta, **found}, values, facts | {"method": "series"}

    def _between(self, beta: float) -> list[Communicability]:
        """The chosen entries of exp(beta A), from the original, since no BDE preserves them."""
        if not self._pairs:
            return []
        assert isinstance(self._given, Supra)
        whole, nodes, layers = Operator.of(self._given), self._given.nodes.ids, self._given.layers.ids
        largest = products.exponential(whole, beta, np.ones(whole.size)).max()
        found: dict[tuple[int, int], float] = {}
        for target in dict.fromkeys(target for _, target in self._pairs):
            sources, unit = [source for source, other in self._pairs if other == target], np.zeros(whole.size)
            unit[target] = 1
            column = products.exponential(
                whole,
                beta,
                unit,
                lambda total, rows=sources: max(products.ROUNDING * total[rows].min() / largest, 1e-300),  # type: ignore[misc]
            )
            found |= {(source, target): float(column[source]) for source in sources}
        return [
            Communicability(
                nodes[p % len(nodes)],
                layers[p // len(nodes)],
                nodes[q % len(nodes)],
                layers[q // len(nodes)],
                found[p, q],
            )
            for p, q in self._pairs
        ]
