"""Degree, eigenvector, Katz, PageRank and total communicability: each is f(A)b, which a BDE preserves."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from idol.support.errors import InputError
from idol.support.reporting import note
from idol.support.stopwatch import Stopwatch
from lumpkit.backends.centrality.accuracy import NOISE, Checked, accuracy_facts, finite
from lumpkit.backends.centrality.linear.eigenvector import closed_components, eigenvector, foremost, reaching
from lumpkit.backends.centrality.linear.equitable import Lumped, have_equal_radii, lumped
from lumpkit.backends.centrality.linear.operator import Operator
from lumpkit.backends.centrality.linear.resolvent import resolvent
from lumpkit.backends.centrality.linear.series import chosen_entries, exponential
from lumpkit.backends.centrality.linear.spectrum import (
    TIE,
    Dominant,
    dominant,
    is_contraction,
    spectral_radius,
)
from lumpkit.backends.centrality.measures.choices import Communicability, chosen_pairs, personalization
from lumpkit.backends.centrality.measures.request import MeasureOptions, MeasureValues, with_marginals
from translators.multiplex_from_model import is_symmetric_quotient
from translators.network_from_model import LinearQuotient
from translators.supra import Supra

REDUCE_UP_TO = 5_000_000  # pairs

_Outcome = tuple[dict[str, Any], Checked, dict[str, Any]]  # parameters, the value of each pair, facts


def coupling_parameters(supra: Supra) -> dict[str, Any]:
    coupling = supra.coupling
    return {"coupling": coupling.name, "omega": float(coupling.omega)} if len(supra.layers.ids) > 1 else {}


class Walks:
    def __init__(self, measure: str, given: Supra | LinearQuotient, request: MeasureOptions) -> None:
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

    def allowed_difference(self, values: MeasureValues) -> float:
        return 1e-9 * float(values.nodes.max())

    @cached_property
    def _whole(self) -> Operator:
        return Operator.of(self._supra)

    def computed(self, reduce: bool, watch: Stopwatch, stage: str, epsilon: Fraction) -> list[MeasureValues]:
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
        common = {"role": self._role, "blocks": size}
        common |= {"node_blocks": size, "layer_blocks": 1} if self._layers == 1 else {}
        return [
            with_marginals(
                parameters | shared, values, self._layers, **common, **facts, **accuracy_facts(error)
            )
            for parameters, (values, error), facts in outcomes
        ]

    def _walk(self) -> Operator:
        degrees = self._whole @ np.ones(self._whole.size)
        scale = np.divide(1, degrees, out=np.zeros(len(degrees)), where=degrees > 0)
        return replace(self._whole.transposed(), scale=scale, is_symmetric=False)

    def _degree(self, matrix: Lumped) -> Iterator[_Outcome]:
        values = matrix.expanded(matrix.operator @ matrix.weights)
        rounded = np.round(values)  # scaling by roots must not spoil whole numbers
        values = np.where(np.abs(values - rounded) <= 1e-14 * values, rounded, values)
        yield {}, Checked(values, 2e-14), {"method": "product"}

    def _eigenvector(self, matrix: Lumped) -> Iterator[_Outcome]:
        found = dominant(matrix.operator)
        vector, error = eigenvector(matrix.operator, found, matrix.weights)
        values, is_foremost = matrix.expanded(vector / vector.max()), foremost(matrix.operator, found)
        if self._is_exact:  # a quotient may merge two components
            count = closed_components(self._whole, is_foremost[matrix.blocks])
        else:
            count = closed_components(matrix.operator, is_foremost)
        if count > 1:
            note(
                f"the eigenvector is not unique: {count:,} components share the largest eigenvalue; "
                "this is the one that iteration reaches from equal scores"
            )
        elif cut_off := np.count_nonzero(~reaching(matrix.operator, is_foremost)[matrix.blocks]):
            note(f"{cut_off:,} scores are 0, cut off from the dominant component")
        yield (
            {"lambda_max": found.radius},
            Checked(values / np.linalg.norm(values), error if self._is_sure(matrix, found) else np.inf),
            {"unique": False if count > 1 else self._is_exact or None, "method": "krylov"},
        )

    def _is_sure(self, matrix: Lumped, found: Dominant) -> bool:
        """Whether the dominant components are beyond doubt: there is one, or their tie has a proof."""
        labels = matrix.operator.components
        if not np.ptp(labels[found.is_member]):
            return True
        if have_equal_radii(matrix.exact or self._supra.matrix(), labels, found.is_member):
            return True
        note(f"several components have largest eigenvalues within {TIE:g} of each other, taken as equal")
        return False

    def _scaled(self, name: str, matrix: Lumped) -> tuple[list[float], dict[str, Any], float]:
        """Alpha or beta by way of the spectral radius, that as a parameter, and their error in roundings."""
        radius, error = spectral_radius(matrix.operator)
        roundings = 1.0 if self._request.numbers(name) else max(error / NOISE, 1)
        return self._request.scaled(name, radius), {"lambda_max": radius}, roundings

    def _katz(self, matrix: Lumped) -> Iterator[_Outcome]:
        alphas, found, roundings = self._request.numbers("alpha"), dict[str, Any](), 1.0
        if not alphas or not is_contraction(matrix.operator, max(alphas)):
            alphas, found, roundings = self._scaled("alpha", matrix)
        for alpha in alphas:
            values, error = resolvent(matrix.operator, alpha, matrix.weights)
            checked = Checked(matrix.expanded(finite(values)), error * roundings)
            yield {"alpha": alpha, **found}, checked, {"method": "krylov"}

    def _pagerank(self, matrix: Lumped) -> Iterator[_Outcome]:
        """PageRank as a resolvent. A dangling node restarts the walk, which only scales the solution."""
        assert self._restarts is not None
        restarts = matrix.reduced(np.tile(self._restarts.floats(), self._layers))
        for damping in self._dampings:
            solution, error = resolvent(matrix.operator, damping, restarts)
            values = matrix.expanded(finite(solution))
            yield {"damping": damping}, Checked(values / values.sum(), 2 * error), {"method": "krylov"}

    def _total_communicability(self, matrix: Lumped) -> Iterator[_Outcome]:
        betas, found, roundings = self._request.numbers("beta"), dict[str, Any](), 1.0
        if not betas:
            betas, found, roundings = self._scaled("beta", matrix)
        for beta in betas:
            solution, error = exponential(matrix.operator, beta, matrix.weights)
            values, (pairs, pairs_error) = matrix.expanded(solution), self._between(beta)
            facts = {"total_network_communicability": float(values.mean()), "communicability": pairs}
            checked = Checked(values, max(error, pairs_error) * roundings)
            yield {"beta": beta, **found}, checked, facts | {"method": "series"}

    def _between(self, beta: float) -> tuple[list[Communicability], float]:
        """The chosen entries of exp(beta A) and their error, from the original: no BDE preserves them."""
        if not self._pairs:
            return [], 0.0
        assert isinstance(self._given, Supra)
        nodes, layers = self._given.nodes.ids, self._given.layers.ids
        values, error = chosen_entries(Operator.of(self._given), beta, self._pairs)
        ends = ([(nodes[at % len(nodes)], layers[at // len(nodes)]) for at in pair] for pair in self._pairs)
        return [
            Communicability(*p, *q, value) for (p, q), value in zip(ends, values.tolist(), strict=True)
        ], error
