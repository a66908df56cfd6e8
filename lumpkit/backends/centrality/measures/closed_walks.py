"""Subgraph and resolvent subgraph centrality: the diagonal of f(A), which a BDE does not preserve."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from idol.support.errors import InputError, LimitError
from idol.support.reporting import note
from idol.support.stopwatch import Stopwatch
from lumpkit.backends.centrality.accuracy import EXACT_WITHIN, accuracy_facts, finite
from lumpkit.backends.centrality.linear import arnoldi, diagonal, quadrature
from lumpkit.backends.centrality.linear.diagonal import Diagonal
from lumpkit.backends.centrality.linear.functions import Exponential, MatrixFunction, Resolvent
from lumpkit.backends.centrality.linear.operator import Operator
from lumpkit.backends.centrality.linear.spectrum import dominant, lowest
from lumpkit.backends.centrality.linear.twins import Merged, merged
from lumpkit.backends.centrality.measures.request import MeasureOptions, MeasureValues, with_marginals
from lumpkit.backends.centrality.measures.walks import coupling_parameters
from lumpkit.backends.centrality.workers import Map, workers
from translators.supra import Supra

EXACT_UP_TO = 20_000_000_000  # rows times the cost of a product: a few minutes on one core
DEFAULT_VECTORS = 128
_ESTIMATORS = ("hutchinson", "hadamard")
_NEEDS = {
    "steps": ("quadrature", "arnoldi"),
    "interval": ("quadrature",),
    "vectors": _ESTIMATORS,
    "seed": ("hutchinson",),
}


class ClosedWalks:
    def __init__(self, measure: str, supra: Supra, request: MeasureOptions) -> None:
        self._name = "beta" if measure == "subgraph" else "alpha"
        self._request, self._role = request, None if supra.is_symmetric else request.get("role")
        self._supra, self._is_symmetric = (
            supra.in_role(self._role),
            supra.is_symmetric or self._role is not None,
        )
        if not self._is_symmetric:
            note("the scores count closed walks along the arcs; --role scores broadcasters or receivers")
        self._method = self._implied_method()

    def _implied_method(self) -> str:
        request, method = self._request, str(self._request.get("method", "auto"))
        for name, methods in _NEEDS.items():
            if request.get(name) is not None:
                if method == "auto":
                    method = "arnoldi" if name == "steps" and not self._is_symmetric else methods[0]
                if method not in methods:
                    raise InputError(f"the option {name!r} is for --method {' or '.join(methods)}")
        if method == "quadrature" and not self._is_symmetric:
            raise InputError("quadrature needs a symmetric matrix; give a --role, or use --method arnoldi")
        if request.get("interval") is not None and request.get("steps") is None:
            raise InputError("an interval needs --steps")
        most = quadrature.MAX_STEPS if method == "quadrature" else arnoldi.MAX_STEPS
        if request.get("steps", 0) > most:
            raise LimitError(f"steps is past the limit of {most:,}")
        return method

    def allowed_difference(self, values: MeasureValues) -> float:
        if "error_bound" not in values.facts and self._method != "quadrature":
            raise InputError(
                "an estimate depends on the matrix that it is made on, so there is nothing to compare"
            )
        return 1e-9 * float(values.nodes.max())

    def computed(self, reduce: bool, watch: Stopwatch, stage: str, epsilon: Fraction) -> list[MeasureValues]:
        supra, whole = self._supra, Operator.of(self._supra)
        with watch.stage("reduction" if reduce else stage, "merging symmetric copies"):
            matrix = merged(supra, whole) if reduce else Merged.whole(whole)
        if self._method == "auto":
            self._method = self._by_size(matrix)
        if self._method in _ESTIMATORS:
            matrix = Merged.whole(whole)
        with watch.stage(stage, "finding the spectrum"):
            matrix = matrix.bipartite() if self._role else matrix
            radius, _, _, radius_error = dominant(matrix.operator)
        values = self._request.scaled(self._name, radius)
        functions = [(Exponential if self._name == "beta" else Resolvent)(value, radius) for value in values]
        shared: dict[str, Any] = {"lambda_max": radius, **coupling_parameters(supra)}
        with (
            workers(self._request.get("scheduler"), self._request.get("threads")) as map_,
            watch.stage(stage, "solving"),
        ):
            found = self._solved(matrix, functions, radius, map_, shared)
        if (
            found.error is not None and self._request.get(self._name) is None
        ):  # a factor has the radius' error
            found = found._replace(error=found.error + radius_error * max(f.sensitivity for f in functions))
        return [
            self._values(found, row, {self._name: value, **shared}, len(matrix.sizes))
            for row, value in enumerate(values)
        ]

    def _by_size(self, matrix: Merged) -> str:
        operator = matrix.operator.bipartite() if self._role else matrix.operator
        largest = int(np.bincount(operator.components).max())
        rows, steps = (len(matrix.sizes), 1) if self._is_symmetric else (largest, 3)
        if largest <= diagonal.DENSE_UP_TO:
            return "dense"
        exact = "quadrature" if self._is_symmetric else "krylov"
        if rows * operator.cost * steps <= EXACT_UP_TO:
            return exact
        note(f"the network is large, so the scores are estimates; --method {exact} computes them exactly")
        return "hutchinson"

    def _solved(
        self,
        matrix: Merged,
        functions: Sequence[MatrixFunction],
        radius: float,
        map_: Map,
        parameters: dict[str, Any],
    ) -> Diagonal:
        request, method, steps = self._request, self._method, self._request.get("steps")
        parameters |= {"steps": steps} if steps else {}
        if method in _ESTIMATORS:
            vectors, seed = request.get("vectors", DEFAULT_VECTORS), request.get("seed", 0)
            parameters |= {"vectors": vectors} | ({"seed": seed} if method == "hutchinson" else {})
            if (
                method == "hadamard"
                and len(self._supra.layers.ids) > 1
                and len(self._supra.nodes.ids) % vectors == 0
            ):
                note(
                    "the number of vectors divides that of the nodes, so the coupling inflates the estimates"
                )
            found = diagonal.by_probing(matrix.operator, functions, method, vectors, seed, map_)
        elif method == "quadrature":
            interval, holds = self._interval(matrix, radius, 1 / max(each[0] for each in functions))
            parameters |= {"interval": list(interval)} if steps else {}
            found = diagonal.by_quadrature(quadrature.Quadrature(matrix, functions, interval, steps), map_)
            found = found if holds else found._replace(error=None)
        else:
            found = diagonal.by_components(matrix, functions, method, steps, map_)
        finite(found.values)
        return found

    def _interval(self, matrix: Merged, radius: float, pole: float) -> tuple[tuple[float, float], bool]:
        """The interval, and whether it holds the spectrum. Ours is wider, since Ritz values are rounded."""
        pole = pole if self._name == "alpha" else np.inf
        steps, scale = self._request.get("steps"), radius or 1.0
        high = min(radius + scale * (1e-10 if steps else 1e-6), (radius + pole) / 2)
        if not steps:
            return (-high, high), True
        low = lowest(matrix.operator, radius)
        if matrix.sizes.max() > 1:
            low = min(low, float(np.linalg.eigvalsh(matrix.rest)[0]))
        given = self._request.numbers("interval", above=-np.inf)
        if not given:
            return (low - scale * 1e-10, high), True
        if len(given) != 2 or not given[0] < given[1] < pole:
            raise InputError("an interval is two numbers, the lower first; for a resolvent, below 1 / alpha")
        holds = given[0] <= low + scale * 1e-9 and given[1] >= radius - scale * 1e-9
        if not holds:
            note(f"the spectrum, {low:.10g} to {radius:.10g}, leaves the interval, so no bound is certain")
        return (given[0], given[1]), holds

    def _values(self, found: Diagonal, row: int, parameters: dict[str, Any], blocks: int) -> MeasureValues:
        size, layers = self._supra.size, len(self._supra.layers.ids)
        facts: dict[str, Any] = {"method": self._method, "role": self._role, "blocks": blocks}
        values, arrays = found.values[row, :size], {}
        if self._name == "beta" and not self._role:
            facts["estrada_index"] = float(values.sum())
        if found.rules is not None:
            rules = found.rules[row]
            arrays = dict(zip(quadrature.RULES, rules, strict=True))
            arrays |= {"lower": rules[:2].max(axis=0), "upper": rules[2:].min(axis=0)}
            facts["bounds"] = {name: float(each.sum()) for name, each in arrays.items()}
        if found.standard_errors is not None:
            arrays = {"standard_error": found.standard_errors[row, :size]}
        facts["joint_errors"] = {name: each.reshape(layers, -1) for name, each in arrays.items()}
        return with_marginals(parameters, values, layers, **_accuracy(found), **facts)


def _accuracy(found: Diagonal) -> dict[str, Any]:
    if found.error is None:
        return {"accuracy": "estimated"}
    if found.rules is None:
        return accuracy_facts(found.error)
    return {"accuracy": "bounded"} if found.error <= EXACT_WITHIN else accuracy_facts(np.inf)
